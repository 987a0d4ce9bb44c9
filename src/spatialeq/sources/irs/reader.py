"""Join an IRS year's files into one tidy table, and check it against its own totals."""

from os import PathLike
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from spatialeq.errors import InputError
from spatialeq.sources.irs import codes
from spatialeq.sources.irs.layouts import Page, View, pages
from spatialeq.sources.irs.mending import mend
from spatialeq.sources.opening.files import FETCH_AGAIN, is_document, members
from spatialeq.sources.reading import Reading, compare_totals
from spatialeq.sources.states import STATES

Level = Literal["county", "state"]


def read_irs(
    *paths: str | PathLike[str],
    year: int | None = None,
    view: View | None = None,
    level: Level | None = None,
) -> Reading:
    """Rows of `origin, destination, kind, returns, persons`, each pair once.

    Workbooks since 2011-12 hold both levels: `level` picks one, by default the counties.
    """
    found: list[Page] = []
    skipped = []
    for member in (member for path in paths for member in members(path)):
        if not is_document(member) and (tables := pages(member, view)):
            found += tables
        else:
            skipped.append(member)
    unknown = [m for m in skipped if not (is_document(m) or m.name.lower().endswith(".txt"))]
    if unknown or not found:
        remedy = "Give the file as the IRS publishes it"
        raise InputError((unknown or skipped)[0].label, "this is no IRS migration layout", remedy)
    reading = tidy_pages(found, level)
    if names := [member.name.rpartition("/")[2] for member in skipped]:
        reading.remarks.append(f"Passed over as documentation: {', '.join(names)}.")
    if year is not None:
        reading.table["year"] = year
    return reading


