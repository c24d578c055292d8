"""Missions flown against simulated fires, and the outlook over many of them."""
