"""The local page: its server, and what it asks of plans and live missions."""
