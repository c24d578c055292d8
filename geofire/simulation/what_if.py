"""One fire with no luck in it, attacked with full sight and mean drops, as in Behave's Contain."""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geofire.fire.growth.spotting import Embers, land_embers
from geofire.fire.weather.wind import Wind
from geofire.grid import best_zone
from geofire.orders import Drop, Line
from geofire.suppression.attack.fire_edge import FireEdge
from geofire.suppression.attack.records import FROM_HEAD, FROM_REAR, MOST_SPREAD, PIECE, Resources
from geofire.suppression.attack_force import AttackForce
from geofire.suppression.drop_aircraft import Turn, take_turns
from geofire.suppression.line_paths import length_m

Weathers = Sequence[tuple[float, Wind]]  # each wind, with the minute at which it ends


@dataclass(frozen=True, eq=False)
class WhatIf:
    fire: FireEdge
    force: AttackForce
    winds: Weathers
    turns: list[Turn]
    resources: Resources
    pieces: NDArray[np.void]
    ember_left_map: bool

    @property
    def left_map(self) -> bool:
        return self.fire.left_map or self.ember_left_map

    @property
    def held_minute(self) -> float | None:
        return None if self.left_map else self.fire.held_at

    @property
    def line_m(self) -> float:
        """All that was made up to then, even where the fire has since got round it."""
        return length_m(self.pieces)

    def drops(self) -> list[Drop]:
        return self.force.drops_made(self.turns, self.resources.drops, self.pieces)

    def lines(self) -> list[Line]:
        return self.force.lines_built(self.pieces, self.held_minute or self.fire.minute)


def best_attack(
    lit: FireEdge,
    force: AttackForce,
    winds: Weathers,
    embers: Embers | None = None,
    effect: float = 1.0,
) -> WhatIf:
    """Aircraft with no tactic of their own take the one that holds the fire smallest.

    Work stops once the fire is held, and water does not rekindle.
    """
    is_free = any(each.settings.tactic == "auto" for each in force.drop_aircraft.values())
    tactics = (MOST_SPREAD, FROM_REAR, FROM_HEAD) if is_free else (MOST_SPREAD,)
    tried = [_attack(lit.copy(), force, winds, embers, tactic, effect) for tactic in tactics]
    return min(tried, key=lambda each: (each.held_minute is None, each.left_map, each.fire.acres))


def _attack(
    fire: FireEdge,
    force: AttackForce,
    winds: Weathers,
    embers: Embers | None,
    tactic: int,
    effect: float,
) -> WhatIf:
    ends = [until for until, _ in winds]
    ready = {name: aircraft.dispatch_minutes for name, aircraft in force.drop_aircraft.items()}
    turns = take_turns(
        force.drop_aircraft, ready, ends[-1], lambda minute: winds[bisect(ends, minute)][1].speed_ms
    )
    shifts = {name: crew.shift for name, crew in force.crews.items()}
    squads = force.squads(best_zone(-fire.arrival), shifts)
    resources = force.resources(force.with_full_sight(turns, tactic, effect), squads)
    fire.progress["stops_when_held"] = True
    pieces = []
    ember_left_map = False
    for until, wind in winds:
        minutes = until - fire.minute
        pieces.append(fire.advance(until, wind, resources))
        if embers:
            sources = (
                fire.edge_zones()[0] if embers.settings.spotting == "constant" else fire.burned
            )
            ember_left_map |= land_embers(fire, embers.throw(fire, sources, minutes, wind))
    return WhatIf(
        fire, force, winds, turns, resources, np.concatenate(pieces, dtype=PIECE), ember_left_map
    )
