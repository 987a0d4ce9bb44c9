"""The Office of Management and Budget's delineations: which counties make each metro area."""

from os import PathLike

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import FETCH_AGAIN
from spatialeq.sources.opening.grids import Grid, cell_text, grid
from spatialeq.sources.reading import Reading
from spatialeq.sources.states import STATES
from spatialeq.sources.user.tables import column_name

_LEVELS = ("Metropolitan/Micropolitan Statistical Area", "Level of CBSA")
_COUNTY_CODES = ({"FIPS State Code": 2, "FIPS County Code": 3}, {"FIPS": 5})


def read_delineation(path: str | PathLike[str]) -> Reading:
    """`county, metro, name` from List 1 (2013 on) or List 3 (before).

    Micropolitan areas and Puerto Rico are left out.
    """
    sheet = grid(path)
    header, (metro, name, level), codes = _layout(sheet)
    found, read = {}, 0
    for number, cells in enumerate(sheet.rows[header + 1 :], start=header + 2):
        row = dict(enumerate(map(cell_text, cells)))
        if not row.get(metro, "").isdecimal():
            if sum(map(bool, row.values())) <= 2:
                continue  # A blank row or a footnote.
            problem = f"{row.get(metro)!r} is not a CBSA code"
            raise InputError(sheet.label, problem, "Correct it", f"row {number}")
        read += 1
        if not all(row.get(column, "").isdecimal() for column in codes):
            problem = "the county's FIPS code is missing or damaged"
            raise InputError(sheet.label, problem, FETCH_AGAIN, f"row {number}")
        county = "".join(row[column].zfill(width) for column, width in codes.items())
        if county in found:
            problem = f"county {county} is listed twice"
            raise InputError(sheet.label, problem, "Keep one of its rows", f"row {number}")
        if row[level].casefold().startswith("metro") and county[:2] in STATES.index:
            found[county] = county, row[metro], row[name]
    if not found:
        raise InputError(sheet.label, "it lists no metropolitan county", FETCH_AGAIN)
    table = pd.DataFrame(sorted(found.values()), columns=["county", "metro", "name"])
    remark = f"{table['metro'].nunique()} metro areas; micropolitan ones and Puerto Rico dropped."
    return Reading(table, read, dropped=read - len(table), remarks=[remark])


def _layout(sheet: Grid) -> tuple[int, list[int], dict[int, int]]:
    """The header's position, the columns of code, title and level, and those of the county."""
    for header, row in enumerate(sheet.rows[:40]):
        where = {column_name(cell): column for column, cell in enumerate(row)}
        for level, codes in zip(_LEVELS, _COUNTY_CODES, strict=True):
            names = [column_name(name) for name in ("CBSA Code", "CBSA Title", level, *codes)]
            if all(name in where for name in names):
                columns = [where[name] for name in names]
                return header, columns[:3], dict(zip(columns[3:], codes.values(), strict=True))
    remedy = "Give the Census Bureau's list of counties by CBSA (list1.xls or list3.xls)"
    raise InputError(sheet.label, "this is no layout of an OMB delineation", remedy)
