"""How often the wind comes from each direction, and how hard."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from maps.text.words import Units

_SECTORS = 12  # Stations report in tens of degrees, which 16 sectors would share out unevenly.
_EDGES = {
    "us": ("mph", 0.44704, (0, 5, 10, 15, 20)),
    "metric": ("km/h", 1 / 3.6, (0, 10, 20, 30, 40)),
}


def draw_wind_rose(record: xr.Dataset, units: Units, path: Path) -> None:
    unit, ms_per_unit, edges = _EDGES[units.system]
    speed = record["speed"].values / ms_per_unit
    direction = record["direction"].values
    sector = np.round(direction * _SECTORS / 360) % _SECTORS
    figure = Figure((7, 5.6), layout="constrained")
    axes = figure.add_subplot(projection="polar", theta_offset=np.pi / 2, theta_direction=-1)
    angles = np.arange(_SECTORS) * 2 * np.pi / _SECTORS
    below = np.zeros(_SECTORS)
    for number, (low, high) in enumerate(pairwise((*edges, np.inf))):
        chosen = sector[(speed >= low) & (speed < high) & ~np.isnan(sector)]
        share = np.bincount(chosen.astype(int), minlength=_SECTORS) / len(speed)
        label = f"{low} to {high} {unit}" if high < np.inf else f"{low} {unit} or more"
        axes.bar(
            angles,
            share,
            0.47,
            below,
            color=colormaps["viridis_r"](number / 4),
            label=label,
            zorder=3,
        )
        below += share
    axes.set_xticks(np.radians(np.arange(0, 360, 45)), ["N", "NE", "E", "SE", "S", "SW", "W", "NW"])
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    figure.legend(loc="outside right center", frameon=False)
    calm = (speed == 0).mean()
    variable = ((speed > 0) & np.isnan(direction)).mean()
    figure.suptitle(
        f"Where the wind comes from: {record.attrs['source']}\n"
        f"{len(speed):,} rows at {units.length(record.attrs['height_m'])}; "
        f"{calm:.0%} calm and {variable:.0%} variable are not drawn",
        parse_math=False,
    )
    figure.savefig(path, dpi=110)
