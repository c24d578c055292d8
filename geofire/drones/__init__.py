"""Aircraft: how far they reach, what they see and what they put out."""
