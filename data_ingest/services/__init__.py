"""Downloads from LANDFIRE, NOAA and weather.gov."""
