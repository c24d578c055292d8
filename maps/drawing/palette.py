"""The colours of every map. Fuels are pale and cool, so that only fire is warm."""

from typing import NamedTuple

# Name: colour, and the fuel model numbers.
FUELS: dict[str, tuple[str, tuple[int, ...]]] = {
    "Grass": ("#f7f7f5", (1, 2, 3, *range(101, 110))),
    "Grass and shrub": ("#edf0ec", tuple(range(121, 125))),
    "Shrub": ("#e1e5e3", (4, 5, 6, 7, *range(141, 150))),
    "Timber": ("#cad9d1", (8, 9, 10, *range(161, 166), *range(181, 190))),
    "Slash": ("#d9d4dc", (11, 12, 13, *range(201, 205))),
    "Water": ("#bcdcf2", (98,)),
    "Does not burn": ("#c6c8d0", (91, 92, 93, 99)),
}


class ChanceClass(NamedTuple):
    least: float
    label: str


# A hair under each bound, which float32 may not reach.
CHANCE_CLASSES = (
    ChanceClass(0.0049, "Under 10%"),
    ChanceClass(0.0999, "10 to 25%"),
    ChanceClass(0.2499, "25 to 50%"),
    ChanceClass(0.4999, "50% or more"),
)


class AgeClass(NamedTuple):
    least_minutes: float
    label: str
    opacity: float  # of what was seen


AGE_CLASSES = (
    AgeClass(0, "Under 5 min", 1.0),
    AgeClass(5, "5 to 15", 0.62),
    AgeClass(15, "Older", 0.33),
)
CHANCE_OPACITY = 0.72
# The fill and outline of each class. These and the ramps run from light to dark, so that their
# order survives any colour blindness.
BURN = (
    ("#fff5a8", "#bfa100"),
    ("#fdc44f", "#c47500"),
    ("#f7822e", "#b0400c"),
    ("#cf1f1c", "#7f0f08"),
)
WET = (
    ("#c6e2f5", "#6fa8d0"),
    ("#86bde3", "#3f86bb"),
    ("#3f8fcc", "#175d96"),
    ("#0b549e", "#08306b"),
)
# Where fire could be by 30, 60 and 120 minutes.
ARRIVAL = (("#7a0177", "#49006a"), ("#f768a1", "#ae017e"), ("#fcd0cc", "#dd3497"))
BURN_RAMP = tuple(fill for fill, _ in BURN)
# By the number of classes.
BEHAVIOR_RAMPS = {3: (BURN_RAMP[0], *BURN_RAMP[2:]), 4: BURN_RAMP, 5: (*BURN_RAMP, "#5c0018")}
# From fires that escape to those that are held. What is unsure is pale.
HELD = ("#b2182b", "#f7b99c", "#b9d7ea", "#2166ac")
HELD_CHANGE = ("#b2182b", "#f4a582", "#f4f4f2", "#92c5de", "#2166ac")
WIND_RAMP = ("#f7fcf0", "#a8ddb5", "#2b8cbe", "#08306b")
# Turned to the left, not at all, and to the right.
TURN_RAMP = ("#b35806", "#f7f7f7", "#542788")

# They differ in shape and line as well as in colour.
DRONE = "#5b2a9d"
DROP = "#0050a0"
DONE = "#1aa3e8"  # a drop that was made, or is only an example
CREW = "#00613c"
FIRE = "#5c0018"
SEEN_FIRE = "#2b000b"
CLEAR = "#007f8c"  # ground that was seen, with no fire
WIND = "#66747e"
ROAD = "#77706a"
ROUTE = "#b5179e"  # of a unit, from its station
EVACUATION = "#00456b"
INK = "#1a1a1a"
