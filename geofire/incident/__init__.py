"""Reads what users type and name, and sets a fire, its weather and its resources on a region."""
