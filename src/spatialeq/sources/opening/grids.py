"""The cells of a CSV, Excel or Stata file, before anything is known about their meaning."""

import csv
import io
import re
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

from python_calamine import CalamineWorkbook

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import Member, parsing, single
from spatialeq.sources.opening.text import decode

Cell = Any
"""Text, a number or a date. An empty cell is the empty string."""

MAX_TABLE_BYTES = 100 * 2**20
MAX_CELLS = 50_000_000
_WORKBOOK = (b"\xd0\xcf\x11\xe0", b"PK\x03\x04")
_OLD_WORKBOOK = (b"\x09\x02\x06\x00", b"\x09\x04\x06\x00")  # Excel 3 and 4
_STATA = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01\x00")


@dataclass(frozen=True)
class Grid:
    """One sheet. `rows[i]` is the file's row i + 1; `delimiter` is empty unless it is text."""

    rows: list[list[Cell]]
    label: str
    name: str = ""
    delimiter: str = ""
    decimal: str = field(default="", kw_only=True)
    """The decimal mark, if the user has named it."""
    name_decimal: str = field(default="", kw_only=True)
    """A sentence on how the user could name it."""

    def filled(self, first: int = 1) -> dict[int, list[Cell]]:
        """The rows that are not empty, by their numbers in the file, from row `first` on."""
        rows = enumerate(self.rows[first - 1 :], start=first)
        return {number: row for number, row in rows if any(map(cell_text, row))}


def is_workbook(member: Member) -> bool:
    return member.data.startswith(_WORKBOOK + _OLD_WORKBOOK)


def is_stata(member: Member) -> bool:
    return _STATA.match(member.data) is not None


def grids(member: Member) -> list[Grid]:
    """Every sheet of a workbook, or the one table of a text or Stata file."""
    if len(member.data) > MAX_TABLE_BYTES:
        problem = f"the table is larger than the limit of {MAX_TABLE_BYTES // 2**20} MB"
        raise InputError(member.label, problem, "Check that it is the right file, or split it")
    if member.data.startswith(_OLD_WORKBOOK):
        return [_old_workbook(member)]
    if is_workbook(member):
        return _workbook(member)
    if is_stata(member):
        return [_stata(member)]
    return [delimited(member)]


def grid(path: str | PathLike[str]) -> Grid:
    """The first sheet of the one file in `path`."""
    return grids(single(path))[0]


def cell_text(cell: Cell) -> str:
    """A cell as trimmed text. A code that a spreadsheet holds as 1001.0 is "1001"."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).strip(" \t\n\u00a0\u200b")


def _workbook(member: Member) -> list[Grid]:
    found = []
    with parsing(member, "workbook"):
        book = CalamineWorkbook.from_filelike(io.BytesIO(member.data))
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            if (sheet.total_height + 1) * (sheet.total_width + 1) > MAX_CELLS:
                problem = f"sheet {name} spans more than the limit of {MAX_CELLS:,} cells"
                raise InputError(member.label, problem, "Delete its stray cells")
            label = member.label if len(book.sheet_names) == 1 else f"{member.label}, sheet {name}"
            found.append(Grid(sheet.to_python(skip_empty_area=False), label, name))
    return found


def _old_workbook(member: Member) -> Grid:
    import xlrd

    with parsing(member, "workbook"):
        sheet = xlrd.open_workbook(file_contents=member.data, logfile=io.StringIO())[0]
    return Grid([sheet.row_values(row) for row in range(sheet.nrows)], member.label)


def _stata(member: Member) -> Grid:
    from spatialeq.sources.opening.columnar import read_stata

    table = read_stata(member)
    cells = table.astype(object).where(table.notna(), "")
    return Grid([list(table.columns), *cells.to_numpy().tolist()], member.label)


def delimited(member: Member, delimiter: str = "") -> Grid:
    """Text, split at the `delimiter` that it declares, that is given, or that most lines have."""
    text = decode(member)
    if declared := re.match(r'"?sep=([^"\w])"?[ ,;]*(?=\n)', text, re.I):
        delimiter, text = declared[1], text[declared.end() :]
    delimiter = delimiter or _delimiter(text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        return Grid(list(reader), member.label, delimiter=delimiter)
    except csv.Error as error:
        remedy = "Look for a quotation mark that is never closed"
        raise InputError(member.label, str(error), remedy, f"row {reader.line_num}") from None


def _delimiter(text: str) -> str:
    """Commas also occur in numbers and names, so any other mark that most lines have wins."""
    lines = [line for line in re.sub(r'"[^"]*"', "x", text[:200_000]).split("\n") if line.strip()]
    counts = {mark: sum(mark in line.strip(" ") for line in lines) for mark in "\t;|,"}
    return next((mark for mark in "\t;|" if counts[mark] > 0.6 * counts[","]), ",")
