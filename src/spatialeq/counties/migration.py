"""A year's moves between all counties, from the IRS's listed pairs and its totals."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spatialeq.counties.places import county_codes, log_distances
from spatialeq.econometrics import filling
from spatialeq.errors import ConvergenceError
from spatialeq.numerics.arrays import Array
from spatialeq.sources.census.counties import stable_fips
from spatialeq.sources.irs.codes import REGIONS
from spatialeq.sources.irs.flows import area_totals, by_kind, pair_flows
from spatialeq.sources.irs.interstate import state_matrix
from spatialeq.sources.states import CONTIGUOUS, STATES, require_states

_REMAINDERS = [f"remainder_{region.lower()}" for region in REGIONS]
_ENDS = {"origin": "departures", "destination": "arrivals"}
_LEAST = 1.0
"""Persons: what is left for unlisted pairs where rounding or suppression leaves less."""


@dataclass(frozen=True, eq=False)
class Moves:
    """Persons by origin and destination. `listed` has the pairs that the IRS reports."""

    flows: Array
    listed: Array
    elasticity: float
    residual: float
    """The share of movers by which a kind of total is missed. The IRS's totals disagree."""

    @property
    def imputed_share(self) -> float:
        return float(1 - self.listed.sum() / (self.flows.sum() - self.flows.trace()))


def filers(table: pd.DataFrame) -> pd.Series:
    """The people on each county's returns, in the first of the two years."""
    totals = area_totals(table, "persons")
    people = totals["stayers"] + totals["departures"].fillna(0)
    return people.groupby(stable_fips(people.index).to_numpy()).sum().clip(lower=_LEAST)


def county_moves(
    table: pd.DataFrame, places: pd.DataFrame, by_state: pd.DataFrame | None = None
) -> Moves:
    """Keep the listed pairs, and spread each county's remainders over the others by gravity.

    Remainders are met within the state and by region, out and in. With the IRS's state table, the
    moves between each pair of states add up to its figure exactly. An unlisted pair stays under
    the reporting threshold, which the smallest listed pairs show: 10 returns, or 20 from 2013.
    """
    counties, states = places.index, pd.Index(CONTIGUOUS)
    state = states.get_indexer(counties.str[:2])
    totals = area_totals(table, "persons")
    name = f"The IRS's county table of {table['year'].iloc[0]}"
    require_states(totals.dropna().index.str[:2], name, states, "Use another year")
    totals = _summed(totals, counties)
    pairs = pair_flows(table).dropna(subset="persons")
    listed = square(pairs, counties)
    stayers = totals["stayers"] + listed.diagonal()  # Moves between counties that later merged.
    coverage = stayers.sum() / places["population"][stayers.notna()].sum()
    stayers = stayers.where(stayers > 0, coverage * places["population"])
    np.fill_diagonal(listed, 0)

    # A remainder's class: the Census region of another state, or last the county's own state.
    region = pd.Index(REGIONS).get_indexer(STATES["region"][states])
    kind = np.where(state[:, None] == np.arange(len(states)), len(REGIONS), region)
    cells = kind + (len(REGIONS) + 1) * np.arange(len(counties))[:, None]
    out, into = (_remainders(table, pairs, totals, stayers, end) for end in _ENDS)
    margins = [
        filling.Margin(out, destinations=state, cells=cells),
        filling.Margin(into, origins=state, cells=cells.T),
    ]
    if by_state is not None:
        whole = state_matrix(by_state, "persons").loc[states, states].to_numpy()
        left = np.maximum(whole - filling.Margin(whole, state, state).sums(listed), 1e-6)
        known = (whole > 0) & ~np.eye(len(states), dtype=bool)
        margins.append(filling.Margin(np.where(known, left, np.nan), state, state))

    log_distance = log_distances(places)
    leaving, arriving = listed.sum(axis=1) + out.sum(axis=1), listed.sum(axis=0) + into.sum(axis=1)
    elasticity = filling.listed_elasticity(listed, log_distance, leaving, arriving)
    pattern = np.exp(elasticity * log_distance) * into.sum(axis=1) * (listed == 0)
    np.fill_diagonal(pattern, 0)
    threshold = pairs["returns"].quantile(0.01)
    ceiling = threshold * pairs["persons"].sum() / pairs["returns"].sum()
    fill, _ = filling.scale_to(pattern, margins, ceiling, tolerance=1e-3, most_sweeps=25)
    if by_state is not None:
        fill *= margins[-1].factors(fill)
    missed = max(margin.missed(fill) * np.nansum(margin.totals) for margin in margins)
    if not (residual := float(missed / leaving.sum())) < 0.1:
        remedy = "The IRS's totals contradict each other. Use another year."
        raise ConvergenceError("The imputation of county migration", residual, 25, remedy)
    return Moves(listed + fill + np.diag(stayers), listed, elasticity, residual)


def square(pairs: pd.DataFrame, counties: pd.Index) -> Array:
    """The persons in rows of listed pairs, where both ends are among the counties."""
    at = np.array([counties.get_indexer(county_codes(pairs[end], counties)) for end in _ENDS])
    inside, flows = (at >= 0).all(axis=0), np.zeros((len(counties), len(counties)))
    np.add.at(flows, tuple(at[:, inside]), pairs["persons"].to_numpy()[inside])
    return flows


def _remainders(
    table: pd.DataFrame, pairs: pd.DataFrame, totals: pd.DataFrame, stayers: pd.Series, end: str
) -> Array:
    """Each county's unlisted moves at one end: with other states by region, then within its own.

    A suppressed figure gets the rate, or the shares, of the other counties.
    """
    counties, name = totals.index, _ENDS[end]
    within = pairs["origin"].str[:2] == pairs["destination"].str[:2]
    near, far = (
        _summed(pairs[each].groupby(end)[["persons"]].sum(), counties)["persons"].fillna(0)
        for each in (within, ~within)
    )
    interstate = totals[f"interstate_{name}"]
    rest = pd.DataFrame({"near": totals[name] - interstate - near, "far": interstate - far})
    for column, values in rest.items():
        rest[column] = values.fillna(stayers * (values / stayers).median()).clip(lower=_LEAST)
    rest["near"] *= counties.str[:2].duplicated(keep=False)  # DC has no other county.
    regional = _summed(by_kind(table, end, "persons").reindex(columns=_REMAINDERS), counties)
    of_state = regional.groupby(counties.str[:2]).transform("sum") + _LEAST
    shares = regional.fillna(0) + of_state.div(of_state.sum(axis=1), axis=0) * _LEAST
    shares = shares.div(shares.sum(axis=1), axis=0)
    return np.column_stack([shares.mul(rest["far"], axis=0), rest["near"]])


def _summed(values: pd.DataFrame, counties: pd.Index) -> pd.DataFrame:
    codes = county_codes(values.index, counties).to_numpy()
    return values.groupby(codes).sum(min_count=1).reindex(counties)
