"""What the figures share: labels, the two calibrations' looks, and one legend under the panels."""

from typing import Any

import xarray as xr
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from spatialeq.housing.exhibits.numbering import KINDS
from spatialeq.report.style import BLUE, GREY, RED, canvas, plain
from spatialeq.sources.states import STATES

STATE_NAMES = STATES.set_index("postal")["name"].to_dict()
CALIBRATIONS = {"published": "Published parameters", "estimated": "Estimated here"}
COLOURS = {"published": BLUE, "estimated": RED}
DASHES = {"published": "-", "estimated": "--"}
DOTS: dict[str, dict[str, Any]] = {
    "published": {"marker": "o", "ls": "", "ms": 3, "color": BLUE},
    "estimated": {"marker": "o", "ls": "", "ms": 3, "color": RED, "mfc": "none", "mew": 0.7},
}
LABELS = {
    "wage": "Wage",
    "net_migration": "Net migration rate",
    "population": "Population",
    "price": "House price",
    "rent": "Rent",
    "stock": "Housing stock",
    "price_to_income": "Price-to-income ratio",
}
OWN = list(LABELS)[:6]
YEARS_AXIS = "Years (the shock comes in year 1)"
SUBSTITUTES = (
    "Flows before 2008 are rebuilt from the IRS county files. HUD rents, regional CPIs, BEA price "
    "parities and Davis and Heathcote's home values replace the Census and ACCRA series."
)


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, Any]:
    """A figure, and its axes in rows and columns."""
    figure, axes = canvas(rows, columns, height=height, squeeze=False, **options)
    for ax in axes.flat:
        for axis in ax.xaxis, ax.yaxis:
            axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    return figure, axes


def finish(figure: Figure, x: str = "", columns: int = 4) -> Figure:
    """Add one label for all horizontal axes, and the first panel's legend above the panels."""
    if x:
        figure.supxlabel(x, fontsize=9)
    entries = figure.axes[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside upper left", ncols=columns)
    return figure


def zero_line(ax: Any) -> None:
    ax.axhline(0, color=GREY, linewidth=0.5, zorder=0)


def label_response(ax: Any, variable: str, shock: str = "") -> None:
    """Give a panel of responses its title, its unit and its line at zero."""
    title = f"{LABELS[variable]}\n{KINDS[shock]} shock" if shock else LABELS[variable]
    ax.set(title=title, ylabel="Percentage points" if variable == "net_migration" else "Percent")
    zero_line(ax)


def draw_locations(response: xr.DataArray) -> Figure:
    """One shock's responses, with a line for each location."""
    figure, axes = panels(2, 3, 4.8, sharex=True)
    for ax, variable in zip(axes.flat, OWN, strict=True):
        ax.plot(response["year"], response.sel(variable=variable), marker="o", markevery=[0], ms=2)
        label_response(ax, variable)
    names = [plain(name) for name in response["location"].to_numpy()]
    figure.legend(axes[0, 0].lines[: len(names)], names, loc="outside upper left", ncols=3)
    figure.supxlabel(YEARS_AXIS, fontsize=9)
    return figure
