"""Figures 3-5 and S1: the model against the data over the evaluation years."""

import warnings

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.housing.estimate.calibration import Calibration
from spatialeq.housing.exhibits import drawing
from spatialeq.housing.exhibits.counterfactual import show_counterfactual
from spatialeq.housing.exhibits.drawing import CALIBRATIONS, COLOURS, DOTS, STATE_NAMES
from spatialeq.housing.experiments import evaluation
from spatialeq.report.labels import label_points
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import GREY

SCATTERS = {"3": ["price_to_income", "output"], "4": ["net_migration", "population"]}
BILATERAL = {"5": ["CA", "TX", "FL"], "S1": ["NY", "PA", "IL"]}


def show_evaluation(fitted: dict[str, Calibration], more_land: float, sheet: Sheet) -> None:
    paths = {name: evaluation.simulated(each) for name, each in fitted.items()}
    data = evaluation.realised(fitted["estimated"])
    years = data["year"].to_numpy()
    span = f"{years[1]}-{years[-1]}"
    floored = [
        f"{CALIBRATIONS[name]}: the data imply a negative supply of land for {', '.join(places)}, "
        f"where construction is set to {each.floor:.1%} of the stock."
        for name, each in fitted.items()
        if (places := each.land_supply()[1])
    ]
    for message in floored:
        warnings.warn(message, stacklevel=1)
    note = " ".join(floored)
    for number, names in SCATTERS.items():
        _show_scatters(number, names, paths, data, span, note, sheet)
    for number, homes in BILATERAL.items():
        _show_bilateral(number, homes, {"data": data, **paths}, span, note, sheet)

    held = {name: evaluation.simulated(each, new_amenities=False) for name, each in fitted.items()}
    fits = {
        (CALIBRATIONS[name], amenities): evaluation.fit_statistics(path, data)
        for amenities, simulations in (("realised", paths), ("held", held))
        for name, path in simulations.items()
    }
    caveat = (
        "Land supplies and productivities are inferred from these years' prices and incomes, so "
        "the first two outcomes fit largely by construction; migration is the real test. Realised "
        "amenities, as in the paper, include these years' population densities. R² is about the "
        "45° line."
    )
    table = pd.concat(fits, names=["Calibration", "Amenities", "Outcome"])
    sheet.table("fit", table, title=f"The model's fit over {span}", note=f"{caveat} {note}")
    show_counterfactual(fitted, paths, more_land, sheet)


def _show_scatters(
    number: str,
    names: list[str],
    paths: dict[str, xr.Dataset],
    data: xr.Dataset,
    span: str,
    note: str,
    sheet: Sheet,
) -> None:
    outcomes = {name: evaluation.outcomes(path) for name, path in {"data": data, **paths}.items()}
    largest = data["population"][-1].to_pandas().nlargest(10).index
    figure, axes = drawing.panels(1, 2, 3.8)
    for ax, name in zip(axes.flat, names, strict=True):
        seen = outcomes["data"][name]
        for key in paths:
            ax.plot(seen, outcomes[key][name], label=CALIBRATIONS[key], **DOTS[key])
        ax.axline((seen.mean(),) * 2, slope=1, color=GREY, linewidth=0.6, zorder=0)
        label_points(ax, {s: (seen[s], outcomes["published"][name][s]) for s in largest}, room=0)
        ax.set(title=evaluation.OUTCOMES[name], xlabel="Data", ylabel="Model")
    table = pd.concat({key: x[names] for key, x in outcomes.items()}, names=["source", "state"])
    sheet.figure(
        f"figure_{number}",
        drawing.finish(figure),
        table,
        number=f"Figure {number}",
        title=f"The model against the data, by state, {span}",
        note=f"The line is 45°. Labels mark the largest states. {note}",
    )


def _show_bilateral(
    number: str, homes: list[str], paths: dict[str, xr.Dataset], span: str, note: str, sheet: Sheet
) -> None:
    flows = {name: evaluation.total_flows(path) for name, path in paths.items()}
    people = {name: path["population"][-1].to_numpy() for name, path in paths.items()}
    figure, axes = drawing.panels(len(homes), 2, 5.8, sharey="row")
    tables = {}
    for row, home in zip(axes, homes, strict=True):
        for ax, way in zip(row, ("From", "To"), strict=True):
            moved = {k: (x.loc[home] if way == "From" else x[home]) for k, x in flows.items()}
            shares = pd.DataFrame({k: 100 * x / people[k] for k, x in moved.items()})
            top = tables[home, way.lower()] = shares.nlargest(10, "data")
            for offset, name in enumerate(top, start=-1):
                look = {"color": COLOURS.get(name, GREY), "label": CALIBRATIONS.get(name, "Data")}
                ax.bar(np.arange(len(top)) + 0.27 * offset, top[name], 0.27, **look)
            ax.set_xticks(range(len(top)), top.index)
            ax.set_title(f"{way} {STATE_NAMES[home]}")
        row[0].set_ylabel("% of the other state")
    sheet.figure(
        f"figure_{number.lower()}",
        drawing.finish(figure),
        pd.concat(tables, names=["state", "direction", "other_state"]),
        number=f"Figure {number}",
        title=f"Flows between states, summed over {span}",
        note=f"The ten largest flows, relative to the other state's final population. {note}",
    )
