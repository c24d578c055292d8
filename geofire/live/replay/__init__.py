"""Runs a live mission's reports through the decision loop."""
