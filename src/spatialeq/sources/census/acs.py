"""State-to-state migration from the American Community Survey."""

import re
from os import PathLike

import numpy as np
import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import FETCH_AGAIN, single
from spatialeq.sources.opening.grids import Cell, Grid, cell_text, grids
from spatialeq.sources.reading import Reading, compare_totals
from spatialeq.sources.states import STATES

_STATE = dict(zip(STATES["name"].str.casefold(), STATES.index, strict=True))
_AS_PUBLISHED = "Give the table of state-to-state flows as the Census Bureau publishes it"
_NO_STAYERS = "The table counts only movers: stayers are unknown, and left empty."
_STAYING = ("same house", "same state")
_GROUPS = {
    "same house": "same house",
    "same residence": "same house",
    "same state": "same state",
    "total": "total",
}


def read_acs(path: str | PathLike[str], year: int | None = None) -> Reading:
    """Rows of `origin, destination, persons`, with all who stayed in a state on the diagonal.

    Before 2010 the tables count only movers, so the stayers are unknown and left empty. A workbook
    with a row for each pair has the stayers on another sheet.
    """
    sheets = [(sheet, acs_header(sheet)) for sheet in grids(single(path))]
    tables = [(sheet, header) for sheet, header in sheets if header is not None]
    by_pair = [table for table in tables if _long_columns(*table)]
    sheet, header = [*by_pair, *tables, *sheets][0]
    if header is None:
        raise InputError(path, "this is no ACS migration table", "Give the Census Bureau's file")
    ends = _long_columns(sheet, header)
    reading = (
        _read_long(sheet, header, ends, _stayers(sheets)) if ends else _read_wide(sheet, header)
    )
    if year is not None:
        reading.table["year"] = year
    return reading


def _read_wide(sheet: Grid, header: int) -> Reading:
    """A table with a row for each destination, and columns for each origin."""
    columns = _columns(sheet, header)
    if not set(columns) & set(STATES.index):
        raise InputError(sheet.label, "unknown ACS layout: no column is a state's", _AS_PUBLISHED)
    heads = {_name(cell) for row in sheet.rows[:header] for cell in row}
    has_people = any(name.startswith("population") for name in heads)
    if (has_people or "same house" in columns) and not set(_STAYING) <= set(columns):
        problem = "unknown ACS layout: it lacks those in the same house, or in the same state"
        raise InputError(sheet.label, problem, _AS_PUBLISHED, f"row {header + 1}")
    rows: dict[str, dict[str, float]] = {}
    for number, row in enumerate(sheet.rows[header + 1 :], start=header + 2):
        state = _STATE.get(next((name for name in map(_name, row) if name), ""))
        if state is None or "estimate" in map(_name, _row_after(sheet, number)):
            continue  # The header is repeated halfway down, and names states too.
        if state in rows or len(row) <= max(columns.values()):
            problem = "the state is repeated" if state in rows else "the row is truncated"
            raise InputError(sheet.label, problem, FETCH_AGAIN, f"row {number}")
        rows[state] = {name: _count(row[i], sheet, number) for name, i in columns.items()}
    origins = sorted(set(columns) & set(STATES.index))
    if lacking := sorted(set(origins) - set(rows)):
        problem = f"{STATES['name'][lacking[0]]} has no row: the table is truncated"
        raise InputError(sheet.label, problem, FETCH_AGAIN)

    counts = pd.DataFrame(rows).sort_index(axis=1)
    flows = counts.loc[origins].rename_axis(index="origin", columns="destination")
    stayers = counts.reindex(list(_STAYING)).sum(skipna=False)
    own = np.equal.outer(flows.index.to_numpy(), flows.columns.to_numpy())
    arrivals = flows.mask(own).sum()
    table = flows.mask(own, stayers, axis=1).stack().rename("persons").reset_index()
    return Reading(
        table,
        len(rows),
        suppressed=int((flows.isna() & ~own).sum().sum()),
        totals=compare_totals(arrivals, counts.reindex(["total"]).iloc[0], "totals of arrivals"),
        remarks=[_NO_STAYERS] if "same house" not in columns else [],
    )


def _long_columns(sheet: Grid, header: int) -> tuple[int, int, int] | None:
    """The columns of origins, destinations and estimates, if the table has a row for each pair."""
    estimates = [i for i, cell in enumerate(sheet.rows[header]) if _name(cell) == "estimate"]
    heads = [(i, _name(c)) for row in sheet.rows[: header + 1] for i, c in enumerate(row)]
    origin, destination = (
        next((i for i, name in heads[::-1] if name.startswith(words) and i < estimates[0]), None)
        for words in (("residence 1 year ago", "previous residence"), "current residence")
    )
    if origin is None or destination is None or origin == destination or len(estimates) > 1:
        return None
    return origin, destination, estimates[0]


