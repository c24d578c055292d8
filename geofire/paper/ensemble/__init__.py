"""Simulated fires of whole zones, and drops of discs chosen on them. It is frozen: add nothing."""
