"""Turns results into records, layers and files."""
