"""Flows between the 49 states, and the population of tax filers that goes with them."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.errors import DataError
from spatialeq.sources.irs.interstate import rebuild_state_matrix, state_matrix, unlisted_flows
from spatialeq.sources.states import CONTIGUOUS, STATES

POSTAL = STATES["postal"][CONTIGUOUS].to_list()
SHORT_YEARS = (2011, 2012)
"""These years' state files leave out people who move within their state."""
Tables = Mapping[int, pd.DataFrame]


def yearly_matrices(county: Tables, state: Tables) -> tuple[dict[int, pd.DataFrame], pd.DataFrame]:
    """Each year's persons by origin and destination, and the error of rebuilding them.

    A year without a state file is rebuilt from its county file, on the pattern of unlisted moves
    in the first year that has both. The other years with both test that, out of sample.
    """
    first, *others = sorted(set(county) & set(state))
    pattern = unlisted_flows(county[first], state[first])
    published = {year: _contiguous(state_matrix(table)) for year, table in state.items()}
    rebuilt = {
        year: _contiguous(rebuild_state_matrix(table, pattern=pattern))
        for year, table in county.items()
        if year != first
    }
    errors = {year: _errors(rebuilt[year], published[year]) for year in others}
    return dict(sorted((rebuilt | published).items())), pd.DataFrame(errors).T.rename_axis("Year")


def migration_panel(matrices: Tables, census: pd.DataFrame) -> xr.Dataset:
    """`population`, `flows` and intrinsic `growth` in the years of `census` (Appendix A2.1).

    Population is the IRS's count where it has one, and elsewhere the Census's, scaled by the
    IRS's coverage in the nearest years. A year without flows, which is not `observed`, takes its
    rates of arrival from the nearest years too; before the first there are none.
    """
    years = census.index
    whole = {year: flows.sum() for year, flows in matrices.items() if year not in SHORT_YEARS}
    if not whole:
        raise DataError("The IRS's state files of 2011 and 2012 alone give no population.")
    population = census * _filled(pd.DataFrame(whole).T / census, years).bfill()
    rates = {year: np.ravel(flows / population.loc[year]) for year, flows in matrices.items()}
    size, people = len(census.columns), population.to_numpy()
    flows = _filled(pd.DataFrame(rates).T, years).to_numpy().reshape(-1, size, size)
    flows = flows * people[:, None, :] * (1 - np.eye(size))
    flows[:, range(size), range(size)] = people - flows.sum(axis=1)
    growth = np.log(flows.sum(axis=2) / population.shift().to_numpy())
    variables = {
        "population": (("year", "location"), people),
        "growth": (("year", "location"), growth),
        "flows": (("year", "origin", "destination"), flows),
        "observed": ("year", years.isin(list(matrices))),
    }
    places = dict.fromkeys(["location", "origin", "destination"], census.columns.to_list())
    return xr.Dataset(variables, {"year": years.to_numpy(), **places})


def _filled(table: pd.DataFrame, years: pd.Index) -> pd.DataFrame:
    """Linear between the years at hand, and constant after the last."""
    return table.reindex(years).interpolate(method="index")


def _contiguous(matrix: pd.DataFrame) -> pd.DataFrame:
    return matrix.loc[CONTIGUOUS, CONTIGUOUS].set_axis(POSTAL).set_axis(POSTAL, axis=1)


def _errors(rebuilt: pd.DataFrame, published: pd.DataFrame) -> dict[str, float]:
    moves = ~np.eye(len(published), dtype=bool) & (published.to_numpy() > 0)
    ours, theirs = rebuilt.to_numpy()[moves], published.to_numpy()[moves]
    error = 100 * np.abs(ours / theirs - 1)
    return {
        "Median error, %": float(np.median(error)),
        "90th percentile, %": float(np.percentile(error, 90)),
        "Mean over movers, %": float(np.average(error, weights=theirs)),
        "Correlation of logs": float(np.corrcoef(np.log(ours), np.log(theirs))[0, 1]),
    }
