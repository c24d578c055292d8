"""What geofire raises and warns with."""


class GeofireError(ValueError):
    """Input that cannot be used. The message names the value, the cause and the remedy."""


class GeofireWarning(UserWarning):
    """Input that is doubtful but usable, or a result that needs care."""
