"""A size-up report in NWCG's order, as far as a plan or a mission can fill it in."""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np
import xarray as xr

from maps.drawing import palette
from maps.georeference import ZONE_M, crs_of
from maps.store.stored_plan import StoredPlan
from maps.text.words import compass_point, position

_BLANK = "________"
_NO_BUILDINGS = f"Values threatened: {_BLANK} (no building data here)"
_FUEL_WITHIN_M = 150
_LEVEL_BELOW = 0.03
# Scott and Burgan's, by the number before the first of each.
_FUEL_CODES = {200: "SB", 180: "TL", 160: "TU", 140: "SH", 120: "GS", 100: "GR", 90: "NB"}


def size_up(plan: StoredPlan) -> Iterator[str]:
    """What only someone on scene can say is left blank."""
    words = plan.words
    smoke = plan.rows("reported_smoke", crs_of(plan.terrain))[0].geometry
    around = plan.terrain.sel(
        x=slice(smoke.x - _FUEL_WITHIN_M, smoke.x + _FUEL_WITHIN_M),
        y=slice(smoke.y + _FUEL_WITHIN_M, smoke.y - _FUEL_WITHIN_M),
    )
    yield f"Incident name: {_BLANK}  Commander: {_BLANK}"
    yield from words.start_time()
    yield f"Location: {position(words.inputs['position'])}"
    yield f"Slope, aspect, elevation: {_terrain(plan, around, smoke.x, smoke.y)}"
    yield f"Size: {_size(plan)}"
    yield f"Fuel: {_fuel(around)}"
    yield f"Spread potential: {_spread(plan, smoke.x, smoke.y)}"
    assets = "; ".join(words.threat.structures(most=4))
    yield f"Values threatened (modelled): {assets}" if assets else _NO_BUILDINGS
    yield from words.weather()
    if seen := words.odds.size_up.correction():
        yield from (f"Fire behavior seen: {seen}", f"Control problems: {_BLANK}")
    else:
        yield f"Fire behavior seen: {_BLANK}  Control problems: {_BLANK}"
    orders = plan.summary.get("first_orders") or plan.summary["orders"]
    names = [each.get("aircraft") or each["crew"] for group in orders.values() for each in group]
    fleet = (words.inputs.get(group, ()) for group in ("helicopters", "tankers", "crews"))
    names = names or [each["name"] for group in fleet for each in group]  # once it is over
    yield f"Resources assigned: {', '.join(names) or _BLANK}"
    yield f"Resources needed: {' '.join(words.odds.what_would_hold()) or _BLANK}"
    yield f"Expected containment: {_BLANK}  Cause: {_BLANK}"


def _terrain(plan: StoredPlan, around: xr.Dataset, x: float, y: float) -> str:
    heights = around["elevation"].values
    if min(heights.shape) < 2:
        return _BLANK
    at = abs(around["y"].values - y).argmin(), abs(around["x"].values - x).argmin()
    south, east = (rise[at] for rise in np.gradient(heights, ZONE_M))
    if math.isnan(slope := math.hypot(south, east)):
        return _BLANK
    faces = f"facing {compass_point(math.degrees(math.atan2(-east, south)))}"
    lie = "level" if slope < _LEVEL_BELOW else f"{slope:.0%}, {faces}"
    return f"{lie}, {plan.words.units.length(heights[at])} (mapped)"


def _size(plan: StoredPlan) -> str:
    words = plan.words
    if not words.outlook:
        acres = words.units.area(plan.summary["status"]["modelled_acres"])
        return f"{acres} at {words.clock(plan.summary['minute'])} (modelled)"
    if "perimeter" in words.inputs:
        return f"{words.units.area(plan.rows('perimeters')[0].acres)} at {words.clock(0)} (mapped)"
    return f"{words.first_size()} at {words.clock(0)} (assumed)"


def _fuel(around: xr.Dataset) -> str:
    models = around["fuel_model"].values
    counts = Counter(models[~np.isnan(models)].astype(int).tolist())
    kinds = {number: name for name, (_, numbers) in palette.FUELS.items() for number in numbers}
    commonest = (
        f"{count / counts.total():.0%} {kinds.get(number, 'unknown').lower()} ({_code(number)})"
        for number, count in counts.most_common(3)
    )
    return f"{', '.join(commonest)}, as mapped round the smoke" if counts else _BLANK


def _code(number: int) -> str:
    codes = (f"{code}{number - before}" for before, code in _FUEL_CODES.items() if number > before)
    return next(codes, f"model {number}")


def _spread(plan: StoredPlan, x: float, y: float) -> str:
    words = plan.words
    if not words.outlook:
        return f"{plan.summary['status']['state']} (modelled)"
    alone = words.outlook["no_action"]
    likely = plan.grids["burn_probability_no_action"] >= 0.5
    east, north = (float((likely * (likely[axis] - at)).sum()) for axis, at in (("x", x), ("y", y)))
    has_a_way = math.hypot(east, north) > 2 * ZONE_M * float(likely.sum())
    way = f", mostly to the {compass_point(math.degrees(math.atan2(east, north)))}" * has_a_way
    acres = words.units.area(alone.get("typical_acres", alone["mean_acres"]))
    size = f"{'at least' if alone['p_left_map'] else 'about'} {acres}"
    return f"{size} by {words.clock(words.outlook['minutes'])} with no attack{way} (modelled)"
