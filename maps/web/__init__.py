"""The Folium map, and what the page shares with it."""
