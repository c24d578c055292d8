"""For a fire that cannot move to a wider window as it burns, and so starts again on one."""

from collections.abc import Callable
from typing import Protocol, TypeVar

from geofire.grid import Window

_FIRST_MARGIN = 32
_WIDENING = 3


class Bounded(Protocol):
    @property
    def ember_left_map(self) -> bool: ...

    @property
    def sides_reached(self) -> tuple[bool, ...]:
        """Of its window: top, bottom, left and right."""


Fire = TypeVar("Fire", bound=Bounded)


def with_room(burn_on: Callable[[Window], Fire], start: Window, shape: tuple[int, int]) -> Fire:
    """The fire on the first window around `start` that it leaves only where the region ends."""
    whole = Window.whole(shape)
    margin = _FIRST_MARGIN
    while True:
        window = start.widened(margin).clipped(shape)
        fire = burn_on(window)
        sides = zip(fire.sides_reached, window, whole, strict=True)
        is_cut_short = any(is_reached and side != rim for is_reached, side, rim in sides)
        if window == whole or not (is_cut_short or fire.ember_left_map):
            return fire
        margin *= _WIDENING
