"""The findings on the years after the paper's sample."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.capital.data.groups import RUST_BELT, group_of
from spatialeq.capital.data.panel import economy_in
from spatialeq.capital.estimate.migration import estimate_elasticity
from spatialeq.capital.estimate.regressions import fit_growth
from spatialeq.capital.experiments.later import later_growth
from spatialeq.capital.model.solution import Model
from spatialeq.capital.parameters import Parameters
from spatialeq.econometrics.resampling import jackknife_error
from spatialeq.numerics.arrays import Array
from spatialeq.report.sheet import Sheet
from spatialeq.sources.irs.breaks import breaks_in


def show_later(
    panel: xr.Dataset, parameters: Parameters, window: int, flows: Mapping[int, Array], sheet: Sheet
) -> None:
    """`panel` ends its sample where the paper does, and `flows` are the IRS's of later years."""
    _test_half_life(panel, parameters, flows, sheet)
    table = later_growth(panel, parameters, window)
    years = f"{panel.last_year}-{panel['resident_year'].item(-1)}"
    note = f"Predicted from {panel.last_year} at the paper's parameters; no IRS break enters."

    def mean(column: str, states: pd.DataFrame) -> float:
        return float(100 * np.average(states[column], weights=states["population"]))

    belt = table[group_of(table.index) == RUST_BELT]
    sheet.since(
        "capital.rust_belt_gap_1975",
        years,
        "The Rust Belt's further change in population share, log × 100",
        mean("actual", belt),
        error=jackknife_error(lambda states: mean("actual", states), belt),
        implied=mean("predicted", belt),
        naive=("Its past trend", mean("past", belt)),
        note=note,
    )
    fit = fit_growth(table, weighted=True)
    sheet.since(
        "capital.predicted_slope_1975",
        years,
        "The slope of actual on predicted growth",
        fit.coefficients["predicted"],
        error=fit.errors["predicted"],
        naive=("No information", 0),
        note=note,
    )
    sheet.since(
        "capital.predicted_r2_1975",
        years,
        "The R² of actual on predicted growth",
        fit.r2,
        error=jackknife_error(lambda states: fit_growth(states, weighted=True).r2, table),
        naive=("Past growth", fit_growth(table.assign(predicted=table["past"]), weighted=True).r2),
        note=f"{note} The error is a jackknife over states.",
    )


def _test_half_life(
    panel: xr.Dataset, parameters: Parameters, flows: Mapping[int, Array], sheet: Sheet
) -> None:
    year = min(int(panel["migration_year"][-1]), int(panel["year"][-1]))
    target, measure = "capital.half_life_mean", "The mean half-life at that year's matrices"
    if year <= panel.last_year:
        note = "The panel has no later survey of migration."
        sheet.since(target, f"after {panel.last_year}", measure, withheld="Too few data", note=note)
        return
    note = (
        "A half-life is the model's own, at the paper's parameters, so it has no error or "
        "benchmark."
    )
    if len(flows) > 2:
        wages, patience = panel["real_income"].to_pandas(), parameters.annual_discount_factor
        fit = estimate_elasticity(flows, wages, patience)
        scale = fit.for_period(parameters) / fit.estimate
        note += (
            f" On the IRS's flows of {min(flows)}-{max(flows)} the migration elasticity is "
            f"{scale * fit.estimate:.2f} a period (s.e. {scale * fit.error:.2f}), where the paper "
            f"sets {parameters.migration_elasticity:.2f}. {breaks_in(flows)}"
        )
    mean = Model(economy_in(panel, year, parameters)).half_lives.mean()
    sheet.since(target, str(year), measure, mean, note=note)
