"""Which features of a map are fire, ground seen or line built, by their shapes and labels.

An incident's map holds much else. If nothing in a file is labelled as what the user says that it
holds, the user's word stands, with a warning.
"""

import re

import numpy as np
import shapely
from numpy.typing import NDArray

from data_ingest.text.titles import says, words_of
from data_ingest.vectors.features import Features

Mask = NDArray[np.bool_]

_NOT_YET = "planned|proposed|forecast|predicted|projected|simulated|modell?ed"
_OTHER_AREA = "evac[a-z]*|closures?|at risk|tfr|no (fly|drop)|avoidance|staging|safety zone"
_MARKER = (
    "icp|command post|heli ?(spot|base)s?|dip|dipsite|lz|landing|drop point|weather|lookout|"
    "water source|hydrant|jumpers?"
)
_SPOT_FIRE = r"(hot ?)?spots?|slop ?overs?|smokes?|flames?|heat|fire ?edge|^fire( \d+)?$"
_FIRE = r"perimeter|(spot|active) fires?|fire ?(edge|polygon)|burn(ed|t|ing)|^fire( \d+)?$"
_LOOK = "flights?|flown|tracks?|search[a-z]*|seen|clear[a-z]*|look[a-z]*|scan[a-z]*|laps?"
_LINE = "completed?|built|contained|dozer|hand ?line|hose|wet ?line"
_PART_OF_A_FIRE = r"spot|main|the|new|old|active|second|(north|south|east|west)[a-z]*|\d+"


def only_fire(features: Features, *, keeps_unnamed: bool = False) -> Features:
    """Beside an area, points and lines mark other things, unless they are named as fire."""
    is_other = _labelled(features, f"{_NOT_YET}|{_OTHER_AREA}|unburn[a-z]*")
    is_other |= _labelled(features, _MARKER) & (features.shapes.area.to_numpy() == 0)
    is_other |= _markers(features, is_other, keeps_unnamed) & ~_labelled(features, _SPOT_FIRE)
    return _without(features, is_other, "fire", 'Name any that are like "spot fire"')


def only_looks(features: Features) -> Features:
    is_fire = _labelled(features, _FIRE) & ~_labelled(features, _LOOK)
    is_other = is_fire | _labelled(features, f"{_NOT_YET}|{_OTHER_AREA}")
    is_other |= _markers(features, is_other, keeps_unnamed=True) & ~_labelled(features, _LOOK)
    return _without(features, is_other, "ground seen clear", 'Name any that are like "flight"')


def only_built_line(features: Features) -> Features:
    is_fire = _labelled(features, _FIRE) & ~_labelled(features, _LINE)
    is_other = is_fire | _labelled(
        features, f"{_NOT_YET}|{_OTHER_AREA}|uncont[a-z]+ed|incomplete|unbuilt|escape route"
    )
    return _without(features, is_other, "built line", 'Name any that are like "completed line"')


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
    """From a column of them, which a shapefile cuts short, or from names like "Ridge Fire"."""
    table = features.table
    if columns := table.titled("(incident|fire) ?name|^(poly )?incident( ?n[a-z]*)?$"):
        return np.char.lower(table.text(columns[0]))
    named = (re.fullmatch(r"(.+) fire( perimeter)?", words_of(name)) for name in features.names)
    return np.array(
        [
            each[1] if each and not re.fullmatch(f"(({_PART_OF_A_FIRE}) ?)+", each[1]) else ""
            for each in named
        ]
    )


def _labelled(features: Features, pattern: str) -> Mask:
    """In "smoke near the lookout", only the first word says what it is."""
    where = r"(?i)\b(near|by|at(?! risk)|below|above|beside|behind|from|\w+ of)\b.*"
    labels = features.labels
    fitting = {
        label
        for label in {each for row in labels for each in row}
        if says(re.sub(where, "", label), pattern)
    }
    return np.array([not fitting.isdisjoint(row) for row in labels])


def _markers(features: Features, is_other: Mask, keeps_unnamed: bool) -> Mask:
    is_area = features.shapes.area.to_numpy() > 0
    is_kept = is_area | (keeps_unnamed & (np.array(features.names) == ""))
    return np.asarray(~is_kept & (is_area & ~is_other).any())


def _without(features: Features, is_other: Mask, what: str, remedy: str) -> Features:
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
        f"Some features of {name} are not taken as {what}: {others}. {remedy}."
    )
