"""Runs what a command asks for, and turns the results into records, layers and files."""
