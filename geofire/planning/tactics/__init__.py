"""Tactics for real aircraft and crews: those of the ensemble, and standard practice."""
