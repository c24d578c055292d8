"""Sets a fire, its weather and its aircraft on a region."""
