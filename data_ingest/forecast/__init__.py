"""Gridded forecasts, in GRIB2 and NetCDF, read at one place."""
