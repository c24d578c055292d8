"""Rasters of fuel, elevation and canopy, and the region made from them."""
