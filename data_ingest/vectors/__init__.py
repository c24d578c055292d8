"""Points, lines and polygons from whatever file a GIS or a spreadsheet saved."""
