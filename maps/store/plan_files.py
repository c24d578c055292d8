"""The names of the files in a plan's folder."""

FORMAT_VERSION = 1

RASTERS = (
    "burn_probability",
    "burn_probability_no_action",
    "drop_probability",
    "arrival_minutes",
    "earliest_arrival_minutes",
    "belief",
    "flame_length_m",
    "rate_of_spread_ms",
    "fire_type",
    "fine_moisture_percent",
    "wind_speed_ms",
    "wind_from_deg",
)

# By export format. A * stands for a drone and its flight.
FORMATS = {
    "html": ("map.html",),
    "geotiff": tuple(f"{name}.{suffix}" for name in RASTERS for suffix in ("tif", "qml")),
    "gpkg": ("mission.gpkg",),
    "geojson": ("mission.geojson",),
    "shapefile": ("mission_shapefiles.zip",),
    "kmz": ("mission.kmz",),
    "gpx": ("helicopter.gpx",),
    "csv": ("drops.csv",),
    "cockpit": ("user.wpt", "user_waypoints.csv", "foreflight.kml"),
    "tak": ("mission_tak.zip",),
    "plan": ("flight-*.plan",),
    "waypoints": ("flight-*.waypoints", "no-fly-fence.txt"),
    "dji": ("flight-*.kmz",),
    "pdf": ("briefing.pdf",),
    "picture": ("map_picture.tif",),
}
WITH_EVERY_PLAN = ("html", "geotiff", "gpkg")

# A new plan replaces the exports of the last. plan.json comes last, so a folder with it is whole.
ALL = (*(name for names in FORMATS.values() for name in names), "plan.nc", "plan.json")
