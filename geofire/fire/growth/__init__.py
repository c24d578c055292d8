"""A fire as the minute at which it reaches each zone of a landscape."""
