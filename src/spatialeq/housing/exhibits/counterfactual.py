"""Table S1 and Figures S2-S5: more new land in California, in every evaluation year."""

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.housing.estimate.calibration import Calibration
from spatialeq.housing.exhibits import drawing
from spatialeq.housing.exhibits.drawing import CALIBRATIONS, COLOURS, DOTS
from spatialeq.housing.experiments import evaluation, scores
from spatialeq.housing.experiments.scores import HOME
from spatialeq.report.labels import label_points
from spatialeq.report.sheet import Sheet

COLUMNS = {
    "price": ("House price, $1,000", 1e3),
    "rent": ("Rent, $1,000", 1e3),
    "outflow": ("Net outflow, millions", 1e6),
    "population": ("Population, millions", 1e6),
    "output": ("Output, $ trillion", 1e12),
}
_SIZES = {"population": ("Population, 1,000", 1e3), "output": ("Output, $ million", 1e6)}


def show_counterfactual(
    fitted: dict[str, Calibration], baselines: dict[str, xr.Dataset], more: float, sheet: Sheet
) -> None:
    paths = {k: evaluation.simulated(x, {HOME: np.log1p(more)}) for k, x in fitted.items()}
    what = f"{100 * more:g}% more new land a year in California"
    rows = {}
    for name, path in paths.items():
        before = evaluation.summary(baselines[name], HOME)[list(COLUMNS)]
        changes = evaluation.percent_changes(baselines[name], path, HOME)
        rows[CALIBRATIONS[name], "Baseline"] = before / [size for _, size in COLUMNS.values()]
        rows[CALIBRATIONS[name], "Change, %"] = changes[list(COLUMNS)]
    published, own = (scores.more_land(fitted[name]) for name in CALIBRATIONS)
    for name, value in published.items():
        sheet.score(f"housing.{name}", value, f"On our own estimates, {own[name]:.3g}.")
    for name in "california_price", "california_population":
        sheet.finding(f"housing.{name}", paper_parameters=published[name], own_estimates=own[name])
    sheet.caveat(
        "The paper prints no levels and no route costs, so at its parameters those are fitted to "
        "our data."
    )
    table = pd.DataFrame(rows).T.rename(columns=lambda name: COLUMNS[name][0])
    years = paths["published"]["year"].to_numpy()
    note = (
        f"Dollars of 2000, in {years[-1]}; the outflow is summed over {years[1]}-{years[-1]}. "
        "Prices are mean home values, and so exceed the paper's medians."
    )
    table = table.rename_axis(["Calibration", "Row"])
    sheet.table("table_s1", table, number="Table S1", title=f"The effects of {what}", note=note)

    names = list(_SIZES)
    before = xr.concat([baselines[k][names] for k in paths], "calibration")
    after = xr.concat([path[names] for path in paths.values()], "calibration")
    change = (after - before).assign_coords(calibration=list(paths))
    distance = fitted["published"].panel["distance"].sel(origin=HOME).to_pandas()
    _show_percentages(100 * change / before, distance.sort_values().index, what, sheet)
    _show_sizes(change.isel(year=-1, drop=True), what, sheet)


def _show_percentages(change: xr.Dataset, order: pd.Index, what: str, sheet: Sheet) -> None:
    count = change.sizes["year"] - 1
    steps = sorted({-(-count * third // 3) for third in (1, 2, 3)})
    shown = change.isel(year=steps).sel(location=list(order))
    figure, axes = drawing.panels(2, len(steps), 4.8, sharex=True, sharey="row")
    names = {}
    for row, name in zip(axes, _SIZES, strict=True):
        for ax, year in zip(row, shown["year"].to_numpy(), strict=True):
            for key, values in shown[name].sel(year=year).to_pandas().iterrows():
                ax.plot(values.to_numpy(), label=CALIBRATIONS[key], **DOTS[key])
            first = shown[name].sel(year=year, calibration="published").to_series()
            largest = first.abs().nlargest(3).index
            names[ax] = {s: (order.get_loc(s), first[s]) for s in largest}
            drawing.zero_line(ax)
            ax.set_title(str(year))
        row[0].set_ylabel(f"{name.capitalize()}, percent")
    for ax, points in names.items():  # Only now are the shared axes' limits known.
        label_points(ax, points)
    drawing.finish(figure, "States, ranked by distance from California")
    title = f"Changes in states' population and output with {what}"
    sheet.figure("figure_s2", figure, shown.to_dataframe(), number="Figures S2 and S3", title=title)


def _show_sizes(change: xr.Dataset, what: str, sheet: Sheet) -> None:
    figure, axes = drawing.panels(1, 3, 3.6, width_ratios=[1, 1, 0.9])
    tables: dict[str, pd.DataFrame] = {
        name: change[name].to_pandas().T / size for name, (_, size) in _SIZES.items()
    }
    output = tables["output"]
    nation = {HOME: output.loc[HOME], "Others": output.drop(HOME).sum(), "US": output.sum()}
    shown = {
        _SIZES[name][0]: table.loc[table["published"].abs().nlargest(11).index]
        for name, table in tables.items()
    } | {"US output, $ million": pd.DataFrame(nation).T}
    for ax, (title, table) in zip(axes.flat, shown.items(), strict=True):
        for offset, name in zip((-0.2, 0.2), table, strict=True):
            place = np.arange(len(table)) + offset
            ax.barh(place, table[name], 0.4, color=COLOURS[name], label=CALIBRATIONS[name])
        ax.set_yticks(range(len(table)), table.index)
        ax.invert_yaxis()
        ax.set_title(title)
    drawing.finish(figure, "Change in the last year")
    data, note = pd.concat(shown, names=["quantity", "place"]), "Dollars of 2000."
    title = f"The largest changes, and the nation's output, with {what}"
    sheet.figure("figure_s4", figure, data, number="Figures S4 and S5", title=title, note=note)
