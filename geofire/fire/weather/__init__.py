"""The wind in time and over terrain, the air and the sun, and dead fuel moisture."""
