"""Checks that the readers of series by state share."""

from collections.abc import Iterable, Sequence
from os import PathLike

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.files import FETCH_AGAIN
from spatialeq.sources.states import CONTIGUOUS, STATES, state_fips


def state_codes(labels: pd.Series, path: str | PathLike[str]) -> pd.Series:
    """The FIPS codes of a column of states, whose index holds the file's row numbers."""
    codes = labels.map({label: state_fips(label) for label in labels.unique()})
    if codes.isna().any():
        row = codes.isna().idxmax()
        raise InputError(path, f"{labels[row]!r} is no state", "Check the file", f"row {row}")
    return codes


def require_states(
    present: Iterable[str], path: str | PathLike[str], wanted: Sequence[str] = CONTIGUOUS
) -> None:
    if lacking := sorted(set(wanted) - set(present)):
        problem = f"{STATES['name'][lacking[0]]} is missing: the file may be truncated"
        raise InputError(path, problem, FETCH_AGAIN)


def require_same_end(states: pd.Series, periods: pd.Series, path: str | PathLike[str]) -> None:
    """Refuse a file in which one state's series stops before the others'."""
    last = periods.groupby(states).max()
    if last.min() < last.max():
        problem = f"{STATES['name'][last.idxmin()]} ends early: the file may be truncated"
        raise InputError(path, problem, FETCH_AGAIN)
