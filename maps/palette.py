"""The colours of every map. Fuels are pale, so that fire and aircraft stand out."""

# Name: colour, and the fuel model numbers.
FUELS: dict[str, tuple[str, tuple[int, ...]]] = {
    "Grass": ("#f3eecb", (1, 2, 3, *range(101, 110))),
    "Grass and shrub": ("#dfe0b4", tuple(range(121, 125))),
    "Shrub": ("#cdc3a0", (4, 5, 6, 7, *range(141, 150))),
    "Timber": ("#9fbca6", (8, 9, 10, *range(161, 166), *range(181, 190))),
    "Slash": ("#b5a08c", (11, 12, 13, *range(201, 205))),
    "Water": ("#9cc9e8", (98,)),
    "Does not burn": ("#bdbdc2", (91, 92, 93, 99)),
}

# Light to dark, so that the order survives any colour blindness.
BURN_RAMP = ("#fed976", "#fd8d3c", "#e31a1c", "#800026")

DRONE = "#5b2a9d"
DROP = "#0072b2"
PERIMETER = "#1a1a1a"
