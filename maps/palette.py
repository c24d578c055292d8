"""The colours of every map. Fuels are pale, so that fire and aircraft stand out."""

# Name: colour, and the fuel model numbers.
FUELS: dict[str, tuple[str, tuple[int, ...]]] = {
    "Grass": ("#f4f1de", (1, 2, 3, *range(101, 110))),
    "Grass and shrub": ("#dfe3c0", tuple(range(121, 125))),
    "Shrub": ("#c9c5ad", (4, 5, 6, 7, *range(141, 150))),
    "Timber": ("#9fbca6", (8, 9, 10, *range(161, 166), *range(181, 190))),
    "Slash": ("#b5a08c", (11, 12, 13, *range(201, 205))),
    "Water": ("#9cc9e8", (98,)),
    "Does not burn": ("#b4b4bb", (91, 92, 93, 99)),
}

# Each ramp runs from light to dark, so that its order survives any colour blindness.
BURN_RAMP = ("#fec44f", "#fd8d3c", "#e31a1c", "#800026")
DROP_RAMP = ("#9ecae1", "#4292c6", "#08519c", "#08306b")
BELIEF_RAMP = ("#ffe9a0", "#fec44f", "#fe9929", "#e66101")
WIND_RAMP = ("#f7fcf0", "#a8ddb5", "#2b8cbe", "#08306b")
# Turned to the left, not at all, and to the right.
TURN_RAMP = ("#b35806", "#f7f7f7", "#542788")

# They differ in shape and line as well as in colour.
DRONE = "#5b2a9d"
DROP = "#0072b2"
CREW = "#00613c"
FIRE = "#800026"
WIND = "#3d4f5c"
INK = "#1a1a1a"
