"""The standard fuel model numbers, and the classes that costs are given for."""

FUEL_CLASSES: dict[str, tuple[int, ...]] = {
    "grass": (1, 2, 3, *range(101, 110)),
    "grass-shrub": tuple(range(121, 125)),
    "shrub": (4, 5, 6, 7, *range(141, 150)),
    "timber-understory": (10, *range(161, 166)),
    "timber-litter": (8, 9, *range(181, 190)),
    "slash": (11, 12, 13, *range(201, 205)),
    "urban": (91,),
    "snow": (92,),
    "agriculture": (93,),
    "water": (98,),
    "bare": (99,),
}
FUEL_NUMBERS = sorted(number for numbers in FUEL_CLASSES.values() for number in numbers)
NON_BURNABLE = [number for number in FUEL_NUMBERS if 90 < number < 100]

_CODE_BASES = {"fm": 0, "nb": 90, "gr": 100, "gs": 120, "sh": 140, "tu": 160, "tl": 180, "sb": 200}


def fuel_number(name: str) -> int | None:
    """The standard fuel model that a number or a code such as GR2 names, if any."""
    name = name.strip().lower().removesuffix(".0")
    base, digits = (_CODE_BASES[name[:2]], name[2:]) if name[:2] in _CODE_BASES else (0, name)
    number = base + int(digits) if digits.isdecimal() and (not base or len(digits) == 1) else None
    return number if number in FUEL_NUMBERS else None
