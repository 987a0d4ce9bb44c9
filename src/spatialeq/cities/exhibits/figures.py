"""The paper's figures, and a few more. Each function takes tables and returns a figure."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from spatialeq.report.style import BLACK, BLUE, GREEN, GREY, ORANGE, PURPLE, RED, canvas

AXES = {
    "population": "Population, %",
    "employment": "Employment, %",
    "wage": "Wage, %",
    "tfp": "TFP, %",
    "arrival_rate": "Arrival rate, points",
    "departure_rate": "Departure rate, points",
}
LINES: dict[str, dict[str, Any]] = {
    "Benchmark": {"color": BLUE},
    "Low β": {"color": RED, "linestyle": "--"},
    "No heterogeneity": {"color": GREEN, "linestyle": "-."},
    "Higher H": {"color": PURPLE, "linestyle": (0, (1, 1))},
    "Linearised": {"color": ORANGE, "linestyle": (0, (2, 2))},
    "No barrier": {"color": GREY},
    "TFP": {"color": GREY, "marker": "s", "markersize": 3},
    "Population": {"color": BLACK, "marker": "o", "markersize": 3},
}


def draw_effects(histogram: pd.DataFrame) -> Figure:
    """Figure 1."""
    figure, axes = canvas(height=3.2)
    width = histogram["to"] - histogram["from"]
    axes.bar(histogram["from"], histogram["cities"], width, align="edge", edgecolor="white")
    axes.set(xlabel="City effect in the arrival rate, %", ylabel="Cities")
    return figure


def draw_deciles(deciles: pd.DataFrame) -> Figure:
    """Figure 2."""
    figure, axes = canvas(height=3.2)
    axes.bar(deciles.index, deciles["effect"])
    axes.set(xlabel="Decile of mean population", ylabel="Mean city effect, %", xticks=deciles.index)
    return figure


def draw_slope(points: pd.DataFrame, slope: float, instrumented: bool = True) -> Figure:
    """Figure 3, without the top and bottom 1% of net migration."""
    figure, axes = canvas(height=4.4)
    x, y = points["net_rate"], points["arrival_rate"]
    ends = x.quantile([0.01, 0.99]).to_numpy()
    shown, means = x.between(*ends), points.groupby("decile")[[x.name, y.name]].mean()
    axes.scatter(x[shown], y[shown], 4, alpha=0.3, lw=0, rasterized=True, label="City-years")
    axes.plot(ends, y.mean() + slope * ends, color=RED, label=f"Slope {slope:.3f}")
    axes.scatter(*means.T.to_numpy(), 40, RED, edgecolor="white", zorder=3, label="Decile means")
    predicted = " predicted by permits" if instrumented else ""
    axes.set(xlabel=f"Net migration rate{predicted}, %", ylabel="Arrival rate, %")
    axes.legend(loc="upper left", markerscale=1.2)
    return figure


def draw_responses(
    models: Mapping[str, pd.DataFrame], data: pd.DataFrame | None, variables: Sequence[str]
) -> Figure:
    """Figures 4-7: a row for each variable, and a column for each titled table of cases."""
    height = 0.8 + 2.5 * len(variables)
    figure, grid = canvas(len(variables), len(models), height, sharey="row", squeeze=False)
    for row, variable in zip(grid, variables, strict=True):
        for axes, (title, cases) in zip(row, models.items(), strict=True):
            _draw_data(axes, data, variable)
            for case, response in cases.groupby("case", sort=False):
                axes.plot(response[variable].droplevel("case"), label=case, **LINES[str(case)])
            axes.set(title=title if row[0] is grid[0, 0] else "")
        row[0].set(ylabel=AXES[variable])
    return _finish(figure, grid, "Years after the shock")


def draw_bands(
    response: pd.DataFrame, bands: pd.DataFrame | None, data: pd.DataFrame | None
) -> Figure:
    """Every response of one model, with bootstrap bands and the data's responses if given."""
    figure, grid = canvas(2, 3, 5.0)
    for axes, (variable, label) in zip(grid.flat, AXES.items(), strict=True):
        _draw_data(axes, data, variable)
        axes.plot(response[variable], label="Model", color=BLUE)
        if bands is not None:
            band = bands[variable].unstack()
            for low, high, alpha in (0.16, 0.84, 0.3), (0.05, 0.95, 0.15):
                look = {"alpha": alpha, "lw": 0, "label": f"{high - low:.0%} of draws"}
                axes.fill_between(band.index, band[low], band[high], color=BLUE, **look)
        axes.set(title=label)
    return _finish(figure, grid, "Years after the shock")


def draw_decline(paths: Mapping[str, pd.DataFrame]) -> Figure:
    """Figure 8."""
    figure, grid = canvas(1, len(paths), 3.3, sharey=True, squeeze=False)
    for axes, (title, table) in zip(grid.flat, paths.items(), strict=True):
        for name, path in table.items():
            axes.plot(path, label=name, **LINES[str(name)])
        axes.set(title=title)
    grid[0, 0].set(ylabel="Log change, relative to the mean city")
    return _finish(figure, grid, "Year")


def draw_half_lives(points: pd.DataFrame) -> Figure:
    """The `half_life` against the `slope`. The first row is the published calibration."""
    figure, axes = canvas(height=3.4)
    ours = points.iloc[1:].sort_values("slope")
    axes.plot(ours["slope"], ours["half_life"], "o-", label="Recalibrated on our data")
    axes.plot(*points.iloc[0], "D", color=RED, label="Published calibration")
    for label, point in ours.iterrows():
        name = str(label).removeprefix("Ours: ")
        axes.annotate(name, tuple(point), (6, 1), textcoords="offset points", fontsize=7)
    axes.set(xlabel="Migration slope β", ylabel="Half-life of population, years")
    axes.margins(0.22, 0.15)
    axes.set_ylim(bottom=0)
    axes.legend(loc="lower left")
    return figure


def draw_types(cities: Mapping[str, pd.DataFrame]) -> Figure:
    """Each city's attachment and attractiveness against its size."""
    figure, grid = canvas(2, len(cities), sharex=True, squeeze=False)
    for (top, bottom), (title, table) in zip(grid.T, cities.items(), strict=True):
        for axes, column in (top, "attachment_shift"), (bottom, "attractiveness"):
            axes.scatter(table["size"], table[column], 8, alpha=0.6, lw=0)
        top.set(title=title, xscale="log")
        bottom.set(xlabel="Mean population")
    grid[0, 0].set(ylabel=r"Shift of attachment $\psi_1$")
    grid[1, 0].set(ylabel=r"Attractiveness $\varsigma$")
    return figure


def _draw_data(axes: Any, data: pd.DataFrame | None, variable: str) -> None:
    axes.axhline(0, color=GREY, lw=0.6)
    if data is not None and variable in data.index:
        rows = data.loc[variable]
        style = {"color": BLACK, "marker": "o", "ms": 3, "lw": 1, "elinewidth": 0.7, "capsize": 2}
        axes.errorbar(rows.index, rows["response"], 2 * rows["error"], label="Data", **style)


def _finish(figure: Figure, grid: np.ndarray, xlabel: str) -> Figure:
    entries: dict[str, Any] = {}
    for axes in grid.flat:
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    for axes in grid[-1]:
        axes.set(xlabel=xlabel)
    below: Any = "outside lower center"
    figure.legend(entries.values(), list(entries), loc=below, ncols=len(entries))
    return figure
