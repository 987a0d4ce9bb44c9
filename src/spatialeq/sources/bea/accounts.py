"""The Bureau of Economic Analysis's regional accounts, and its GDP deflator."""

import re
from itertools import compress
from os import PathLike

import numpy as np
import pandas as pd

from spatialeq.errors import DataError, InputError
from spatialeq.sources.opening.files import FETCH_AGAIN, is_document, members
from spatialeq.sources.opening.grids import Cell, Grid, cell_text, grid, grids
from spatialeq.sources.opening.numbers import parse_numbers
from spatialeq.sources.reading import Reading, compare_totals
from spatialeq.sources.states import STATES, require_states
from spatialeq.sources.user.tables import column_name

FLAGS = frozenset({"(D)", "(L)", "(T)", "(NA)", "(NM)", "(X)", "(S)"})
_OTHER_AREAS = re.compile(r"\((?:Metropolitan|Micropolitan|Nonmetropolitan|Combined) ")
_NEW_YEAR = re.compile(r"\d{4}-01-01")
_KEY = ["area", "line"]
_ADDITIVE = re.compile(r"(thousands|millions) of (current )?dollars|number of", re.I)


def read_bea(*paths: str | PathLike[str]) -> Reading:
    """Rows of `area, line, year, value, name, unit, flag`. A flagged value is NaN.

    Values keep the publisher's `unit`. A download of one series has no line codes: it is line 1.
    """
    found = []
    for member in (member for path in paths for member in members(path)):
        if not is_document(member):
            sheets = [(sheet, bea_header(sheet)) for sheet in grids(member)]
            if all(header is None for _, header in sheets):
                remedy = "Give a regional table with the column GeoFIPS, as BEA publishes it"
                raise InputError(member.label, "this is no BEA layout", remedy)
            found += [_wide(sheet, header) for sheet, header in sheets if header is not None]
    if not found:
        raise InputError(paths[0], "this is no BEA layout", "Give the table's CSV file")
    # Metro areas and the like have codes that states and counties have too.
    other = [wide["name"].str.contains(_OTHER_AREAS).mean() > 0.5 for wide, _ in found]
    remarks = []
    if any(other) and not all(other):
        files = (wide["file"].iloc[0] for wide, _ in compress(found, other))
        names = ", ".join(file.rpartition(": ")[2] for file in files)
        remarks.append(f"Passed over, as they hold no states or counties: {names}.")
        found = list(compress(found, np.logical_not(other)))
    rows = pd.concat([wide for wide, _ in found], ignore_index=True)
    flags = pd.concat([flags for _, flags in found], ignore_index=True)
    years = sorted(flags.columns)
    rows = rows.drop_duplicates([*_KEY, *years]).sort_values(_KEY, kind="stable")
    for row in rows[rows.duplicated(_KEY)].itertuples():
        problem = f"area {row.area}, line {row.line} is listed before, with other values"
        raise InputError(row.file, problem, "Read one table at a time", f"row {row.row}")
    table = rows[_KEY].iloc[np.repeat(np.arange(len(rows)), len(years))].reset_index(drop=True)
    table["year"] = np.tile(years, len(rows))
    table["value"] = rows[years].to_numpy().ravel()
    for name in "name", "unit":
        table[name] = rows[name].repeat(len(years)).array
    table["flag"] = pd.array(flags.loc[rows.index, years].fillna("").to_numpy().ravel(), "str")
    if rows["table"].eq("CAINC4").any() and 7020 not in set(rows["line"]):
        remarks.append("This vintage of CAINC4 has no employment (line 7020).")
    return Reading(
        table,
        rows_read=len(flags),
        dropped=len(flags) - len(rows),
        suppressed=int(table["value"].isna().sum()),
        totals="These areas make no total." if all(other) else _check_totals(rows, years),
        remarks=remarks,
    )


def bea_header(sheet: Grid) -> int | None:
    """The position of the header, if this is a regional table."""
    rows = enumerate(sheet.rows[:40])
    return next((i for i, row in rows if "geofips" in map(_name, row)), None)


def _name(cell: Cell) -> str:
    return column_name(cell).replace("_", "")


