"""A trade and a migration matrix for every year, from the years that were surveyed (S.7.1)."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from spatialeq.capital.model.networks import shares
from spatialeq.econometrics.gravity import fit_gravity
from spatialeq.numerics.arrays import Array
from spatialeq.sources.states import CONTIGUOUS


def among_states(table: pd.DataFrame) -> Array:
    """A table with states' FIPS codes on both axes, as a matrix among the `CONTIGUOUS` ones."""
    return table.reindex(index=CONTIGUOUS, columns=CONTIGUOUS).to_numpy(dtype=float)


def by_survey(shipments: pd.DataFrame) -> dict[int, Array]:
    """The matrix of each year in a table of shipments."""
    return {
        int(year): among_states(rows.pivot(index="origin", columns="destination", values="value"))
        for year, rows in shipments.groupby("year")
    }


def with_withheld(shipments: pd.DataFrame) -> pd.DataFrame:
    """The table of shipments, with the estimate of its withheld commodities added to each value."""
    return shipments.assign(value=shipments["value"] + shipments.get("withheld", 0))


def adjusted_years(shipments: pd.DataFrame) -> list[int]:
    """The surveys that `with_withheld` changes."""
    return sorted(set(shipments["year"][with_withheld(shipments)["value"] > shipments["value"]]))


def status(year: int, surveyed: Mapping[int, Array], adjusted: Collection[int] = ()) -> str:
    """Where a year's flows come from. `adjusted` lists the surveys that were corrected."""
    if year in surveyed:
        return "adjusted" if year in adjusted else "observed"
    return "interpolated" if min(surveyed) < year < max(surveyed) else "extrapolated"


def interpolate(year: int, surveyed: Mapping[int, Array]) -> Array:
    """Linear between the surveys on each side; beyond them, the nearest."""
    years = sorted(surveyed)
    weights = [np.interp(year, years, unit) for unit in np.eye(len(years))]
    return np.tensordot(weights, [surveyed[y] for y in years], 1)


def trade_in(year: int, surveyed: Mapping[int, Array], gdp: pd.DataFrame) -> Array:
    """Beyond the surveys, a flow moves with the GDP of its exporter and of its importer."""
    nearest = int(np.clip(year, min(surveyed), max(surveyed)))
    return interpolate(year, surveyed) * _income_rule(gdp, nearest, year)


def complete_trade(
    reported: Mapping[int, Array], distance: Array, gdp: pd.DataFrame
) -> dict[int, Array]:
    """Fill each survey's gaps, which are NaN.

    A withheld flow takes its fitted value from gravity. A state that a survey lacks takes its flows
    from the nearest complete survey, by the income rule. Missing own flows keep their ratio there
    to the geometric mean of the state's exports and imports.
    """
    filled = {year: _fill_by_gravity(flows, distance) for year, flows in reported.items()}
    complete = [year for year, flows in filled.items() if np.isfinite(flows).all()]
    for year, flows in filled.items():
        nearest = min(complete, key=lambda other: abs(other - year))
        model = filled[nearest] * _income_rule(gdp, nearest, year)
        known = np.isfinite(flows)
        flows = np.where(known, flows, model * flows[known].sum() / model[known].sum())
        if not np.diag(known).any():
            np.fill_diagonal(flows, np.diag(model) * _openness(flows) / _openness(model))
        filled[year] = flows
    return filled


def annual_rates(flows: Array, population: Array) -> Array:
    """Outmigration shares. Where stayers are not reported, they are those who did not arrive."""
    flows, own = flows.copy(), np.diag(flows)
    np.fill_diagonal(flows, 0)
    np.fill_diagonal(flows, np.where(np.isnan(own), population - flows.sum(axis=0), own))
    return shares(flows)


def between(flows: Array) -> Array:
    """Without own flows."""
    return np.where(np.eye(len(flows), dtype=bool), np.nan, flows)


def _fill_by_gravity(flows: Array, distance: Array) -> Array:
    fitted = fit_gravity(flows, {"distance": np.log(between(distance))}).fitted
    return np.where((flows > 0) | np.isnan(fitted), flows, fitted)


def _income_rule(gdp: pd.DataFrame, start: int, end: int) -> Array:
    """Divided by the nation's growth, which changes no share but keeps flows in dollars."""
    growth = (gdp.loc[end] / gdp.loc[start]).to_numpy()
    return np.outer(growth, growth) / (gdp.loc[end].sum() / gdp.loc[start].sum())


def _openness(flows: Array) -> Array:
    return np.sqrt(np.nansum(between(flows), axis=0) * np.nansum(between(flows), axis=1))
