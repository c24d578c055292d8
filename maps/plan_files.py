"""The names of the files in a plan's folder."""

FORMAT_VERSION = 1

RASTERS = (
    "burn_probability",
    "burn_probability_no_action",
    "drop_probability",
    "arrival_minutes",
    "belief",
)
# plan.json comes last, so that a folder which has it has the rest.
ALL = (*(f"{name}.tif" for name in RASTERS), "map.html", "mission.gpkg", "plan.nc", "plan.json")
