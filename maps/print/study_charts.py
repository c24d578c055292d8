"""The charts of an evaluation and of a tuning."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter
from numpy.typing import NDArray

from maps.drawing import palette
from maps.text.few_runs import with_intervals

# Okabe & Ito's colours, which colour-blind readers can tell apart.
_COLOURS = {
    "none": "#000000",
    "explore": "#e69f00",
    "pfa-cfa": "#009e73",
    "ts-dla": "#cc79a7",
    "ie-dla": "#0072b2",
    "perfect-sight": "#888888",
    "ensemble": "#d55e00",
    "helicopter-only": "#56b4e9",
    "anchor-and-flank": "#8c6d31",
}
_SPARE_COLOURS = ("#5b2a9d", "#b8a600", "#004d40")
_ALIGHT = "#e31a1c"
_BURNED = "#4d4d4d"


def draw_cost(results: Mapping[str, Any], path: Path) -> None:
    policies = results["policies"]
    figure = Figure((12, 5), layout="constrained")
    curves, finals = figure.subplots(1, 2)
    step_minutes = results["settings"]["scenario"]["step_minutes"]
    for figures, style in zip(policies.values(), _styles(policies), strict=True):
        minutes = step_minutes * np.arange(1, len(figures["cumulative_cost"]) + 1)
        curves.plot(minutes, figures["cumulative_cost"], **style)
        if figures["mean_cost_ci95"]:
            curves.fill_between(
                minutes,
                *np.transpose(figures["cumulative_cost_ci95"]),
                color=style["color"],
                alpha=0.1,
                lw=0,
            )
    curves.set_yscale("symlog", linthresh=1)
    curves.set(
        xlabel="Minutes", ylabel="Mean cumulative cost (logarithmic above 1)", ylim=(0, None)
    )
    figure.legend(loc="outside lower center", ncols=5, frameon=False)
    _bars(finals, policies, "mean_cost", "{:,.1f}")
    finals.set_xscale("symlog", linthresh=1)
    finals.set(xlabel="Mean final cost (logarithmic above 1)", xlim=(0, 5 * finals.get_xlim()[1]))
    _save(figure, f"Cost of burning fuel: {_fires(results)}", path)


def draw_class_c(results: Mapping[str, Any], path: Path) -> None:
    figure = Figure((8, 1.5 + 0.35 * len(results["policies"])), layout="constrained")
    axes = figure.subplots()
    _bars(axes, results["policies"], "p_class_c", "{:.0%}")
    axes.set(xlim=(0, 1.1), xlabel="Chance of 10 acres or more")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    _save(figure, f"Class C fires: {_fires(results)}", path)


def draw_reliability(results: Mapping[str, Any], path: Path) -> None:
    figure = Figure((9, 5.5), layout="constrained")
    axes = figure.subplots()
    axes.plot([0, 1], [0, 1], color="#cccccc", lw=4, label="a calibrated estimate")
    for figures, style in zip(
        results["policies"].values(), _styles(results["policies"]), strict=True
    ):
        belief = figures["belief"]
        bins = [each for each in belief["reliability"] if each["zones"] >= 10]
        style["label"] += f" (Brier {belief['brier_score']:.2g})"
        axes.plot(
            [each["believed"] for each in bins],
            [each["alight"] for each in bins],
            marker=".",
            **style,
        )
    axes.set(
        xlabel="Estimated chance that a cell is alight",
        ylabel="Share of such cells that were alight",
    )
    figure.legend(loc="outside right center", frameon=False)
    _save(figure, "Reliability of the fire's estimate, in bins of 10 cells or more", path)


def draw_snapshots(
    fuel_model: NDArray[np.integer],
    snapshots: Mapping[str, Sequence[Mapping[str, Any]]],
    path: Path,
) -> None:
    ground = np.ones((*fuel_model.shape, 3))
    for colour, numbers in palette.FUELS.values():
        ground[np.isin(fuel_model, numbers)] = to_rgb(colour)
    columns = len(next(iter(snapshots.values())))
    figure = Figure((max(2.8 * columns, 7), 2.9 * len(snapshots) + 0.6), layout="constrained")
    rows = figure.subplots(len(snapshots), columns, squeeze=False)
    for row, (name, frames) in zip(rows, snapshots.items(), strict=True):
        row[0].set_ylabel(name)
        for axes, frame in zip(row, frames, strict=True):
            picture = ground.copy()
            picture[frame["wetted"]] = (picture[frame["wetted"]] + to_rgb(palette.DROP)) / 2
            picture[frame["burned"]] = to_rgb(_BURNED)
            picture[frame["alight"]] = to_rgb(_ALIGHT)
            axes.imshow(picture)
            for path_zones in frame["paths"]:
                axes.plot(
                    *path_zones.T[::-1],
                    color=palette.DRONE,
                    marker=".",
                    ms=3,
                    lw=0.8,
                    scalex=False,
                    scaley=False,
                )
            axes.set(title=f"{frame['minute']:g} minutes", xticks=[], yticks=[])
    keys = [
        Patch(color=_ALIGHT, label="Burning"),
        Patch(color=_BURNED, label="Burned and out"),
        Patch(color=palette.DROP, alpha=0.5, label="Under a drop"),
        Line2D([], [], color=palette.DRONE, marker=".", label="Drone"),
    ]
    figure.legend(handles=keys, loc="outside lower center", ncols=4, frameon=False)
    _save(figure, "One simulated fire under three policies; north is up", path)


def draw_level_sets(planes: Sequence[Mapping[str, Any]], policy: str, path: Path) -> None:
    columns = min(len(planes), 3)
    figure = Figure(
        (4 * columns + 2, 3.6 * math.ceil(len(planes) / columns) + 0.6), layout="constrained"
    )
    panels = figure.subplots(math.ceil(len(planes) / columns), columns, squeeze=False).ravel()
    costs = np.array([plane["mean_cost"] for plane in planes])
    levels = np.linspace(costs.min(), costs.max() * 1.001, 13)
    for axes, plane in zip(panels, planes, strict=True):
        x = plane["x"]
        y = plane["y"]
        filled = axes.contourf(x["values"], y["values"], plane["mean_cost"], levels, cmap="cividis")
        axes.plot(x["tried"], y["tried"], "w.", ms=4)
        axes.plot(x["tried"][plane["best"]], y["tried"][plane["best"]], "w*", ms=16, mec="black")
        scales = ["log" if axis["logarithmic"] else "linear" for axis in (x, y)]
        axes.set(xlabel=x["name"], ylabel=y["name"], xscale=scales[0], yscale=scales[1])
    figure.colorbar(filled, ax=panels, label="Mean cost, smoothed", format="%.3g")
    _save(figure, f"{_plain(policy)}: slices through the winner (star); dots are trials", path)


def _styles(policies: Mapping[str, Any]) -> list[dict[str, Any]]:
    return [
        {
            "label": _plain(name),
            "color": _COLOURS.get(
                name.partition("+")[0], _SPARE_COLOURS[number % len(_SPARE_COLOURS)]
            ),
            "linestyle": ":" if name.endswith("dla-1") else "-",
        }
        for number, name in enumerate(policies)
    ]


def _fires(results: Mapping[str, Any]) -> str:
    return f"{results['runs']} fires, {with_intervals(results['runs'])}"


def _bars(axes: Axes, policies: Mapping[str, Any], key: str, number_format: str) -> None:
    for place, (figures, style) in enumerate(
        zip(policies.values(), _styles(policies), strict=True)
    ):
        low, high = figures[f"{key}_ci95"] or [figures[key]] * 2
        axes.barh(
            place,
            figures[key],
            color=style["color"],
            alpha=0.4 if style["linestyle"] == ":" else 0.75,
        )
        if figures[f"{key}_ci95"]:
            axes.plot([low, high], [place, place], color="black", marker="|")
        axes.annotate(
            number_format.format(figures[key]),
            (high, place),
            (5, 0),
            textcoords="offset points",
            va="center",
        )
    axes.set_yticks(range(len(policies)), [_plain(name) for name in policies])
    axes.invert_yaxis()


def _plain(text: str) -> str:
    """Matplotlib would read text between dollar signs as mathematics."""
    return text.replace("$", r"\$")


def _save(figure: Figure, title: str, path: Path) -> None:
    figure.suptitle(title)
    figure.savefig(path, dpi=110)
