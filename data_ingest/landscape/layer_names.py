"""What a band's description or a file's name says that it holds."""

import re

# The first that fits wins. Each is matched against the name's words, joined by single spaces.
_PATTERNS = {
    "vegetation": r"ev[cth]|existing vegetation",
    "fbfm40": r"f(bfm)? ?40|fm ?40|scott",
    "fbfm13": r"f(bfm)? ?13|fm ?13|anderson",
    "canopy_base_height": r"cbh|(canopy |crown )?base ?(height|ht)",
    "canopy_bulk_density": r"cbd|(canopy |crown )?bulk ?density",
    "canopy_height": r"ch|(canopy|stand) ?(height|ht)",
    "canopy_cover": r"cc|canopy ?cov(er)?",
    "slope": r"slp[dp]?|slope",
    "aspect": r"asp(ect)?",
    "elevation": r"elev(ation)?|dem|dtm",
    "fuel": r"fuels?( ?models?)?(?! moisture)|fbfm|fm",
}

FUEL_KINDS = ("fbfm40", "fuel", "fbfm13")  # in order of preference
CANOPY_KINDS = ("canopy_cover", "canopy_height", "canopy_base_height", "canopy_bulk_density")
LCP_ORDER = ("elevation", "slope", "aspect", "fuel", *CANOPY_KINDS)


def kind_named(name: str) -> str | None:
    """Such as "fbfm40" for US_220F40_22, or "elevation" for LC20_Elev_220."""
    if re.fullmatch(r"j?[0-9a-f]{32}", name):  # a job's id
        return None
    words = " ".join(
        re.findall(r"[a-z]+|\d+", re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z])", " ", name).lower())
    )
    return next(
        (kind for kind, pattern in _PATTERNS.items() if re.search(rf"\b({pattern})\b", words)), None
    )
