"""Other states' responses to a shock, in the order of their distance from it."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.colors import SymLogNorm
from matplotlib.figure import Figure

from spatialeq.housing.exhibits import drawing
from spatialeq.housing.exhibits.drawing import CALIBRATIONS, DOTS, LABELS, STATE_NAMES
from spatialeq.report.labels import label_points
from spatialeq.report.style import DIVERGING

VARIABLES = ["population", "price_to_income"]
YEARS = [2, 5, 20, 50]
"""New land moves nobody until its houses are let, in year 2."""


def snapshots(response: xr.DataArray) -> xr.DataArray:
    return response.sel(year=[year for year in YEARS if year <= response["year"].max()])


def extremes(response: xr.DataArray) -> xr.Dataset:
    """Each response's `extreme` value, and the year in which it comes."""
    peak = response.isel(year=abs(response).argmax("year"))
    return xr.Dataset({"extreme": peak.drop_vars("year"), "peak_year": peak["year"].variable})


def rank_axis(state: str) -> str:
    return f"States, ranked by distance from {STATE_NAMES[state]}"


def draw_snapshots(response: xr.DataArray, state: str) -> Figure:
    figure, axes = drawing.panels(2, response.sizes["year"], 4.6, sharex=True, sharey="row")
    for row, variable in zip(axes, VARIABLES, strict=True):
        years = response["year"].to_numpy()
        tables = [response.sel(variable=variable, year=year).to_pandas().T for year in years]
        for ax, year, table in zip(row, years, tables, strict=True):
            _by_rank(ax, table)
            drawing.zero_line(ax)
            ax.set_title(f"Year {year}")
        for ax, table in zip(row, tables, strict=True):
            _name(ax, table["published"], table["published"].abs().nlargest(3).index)
        row[0].set_ylabel(f"{LABELS[variable]}, %")
    return drawing.finish(figure, rank_axis(state))


def draw_times(times: xr.DataArray, state: str) -> Figure:
    figure, axes = drawing.panels(1, 2, 3.2)
    for ax, variable in zip(axes.flat, VARIABLES, strict=True):
        _by_rank(ax, table := times.sel(variable=variable).to_pandas().T)
        _name(ax, table["published"], table["published"].nsmallest(4).index)
        ax.set(title=LABELS[variable], ylabel="Response time, years")
    return drawing.finish(figure, rank_axis(state))


def draw_extremes(peaks: xr.Dataset, state: str) -> Figure:
    figure, axes = drawing.panels(2, 2, 4.8, sharex=True)
    labels = {"extreme": "Extreme value, %", "peak_year": "Year of the extreme"}
    for row, (name, label) in zip(axes, labels.items(), strict=True):
        for ax, variable in zip(row, VARIABLES, strict=True):
            _by_rank(ax, table := peaks[name].sel(variable=variable).to_pandas().T)
            _name(ax, table["published"], table["published"].nsmallest(3).index)
            ax.set(title=LABELS[variable], ylabel=label)
    return drawing.finish(figure, rank_axis(state))


def draw_all_years(response: xr.DataArray) -> Figure:
    """States down, years across, and the response in colour."""
    figure, axes = drawing.panels(1, 4, 7, sharey=True)
    states, last = response["location"].to_numpy(), int(response["year"].max())
    for pair, variable in zip(axes.reshape(2, 2), VARIABLES, strict=True):
        values = response.sel(variable=variable)
        top = float(abs(values).max())
        decade = 10 ** np.floor(np.log10(top))
        norm = SymLogNorm(decade / 10, vmin=-top, vmax=top)
        extent = (0.5, last + 0.5, len(states) - 0.5, -0.5)
        look = {"aspect": "auto", "extent": extent, "interpolation": "none"}
        for ax, (name, label) in zip(pair, CALIBRATIONS.items(), strict=True):
            image = ax.imshow(values.sel(calibration=name).T, DIVERGING, norm, **look)
            ax.set(title=label, xlabel="Year")
        ticks = [-decade, 0, decade]
        bar = figure.colorbar(image, ax=pair, location="bottom", ticks=ticks, format="%g", pad=0.01)
        bar.set_label(f"{LABELS[variable]}, % (log scale)")
    axes[0, 0].set_yticks(range(len(states)), states, fontsize=6.5)
    axes[0, 0].set_ylabel("States, nearest first")
    for ax in axes[0, 1:]:
        ax.yaxis.set_visible(False)
    return figure


def _by_rank(ax: Any, table: pd.DataFrame) -> None:
    for name, values in table.items():
        ax.plot(np.arange(1, len(table) + 1), values, label=CALIBRATIONS[name], **DOTS[name])


def _name(ax: Any, values: pd.Series, states: pd.Index) -> None:
    label_points(ax, {s: (values.index.get_loc(s) + 1, values[s]) for s in states}, room=0)
