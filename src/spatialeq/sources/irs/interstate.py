"""State-to-state migration matrices: as published, or rebuilt from the county files."""

from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spatialeq.sources.irs.codes import REGIONS
from spatialeq.sources.irs.flows import Measure, area_totals, by_kind, pair_flows
from spatialeq.sources.reading import read_by_year
from spatialeq.sources.states import STATES, require_states

Matrix = NDArray[np.float64]
_IN_REGION = np.array([STATES["region"] == region for region in REGIONS], dtype=float).T


def state_matrix(table: pd.DataFrame, measure: Measure = "persons") -> pd.DataFrame:
    """An IRS state table or an ACS table as a matrix: origins in rows, stayers on the diagonal.

    A suppressed or unlisted flow is zero. Movers within a state count as stayers, except in the
    IRS files of 2011-13, which omit them (about 4% of the diagonal). The ACS gives no stayers
    before 2010, and the diagonal is then NaN.
    """
    if "kind" in table:
        stayers = area_totals(table, measure)["stayers"]
        _require_every_state(stayers.dropna().index, table)
        # From 2013-14 moves within the state have a row of their own.
        within = table[table["kind"] == "total_same_state"]
        within = within.set_index(within[["origin", "destination"]].min(axis=1))[measure]
        stayers = stayers.add(within.groupby(level=0).first(), fill_value=0)
        flows = pair_flows(table)
    else:
        own = table["origin"] == table["destination"]
        stayers, flows = table[own].set_index("origin")[measure], table[~own]
        _require_every_state(stayers.index, table)
    matrix = _square(flows, measure)
    np.fill_diagonal(matrix, stayers[STATES.index])
    return _labelled(matrix)


def read_state_matrices(paths: list[Path]) -> dict[int, pd.DataFrame]:
    """The `state_matrix` of each stored tidy table, by its year."""
    return {year: state_matrix(table) for year, table in read_by_year(paths).items()}


def unlisted_flows(
    county_table: pd.DataFrame, state_table: pd.DataFrame, measure: Measure = "persons"
) -> pd.DataFrame:
    """The interstate moves that a year's state file counts and its county file does not list."""
    missed = state_matrix(state_table, measure) - _square(pair_flows(county_table), measure)
    return missed.clip(lower=1) * (1 - np.eye(len(STATES)))


def rebuild_state_matrix(
    table: pd.DataFrame, measure: Measure = "persons", pattern: pd.DataFrame | None = None
) -> pd.DataFrame:
    """The state matrix from a county table, which lists only pairs above a threshold.

    Listed flows are summed. The rest is fitted by iterative proportional scaling to what each
    state leaves unlisted, in and out, first by Census region and then in all. It starts from
    `pattern`, another year's `unlisted_flows`, or else from the square root of the listed flows,
    which carry the pairs' affinity but overstate it.
    """
    totals = area_totals(table, measure)
    _require_every_state(totals.dropna().index.str[:2], table)
    listed = _square(pair_flows(table), measure)
    np.fill_diagonal(listed, 0)
    by_state = totals.groupby(totals.index.str[:2]).sum().loc[STATES.index]
    leaving = np.maximum(by_state["interstate_departures"].to_numpy() - listed.sum(axis=1), 1)
    arriving = np.maximum(by_state["interstate_arrivals"].to_numpy() - listed.sum(axis=0), 1)
    arriving *= leaving.sum() / arriving.sum()
    to_regions = _regional(table, "origin", measure) * leaving[:, None]
    from_regions = _regional(table, "destination", measure) * arriving[:, None]

    both_ways = listed + listed.T
    expected = np.outer(leaving, arriving) / leaving.sum()
    rest = np.sqrt(expected * (both_ways + 0.1 * expected)) * (1 - np.eye(len(STATES)))
    if pattern is not None:
        rest = np.array(pattern, dtype=float)
    for _ in range(20):
        rest *= (to_regions / (rest @ _IN_REGION)) @ _IN_REGION.T
        rest *= _IN_REGION @ (from_regions / (rest.T @ _IN_REGION)).T
    for _ in range(50):
        rest *= arriving / rest.sum(axis=0)
        rest *= (leaving / rest.sum(axis=1))[:, None]

    matrix = listed + rest
    stayers = by_state["stayers"] + by_state["departures"] - by_state["interstate_departures"]
    np.fill_diagonal(matrix, stayers)
    return _labelled(matrix)


def _regional(table: pd.DataFrame, end: str, measure: Measure) -> Matrix:
    """The shares of the four regions in each state's unlisted interstate moves."""
    columns = [f"remainder_{region.lower()}" for region in REGIONS]
    sums = by_kind(table, end, measure).reindex(columns=columns)
    counts = sums.groupby(sums.index.str[:2]).sum().reindex(STATES.index, fill_value=0).to_numpy()
    counts = counts + 1.0  # A state without regional rows gets even shares.
    return counts / counts.sum(axis=1, keepdims=True)


def _square(flows: pd.DataFrame, measure: Measure) -> Matrix:
    summed = flows[measure].groupby([flows["origin"].str[:2], flows["destination"].str[:2]]).sum()
    square = summed.unstack().reindex(index=STATES.index, columns=STATES.index)
    return np.array(square.fillna(0), dtype=float)


def _labelled(matrix: Matrix) -> pd.DataFrame:
    return pd.DataFrame(matrix, STATES.index.rename("origin"), STATES.index.rename("destination"))


def _require_every_state(present: pd.Index, table: pd.DataFrame) -> None:
    year = f" of {table['year'].iloc[0]}" if "year" in table else ""
    remedy = "Add the files, or use another year"
    require_states(present, f"The migration table{year}", STATES.index, remedy)
