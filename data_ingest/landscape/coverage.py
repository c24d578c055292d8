"""Where LANDFIRE, and so the US fuel models, can be expected."""

from data_ingest.time_zones import time_zone_at

# Rough boxes, as south, north, west, east: the 48 states, Alaska, Hawaii, Puerto Rico.
_BOXES = (
    (24.3, 49.5, -125.1, -66.8),
    (51, 71.6, -180, -129.9),
    (51, 53.5, 172, 180),
    (18.8, 22.4, -160.4, -154.7),
    (17.6, 18.6, -68, -64.5),
)
# The clocks of the Canadian and Mexican ground that lies within those boxes.
_NEIGHBOURS = (
    "Vancouver|Whitehorse|Dawson|Inuvik|Edmonton|Creston|Regina|Swift_Current|Winnipeg|Atikokan|"
    "Toronto|Moncton|Halifax|Tijuana|Hermosillo|Mazatlan|Chihuahua|Ciudad_Juarez|Ojinaga|"
    "Monterrey|Matamoros|Mexico_City"
)


def is_abroad(latitude: float, longitude: float) -> bool:
    """More exactly than by the boxes, since time zones follow borders."""
    if not is_in_the_us(latitude, longitude):
        return True
    return time_zone_at(latitude, longitude).key.split("/")[-1] in _NEIGHBOURS.split("|")


def is_in_the_us(latitude: float, longitude: float) -> bool:
    return any(
        south <= latitude <= north and west <= longitude <= east
        for south, north, west, east in _BOXES
    )
