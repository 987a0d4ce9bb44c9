"""What the exhibits share: the groups of states, and the marks and notes on substitute data."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from spatialeq.capital.data.groups import NORTH, RUST_BELT, SOUTH, SUN_BELT, group_means, group_of
from spatialeq.capital.exhibits.drawing import bundle
from spatialeq.report.labels import label_points
from spatialeq.report.style import BLACK, BLUE, GREEN, GREY, RED, canvas

COLOURS = {RUST_BELT: GREY, SUN_BELT: RED, NORTH: BLUE, SOUTH: GREEN}
AMENITIES = (
    "Amenities are read from the change in net migration between two periods, "
    "so they swing widely where a boom starts or ends."
)
MARKS = ("trade_status", "migration_status")


def long(**tables: pd.DataFrame) -> pd.DataFrame:
    """Tables with the same axes, as one column each."""
    return pd.concat({name: table.stack() for name, table in tables.items()}, axis=1).reset_index()


def marked(table: pd.DataFrame, panel: xr.Dataset) -> pd.DataFrame:
    """With the status of the matrices of each row's `year`."""
    return table.join(panel[list(MARKS)].to_dataframe(), on="year")


def group_panels(label: str, panel: xr.Dataset | None = None) -> tuple[Figure, dict[str, Any]]:
    """Axes for each group. Given the panel, they show the years that rest on extrapolation."""
    figure, axes = canvas(2, 2, sharex=True, sharey=True)
    for ax, group in zip(axes.flat, COLOURS, strict=True):
        ax.set_title(group)
        if panel is not None:
            shade(ax, panel)
    figure.supylabel(label, fontsize=9)
    figure.supxlabel("Year", fontsize=9)
    return figure, dict(zip(COLOURS, axes.flat, strict=True))


def draw_states(axes: dict[str, Any], table: pd.DataFrame, people: pd.DataFrame) -> None:
    """In `group_panels`, a line for each state of `table`, and one for their mean."""
    means = group_means(table, people)
    for group, ax in axes.items():
        bundle(ax, table.loc[:, group_of(table) == group], color=GREY, linewidth=0.6)
        ax.plot(means[group], "--", color=BLACK, label="Mean, weighted by population")


def shade(ax: Any, panel: xr.Dataset) -> None:
    for mark in MARKS:
        for status, first, last in spans(panel, mark):
            if status == "extrapolated":
                ax.axvspan(first - 0.5, last + 0.5, color=BLACK, alpha=0.045, linewidth=0)


def spans(panel: xr.Dataset, mark: str) -> Iterator[tuple[str, int, int]]:
    """The runs of sample years with the same status."""
    statuses = panel[mark].to_series().loc[panel.attrs["first_year"] : panel.attrs["last_year"]]
    for status, run in groupby(statuses.items(), key=lambda item: item[1]):
        years = [year for year, _ in run]
        yield status, years[0], years[-1]


def caveat(panel: xr.Dataset) -> str:
    """The substitute data behind every exhibit."""
    surveys = ", ".join(map(str, panel.trade_year.values))
    return (
        f"Trade is from the surveys of {surveys}; the paper also has 1977, 1993 and 1997. "
        f"Migration is annual IRS or ACS flows of {panel.migration_year.values[0]}–"
        f"{panel.migration_year.values[-1]}, compounded; the paper has five-year census flows. "
        "Earlier years' matrices are extrapolated."
    )


def substitutes(panel: xr.Dataset, *years: int) -> str:
    """The status of some years' matrices; by default, how a figure marks that of every year."""
    if not years:
        return "Shading marks years with one extrapolated matrix, or (darker) two."
    return " ".join(
        f"In {year} trade is {panel.trade_status.sel(year=year).item()} "
        f"and migration {panel.migration_status.sel(year=year).item()}."
        for year in years
    )


def scatter_with_fit(ax: Any, x: Any, y: Any) -> None:
    """Many small points and their least-squares line, with its slope."""
    ax.scatter(x, y, s=4, alpha=0.35, linewidths=0, color=BLUE)
    slope, level = np.polyfit(x, y, 1)
    ends = np.array([np.min(x), np.max(x)])
    ax.plot(ends, level + slope * ends, color=RED, label=f"Slope {slope:.2f}".replace("-", "−"))
    ax.legend(loc="upper right" if slope < 0 else "upper left")


def label_states(ax: Any, x: pd.Series, y: pd.Series, sizes: Any = 14) -> None:
    """Points coloured by group, each with its code where there is room, the largest first."""
    ax.scatter(x, y, sizes, group_of(x.index).map(COLOURS), alpha=0.75, linewidths=0)
    ax.margins(0.09)
    outlying = sum(((v - v.median()) / (v.max() - v.min())) ** 2 for v in (x, y))
    order = pd.DataFrame({"size": sizes, "far": outlying}).nlargest(len(x), ["size", "far"]).index
    label_points(ax, {s: (x[s], y[s]) for s in order}, 0.05)


def group_legend(figure: Figure) -> None:
    dots = [Line2D([], [], marker="o", linestyle="", color=colour) for colour in COLOURS.values()]
    figure.legend(dots, list(COLOURS), loc="outside upper center", ncols=4)
