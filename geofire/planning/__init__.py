"""Policies for real aircraft and crews. Each is handed a belief, never the true fire."""
