"""Thul & Powell's method."""
