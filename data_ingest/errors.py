"""The error of this package."""


class IngestError(ValueError):
    """Input that cannot be used. The message names the value, the cause and the remedy."""
