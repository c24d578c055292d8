"""Drone and helicopter policies. Each is handed a belief, never the true fire."""
