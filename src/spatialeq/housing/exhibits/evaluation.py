"""Figures 3-5 and S1: the model against the data over the evaluation years."""

import warnings

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from spatialeq.housing.estimate.calibration import Calibration
from spatialeq.housing.exhibits import drawing
from spatialeq.housing.exhibits.counterfactual import show_counterfactual
from spatialeq.housing.exhibits.drawing import CALIBRATIONS, COLOURS, DOTS, STATE_NAMES
from spatialeq.housing.experiments import evaluation, scores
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
        title = f"The model against the data, by state, {span}"
        remark = f"The line is 45°. Labels mark the largest states. {note}"
        drawn = _draw_scatters(names, paths, data)
        sheet.figure(
            f"figure_{number}", *drawn, number=f"Figure {number}", title=title, note=remark
        )
    for number, homes in BILATERAL.items():
        name, title = f"figure_{number.lower()}", f"Flows between states, summed over {span}"
        remark = f"The ten largest flows, relative to the other state's final population. {note}"
        drawn = _draw_bilateral(homes, {"data": data, **paths})
        sheet.figure(name, *drawn, number=f"Figure {number}", title=title, note=remark)

    held = {name: evaluation.simulated(each, new_amenities=False) for name, each in fitted.items()}
    fits = {
        (CALIBRATIONS[name], amenities): evaluation.fit_statistics(path, data)
        for amenities, simulations in (("realised", paths), ("held", held))
        for name, path in simulations.items()
    }
    frozen = evaluation.frozen_flows(fitted["estimated"])
    fits["No model: flows frozen", ""] = evaluation.fit_statistics(frozen, data).iloc[2:]
    naive, model, without = (
        evaluation.migration_r2(path, data)
        for path in (frozen, paths["published"], held["published"])
    )
    sheet.benchmark(
        "Figure 4",
        f"Flows frozen at the estimation years fit the net migration of {span} with an R² of "
        f"{naive:.2f}; the model at the paper's parameters has {without:.2f} with amenities held.",
    )
    found = f"With realised amenities, the R² of net migration in {span} is {model:.2f}."
    says = "The model fits the evaluation years well."
    sheet.check("Figure 4", says, model > 0.5, f"{found} We ask for 0.5.")
    caveat = (
        "Land supplies and productivities are inferred from these years' prices and incomes, so "
        "the first two outcomes fit largely by construction; migration is the real test. Realised "
        "amenities, as in the paper, include these years' population densities. R² is about the "
        "45° line."
    )
    table = pd.concat(fits, names=["Calibration", "Amenities", "Outcome"])
    sheet.table("fit", table, title=f"The model's fit over {span}", note=f"{caveat} {note}")
    show_counterfactual(fitted, paths, more_land, sheet)
    _show_regulation_findings(fitted, sheet)


def _show_regulation_findings(fitted: dict[str, Calibration], sheet: Sheet) -> None:
    peaks = {name: scores.own_peaks(each.economy) for name, each in fitted.items()}
    table = pd.concat(peaks, names=["Calibration", "State"]).rename(CALIBRATIONS, level=0)
    table.columns = [f"{shock.capitalize()} shock: {name}, %" for shock, name in table.columns]
    sheet.table(
        "own_peaks",
        table,
        number="Figure 12",
        title="States' largest responses to their own shocks",
        note="Shocks of 1% in productivity and 10% in new land, without other disturbances. Land "
        "use is regulated most in California and least in Texas.",
    )
    published, own = (scores.regulation_ratios(peaks[name]) for name in CALIBRATIONS)
    for name, ratio in published.items():
        sheet.score(f"housing.{name}", ratio, "The abstract gives a direction, and no number.")
        sheet.finding(f"housing.{name}", paper_parameters=ratio, own_estimates=own[name])


def _draw_scatters(
    names: list[str], paths: dict[str, xr.Dataset], data: xr.Dataset
) -> tuple[Figure, pd.DataFrame]:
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
    return drawing.finish(figure), table


def _draw_bilateral(homes: list[str], paths: dict[str, xr.Dataset]) -> tuple[Figure, pd.DataFrame]:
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
    return drawing.finish(figure), pd.concat(tables, names=["state", "direction", "other_state"])
