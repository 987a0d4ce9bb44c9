"""The synthetic economy's migration in each of the IRS's layouts since 1990."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from spatialeq.demo.economy import PERSONS_PER_RETURN, economy
from spatialeq.demo.packing import csv_bytes, save, tar_bytes, xls_bytes
from spatialeq.sources.irs.codes import REGIONS
from spatialeq.sources.names import IRS_WORKBOOK_YEARS
from spatialeq.sources.states import STATES

LISTED_SHARE = 0.03
"""Of county pairs. As in the real files, the few listed pairs hold about half of the movers."""
VIEWS = ("inflow", "outflow")


class Row(NamedTuple):
    area: str
    partner: str
    name: str
    returns: int

    @property
    def persons(self) -> int:
        return round(self.returns * PERSONS_PER_RETURN)


def write_irs(files: list[Path], years: list[int], level: str, seed: int) -> None:
    """Each year's files in turn: an archive, or the inflow and the outflow table."""
    paths = iter(files)
    for year in years:
        for data in county_files(year, seed) if level == "county" else state_files(year, seed):
            save(data, next(paths))


def county_files(year: int, seed: int) -> list[bytes]:
    views = _views(year, seed)
    rows = {view: list(_county_rows(flows, year)) for view, flows in views.items()}
    tag = f"{year % 100:02d}{(year + 1) % 100:02d}"
    if year >= 2014 and year not in IRS_WORKBOOK_YEARS:
        return [_named_columns(rows[view], view, with_counties=True) for view in VIEWS]
    if year >= 2011:
        sheets = {f"County {view.title()}": _printed(rows[view], view, year) for view in VIEWS}
        return [tar_bytes({f"{tag}xx.xls": xls_bytes(sheets)})]
    if year >= 1993:
        books = {view: xls_bytes({"Synthetic": _printed(rows[view], view, year)}) for view in VIEWS}
        return [tar_bytes({f"co{tag}xx{view[0]}.xls": books[view] for view in VIEWS})]
    return [tar_bytes({f"C{tag}xx{view[0]}.txt": _indented(rows[view]) for view in VIEWS})]


def state_files(year: int, seed: int) -> list[bytes]:
    return [
        _named_columns(list(_state_rows(flows, year)), view, with_counties=year < 2011)
        for view, flows in _views(year, seed).items()
    ]


def _views(year: int, seed: int) -> dict[str, pd.DataFrame]:
    """Returns, with each view's own areas in the rows."""
    returns = (economy(seed).flows(year) / PERSONS_PER_RETURN).round().astype(int)
    return {"inflow": returns.T, "outflow": returns}


def _county_rows(flows: pd.DataFrame, year: int) -> Iterator[Row]:
    counties, counts = flows.index.to_numpy(), flows.to_numpy()
    states = flows.index.str[:2].to_numpy()
    regions = STATES["region"][states].to_numpy()
    threshold = np.quantile(counts, 1 - LISTED_SHARE - 1 / len(counts))
    for i, area in enumerate(counties):
        moves = np.where(counties == area, 0, counts[i])
        near, listed = states == states[i], moves >= threshold
        rest = np.where(listed | near, 0, moves)
        stayers = Row(area, area if year >= 1995 else "63050", "County Non-Migrants", counts[i, i])
        pairs = [Row(area, counties[j], "Synthetic", moves[j]) for j in np.flatnonzero(listed)]
        same_state = moves[near & ~listed].sum()
        by_region = [(n, name, rest[regions == name].sum()) for n, name in enumerate(REGIONS)]
        if year < 1995:
            yield from (Row(area, "00001", "Total Migrants", moves.sum()), *pairs)
            yield Row(area, "63010", "Same State", same_state)
            for n, name, count in by_region:
                yield Row(area, f"6301{n + 1}", f"Region {n + 1}:   {name}", count)
            yield stayers
            continue
        yield Row(area, "96000", "Tot Mig-US & For", moves.sum())
        yield Row(area, "97000", "Tot Mig-US", moves.sum())
        yield Row(area, "97001", "Tot Mig-Same St", moves[near].sum())
        yield Row(area, "97003", "Tot Mig-Diff St", moves[~near].sum())
        yield from (stayers, *pairs, Row(area, "58000", "Other Flows - Same State", same_state))
        yield Row(area, "59000", "Other Flows - Diff State", rest.sum())
        for n, name, count in by_region:
            yield Row(area, f"5900{2 * n + 1}", f"Other Flows - {name}", count)


def _state_rows(flows: pd.DataFrame, year: int) -> Iterator[Row]:
    states = flows.index.str[:2]
    summed = flows.groupby(states).sum().T.groupby(states).sum().T
    stayers = pd.Series(np.diag(flows), states).groupby(level=0).sum()
    for state, counts in summed.iterrows():
        area, moves = f"{state}000", counts.drop(state)
        yield Row(area, "96000", "Total Migration-US and Foreign", moves.sum())
        yield Row(area, "97000", "Total Migration-US", moves.sum())
        if year >= 2013:
            yield Row(area, "97000", "Total Migration-Same State", counts[state] - stayers[state])
        yield Row(area, area, "Non-migrants", stayers[state] if year >= 2011 else counts[state])
        yield from (Row(area, f"{other}000", "Synthetic", n) for other, n in moves.items())


def _cells(row: Row, with_counties: bool = True) -> list[Any]:
    codes = [row.area[:2], row.area[2:], row.partner[:2], row.partner[2:]]
    counts = [int(row.returns), row.persons, 50 * int(row.returns)]
    return [*(codes if with_counties else codes[::2]), "XX", row.name, *counts]


def _named_columns(rows: list[Row], view: str, with_counties: bool) -> bytes:
    own, other = ("y2", "y1") if view == "inflow" else ("y1", "y2")
    parts = ("state", "county") if with_counties else ("state",)
    header = [f"{end}_{part}fips" for end in (own, other) for part in parts]
    header += [f"{other}_state", f"{other}_name", "n1", "n2", "agi"]
    return csv_bytes([header, *(_cells(row, with_counties) for row in rows)])


def _printed(rows: list[Row], view: str, year: int) -> list[list[Any]]:
    ends = "Destination into", "Origin from"
    if year < 2009:
        ends = "Migration into", "Migration from"
    own, other = ends if view == "inflow" else ends[::-1]
    return [
        [f"{year} - {year + 1} County to County Migration {view.title()} (synthetic)"],
        [],
        [own, "", other, "", "", "", "Number of returns", "Number of exemptions", "Income"],
        ["State", "County", "State", "County", "State", "County name"],
        # Each cell costs time to write, so the labels and the income stay empty.
        *([*cells[:4], "", "", *cells[6:8]] for cells in map(_cells, rows)),
    ]


def _indented(rows: list[Row]) -> bytes:
    lines = []
    for row in rows:
        area, partner = (f"{code[:2]} {code[2:]}" for code in (row.area, row.partner))
        if row.partner in ("00001", "63050"):
            indent = 0 if row.partner == "00001" else 6
            label = f"{' ' * indent}{area}   {row.name}"
            lines.append(f"{label:36}{row.returns:10}{row.persons:17}")
        else:
            label = f"   {row.name}" if row.partner.startswith("63") else f"  {partner} {row.name}"
            lines.append(f"{label:36}{row.returns:10}{0:7.2f}{row.persons:10}{0:7.2f}")
    return "\n".join([*lines, ""]).encode()
