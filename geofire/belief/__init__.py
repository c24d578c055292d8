"""What the aircraft know about the fire."""
