"""How fast crews build line, from the Fireline Handbook (NWCG 2004), Appendix A.

The hand crew's rates in models 1, 2, 4, 5, 6, 8 and 9 are those that Broyles (2011) measured.
"""

from functools import cache

import numpy as np

from geofire.fire.behaviour.fuel_models import FUEL_MODELS, TABLE_LENGTH
from geofire.grid import Floats

# The steepest grade of each class, as rise over run. The last class is steeper still.
GRADES = (0.25, 0.40, 0.55, 0.74)
# Within hose reach or beyond it, by fuel model, uphill or down, and by grade.
RATES_SHAPE = (2, TABLE_LENGTH, 2, len(GRADES) + 1)

# In chains an hour, for Anderson's models 1 to 13. Models 8 and 9 are taken as conifer.
_TYPE_1_CREW = (17, 16.5, 5, 6.6, 16.5, 16.5, 4, 10.5, 10.5, 6, 15, 7, 5)  # of 20, sustained
_ENGINE = (24, 15, 10, 8, 12, 12, 12, 15, 12, 12, 12, 10, 8)  # crew of three, initial action
# Assumed: with hand tools, an engine's three and helitack's six each do a twentieth of a crew's.
_ON_FOOT = {
    "hand-crew": (_TYPE_1_CREW,) * 2,
    "engine": (_ENGINE, np.multiply(_TYPE_1_CREW, 3 / 20)),
    "helitack": (np.multiply(_TYPE_1_CREW, 6 / 20),) * 2,
}
# A Type II dozer by grade, uphill and down. A modern machine takes the upper figure of each range.
_DOZER = {
    (1, 2): ((125, 85, 60, 30), (145, 145, 130, 75)),
    (3, 5, 8): ((105, 70, 45, 15), (120, 120, 105, 55)),
    (4,): ((60, 35, 20, 2), (75, 76, 65, 20)),
    (6, 7, 9): ((85, 50, 30, 7), (100, 100, 85, 40)),
    (11, 12): ((40, 25, 15, 1), (55, 55, 45, 0)),
    (10, 13): ((20, 10, 7, 0), (25, 25, 20, 0)),
}
# Assumed: the Anderson model that is most like each of Scott & Burgan's to cut line in.
_LIKE_ANDERSON = {
    1: "GR1 GR2",
    2: "GR3 GR4 GS1 GS2",
    3: "GR5 GR6 GR7 GR8 GR9 GS3 GS4",
    4: "SH5 SH7 SH8 SH9",
    5: "SH1 SH2",
    6: "SH6",
    7: "SH3 SH4",
    8: "TU1 TL1 TL3 TL4 TL5",
    9: "TL2 TL6 TL8 TL9",
    10: "TU2 TU3 TU4 TU5 TL7",
    11: "SB1",
    12: "SB2",
    13: "SB3 SB4",
}


@cache
def chains_per_hour(profile: str) -> Floats:
    """A table of `RATES_SHAPE`. Only a dozer's rate depends on the slope."""
    like = {code: model for model, codes in _LIKE_ANDERSON.items() for code in codes.split()}
    dozer = {model: rates for models, rates in _DOZER.items() for model in models}
    table = np.zeros(RATES_SHAPE)
    for number, model in FUEL_MODELS.items():
        anderson = like.get(model.code, number)
        if profile == "dozer":
            table[:, number, :, :-1] = dozer[anderson]
        else:
            table[:, number] = np.array(_ON_FOOT[profile])[:, anderson - 1, None, None]
    return table
