"""The briefing, the map's picture and charts."""