def _stayers(sheets: list[tuple[Grid, int | None]]) -> dict[str, float]:
    """By state, those in the same house or who moved within it, if any sheet counts both."""
    for sheet, header in sheets:
        if header is not None and set(_STAYING) <= set(columns := _columns(sheet, header)):
            at = [columns[name] for name in _STAYING]
            return {
                state: sum(_count(row[i], sheet, number) for i in at)
                for number, row in enumerate(sheet.rows[header + 1 :], start=header + 2)
                if len(row) > max(at) and (state := _STATE.get(_name(row[0])))
            }
    return {}


def _read_long(
    sheet: Grid, header: int, ends: tuple[int, int, int], staying: dict[str, float]
) -> Reading:
    pairs: dict[tuple[str, str], float] = {}
    read = 0
    for number, row in enumerate(sheet.rows[header + 1 :], start=header + 2):
        origin, destination = (_STATE.get(_name(row[i])) if i < len(row) else "" for i in ends[:2])
        read += bool(origin or destination)
        if not (origin and destination):
            continue
        if (origin, destination) in pairs or len(row) <= ends[2]:
            problem = "the pair is repeated, or the row is truncated"
            raise InputError(sheet.label, problem, FETCH_AGAIN, f"row {number}")
        pairs[origin, destination] = _count(row[ends[2]], sheet, number)
    if not pairs:
        raise InputError(sheet.label, "unknown ACS layout: no row has two states", _AS_PUBLISHED)
    moves = {pair: count for pair, count in pairs.items() if pair[0] != pair[1]}
    stayers = {(state, state): staying.get(state, np.nan) for pair in pairs for state in pair}
    rows = [(*pair, count) for pair, count in sorted((moves | stayers).items())]
    table = pd.DataFrame(rows, columns=["origin", "destination", "persons"])
    suppressed = int(np.isnan(list(moves.values())).sum())
    remarks = [] if staying else [_NO_STAYERS]
    return Reading(table, read, read - len(moves), suppressed, remarks=remarks)


def acs_header(sheet: Grid) -> int | None:
    """The position of the row of "Estimate" and "MOE", if this is such a table."""
    rows = enumerate(sheet.rows[:40])
    header = next((i for i, row in rows if {"estimate", "moe"} <= set(map(_name, row))), None)
    above = (_name(cell) for row in sheet.rows[: (header or 0) + 1] for cell in row)
    is_migration = any(name.startswith("current residence") for name in above)
    return header if header and is_migration else None


def _row_after(sheet: Grid, number: int) -> list[Cell]:
    """The row after this one, unless this one holds counts."""
    has_counts = any(re.fullmatch(r"[\d,. ]+", cell_text(cell)) for cell in sheet.rows[number - 1])
    return [] if has_counts or number >= len(sheet.rows) else sheet.rows[number]


def _name(cell: Cell) -> str:
    """A label without its footnote mark."""
    name = " ".join(cell_text(cell).casefold().rstrip("0123456789 ").split())
    return "moe" if re.match(r"moe\b|margin of error", name) else name


def _columns(sheet: Grid, header: int) -> dict[str, int]:
    """The column of estimates for each origin, the two kinds of stayers, and all arrivals."""
    above = [row for row in sheet.rows[:header] if any(map(cell_text, row))][-3:]
    found: dict[str, int] = {}
    for i, cell in enumerate(sheet.rows[header]):
        if _name(cell) == "estimate":
            name = next((n for row in above[::-1] if i < len(row) and (n := _name(row[i]))), "")
            other = next((group for words, group in _GROUPS.items() if words in name), "")
            found.setdefault(_STATE.get(name, other), i)
    found.pop("", None)
    return found


def _count(cell: Cell, sheet: Grid, number: int) -> float:
    text = cell_text(cell)
    if re.fullmatch(r"|N/A\d?|N|\(X\)|\*+|X", text, re.I):
        return np.nan
    if isinstance(cell, int | float):
        return float(cell)
    if found := re.fullmatch(r"(\d+|\d{1,3}(?:[,. \u00a0]\d{3})+)(?:[.,]0)?", text):
        return float(re.sub(r"\D", "", found[1]))
    raise InputError(sheet.label, f"{cell!r} is not a count", "Correct it", f"row {number}")
