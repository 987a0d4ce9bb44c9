"""The paper's four groups of states, and tables of years by states summed over them."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
import xarray as xr

RUST_BELT, SUN_BELT, NORTH, SOUTH = "Rust Belt", "Sun Belt", "Other North", "Other South"
_MEMBERS = {
    RUST_BELT: "IL IN MI NY OH PA WV WI",
    SUN_BELT: "AZ CA FL NM NV",
    SOUTH: "AL AR GA LA MS NC SC TN TX VA",
}
_GROUP = {state: group for group, states in _MEMBERS.items() for state in states.split()}


def group_of(states: Iterable[Any]) -> pd.Series:
    """The paper's four groups (Section 5.3)."""
    return pd.Series({state: _GROUP.get(state, NORTH) for state in states}, name="group")


def group_sums(table: pd.DataFrame) -> pd.DataFrame:
    """From states in columns to groups in columns."""
    return table.T.groupby(group_of(table.columns)).sum().T[[RUST_BELT, SUN_BELT, NORTH, SOUTH]]


def group_means(table: pd.DataFrame, weights: pd.DataFrame) -> pd.DataFrame:
    weights = weights.loc[table.index]
    return group_sums(table * weights) / group_sums(weights)


def as_shares(table: pd.DataFrame) -> pd.DataFrame:
    return table.div(table.sum(axis=1), axis=0)


def frame(array: xr.DataArray) -> pd.DataFrame:
    return pd.DataFrame(array.to_pandas())
