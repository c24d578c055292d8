"""Which features of a map are fire, ground seen or line built, by their shapes and labels.

An incident's map holds much else. If nothing in a file is labelled as what the user says that it
holds, the user's word stands, with a warning.
"""

import re

import numpy as np
import shapely
from numpy.typing import NDArray

from data_ingest.text.titles import says, words_of
from data_ingest.vectors.denials import NO, answers, is_unseen_or_alight, without_denials
from data_ingest.vectors.features import INCIDENT, Features
from data_ingest.vectors.labels import IS_NOT, UNSAID, verdicts

Mask = NDArray[np.bool_]

_NOT_YET = "planned|proposed|forecast|predicted|projected|simulated|modell?ed"
_OTHER_AREA = (
    "evac[a-z]*|closures?|at risk|tfr|flight restriction|no (fly|drop)|avoidance|staging|"
    "safety zone|clouds?|hazard"
)
_MARKER = (
    "(heli|dip|parking|sling|landing|photo|meeting) ?(spot|site|base)s?|icp|command post|dip|lz|"
    "landing|drop point|weather|lookout|water source|hydrant|jumpers?|camp|station|engine|truck|"
    "break|route|road|(fire|dozer|hand|control|contained) ?line"
)
_FIRE = (
    "(wild)?fires?|perimeter|(hot ?)?spots?|slop ?overs?|smokes?|flames?|heat|torching|burning|"
    "fire ?edge"
)
_LOOK = "flights?|flown|tracks?|search[a-z]*|seen|clear[a-z]*|looks?|scan[a-z]*|laps?|recon"
_LINE = "(hand|fire|dozer)?lines?|dozer|road|break|hose|lay|burnout|retardant|contained( [a-z]+)*"
_UNBUILT = (
    f"(?<!as )({_NOT_YET})|uncont[a-z]+ed|incomplete|unbuilt|to be [a-z]+|"
    "not (yet )?(completed?|started|built|done)"
)
_PART_OF_A_FIRE = (
    r".*\b(spot|div|division|flank)\b.*|((main|the|new|old|active|second|\d+|"
    r"(north|south|east|west)[a-z]*) ?)+"
)


def only_fire(features: Features, *, keeps_unnamed: bool = False) -> Features:
    """Beside an area, points and lines mark other things, unless they are labelled as fire."""
    features = without_denials(features)
    if (bearings := features.table.titled("azimuth|bearing", but_not="wind|spread")) and not (
        _is_area(features).any()
    ):
        features = features.with_note(
            f"{features.table.titles[bearings[0]]!r} in {features.file_name} is not used. If the "
            "positions are those of lookouts, give those of the fire instead."
        )
    is_area = _is_area(features)
    others = f"({_NOT_YET}|unburn[a-z]*).*|{_OTHER_AREA}"
    # Fires are named after camps and lookouts, so those words count only for points and lines.
    said = np.where(
        is_area, verdicts(features, _FIRE, others), verdicts(features, _FIRE, f"{others}|{_MARKER}")
    )
    if (is_area & (said != IS_NOT)).any():
        is_kept = is_area | (keeps_unnamed & (np.array(features.names) == ""))
        said[(said == UNSAID) & ~is_kept] = IS_NOT
    return _without(features, said == IS_NOT, "fire", "spot fire")


def only_looks(features: Features) -> Features:
    """Beside an area, points with names mark other things."""
    others = f"{_FIRE}|burn(ed|t)|({_NOT_YET}).*|{_OTHER_AREA}|(dozer|hand) ?line|escape route"
    said = verdicts(features, _LOOK, others)
    if (_is_area(features) & (said != IS_NOT)).any():
        is_point = shapely.get_dimensions(features.shapes.values) == 0
        said[(said == UNSAID) & is_point & (np.array(features.names) != "")] = IS_NOT
    return _without(
        features, (said == IS_NOT) | is_unseen_or_alight(features), "ground seen clear", "flight"
    )


def only_built_line(features: Features) -> Features:
    """A word anywhere that it is still to be built is enough, unless its status says that it is."""
    table = features.table
    # NWCG's FeatureStatus tells whether the edit to the map was approved.
    statuses = table.merged(table.titled("status|state|progress", but_not="feature"))
    descriptions = table.merged(table.titled("^(desc|description|comments?|notes?)$"))
    is_undone = np.zeros(len(table), bool)
    for key, title in table.titles.items():
        noes = answers(title, table.cells[key], "(is )?(completed?|built|done|finished)", NO)
        is_undone |= np.isin(table.text(key), noes)
    is_unbuilt = is_undone | [
        not says(status, "^(completed?|built|done)$")
        and any(says(each, _UNBUILT) for each in (*labels, status, description))
        for labels, status, description in zip(features.labels, statuses, descriptions, strict=True)
    ]
    return _without(features, is_no_line(features) | is_unbuilt, "built line", "completed line")


def is_no_line(features: Features) -> Mask:
    others = f"(perimeter|repair) line|{_FIRE}|{_OTHER_AREA}|route|helispot|icp|camp|drop point"
    return np.asarray(verdicts(features, _LINE, others) == IS_NOT)


def fire_numbers(features: Features, apart_m: float) -> NDArray[np.intp]:
    """The same for those that lie within this distance of each other and name the same incident."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    shapes = np.array(features.shapes.values, object)
    incidents = _incidents(features)
    if (is_named := incidents != "").any():
        # One with no name must not join two fires, so it goes with the nearest.
        nearest = shapely.STRtree(shapes[is_named]).nearest(shapes[~is_named])
        incidents[~is_named] = incidents[is_named][nearest]
    one, other = shapely.STRtree(shapes).query(shapes, "dwithin", apart_m)
    is_same = incidents[one] == incidents[other]
    links = coo_array((is_same[is_same], (one[is_same], other[is_same])), (len(shapes),) * 2)
    return np.asarray(connected_components(links, directed=False)[1])


def _incidents(features: Features) -> NDArray[np.str_]:
    """From a column of them, or from names like "Ridge Fire"."""
    table = features.table
    if columns := table.titled(INCIDENT):
        return np.char.lower(table.text(columns[0]))
    named = (re.fullmatch(r"(.+) fire( perimeter)?", words_of(name)) for name in features.names)
    return np.array(
        [each[1] if each and not re.fullmatch(_PART_OF_A_FIRE, each[1]) else "" for each in named]
    )


def _is_area(features: Features) -> Mask:
    return np.asarray(features.shapes.area.to_numpy() > 0)


def _without(features: Features, is_other: Mask, what: str, example: str) -> Features:
    table = features.table
    is_other = is_other | [says(each, "yes") for each in table.merged(table.titled("delete this"))]
    if not is_other.any():
        return features
    name = features.file_name
    others = features.listed(is_other)
    if is_other.all():
        return features.with_note(
            f"All of {name} is taken as {what}, though it is labelled as something else: "
            f"{others}. Check that it is the right file."
        )
    return features.where(~is_other).with_note(
        f"Some features of {name} are not taken as {what}: {others}. "
        f'If one is, label it like "{example}".'
    )
