"""Line charts of paths, and the charts of the estimates and of the sensitivity of the gains."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, ScalarFormatter

from spatialeq.growth.model.outcomes import growth_rates
from spatialeq.growth.parameters import Parameters, describe
from spatialeq.report.style import BLUE, GREEN, GREY, RED, canvas, plain

Style = tuple[str, str, str]
"""A line's label, colour and dashes."""

NAMES = {
    "productivity": "productivity",
    "real_income": "real income",
    "utility": "utility",
    "expected_utility": "expected utility",
}
CORRELATIONS = {
    "density_income": "Density and income",
    "density_productivity": "Density and productivity",
    "productivity_income": "Productivity and income",
}


def growth_panels(paths: xr.Dataset, *measures: str) -> dict[str, xr.DataArray]:
    rates = 100 * growth_rates(paths)
    return {f"{NAMES[name].capitalize()} growth, %": rates[name] for name in measures}


def level_panels(paths: xr.Dataset, *measures: str) -> dict[str, xr.DataArray]:
    return {f"Log {NAMES[name]}": xr.apply_ufunc(np.log, paths[name]) for name in measures}


def draw_paths(
    panels: Mapping[str, xr.DataArray],
    lines: Mapping[str, Style],
    columns: int,
    first_year: int = 0,
    unit: str = "",
) -> tuple[Figure, pd.DataFrame]:
    """A lettered panel for each series, with a line for each scenario, and the numbers drawn."""
    rows = len(panels) // columns
    figure, axes = canvas(rows, columns, 0.6 + 2.2 * rows, sharex=True, squeeze=False)
    for letter, panel, (title, series) in zip("ABCDEF", axes.flat, panels.items(), strict=False):
        for scenario, (label, colour, dashes) in lines.items():
            values = series.sel(scenario=scenario)
            panel.plot(first_year + values.year, values, dashes, color=colour, label=plain(label))
        panel.set_title(f"{letter}. {title}")
    axes[0, 0].set_ylabel(unit)
    for panel in axes[-1]:
        panel.set_xlabel("Year")
    _legend(figure, axes[0, 0], 2 if len(lines) == 4 else 3)
    data = xr.Dataset(panels).sel(scenario=list(lines)).to_dataframe()[list(panels)].reset_index()
    labels = {scenario: style[0] for scenario, style in lines.items()}
    data["scenario"], data["year"] = data["scenario"].map(labels), first_year + data["year"]
    return figure, data


def draw_sensitivity(table: pd.DataFrame, base: Parameters) -> Figure:
    """The gains from free migration against each parameter, with the calibrated value marked."""
    swept = table.index.unique("parameter")
    columns = min(3, len(swept))
    rows = -(-len(swept) // columns)
    figure, axes = canvas(rows, columns, 0.6 + 2.2 * rows, sharey=True, squeeze=False)
    for panel, parameter in zip(axes.flat, swept, strict=False):
        points = table.loc[parameter]
        panel.axvline(getattr(base, parameter), color=GREY, linewidth=0.8, linestyle=":")
        for measure, colour in ("utility", RED), ("real_income", BLUE), ("expected_utility", GREEN):
            panel.plot(points[measure], "o-", color=colour, label=NAMES[measure].capitalize())
        for value in points.index[points["utility"].isna()]:
            panel.text(value, 0.96, "∞", transform=panel.get_xaxis_transform(), ha="center")
        panel.update_datalim([(value, 100) for value in points.index], updatey=False)
        panel.locator_params(axis="x", nbins=4)
        panel.set_xlabel(describe(parameter))
    if (table[["utility", "real_income", "expected_utility"]].min() > 0).all():
        axes[0, 0].set_yscale("log")
        axes[0, 0].yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes[0, 0].yaxis.set(major_formatter=ScalarFormatter(), minor_formatter=NullFormatter())
    for panel in axes[:, 0]:
        panel.set_ylabel("Gain in present value, %")
    for panel in axes.flat[len(swept) :]:
        panel.set_axis_off()
    _legend(figure, axes[0, 0], 3)
    return figure


def draw_distances(pairs: pd.DataFrame) -> Figure:
    figure, axes = canvas(height=3.4)
    axes.loglog(pairs["authors"], pairs["computed"], ".", markersize=2, alpha=0.4, rasterized=True)
    ends = [pairs["authors"].min(), pairs["authors"].max()]
    axes.plot(ends, ends, color=GREY, linewidth=0.8)
    axes.set(xlabel="The authors' least-cost distance", ylabel="Computed here")
    return figure


def _legend(figure: Figure, axes: Any, columns: int) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=columns)
