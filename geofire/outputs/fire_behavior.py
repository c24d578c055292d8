"""How fast and how hot the fire is, and how the weather to come will change that."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from scipy.ndimage import binary_dilation, binary_erosion

from geofire.fire.growth.fire import Fire
from geofire.fire.growth.first_fire import nearest_burnable
from geofire.fire.growth.landscape import Landscape, Terrain
from geofire.fire.growth.potential import Front, Potential, potential
from geofire.fire.growth.spotting import Sources, farthest_flights_m
from geofire.fire.growth.spread_shape import SURFACE_FIRE
from geofire.fire.weather.moisture_table import MoistureTable
from geofire.fire.weather.terrain_wind import heading
from geofire.fire.weather.wind import LOOK_AHEAD_MINUTES, Wind, turn_between
from geofire.grid import Floats, Mask, Window, Zone, best_zone, distance_in_zones
from geofire.mission.scenario import Scenario
from geofire.outputs.json_edge import OMITTED_IF_NONE
from geofire.planning.heel import upwind_end
from geofire.units import MS_PER_MPH, ZONE_M
from maps.text.behavior_text import FIRE_TYPES, NEARBY_M, attack_class

# Assumed.
_AROUND_ZONES = 20  # The head of a whole fire is the mean of those so far each way.
_HOTTEST_NEARBY_PERCENTILE = 90
_NEW_HEAD_DEG = 40.0
_HEEL_DEG = 135.0
_LIGHTEST_SHIFT_MS = 3 * MS_PER_MPH
_SHIFT_SETTLES_MINUTES = 90.0
_EVERY_MINUTES = 5.0
_FARTHEST_MINUTES = 12 * 60.0  # one operational period
_RUN_MINUTES = 60.0
_FEW_ZONES = 3

Ahead = list[tuple[float, Wind]]  # the wind to expect at each minute


@dataclass(frozen=True)
class WindShift:
    minute: float  # at which the head has turned
    speed_20ft_ms: float
    from_deg: float
    flank: str  # that becomes the head: left or right, as seen from the heel; or heel
    faces_deg: float  # of that flank


@dataclass(frozen=True)
class LaterFlames:
    minute: float
    flame_length_m: float
    cause: str  # the weather, in this zone; or the run of the free fire


@dataclass(frozen=True, kw_only=True)
class FireBehavior:
    """In one zone. Rates are on the sloping ground."""

    at: str  # the smoke; or the head, of a fire that has been seen
    head_rate_ms: float
    head_toward_deg: float | None  # None on level ground in calm air
    flank_rate_ms: float
    flame_length_m: float
    flank_flame_length_m: float
    crown_fire: bool
    fire_type: str
    spotting_m: float
    slope_driven: bool
    nearby_flame_length_m: float  # A tenth of the fuel near it has longer ones at the head.
    later_flames: list[LaterFlames]  # the first that rule out each kind of attack
    wind_shift: WindShift | None = field(metadata=OMITTED_IF_NONE)


def fire_behavior(
    scenario: Scenario, smoke: Zone, wind: Wind, minute: float = 0.0, burned: Floats | None = None
) -> FireBehavior:
    """At the smoke; or at the hottest of the head of what has `burned`. `wind` is the minute's."""
    landscape = scenario.landscape
    if burned is not None:
        against = wind._replace(from_deg=wind.from_deg + 180)
        smoke = upwind_end(burned, against, landscape.grid_north_deg)
    zone, _ = nearest_burnable(landscape.burnable, smoke)
    window = Window.around(zone, 2 * _AROUND_ZONES + 1).clipped(landscape.shape)
    around, zone = landscape.part(window), window.local(zone)
    now = potential(around, wind, minute)
    if burned is not None:
        zone = _hottest_of_the_head(burned[window.slices] > 0, zone, now)
    zone = _as_fast_as_was_seen(around.since(minute), zone, now)
    last = min(scenario.constants.last_minute + LOOK_AHEAD_MINUTES, minute + _FARTHEST_MINUTES)
    times = np.arange(minute, last + 1e-6, _EVERY_MINUTES)[1:].tolist()
    ahead = [(later, scenario.constants.wind.ahead(wind, minute, later)) for later in times]
    here = around.part(Window.around(zone, 1))
    is_near = distance_in_zones(around.shape, *zone) * ZONE_M <= NEARBY_M
    flames_m = now.head.flame_length_m
    toward_deg = float(now.toward_deg[zone])
    fire_type = int(now.head.fire_type[zone])
    return FireBehavior(
        at="smoke" if burned is None else "head",
        head_rate_ms=float(now.head.rate_ms[zone]),
        head_toward_deg=None if math.isnan(toward_deg) else toward_deg,
        flank_rate_ms=float(now.flank.rate_ms[zone]),
        flame_length_m=float(flames_m[zone]),
        flank_flame_length_m=float(now.flank.flame_length_m[zone]),
        crown_fire=fire_type > SURFACE_FIRE,
        fire_type=FIRE_TYPES[fire_type],
        spotting_m=_spotting_m(around, now, zone, wind),
        slope_driven=_is_slope_driven(here, wind, minute, float(now.head.rate_ms[zone])),
        nearby_flame_length_m=float(
            np.percentile(flames_m[is_near & around.burnable], _HOTTEST_NEARBY_PERCENTILE)
        ),
        later_flames=_later_flames(
            float(flames_m[zone]),
            [*_flames_in_weather(here, ahead), *_flames_on_its_run(around, zone, minute, ahead)],
        ),
        wind_shift=_wind_shift(around, now, [each for each in ahead if each[1] != wind]),
    )


