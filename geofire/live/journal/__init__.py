"""The file in which a live mission is stored."""
