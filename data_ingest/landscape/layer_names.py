"""What a band's description or a file's name says that it holds."""

import re
from collections import Counter

# The first that fits wins. Each is matched against the name's words, joined by single spaces.
_PATTERNS = {
    "vegetation": r"ev[cth]|existing vegetation",
    "fbfm40": r"f(bfm)? ?40|fm ?40|scott ?(and )?burgan|scott ?40",
    "fbfm13": r"f(bfm)? ?13|fm ?13|anderson ?13",
    "canopy_base_height": r"cbh|(canopy |crown )?base ?(height|ht)",
    "canopy_bulk_density": r"cbd|(canopy |crown )?bulk ?density",
    "canopy_height": r"ch|(canopy|stand) ?(height|ht)",
    "canopy_cover": r"cc|canopy ?cov(er)?",
    "slope": r"slp[dp]?|(?<!north )(?<!south )(?<!east )(?<!west )(?<!ern )slope",
    "aspect": r"asp(ect)?",
    "picture_of_the_ground": (
        r"hill ?sha(de|ded|ding)?|shaded ?relief|flow ?(acc|dir)[a-z]*|"
        r"(hs|shd|shade|relief|tpi|tri|twi|roughness|curvature|contours?|mask|rgb|color)[ \d]*$"
    ),
    "elevation": r"elev(ation)?|dem|dtm",
    "fuel": r"fuels?( ?models?)?(?! moisture)|fbfm|fm",
}
# These name places too, so they count only where nothing else does, and no word follows.
_AUTHORS = {"fbfm40": r"\bscott[ \d]*$", "fbfm13": r"\banderson[ \d]*$"}

FUEL_KINDS = ("fbfm40", "fuel", "fbfm13")  # in order of preference
CANOPY_KINDS = ("canopy_cover", "canopy_height", "canopy_base_height", "canopy_bulk_density")
_SURFACE = ("elevation", "slope", "aspect", "fuel", "canopy_cover")
_CROWN = CANOPY_KINDS[1:]
_GROUND = (None, None)  # duff and coarse wood
LCP_ORDERS: dict[int, tuple[str | None, ...]] = {
    len(order): order
    for order in (_SURFACE, _SURFACE + _GROUND, _SURFACE + _CROWN, _SURFACE + _CROWN + _GROUND)
}


def kinds_named(name: str) -> Counter[str]:
    """Such as "fbfm40" for US_220F40_22, or "elevation" for LC20_Elev_220. Likeliest first."""
    if re.fullmatch(r"j?[0-9a-f]{32}", name):  # a job's id
        return Counter()
    words = " ".join(
        re.findall(r"[a-z]+|\d+", re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", name).lower())
    )
    kinds = +Counter(
        {kind: len(re.findall(rf"\b(?:{each})\b", words)) for kind, each in _PATTERNS.items()}
    )
    if list(kinds) in ([], ["fuel"]):
        return Counter(kind for kind, each in _AUTHORS.items() if re.search(each, words)) + kinds
    return kinds


def kind_named(name: str, in_every_name: Counter[str] | None = None) -> str | None:
    """What every file of a set is called, as in North_Slope_dem, is their place and no layer."""
    kinds = kinds_named(name)
    return next(iter(kinds - (in_every_name or Counter()) or kinds), None)
