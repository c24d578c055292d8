"""The warnings of a region's ingest that do not bear on one fire."""

import re

import numpy as np
from scipy import ndimage

from geofire.grid import Mask, Window
from geofire.incident.region_assets import structures_in
from geofire.incident.setup import IncidentSetup
from maps.drawing.palette import FUELS

_NEAR_ZONES = 10
_ON_BOOKKEEPING = re.compile(r"(is|are) worth|^Costs are taken")
_ON_TREES = re.compile(r"^(The region has no|The( tallest)?) canopy|which is taken as open")


def background_notes(setup: IncidentSetup, reach: Mask, window: Window) -> list[str]:
    """`reach` is the ground that it may burn. A warning of no known kind is taken to bear on it."""
    region = setup.region
    layers = setup.scenario.surroundings.landscape(window).layers
    has_trees = np.isin(layers.fuel_model[reach], FUELS["Timber"][1]).any()
    has_trees |= (layers.canopy_cover[reach] > 0).any()
    asset_file = region.sources.get("assets")

    def is_background(note: str) -> bool:
        if _ON_BOOKKEEPING.search(note):
            return True
        if _ON_TREES.search(note):
            return not has_trees
        if "asset_wkt" in region.dataset and asset_file and asset_file in note:
            is_near = ndimage.maximum_filter(reach, 2 * _NEAR_ZONES + 1)
            in_region = window.shifted(setup.window.corner)
            return not structures_in(region, in_region, is_near, 0.0).numbers.size
        return False

    return list(filter(is_background, region.notes))
