"""A survey as it is written, and the names of its files."""

import json
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from maps.errors import MapError
from maps.store.mapped_ground import MappedGround
from maps.text.survey_text import SurveyText

FORMAT_VERSION = 1
SUMMARY = "survey.json"
GEOPACKAGE = "survey.gpkg"
TABLE = "survey.csv"
WEB_MAP = "map.html"
BRIEFING = "briefing.pdf"
RASTER = "survey_{}.tif"
FILES = (SUMMARY, GEOPACKAGE, TABLE, WEB_MAP, BRIEFING, "survey_[0-9]*.tif", "survey_[0-9]*.qml")


@dataclass(frozen=True, eq=False)
class StoredSurvey(MappedGround):
    terrain: xr.Dataset
    summary: dict[str, Any]
    cells: NDArray[np.integer]  # the number of the start that each shows; 0 for none
    own_columns: pd.DataFrame  # the user's, with a row for each start
    as_written: pd.DataFrame  # the same, for a table

    @cached_property
    def words(self) -> SurveyText:
        return SurveyText(self.summary)


def read_summary(folder: Path) -> dict[str, Any]:
    path = folder if folder.name == SUMMARY else folder / SUMMARY
    try:
        summary: dict[str, Any] = json.loads(path.read_text("utf-8"))
        is_newer = summary["format_version"] > FORMAT_VERSION
    except OSError as error:
        raise MapError(
            f"{folder} holds no {SUMMARY}. Name a folder that geofire survey wrote."
        ) from error
    except (ValueError, LookupError, TypeError) as error:
        raise damaged(folder) from error
    if is_newer:
        raise MapError(f"{path} is from a newer geofire. Upgrade, or make the survey again.")
    return summary


def damaged(folder: Path) -> MapError:
    return MapError(f"The {SUMMARY} of {folder} is damaged. Make the survey again.")
