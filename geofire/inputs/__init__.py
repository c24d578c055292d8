"""Turns what users type and the files that they name into checked values."""
