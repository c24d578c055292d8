"""One fire with no luck in it, attacked with full sight and mean drops, as in Behave's Contain."""

from bisect import bisect
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geofire.fire.growth.fire import Fire
from geofire.grid import best_zone
from geofire.orders import Drop, Line
from geofire.suppression.attack.attacked_fire import AttackedFire
from geofire.suppression.attack.records import FROM_HEAD, FROM_REAR, MOST_SPREAD, PIECE, Resources
from geofire.suppression.attack_force import AttackForce
from geofire.suppression.drop_aircraft import Turn, take_turns
from geofire.suppression.line_paths import length_m


@dataclass(frozen=True, eq=False)
class WhatIf:
    attacked: AttackedFire
    force: AttackForce
    turns: list[Turn]
    resources: Resources
    pieces: NDArray[np.void]

    @property
    def held_minute(self) -> float | None:
        return self.attacked.held_at

    @property
    def fire(self) -> Fire:
        return self.attacked.fire

    @property
    def acres(self) -> float:
        return self.attacked.acres

    @property
    def line_m(self) -> float:
        """All that was made up to then, even where the fire has since got round it."""
        return length_m(self.pieces)

    def drops(self) -> list[Drop]:
        return self.force.drops_made(self.turns, self.resources.drops, self.pieces)

    def lines(self) -> list[Line]:
        return self.force.lines_built(self.pieces, self.held_minute or self.fire.minute)


def best_attack(lit: Callable[[], AttackedFire], force: AttackForce, effect: float = 1.0) -> WhatIf:
    """Aircraft with no tactic of their own take the one that holds the fire smallest.

    Work stops once the fire is held, water does not rekindle, and crews keep no margin.
    """
    is_free = any(each.settings.tactic == "auto" for each in force.drop_aircraft.values())
    tried = [_attack(lit(), force, MOST_SPREAD, effect)]
    if is_free and tried[0].turns:
        tried += [_attack(lit(), force, tactic, effect) for tactic in (FROM_REAR, FROM_HEAD)]
    return min(
        tried,
        key=lambda each: (
            each.held_minute is None,
            each.fire.left_map,
            each.acres if each.attacked.has_left_window else each.attacked.edge.acres,
        ),
    )


def _attack(attacked: AttackedFire, force: AttackForce, tactic: int, effect: float) -> WhatIf:
    steps = attacked.fire.steps
    ends = [until for until, _ in steps]
    ready = {name: aircraft.dispatch_minutes for name, aircraft in force.drop_aircraft.items()}
    turns = take_turns(
        force.drop_aircraft, ready, ends[-1], lambda minute: steps[bisect(ends, minute)][1].speed_ms
    )
    shifts = {name: crew.shift for name, crew in force.crews.items()}
    squads = force.squads(best_zone(-attacked.edge.arrival), shifts)
    squads["sight"], squads["least_margin"] = np.inf, 0.0
    resources = force.resources(force.with_full_sight(turns, tactic, effect), squads)
    attacked.edge.progress["stops_when_held"] = True
    pieces = [attacked.advance(until, resources).pieces for until in ends]
    return WhatIf(attacked, force, turns, resources, np.concatenate(pieces, dtype=PIECE))