def _hottest_of_the_head(burned: Mask, tip: Zone, now: Potential) -> Zone:
    """Of the zones on both sides of the edge, in the half of the fire that is nearer to its tip."""
    from_tip = distance_in_zones(burned.shape, *tip)
    is_edge = binary_dilation(burned) & ~binary_erosion(burned, border_value=1)
    is_head = is_edge & (from_tip <= from_tip[burned].max(initial=0) / 2 + 1)
    flames_m = now.head.flame_length_m * is_head
    return Zone(*divmod(int(flames_m.argmax()), burned.shape[1])) if flames_m.any() else tip


def _as_fast_as_was_seen(around: Landscape, zone: Zone, now: Potential) -> Zone:
    """A size-up raises the mean rate near a zone to the seen one, and the zone may be slower."""
    is_raised = around.conditions.rate_factors[0, around.layers.fuel_model] > 1
    is_raised &= distance_in_zones(around.shape, *zone) <= _FEW_ZONES
    if not is_raised.any():
        return zone
    rates = now.head.rate_ms
    typical = best_zone(np.where(is_raised, -abs(rates - rates[is_raised].mean()), -np.inf))
    return typical if now.head.intensity[typical] > now.head.intensity[zone] else zone


def _spotting_m(landscape: Landscape, now: Potential, zone: Zone, wind: Wind) -> float:
    toward = heading(wind, landscape.grid_north_deg)
    source = (*zone, now.head.intensity[zone], now.head.fire_type[zone], 0, wind.speed_ms, toward)
    return float(
        farthest_flights_m(Sources._make(np.array([each]) for each in source), landscape)[0]
    )


def _is_slope_driven(here: Landscape, wind: Wind, minute: float, head_ms: float) -> bool:
    """Whether slope alone drives the fire faster than wind alone, and no crown run outpaces it."""
    moisture = MoistureTable.fixed(here.dead_moisture_in(Zone(0, 0), minute))
    conditions = here.conditions.since(minute)._replace(moisture=moisture, crown_fire=False)
    level = here.layers._replace(slope=np.zeros_like(here.layers.slope))
    by_slope, by_wind, by_both = (
        potential(Landscape(layers, conditions), blowing, 0.0).head.rate_ms.item()
        for layers, blowing in ((here.layers, Wind(0.0, 0.0)), (level, wind), (here.layers, wind))
    )
    return bool(by_slope > by_wind and math.isclose(head_ms, by_both, rel_tol=0.01))


def _flames_in_weather(here: Landscape, ahead: Ahead) -> Iterator[LaterFlames]:
    for minute, wind in ahead:
        yield LaterFlames(
            minute, potential(here, wind, minute).head.flame_length_m.item(), "weather"
        )


def _flames_on_its_run(
    around: Landscape, zone: Zone, minute: float, ahead: Ahead
) -> Iterator[LaterFlames]:
    """Those that a few zones have had by each minute, as a fire spreads freely from this one."""
    ground = around.since(minute)
    steps = [(until - minute, wind) for until, wind in ahead if until - minute <= _RUN_MINUTES]
    terrain, lit = Terrain.of(ground), distance_in_zones(ground.shape, *zone) == 0
    lattice = Fire.lit(terrain, terrain.limits, ground, lit, steps).burn_freely().lattice
    flames_m = Front(lattice.intensity, lattice.rate_ms, lattice.fire_type).flame_length_m
    for until, _ in steps:
        if len(so_far := np.sort(flames_m[lattice.arrival <= until])) >= _FEW_ZONES:
            yield LaterFlames(minute + until, float(so_far[-_FEW_ZONES]), "run")


def _later_flames(now_m: float, to_come: list[LaterFlames]) -> list[LaterFlames]:
    worst, firsts = attack_class(now_m), []
    for flames in sorted(to_come, key=lambda each: (each.minute, -each.flame_length_m)):
        if attack_class(flames.flame_length_m) > worst:
            worst = attack_class(flames.flame_length_m)
            firsts.append(flames)
    return firsts


def _wind_shift(around: Landscape, now: Potential, ahead: Ahead) -> WindShift | None:
    head_deg = _mean_head_deg(now)
    turns = [
        (minute, wind, turn_between(head_deg, _mean_head_deg(potential(around, wind, minute))))
        for minute, wind in ahead
        if wind.speed_ms >= _LIGHTEST_SHIFT_MS
    ]
    if not (turns := [each for each in turns if abs(each[2]) >= _NEW_HEAD_DEG]):
        return None
    begins = turns[0][0]
    settling = (each for each in turns if each[0] <= begins + _SHIFT_SETTLES_MINUTES)
    _, wind, turn_deg = max(settling, key=lambda each: abs(each[2]))
    if abs(turn_deg) > _HEEL_DEG:
        return WindShift(begins, *wind, "heel", (head_deg + 180) % 360)
    faces_deg = (head_deg + math.copysign(90, turn_deg)) % 360
    return WindShift(begins, *wind, "right" if turn_deg > 0 else "left", faces_deg)


def _mean_head_deg(fire: Potential) -> float:
    """NaN if there is no head."""
    runs = np.nansum(fire.head.rate_ms * np.exp(1j * np.radians(fire.toward_deg)))
    return float(np.angle(runs, deg=True)) if runs else math.nan
