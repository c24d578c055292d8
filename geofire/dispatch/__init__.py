"""Which units are sent from which stations, and how and when each gets to the fire."""