def tidy_pages(found: list[Page], level: Level | None = None) -> Reading:
    by_level: dict[Level, list[Page]] = {"county": [], "state": []}
    mends: list[str] = []
    for page, mended in map(mend, found):
        by_level["county" if (page.area % 1000).any() else "state"].append(page)
        mends += mended
    asked = level or "county or state"
    level = level or ("county" if by_level["county"] else "state")
    rows = _stack(by_level[level])
    if rows.empty:
        problem = f"there are no {asked} rows, at most national totals"
        raise InputError(found[0].label, problem, "Give a state's file or a national one")
    for page in by_level[level]:
        if page.is_text:
            _refuse_truncated(page)
    rows["kind"] = _kinds(rows, by_level[level])
    distinct = _without_repeats(rows, by_level[level])
    table, disagreements = _join_views(distinct, 5 if level == "county" else 2)
    totals = _check_totals(distinct, "returns", "unsuppressed area totals")
    of_persons = _check_totals(distinct, "persons", "unsuppressed area totals of persons")
    rows_read = sum(len(page.area) for page in found)
    remarks = []
    if repeats := len(rows) - len(distinct):
        remarks.append(f"{repeats:,} rows came twice.")
    if totals.startswith("All") and of_persons[0].isdigit():
        remarks.append(of_persons)
    if disagreements:
        remarks.append(f"The views differ on {disagreements:,} pairs; inflows were kept.")
    if level == "county" and any((page.area > 0).any() for page in by_level["state"]):
        remarks.append("The state-to-state sheets were left out (--level state reads them).")
    lacking = STATES["postal"][~np.isin(codes.STATE_CODES, distinct["area"].unique() // 1000)]
    if 0 < len(lacking) < 10:
        remarks.append(f"There is no file for {', '.join(lacking)}.")
    dropped, suppressed = rows_read - len(table), int(table["returns"].isna().sum())
    return Reading(table, rows_read, dropped, suppressed, totals, remarks + mends)


def _stack(found: list[Page]) -> pd.DataFrame:
    """All rows but those of the national and the foreign summaries."""
    if not found:
        return pd.DataFrame()
    names = ("row", "area", "partner", "returns", "persons")
    rows = pd.DataFrame({n: np.concatenate([getattr(page, n) for page in found]) for n in names})
    rows["page"] = np.repeat(np.arange(len(found)), [len(page.area) for page in found])
    rows["inflow"] = np.array([page.view == "inflow" for page in found])[rows["page"]]
    return rows[_is_of_a_state(rows["area"])]


def _kinds(rows: pd.DataFrame, found: list[Page]) -> pd.Series:
    kinds = rows["partner"].map({code: codes.kind_of(code) for code in rows["partner"].unique()})
    unknown = kinds.isna() | ~(rows["area"] // 1000).isin(codes.STATE_CODES)
    if unknown.any():
        row = next(rows[unknown].itertuples())
        problem = f"{row.area:05d} to {row.partner:05d} has a code that the IRS does not use"
        raise InputError(found[row.page].label, problem, "Correct it", f"row {row.row}")
    return kinds.mask(rows["area"] == rows["partner"], "stayers")


def _without_repeats(rows: pd.DataFrame, found: list[Page]) -> pd.DataFrame:
    """Each row of a view once. A repeat with other counts is an error."""
    key = ["inflow", "area", "partner"]
    repeated = rows[rows.duplicated(key, keep=False)]
    versions = repeated.dropna().drop_duplicates([*key, "returns", "persons"])
    for row in versions[versions.duplicated(key)].itertuples():
        problem = f"{row.area:05d} and {row.partner:05d} are listed before, with other counts"
        remedy = "Keep one of the rows, and read one year at a time"
        raise InputError(found[row.page].label, problem, remedy, f"row {row.row}")
    ranked = repeated.sort_values("returns", kind="stable")  # Suppressed copies last.
    return rows.drop(ranked.index[ranked.duplicated(key)])


def _join_views(rows: pd.DataFrame, digits: int) -> tuple[pd.DataFrame, int]:
    """One row a pair, and the number of pairs on which the two views differ."""
    origin = np.where(rows["inflow"], rows["partner"], rows["area"])
    destination = np.where(rows["inflow"], rows["area"], rows["partner"])
    pair, returns = origin * 100_000 + destination, rows["returns"].to_numpy()
    order = np.lexsort((~rows["inflow"], np.isnan(returns), pair))
    repeat = np.r_[False, np.diff(pair[order]) == 0]
    disagreements = int((np.abs(np.diff(returns[order]))[repeat[1:]] > 0).sum())
    keep = order[~repeat]
    table = rows[["kind", "returns", "persons"]].iloc[keep].reset_index(drop=True)
    for position, (name, ends) in enumerate((("origin", origin), ("destination", destination))):
        index, distinct = pd.factorize(ends[keep])
        labels = pd.array([f"{code:05d}"[:digits] for code in distinct], "str")
        table.insert(position, name, labels[index])
    return table, disagreements


def _balance(rows: pd.DataFrame, measure: str = "returns") -> pd.DataFrame:
    """Each area's total and the sum of its parts, which is NaN if any part is suppressed."""
    key = ["inflow", "area"]
    is_part = _is_part(rows["area"], rows["partner"])
    parts = rows[is_part].groupby(key)[measure].sum(skipna=False)
    totals = rows[rows["partner"].isin(codes.TOTALS)].groupby(key)[measure].first()
    return pd.DataFrame({"parts": parts, "total": totals})


def _check_totals(rows: pd.DataFrame, measure: str, what: str) -> str:
    sums = _balance(rows, measure)
    return compare_totals(sums["parts"], sums["total"], what)


def _refuse_truncated(page: Page) -> None:
    """Text can be cut between two lines and still parse: it then ends short of its own totals."""
    kept = _is_of_a_state(page.area)
    if not kept.any():
        return
    area, partner, returns = page.area[kept], page.partner[kept], page.returns[kept]
    last = area[-1]
    parts = returns[(area == last) & _is_part(area, partner)].sum()
    totals = returns[(area == last) & np.isin(partner, list(codes.TOTALS))]
    if falls_short := bool((parts < 0.99 * totals).any()):
        balance = _balance(_stack([page])).droplevel("inflow").dropna()
        others, own = balance.drop(last, errors="ignore"), balance.reindex([last]).iloc[0]
        add_up = np.isclose(others["parts"], others["total"], rtol=0.01)
        others_add_up = len(others) >= 2 and add_up.mean() > 0.9
        falls_short = others_add_up and own["parts"] < 0.99 * own["total"]
    have = np.unique(area // 1000).tolist()
    named = np.intersect1d(partner // 1000, codes.STATE_CODES)
    stops_early = 3 <= len(have) < len(named) and have == codes.STATE_CODES[: len(have)]
    if falls_short or stops_early:
        sign = "short of its own total" if falls_short else "though later states are named"
        problem = f"the file is truncated: it ends in area {last:05d}, {sign}"
        raise InputError(page.label, problem, FETCH_AGAIN, f"row {page.row[-1]}")


def _is_of_a_state(area: ArrayLike) -> NDArray[np.bool_]:
    return ~np.isin(np.asarray(area) // 1000, [0, codes.FOREIGN_STATE])


def _is_part(area: ArrayLike, partner: ArrayLike) -> NDArray[np.bool_]:
    """Which rows an area's total adds up."""
    return ~np.isin(partner, list(codes.NOT_PARTS)) & (np.asarray(partner) != np.asarray(area))
