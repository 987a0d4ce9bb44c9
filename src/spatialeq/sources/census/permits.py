"""The Census Bureau's Building Permits Survey: annual files by county."""

from collections.abc import Iterator
from os import PathLike

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import FETCH_AGAIN, members
from spatialeq.sources.opening.grids import Grid, cell_text, grids
from spatialeq.sources.opening.numbers import parse_columns
from spatialeq.sources.reading import Reading

_SIZES = 4  # Of 1, 2, 3-4 and 5 or more units. Later columns leave out the imputed permits.


def read_permits(*paths: str | PathLike[str]) -> Reading:
    """`county, year, units`: the housing units authorised, in buildings of every size."""
    sheets = (grids(member)[0] for path in paths for member in members(path))
    rows = pd.concat(map(_counties, sheets), ignore_index=True)
    table = rows.drop_duplicates(["county", "year", "units"])
    for row in table[table.duplicated(["county", "year"])].itertuples():
        problem = f"county {row.county} is listed before for {row.year}, with other permits"
        raise InputError(row.file, problem, "Keep one of its rows", f"row {row.row}")
    table = table[["county", "year", "units"]].sort_values(["county", "year"], ignore_index=True)
    repeats = len(rows) - len(table)
    remarks = [f"{repeats} rows repeat a county under another name."] if repeats else []
    suppressed = int(table["units"].isna().sum())
    return Reading(table, len(rows), repeats, suppressed, remarks=remarks)


def _counties(sheet: Grid) -> pd.DataFrame:
    for header, cells in enumerate(sheet.rows[:40]):
        names = [cell_text(cell).casefold() for cell in cells]
        if names[:3] == ["date", "state", "county"] and names.count("units") >= _SIZES:
            body = dict(_body(sheet, header, max(i for i, name in enumerate(names) if name) + 1))
            break
    else:
        remedy = "Give the survey's annual county files, such as co2013a.txt"
        raise InputError(sheet.label, "this is no layout of building permits", remedy)
    if not body:
        raise InputError(sheet.label, "there are no rows under the header", FETCH_AGAIN)
    columns = [i for i, name in enumerate(names) if name == "units"][:_SIZES]
    units = parse_columns(sheet, {number: sheet.rows[number - 1] for number in body}, columns)
    table = pd.DataFrame(list(body.values()), columns=["county", "year"])
    return table.assign(units=units.sum(axis=1), file=sheet.label, row=list(body))


def _body(sheet: Grid, header: int, width: int) -> Iterator[tuple[int, tuple[str, int]]]:
    """Each row's number, county and year."""
    for number, row in sheet.filled(header + 2).items():
        if len(row) < width or not all(cell_text(cell).isdecimal() for cell in row[:3]):
            problem = "the row lacks a date, a county code or some columns: the file is damaged"
            raise InputError(sheet.label, problem, FETCH_AGAIN, f"row {number}")
        date, state, county = map(cell_text, row[:3])
        if len(date) != 4 or (int(date) >= 8000 and not date.endswith("99")):
            problem = f"the date {date} is not a year's"
            raise InputError(sheet.label, problem, "Give the annual files", f"row {number}")
        year = 1900 + int(date[:2]) if int(date) >= 8000 else int(date)  # 1990 is 9099.
        yield number, (state.zfill(2) + county.zfill(3), year)
