"""The error of this package."""


class MapError(ValueError):
    """Input that cannot be used. The message names the value, the cause and the remedy."""
