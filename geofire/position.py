"""A place on the earth."""

from typing import NamedTuple


class Position(NamedTuple):
    """In decimal degrees, on WGS 84."""

    latitude: float
    longitude: float

    def __str__(self) -> str:
        return f"{self.latitude:.5f}, {self.longitude:.5f}"
