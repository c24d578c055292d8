"""Reads typed reports, GIS files and thermal pictures into facts."""
