"""A survey as `maps` takes it: with the user's columns, and the cells that show each start."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import ndimage

from geofire.fire.behaviour.fuel_models import FUEL_MODELS
from geofire.grid import Integers, Window
from geofire.surveying.survey import Survey
from geofire.units import ZONE_M
from maps.store.stored_survey import StoredSurvey


def stored_survey(survey: Survey, summary: dict[str, Any]) -> StoredSurvey:
    region, starts = survey.ground.region, survey.starts
    terrain = region.layers(Window.whole(region.shape), ("fuel_model", "elevation"), {})
    own = [pd.DataFrame(index=range(len(starts)))] * 2
    if places := starts.places:
        own = [
            each.iloc[starts.rows].reset_index(drop=True)
            for each in (places.columns, places.as_written)
        ]
    return StoredSurvey(terrain, summary, _cells(survey, terrain["fuel_model"].values), *own)


def _cells(survey: Survey, fuel: Any) -> Integers:
    """The number of the start that each zone shows, or 0: its square of a grid, or else a disc."""
    region, starts = survey.ground.region, survey.starts
    numbers = np.zeros(region.shape, np.int32)
    for number in survey.weather_of:
        if position := starts.position(number):
            numbers[region.zone_at(position)] = number + 1
    zones, nearest = ndimage.distance_transform_edt(numbers == 0, return_indices=True)
    if starts.places is None:
        zones = np.abs(nearest - np.indices(region.shape, np.int32)).max(axis=0) - 1
    is_shown = (zones <= starts.spacing_m / ZONE_M / 2) & np.isin(fuel, list(FUEL_MODELS))
    return np.where(is_shown, numbers[*nearest], numbers)
