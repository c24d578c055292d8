"""The wind in time and over terrain, and dead fuel moisture."""
