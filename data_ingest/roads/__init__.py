"""Roads, from OpenStreetMap, GIS lines or the fuel map, as a network that a region stores."""
