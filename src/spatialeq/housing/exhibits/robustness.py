"""Figures S22-S25, on other parameters, and the bootstrap's bands on the responses."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from spatialeq.housing.estimate.bootstrap import BLOCK_YEARS, LEAST_ELASTICITY, PERSISTENCES
from spatialeq.housing.exhibits import drawing, spillovers
from spatialeq.housing.exhibits.drawing import DASHES, LABELS, STATE_NAMES
from spatialeq.housing.exhibits.numbering import KINDS, figure_file, figure_number
from spatialeq.housing.exhibits.responses import by_calibration
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import PALETTE, RED

SWEEPS = {  # The symbol, the shocked state's variables, other states', and what is held.
    "elasticity": (
        "1/σ",
        ["net_migration", "population", "stock"],
        "population",
        "Route costs are refitted to each migration elasticity.",
    ),
    "depreciation": (
        "δ",
        ["population", "price", "stock"],
        "stock",
        "All other parameters are held as depreciation changes.",
    ),
}
PARAMETERS = {
    "migration_elasticity": "Migration elasticity",
    "land_share": "Land share",
    "investment_cost": "Investment cost",
    "productivity_rho": "Persistence of productivity",
    "land_rho": "Persistence of land supply",
}
_BANDED = ["net_migration", "population", "price"]


def show_robustness(
    variants: dict[str, xr.Dataset],
    batches: list[xr.Dataset],
    panel: xr.Dataset,
    home: str,
    sheet: Sheet,
) -> None:
    solved = by_calibration(variants)
    distance = panel["distance"].sel(origin=home).to_pandas()
    others = list(distance.sort_values().index.drop(home))
    for sweep, (symbol, variables, spread, held) in SWEEPS.items():
        names = [x for x in solved["variant"].to_numpy() if x.startswith((symbol, "Benchmark"))]
        response = solved["response"].sel(variant=names)
        own = response.sel(location=home, variable=variables, drop=True)
        abroad = response.sel(location=others, variable=spread, drop=True)
        abroad = spillovers.snapshots(abroad).isel(year=slice(1, None))
        views = {
            "own": (_draw_own(own), own, "own responses"),
            "others": (_draw_others(abroad, home, LABELS[spread]), abroad, "spill-overs"),
        }
        note = f"{held} {solved.attrs['note']}"
        for view, (figure, data, what) in views.items():
            name, table = f"{home.lower()}_{sweep}_{view}", data.to_dataframe()
            file, number = figure_file(name), figure_number(name)
            title = f"{STATE_NAMES[home]}'s {what} at other values of {symbol}"
            sheet.figure(file, figure, table, number=number, title=title, note=note)
    drawn = xr.concat(batches, "draw", data_vars="minimal", coords="minimal", compat="override")
    published = solved["response"].sel(calibration="published", variant="Benchmark", location=home)
    _show_bands(drawn.reset_coords(drop=True), published.reset_coords(drop=True), home, sheet)


def _draw_own(own: xr.DataArray) -> Figure:
    figure, axes = drawing.panels(2, 3, 5, sharex=True)
    for row, shock, kind in zip(axes, own["shock"].to_numpy(), KINDS, strict=True):
        for ax, variable in zip(row, own["variable"].to_numpy(), strict=True):
            lines = own.sel(shock=shock, variable=variable)
            for variant, colour in zip(own["variant"].to_numpy(), PALETTE, strict=False):
                for name, dashes in DASHES.items():
                    line, label = lines.sel(calibration=name, variant=variant), f"{variant}, {name}"
                    ax.plot(own["year"], line, dashes, color=colour, lw=1.1, label=label)
            drawing.label_response(ax, variable, kind)
    return drawing.finish(figure, drawing.YEARS_AXIS, columns=min(own.sizes["variant"], 4))


def _draw_others(abroad: xr.DataArray, home: str, label: str) -> Figure:
    years, ranks = abroad["year"].to_numpy(), np.arange(abroad.sizes["location"]) + 1
    figure, axes = drawing.panels(2, len(years), 5, sharex=True, sharey="row")
    for row, shock, kind in zip(axes, abroad["shock"].to_numpy(), KINDS.values(), strict=True):
        for ax, year in zip(row, years, strict=True):
            for variant, colour in zip(abroad["variant"].to_numpy(), PALETTE, strict=False):
                for name, dots in drawing.DOTS.items():
                    values = abroad.sel(calibration=name, variant=variant, shock=shock, year=year)
                    look = dots | {"color": colour, "ms": 2.5}
                    ax.plot(ranks, values, label=f"{variant}, {name}", **look)
            ax.set_title(f"Year {year}\n{kind} shock")
            drawing.zero_line(ax)
        row[0].set_ylabel(f"{label}, %")
    return drawing.finish(figure, spillovers.rank_axis(home), min(abroad.sizes["variant"], 4))


def _show_bands(drawn: xr.Dataset, published: xr.DataArray, home: str, sheet: Sheet) -> None:
    levels = {"p5": 0.05, "p16": 0.16, "p84": 0.84, "p95": 0.95}
    lines = {
        name: drawn["response"].quantile(q, "draw").drop_vars("quantile")
        for name, q in levels.items()
    }
    lines |= {"estimated": drawn["point_response"], "published": published}
    bands = xr.Dataset(lines).sel(variable=_BANDED)
    figure, axes = drawing.panels(2, 3, 5, sharex=True)
    for row, shock, kind in zip(axes, bands["shock"].to_numpy(), KINDS, strict=True):
        for ax, variable in zip(row, _BANDED, strict=True):
            one, year = bands.sel(shock=shock, variable=variable), bands["year"]
            for low, high, alpha, label in ("p5", "p95", 0.15, "90%"), ("p16", "p84", 0.25, "68%"):
                band = one[low], one[high]
                ax.fill_between(year, *band, color=RED, alpha=alpha, lw=0, label=label)
            for name, label in drawing.CALIBRATIONS.items():
                ax.plot(year, one[name], DASHES[name], color=drawing.COLOURS[name], label=label)
            drawing.label_response(ax, variable, kind)

    values = drawn["value"].to_pandas()
    floored = int((values["migration_elasticity"] <= LEAST_ELASTICITY).sum())
    capped = int((values[PERSISTENCES].abs() >= 1).any(axis=1).sum())
    note = (
        f"{len(values)} draws resample states for the migration elasticity, and {BLOCK_YEARS}-year "
        f"blocks for the other parameters. In {floored} the elasticity was raised to "
        f"{LEAST_ELASTICITY}, and in {capped} a persistence was cut to 1. The estimated responses "
        "here are without other shocks."
    )
    title = f"{STATE_NAMES[home]}'s own responses, with the uncertainty of our estimates"
    figure = drawing.finish(figure, drawing.YEARS_AXIS)
    sheet.figure("response_bands", figure, bands.to_dataframe(), title=title, note=note)
    table = pd.DataFrame({"Estimate": drawn["point_value"].to_pandas(), "S.d.": values.std()})
    table["5%"], table["95%"] = values.quantile(0.05), values.quantile(0.95)
    title = f"The bootstrap of the migration elasticity and of {STATE_NAMES[home]}'s parameters"
    table = table.rename(PARAMETERS).rename_axis("Parameter")
    sheet.table("bootstrap", table, title=title, note=note)
