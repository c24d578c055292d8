"""Helicopters, air tankers and crews, and the line that they put on a fire."""
