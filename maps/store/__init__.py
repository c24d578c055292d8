"""A stored plan, and the names of its files."""
