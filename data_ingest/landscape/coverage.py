"""Where LANDFIRE, and so the US fuel models, can be expected."""

# Rough boxes, as south, north, west, east: the 48 states, Alaska, Hawaii, Puerto Rico.
_BOXES = (
    (24.3, 49.5, -125.1, -66.8),
    (51, 71.6, -180, -129.9),
    (51, 53.5, 172, 180),
    (18.8, 22.4, -160.4, -154.7),
    (17.6, 18.6, -68, -64.5),
)


def is_in_the_us(latitude: float, longitude: float) -> bool:
    return any(
        south <= latitude <= north and west <= longitude <= east
        for south, north, west, east in _BOXES
    )
