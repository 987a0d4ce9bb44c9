"""The IRS's layouts, each reduced to the same rows: an area, its partner, returns and persons.

A page shows one view: the inflows of its areas, or their outflows.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter
from pathlib import PurePosixPath
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from spatialeq.errors import InputError
from spatialeq.sources.irs.codes import NON_MIGRANTS, TEXT_LABELS
from spatialeq.sources.opening.files import FETCH_AGAIN, Member
from spatialeq.sources.opening.grids import Cell, Grid, cell_text, grids, is_stata, is_workbook
from spatialeq.sources.opening.text import decode

View = Literal["inflow", "outflow"]

_SUPPRESSED = frozenset({"", "d", "-1", "-", "*", "-*******"})
_COUNT = re.compile(r"\(?r?\)? *(\d+|\d{1,3}(?:[,.' \u00a0\u202f]\d{3})+)(?:[.,]0{1,2})?")
_INFLOW_HEAD = re.compile(r"migration into|destination (in)?to|to$")
_OUTFLOW_HEAD = re.compile(r"migration (from|out of)|origin from|from$")
_NAMES = {
    "state_code_dest": "y2_statefips",
    "county_code_dest": "y2_countyfips",
    "state_code_origin": "y1_statefips",
    "county_code_origin": "y1_countyfips",
    "return_num": "n1",
    "exmpt_num": "n2",
}
_DAT = re.compile(r"^\d\d \d{3} \d\d \d{3} \w\w ", re.M)
_INDENTED = re.compile(r"^ {6}\d\d \d{3} +County Non-Migrants", re.M)


@dataclass(frozen=True)
class Page:
    """The data rows of one sheet or text file. A suppressed count is NaN."""

    label: str
    view: View
    is_text: bool
    row: NDArray[np.int64]
    area: NDArray[np.int64]
    partner: NDArray[np.int64]
    returns: NDArray[np.float64]
    persons: NDArray[np.float64]


def pages(member: Member, view: View | None = None) -> list[Page]:
    """The member's migration tables; none if it has no IRS layout."""
    if not (is_workbook(member) or is_stata(member)):
        text = decode(member)
        for pattern, parse in (_DAT, _dat_rows), (_INDENTED, _indented_rows):
            if pattern.search(text[:100_000]):
                numbers, rows = parse(text, member.label)
                found = view or _view_from_name(member)
                return [_page(member.label, found, True, numbers, list(zip(*rows, strict=True)))]
    return [page for sheet in grids(member) if (page := sheet_page(sheet)) is not None]


def sheet_page(sheet: Grid) -> Page | None:
    """A printed table, or one with a row of column names."""
    for position, row in enumerate(sheet.rows[:40]):
        names = [" ".join(cell_text(cell).casefold().split()) for cell in row]
        if layout := _named_columns(names):
            return _table_page(sheet, position, *layout)
        if layout := _printed_columns(names):
            return _table_page(sheet, position, _titled_view(sheet) or layout[0], layout[1])
    return None


def _titled_view(sheet: Grid) -> View | None:
    """The view by the sheet's name, or else its title. A few sheets have the other's heads."""
    titles = (" ".join(map(cell_text, row)) for row in sheet.rows[:2])
    for text in (sheet.name, *titles):
        if found := re.search(r"\b(in|out)flow", text.casefold()):
            return "inflow" if found[1] == "in" else "outflow"
    return None


Columns = Sequence[int | None]
"""Where the area's state and county are, the partner's, then returns and persons."""


def _named_columns(names: list[str]) -> tuple[View, Columns] | None:
    names = [name.replace(" ", "_").replace("-", "_") for name in names]
    where = {_NAMES.get(name, name): position for position, name in enumerate(names)}
    if not {"y1_statefips", "y2_statefips", "n1", "n2"} <= set(where):
        return None
    if ("y1_countyfips" in where) != ("y2_countyfips" in where):
        return None
    # The partner is the end that is spelled out; failing that, the second.
    destination_first = where["y2_statefips"] < where["y1_statefips"]
    inflow = "y1_state" in where or ("y2_state" not in where and destination_first)
    ends = ("y2", "y1") if inflow else ("y1", "y2")
    codes = [where.get(f"{end}_{part}fips") for end in ends for part in ("state", "county")]
    return "inflow" if inflow else "outflow", [*codes, where["n1"], where["n2"]]


def _printed_columns(names: list[str]) -> tuple[View, Columns] | None:
    counts = next((i for i, name in enumerate(names) if name.startswith("number")), None)
    if counts is None:
        return None
    left = next(i for i, name in enumerate(names) if name)
    inflow, outflow = _INFLOW_HEAD.match(names[left]), _OUTFLOW_HEAD.match(names[left])
    if not (inflow or outflow) or counts - left not in (4, 6):
        return None
    codes: Columns = range(left, left + 4) if counts - left == 6 else (left, None, left + 1, None)
    return "inflow" if inflow else "outflow", [*codes, counts, counts + 1]


