"""Missions: the scenario, the decision loop and plans."""
