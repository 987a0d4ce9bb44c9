"""House prices by state and quarter: the FHFA's index, and Davis and Heathcote's land values."""

from os import PathLike

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import FETCH_AGAIN
from spatialeq.sources.opening.grids import cell_text, grid
from spatialeq.sources.opening.numbers import parse_columns
from spatialeq.sources.reading import Reading, compare_totals
from spatialeq.sources.states import require_same_end, require_states, state_codes, state_fips
from spatialeq.sources.user.tables import read_user_table, refuse_repeats

_TERRITORIES = {"AS", "GU", "MP", "PR", "VI"}
_KEY = ["state", "year", "quarter"]


def read_price_index(path: str | PathLike[str]) -> Reading:
    """`state, year, quarter, index` from the FHFA's all-transactions file, which has no header."""
    sheet = grid(path)
    rows = sheet.filled()
    if rows and cell_text(rows[min(rows)][0]).casefold() == "state":
        del rows[min(rows)]
    read = len(rows)
    rows = {n: row for n, row in rows.items() if cell_text(row[0]).upper() not in _TERRITORIES}
    for number, row in rows.items():
        dated = len(row) >= 4 and cell_text(row[1]).isdecimal()
        if not (dated and cell_text(row[2]) in ("1", "2", "3", "4") and state_fips(row[0])):
            problem = "this is not a row of state, year, quarter and index"
            remedy = "Give the FHFA's whole file of all-transactions indexes by state"
            raise InputError(sheet.label, problem, remedy, f"row {number}")
    dates = [(state_fips(r[0]), int(cell_text(r[1])), int(cell_text(r[2]))) for r in rows.values()]
    table = pd.DataFrame(dates, index=list(rows), columns=_KEY)
    table["index"] = parse_columns(sheet, rows, [3])[:, 0]
    return Reading(_checked(table, path), read, read - len(table), int(table["index"].isna().sum()))


def read_land_values(path: str | PathLike[str]) -> Reading:
    """`state, year, quarter, home_value, land_share` of the average home, in current dollars."""
    values = ["home_value", "structure_cost", "land_value"]
    shares = ["land_share", "land_share_(pct)"]  # The vintage of 2016 has the second head.
    rows = read_user_table(path, ["state", "date"], values, shares, ignore_others=True)
    rows = rows.rename(columns={shares[1]: shares[0]})
    if "land_share" not in rows:
        raise InputError(path, "it has no column of land shares", FETCH_AGAIN)
    dates = rows["date"].str.extract(r"^(\d{4})\s*[Qq]([1-4])$")
    if (undated := dates[0].isna()).any():
        problem = f"{rows['date'][undated.idxmax()]!r} is no quarter like 1975Q1"
        raise InputError(path, problem, FETCH_AGAIN, f"row {undated.idxmax()}")
    table = rows.assign(state=state_codes(rows["state"], path))
    table[["year", "quarter"]] = dates.astype(int)
    parts = table["structure_cost"] + table["land_value"]
    totals = compare_totals(parts, table["home_value"], "sums of structure and land")
    table = _checked(table[[*_KEY, "home_value", "land_share"]], path)
    return Reading(table, len(rows), suppressed=int(table.isna().any(axis=1).sum()), totals=totals)


def annual(table: pd.DataFrame, column: str) -> pd.DataFrame:
    """The mean of four quarters, as years by states. A year with fewer is NaN."""
    quarters = table.groupby(["year", "state"])[column]
    return quarters.mean().where(quarters.count() == 4).unstack()


def _checked(table: pd.DataFrame, path: str | PathLike[str]) -> pd.DataFrame:
    refuse_repeats(table, _KEY, str(path))
    require_states(table["state"], path)
    require_same_end(table["state"], 4 * table["year"] + table["quarter"], path)
    return table.sort_values(_KEY, ignore_index=True)