def _table_page(sheet: Grid, header: int, view: View, columns: Columns) -> Page:
    state, partner, persons = columns[0] or 0, columns[2] or 0, columns[5] or 0
    width = max(persons + 1, len(sheet.rows[header]) if sheet.delimiter else 0)
    numbers, rows = [], []
    for number, row in enumerate(sheet.rows[header + 1 :], start=header + 2):
        if len(row) > state and _count(row[state]) < np.inf:
            if len(row) < width:
                problem = f"the row ends after {len(row)} of {width} columns: the file is truncated"
                raise InputError(sheet.label, problem, FETCH_AGAIN, f"row {number}")
            numbers.append(number)
            rows.append(row)
        elif len(row) > persons and _count(row[partner]) < np.inf:
            if cell_text(row[state]) or sheet.delimiter:
                problem = f"{row[state]!r} is not a state code"
                raise InputError(sheet.label, problem, "Correct it", f"row {number}")
            numbers.append(number)  # A blank code gets an unused one: it is mended or refused.
            rows.append([*row[:state], 99, *row[state + 1 :]])
    if not rows:
        raise InputError(sheet.label, "there are no rows under the header", FETCH_AGAIN)
    cells = [[0] * len(rows) if i is None else list(map(itemgetter(i), rows)) for i in columns]
    if columns[1] is None:  # Since 2013-14 a state has two rows 97, told apart by their labels.
        cells[3] = [int("same state" in " ".join(map(str, row)).casefold()) for row in rows]
    return _page(sheet.label, view, bool(sheet.delimiter), numbers, cells)


def _page(
    label: str, view: View, is_text: bool, numbers: list[int], cells: Sequence[Sequence[Cell]]
) -> Page:
    values = [_counts(column, label, numbers) for column in cells]
    codes = np.array(values[:4])
    if (bad := ~(codes < [[100], [1000], [100], [1000]]).all(axis=0)).any():
        place = f"row {numbers[bad.argmax()]}"
        raise InputError(label, "a FIPS code is missing or too long", "Correct it", place)
    area, partner = (1000 * codes[::2] + codes[1::2]).astype(np.int64)
    partner = np.where(partner == NON_MIGRANTS, area, partner)
    return Page(label, view, is_text, np.array(numbers), area, partner, values[4], values[5])


def _counts(column: Sequence[Cell], label: str, numbers: list[int]) -> NDArray[np.float64]:
    values = np.fromiter(map(_count, column), float, len(column))
    if (bad := np.isinf(values)).any():
        problem = f"{column[bad.argmax()]!r} is not a count"
        remedy = "Correct it, or mark a suppressed cell with d"
        raise InputError(label, problem, remedy, f"row {numbers[bad.argmax()]}")
    return values


@lru_cache(maxsize=2**17)
def _count(cell: Cell) -> float:
    """A whole number however spelled, NaN if suppressed, and infinity if it is neither.

    Counts have no fractions, so no spelling is ambiguous.
    """
    if isinstance(cell, int | float):
        return np.nan if cell == -1 else cell if cell >= 0 and cell % 1 == 0 else np.inf
    text = cell_text(cell).strip("=\"'").casefold().replace("−", "-")
    if text.isdecimal():
        return float(text)
    if text.removesuffix(".0") in _SUPPRESSED:
        return np.nan
    found = _COUNT.fullmatch(text)
    return float(re.sub(r"\D", "", found[1])) if found else np.inf


def _dat_rows(text: str, label: str) -> tuple[list[int], list[Sequence[Cell]]]:
    """The national fixed-width files of 2004-2011."""
    numbers: list[int] = []
    rows: list[Sequence[Cell]] = []
    for number, line in enumerate(text.split("\n"), start=1):
        if line.strip():
            if len(line) < 82 or not _DAT.match(line):
                raise _bad_line(label, number)
            numbers.append(number)
            rows.append((*line[:13].split(), line[50:59], line[59:70]))
    return numbers, rows


def _indented_rows(text: str, label: str) -> tuple[list[int], list[Sequence[Cell]]]:
    """1990-92: a county's total, its indented flows and remainders, and its non-migrants."""
    numbers: list[int] = []
    rows: list[Sequence[Cell]] = []
    area: tuple[str, str] | None = None
    for number, line in enumerate(text.split("\n"), start=1):
        if not line.strip():
            continue
        indent = len(line) - len(line.lstrip())
        partner: tuple[Cell, Cell] | None = None
        if indent == 0 and area is None:
            area, partner = (line[:2], line[3:6]), (0, 1)
        elif indent == 2:
            partner = line[2:4], line[5:8]
        elif indent == 6:
            partner = divmod(NON_MIGRANTS, 1000)
        elif indent == 3:
            name = line[3:].casefold()
            codes = (code for start, code in TEXT_LABELS.items() if name.startswith(start))
            partner = next((divmod(code, 1000) for code in codes), None)
        if area is None or partner is None or len(line) < 63:
            raise _bad_line(label, number)
        numbers.append(number)
        rows.append((*area, *partner, line[36:46], line[53:63]))
        if indent == 6:
            area = None
    if area is not None:
        raise _bad_line(label, numbers[-1])
    return numbers, rows


def _bad_line(label: str, number: int) -> InputError:
    problem = "the line breaks the fixed-width layout: the file is truncated or edited"
    return InputError(label, problem, FETCH_AGAIN, f"line {number}")


def _view_from_name(member: Member) -> View:
    """The fixed-width layouts are the same for both views, so only their names tell."""
    stem = PurePosixPath(member.name).stem.casefold()
    if found := re.search(r"county(i)n|county(o)ut|(i)nflow|(o)utflow|\d{4}[a-z]{2}([io])\b", stem):
        return "inflow" if "i" in found.groups() else "outflow"
    problem = "this layout does not say whether it holds inflows or outflows, nor does its name"
    remedy = "Keep the IRS's file name, or pass --view inflow or --view outflow"
    raise InputError(member.label, problem, remedy)