def _wide(sheet: Grid, header: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The sheet's rows with a column for each year, and the flags of those years."""
    where = {_name(cell): i for i, cell in enumerate(sheet.rows[header])}
    years = {int(name): i for name, i in where.items() if re.fullmatch(r"(19|20)\d\d", name)}
    numbers, rows = _body(sheet, header, where["geofips"], max(where.values()) + 1)
    if not years:
        raise InputError(sheet.label, "no column is a year", "Give an annual table")
    cells = np.array([[row[i] for i in years.values()] for row in rows], dtype=object).ravel()
    codes, distinct = pd.factorize(cells)
    marks = np.array([text if (text := str(cell).strip()) in FLAGS else "" for cell in distinct])

    def place(i: int) -> str:
        row, column = divmod(int(np.argmax(codes == i)), len(years))
        return f"row {numbers[row]}, column {list(years)[column]}"

    values = parse_numbers(list(np.where(marks != "", "", distinct)), sheet, place)
    wide = pd.DataFrame(values[codes].reshape(len(rows), -1), columns=list(years))
    labels = {"geofips": "area", "linecode": "line", "geoname": "name", "tablename": "table"}
    for column, name in {**labels, "unit": "unit"}.items():
        absent = "1" if name == "line" else ""
        wide[name] = [_label(row[where[column]]) if column in where else absent for row in rows]
    wide = wide.assign(file=sheet.label, row=numbers, area=wide["area"].str.zfill(5))
    flags = pd.DataFrame(marks[codes].reshape(len(rows), -1), columns=list(years), dtype=object)
    has_line = wide["line"].str.isdecimal()
    for row in wide[~has_line & wide[list(years)].notna().any(axis=1)].itertuples():
        raise InputError(sheet.label, "the line code is missing", "Fill it in", f"row {row.row}")
    return wide[has_line].astype({"line": int}), flags[has_line]


def _label(cell: Cell) -> str:
    return cell_text(cell).strip('="* ').removesuffix(".0")


def _body(sheet: Grid, header: int, area: int, width: int) -> tuple[list[int], list[list[Cell]]]:
    numbers, rows = [], []
    for number, row in enumerate(sheet.rows[header + 1 :], start=header + 2):
        if len(row) > area and _label(row[area]).isdecimal():
            if len(row) < width or any(map(cell_text, row[width:])):
                problem = (
                    f"the row has {len(row)} of {width} columns: the file is truncated or edited"
                )
                raise InputError(sheet.label, problem, FETCH_AGAIN, f"row {number}")
            numbers.append(number)
            rows.append(row)
        elif sum(map(bool, map(cell_text, row))) > width / 2 and row != sheet.rows[header]:
            problem = f"{row[area]!r} is not an area code"
            raise InputError(sheet.label, problem, "Correct it", f"row {number}")
    if not rows:
        raise InputError(sheet.label, "there are no rows under the header", FETCH_AGAIN)
    # BEA ends every table with notes. A user may have cut them, but then the table is still whole.
    if not any(any(map(cell_text, row)) for row in sheet.rows[numbers[-1] :]):
        areas = pd.Series([_label(row[area]).zfill(5) for row in rows])
        lines = areas.value_counts()
        cut_in_area = len(lines) > 2 and lines[areas.iloc[-1]] < lines.drop(areas.iloc[-1]).min()
        states = sorted(set(areas.str[:2]) - {"00"})
        cut_in_nation = 3 <= len(states) < len(STATES) and states == [*STATES.index[: len(states)]]
        if cut_in_area or cut_in_nation:
            last = areas.iloc[-1]
            problem = f"the file is truncated: it ends in area {last}, without BEA's notes"
            raise InputError(sheet.label, problem, FETCH_AGAIN, f"row {numbers[-1]}")
    return numbers, rows


def _check_totals(rows: pd.DataFrame, years: list[int]) -> str:
    """Counties against their state, or else states against the nation, in the first line."""
    additive = rows[rows["unit"].str.match(_ADDITIVE)]
    first = additive[additive["line"] == additive["line"].min()].set_index("area")[years]
    inside = first[first.index.str[:2].isin(STATES.index)]
    counties = inside[~inside.index.str.endswith("000")]
    if len(counties):
        parts = counties.groupby(counties.index.str[:2] + "000").sum().rename_axis("area")
        return compare_totals(parts.stack(), first.stack(), "state totals of counties")
    nation = first.reindex(["00000"]).iloc[0]
    return compare_totals(inside.sum(), nation, "national totals of states", tolerance=0.01)


def read_deflator(path: str | PathLike[str]) -> Reading:
    """`year, value` from a download of one annual FRED series."""
    sheet = grid(path)
    dated = {n: row for n, row in sheet.filled().items() if _NEW_YEAR.match(cell_text(row[0]))}
    if not dated or any(len(row) != 2 for row in dated.values()):
        problem = "this is not a whole annual series from FRED, with a date and a value a row"
        raise InputError(path, problem, FETCH_AGAIN)
    values = parse_numbers([r[1] for r in dated.values()], sheet, lambda i: f"row {[*dated][i]}")
    years = [int(cell_text(row[0])[:4]) for row in dated.values()]
    table = pd.DataFrame({"year": years, "value": values}).sort_values("year", ignore_index=True)
    if table["year"].duplicated().any():
        raise InputError(path, "a year is repeated", "Keep one row a year")
    return Reading(table, len(table), suppressed=int(np.isnan(values).sum()))


def by_area(table: pd.DataFrame, line: int) -> pd.DataFrame:
    """One line of a BEA table, as years by areas."""
    rows = table[table["line"] == line]
    if rows.empty:
        raise DataError(f"The BEA table has no line {line}. Use the vintage in config/sources.csv.")
    return rows.pivot(index="year", columns="area", values="value")


def by_state(table: pd.DataFrame, line: int) -> pd.DataFrame:
    """One line of a BEA table, as years by two-digit states."""
    areas = by_area(table, line)
    present = (area[:2] for area in areas.columns if area.endswith("000"))
    require_states(present, f"Line {line} of the BEA table", STATES.index)
    return areas[STATES.index + "000"].set_axis(STATES.index, axis=1)


def splice(early: pd.DataFrame, late: pd.DataFrame, year: int = 1997) -> pd.DataFrame:
    """`late` from `year` on, and before it `early`'s growth. SIC and NAICS overlap in 1997."""
    rescaled = early * (late.loc[year] / early.loc[year])
    return pd.concat([rescaled.loc[: year - 1], late.loc[year:]])
