"""The drones' flights, as files that an autopilot can fly."""
