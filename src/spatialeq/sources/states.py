"""The 50 states and the District of Columbia: FIPS codes, postal codes, names, Census regions."""

from collections.abc import Iterable, Sequence
from os import PathLike

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import FETCH_AGAIN

_BY_REGION = {
    "Northeast": "09 CT Connecticut, 23 ME Maine, 25 MA Massachusetts, 33 NH New Hampshire, "
    "34 NJ New Jersey, 36 NY New York, 42 PA Pennsylvania, 44 RI Rhode Island, 50 VT Vermont",
    "Midwest": "17 IL Illinois, 18 IN Indiana, 19 IA Iowa, 20 KS Kansas, 26 MI Michigan, "
    "27 MN Minnesota, 29 MO Missouri, 31 NE Nebraska, 38 ND North Dakota, 39 OH Ohio, "
    "46 SD South Dakota, 55 WI Wisconsin",
    "South": "01 AL Alabama, 05 AR Arkansas, 10 DE Delaware, 11 DC District of Columbia, "
    "12 FL Florida, 13 GA Georgia, 21 KY Kentucky, 22 LA Louisiana, 24 MD Maryland, "
    "28 MS Mississippi, 37 NC North Carolina, 40 OK Oklahoma, 45 SC South Carolina, "
    "47 TN Tennessee, 48 TX Texas, 51 VA Virginia, 54 WV West Virginia",
    "West": "02 AK Alaska, 04 AZ Arizona, 06 CA California, 08 CO Colorado, 15 HI Hawaii, "
    "16 ID Idaho, 30 MT Montana, 32 NV Nevada, 35 NM New Mexico, 41 OR Oregon, 49 UT Utah, "
    "53 WA Washington, 56 WY Wyoming",
}

STATES = pd.DataFrame(
    sorted(
        (*state.split(" ", 2), region)
        for region, states in _BY_REGION.items()
        for state in states.split(", ")
    ),
    columns=["state", "postal", "name", "region"],
).set_index("state")

CONTIGUOUS = [state for state in STATES.index if state not in ("02", "15")]

_CODES = {
    spelling.casefold(): state
    for state, postal, name in zip(STATES.index, STATES["postal"], STATES["name"], strict=True)
    for spelling in (state, str(int(state)), postal, name)
}


def state_fips(spelling: object) -> str | None:
    """The two-digit code of a state's name, postal code or FIPS code; None for anything else."""
    text = " ".join(str(spelling).split()).casefold()
    return _CODES.get(text.removesuffix(".0").rstrip(" *"))


def state_codes(labels: pd.Series, path: str | PathLike[str]) -> pd.Series:
    """The FIPS codes of a column of states, whose index holds the file's row numbers."""
    codes = labels.map({label: state_fips(label) for label in labels.unique()})
    if codes.isna().any():
        row = codes.isna().idxmax()
        raise InputError(path, f"{labels[row]!r} is no state", "Check the file", f"row {row}")
    return codes


def require_states(
    present: Iterable[str],
    path: str | PathLike[str],
    wanted: Sequence[str] = CONTIGUOUS,
    remedy: str = FETCH_AGAIN,
) -> None:
    """Refuse a file, or a table that `path` describes, that lacks any of the `wanted` states."""
    if lacking := list(STATES["name"][sorted(set(wanted) - set(present))]):
        others = f", as are {', '.join(lacking[1:])}" * (len(lacking) > 1)
        raise InputError(path, f"{lacking[0]} is missing{others}: it may be truncated", remedy)


def require_same_end(states: pd.Series, periods: pd.Series, path: str | PathLike[str]) -> None:
    """Refuse a file in which one state's series stops before the others'."""
    last = periods.groupby(states).max()
    if last.min() < last.max():
        problem = f"{STATES['name'][last.idxmin()]} ends early: the file may be truncated"
        raise InputError(path, problem, FETCH_AGAIN)
