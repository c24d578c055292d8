"""Every constant that a user may change."""
