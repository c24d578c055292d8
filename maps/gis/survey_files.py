"""A survey for a GIS: its GeoPackage, its table and its GeoTIFFs."""

import csv
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd

from maps.drawing.survey_views import KEYS, KEYS_OF_CHANGE, View, views_of
from maps.georeference import crs_of
from maps.gis.geopackage import write_styled
from maps.gis.geotiff import write_geotiff
from maps.gis.qgis_styles import classed_raster_style, vector_style, verdict_style
from maps.store.stored_survey import GEOPACKAGE, RASTER, TABLE, StoredSurvey
from maps.text.survey_changes import Row
from maps.text.words import counted, listed, spreadsheet_safe

_ROW_ID = "survey_row"  # in place of fid, which the user's own columns may hold
_TEXTS = {"start_name", "fleet", "against", "reason", "verdict", "dispatch_level", "caution"}
_TYPES = {"start_number": "int64", "is_lower_bound": "boolean"} | dict.fromkeys(_TEXTS, object)
_UNITS = {"typical_acres": "acre", "first_arrival_minutes": "min"}


def write_gis_files(survey: StoredSurvey, folder: Path) -> list[str]:
    """Returns a note, if some of the user's columns had to be renamed."""
    rows = _frame(survey.summary["starts"])
    titles = _free_titles([*survey.own_columns], [*rows, _ROW_ID, "geom", "geometry"])
    _write_geopackage(survey, rows, titles, folder / GEOPACKAGE)
    _write_table(survey, rows, titles, folder / TABLE)
    for view in views_of(survey.words):
        _write_raster(survey, view, folder / RASTER.format(view.file_name))
    renamed = [f"{old} is {new}" for old, new in titles.items() if old != new]
    return [f"Of your columns, {listed(renamed)}, since that name is taken."] * bool(renamed)


def _frame(rows: list[Row]) -> pd.DataFrame:
    frame = pd.DataFrame(rows, dtype=object)
    return frame.astype({column: _TYPES.get(column, float) for column in frame})


def _free_titles(own: list[str], ours: list[str]) -> dict[str, str]:
    """A GeoPackage takes no notice of capitals."""
    taken, titles = {each.lower() for each in ours}, {}
    for title in own:
        free = title
        while free.lower() in taken or (free != title and free in own):
            free = f"your_{free}"
        taken.add(free.lower())
        titles[title] = free
    return titles


def _with_own(rows: pd.DataFrame, own: pd.DataFrame, titles: dict[str, str]) -> pd.DataFrame:
    own = own.iloc[rows["start_number"] - 1].reset_index(drop=True).rename(columns=titles)
    return pd.concat([own, rows], axis=1)


def _write_geopackage(
    survey: StoredSurvey, rows: pd.DataFrame, titles: dict[str, str], path: Path
) -> None:
    crs, summary = crs_of(survey.terrain), survey.summary
    places = rows.drop_duplicates("start_number").set_index("start_number")
    points = gpd.GeoSeries.from_xy(
        places["start_longitude"], places["start_latitude"], crs=4326
    ).to_crs(crs)
    points[~np.isfinite(points.x + points.y)] = None  # It has no position, or is far off the map.

    def placed(frame: pd.DataFrame) -> gpd.GeoDataFrame:
        return gpd.GeoDataFrame(frame, geometry=points[frame["start_number"]].values)

    layers = {"starts": placed(_with_own(rows, survey.own_columns, titles))}
    styles = {"starts": verdict_style(KEYS["verdict"])}
    if summary["differences"]:
        layers["differences"] = placed(_frame(summary["differences"]))
        styles["differences"] = verdict_style(KEYS_OF_CHANGE["verdict"])
    staging = summary.get("staging", {})
    staged = [
        {"unit": staging["unit"], **site} for site in staging.get("chosen", {}).get("sites", ())
    ]
    for name, sites in (("stations", summary["stations"]), ("staging", staged)):
        if sites:
            table = pd.DataFrame(sites).drop(columns="is_closed" if sites is staged else "change")
            at = pd.DataFrame(table.pop("position").tolist())
            shapes = gpd.points_from_xy(at["longitude"], at["latitude"], crs=4326).to_crs(crs)
            layers[name] = gpd.GeoDataFrame(table, geometry=shapes)
            styles[name] = vector_style(name) or ""
    write_styled(layers, styles, {"FID": _ROW_ID}, path)


def _write_table(
    survey: StoredSurvey, rows: pd.DataFrame, titles: dict[str, str], path: Path
) -> None:
    table = _with_own(rows, survey.as_written, titles).astype(object)
    numbers = {titles[each] for each in survey.own_columns.select_dtypes("number")}
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(map(spreadsheet_safe, table.columns))
        for row in table.where(table.notna(), "").itertuples(index=False):
            cells = zip(table.columns, row, strict=True)
            writer.writerow(
                cell if title in numbers else spreadsheet_safe(cell) for title, cell in cells
            )


def _write_raster(survey: StoredSurvey, view: View, path: Path) -> None:
    values = np.full(len(survey.own_columns) + 1, np.nan, np.float32)
    values[[row["start_number"] for row in view.rows]] = np.array(
        [*map(view.value, view.rows)], float
    )
    name = f"{view.title} ({counted(survey.words.runs, 'fire')} at each start)"
    grid = survey.terrain["fuel_model"].copy(data=values[survey.cells])
    grid.attrs = {"long_name": name, "units": _UNITS.get(view.column, "1")}
    write_geotiff(grid, path, style=classed_raster_style(view.keys))
