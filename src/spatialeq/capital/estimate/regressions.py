"""The paper's regressions: gravity (S.6.3), and actual on predicted growth (Section 5.4)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.capital.data.flows import between
from spatialeq.econometrics.gravity import fit_gravity
from spatialeq.econometrics.linear import regress


def gravity_table(panel: xr.Dataset) -> pd.DataFrame:
    """Each survey of trade, and migration in its first and last years and every fifth between."""
    years = panel.migration_year.to_numpy()
    samples = [
        ("Trade", "CFS", year, panel.reported_trade.sel(trade_year=year))
        for year in panel.trade_year.values
    ]
    for year in sorted({years[0], *years[years % 5 == 0], years[-1]}):
        survey = panel.sel(migration_year=year)
        source = survey.migration_source.item()
        samples.append(("Migration", source, year, survey.reported_migration))
    distance = {"distance": np.log(between(panel.distance.to_numpy()))}
    rows = []
    for kind, source, year, flows in samples:
        row = {"Flow": kind, "Source": source, "Year": year}
        for fit in fit_gravity(flows, distance, "ols"), fit_gravity(flows, distance, "ppml"):
            name = fit.method.upper()
            row[name] = fit.coefficients["distance"]
            row[f"{name} s.e."] = fit.standard_errors["distance"]
            row[f"{name} pairs"] = fit.observations
        rows.append(row)
    return pd.DataFrame(rows)


def partial_logs(flows: xr.DataArray, distance: xr.DataArray) -> pd.DataFrame:
    """The logs of positive flows and of their distances, net of origin and destination effects."""
    pairs = pd.DataFrame({"log_flow": flows.to_series(), "log_distance": distance.to_series()})
    logs = np.log(pairs[pairs["log_flow"] > 0]).reset_index()
    within = regress(logs, "log_flow", ["log_distance"], effects=["origin", "destination"]).within
    return logs[["origin", "destination"]].join(within)


@dataclass(frozen=True)
class GrowthFit:
    coefficients: pd.Series
    errors: pd.Series
    r2: float


def fit_growth(
    states: pd.DataFrame, controls: Sequence[str] = (), weighted: bool = False
) -> GrowthFit:
    """`actual` on `predicted`, with robust errors; if weighted, by initial `population`."""
    weights = states["population"] if weighted else pd.Series(1.0, states.index)
    regressors = ["predicted", *controls, "level"]
    scaled = states.assign(level=1.0)[["actual", *regressors]].mul(np.sqrt(weights), axis=0)
    fit = regress(scaled, "actual", regressors, robust=True, constant=False)
    spread = weights @ (states["actual"] - np.average(states["actual"], weights=weights)) ** 2
    return GrowthFit(fit.coefficients, fit.errors, 1 - float((fit.residuals**2).sum() / spread))
