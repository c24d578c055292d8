"""Real drones: how far they reach, how they fly and what they see."""
