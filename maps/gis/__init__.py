"""Files for a GIS and for Google Earth."""
