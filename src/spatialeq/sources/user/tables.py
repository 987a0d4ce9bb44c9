"""Tables as people save them. Every way of saving gives one result; ambiguity is an error."""

import re
import unicodedata
import warnings
from collections.abc import Collection, Sequence
from os import PathLike

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import single
from spatialeq.sources.opening.grids import Cell, Grid, cell_text, grids, is_stata, is_workbook
from spatialeq.sources.opening.numbers import parse_numbers
from spatialeq.sources.opening.text import encoding_of

HEADER_WITHIN = 200
"""A header is looked for in this many rows."""
_FOOTNOTE = re.compile(r"#|(source|note|data source)s?\b", re.I)


def read_user_table(
    path: str | PathLike[str],
    text: Sequence[str] = (),
    numbers: Sequence[str] = (),
    optional: Sequence[str] = (),
    key: Sequence[str] = (),
    ignore_others: bool = False,
    may_be_blank: Collection[str] = (),
) -> pd.DataFrame:
    """The named columns of a CSV, Excel or Stata file, indexed by the file's row numbers.

    `optional` columns may be absent; they hold numbers unless they are also in `text`. Rows must
    differ in their `key` columns. A blank cell is an error outside the columns `may_be_blank`,
    and so is a column not named here; `ignore_others` allows both, as agencies' tables need.
    """
    wanted = list(dict.fromkeys([*text, *numbers, *optional]))
    required = [name for name in wanted if name not in optional] or wanted[:1]
    sheet, header = find_header(open_table(path), required)
    columns = _columns(sheet, header, wanted, ignore_others)
    body = body_rows(sheet, header, lenient=ignore_others)
    rows = list(body)
    table = pd.DataFrame(index=pd.Index(rows, name="row"))
    numeric = [name for name in columns if name not in text]
    values = parse_numbers(
        [row[columns[name]] for row in body.values() for name in numeric],
        sheet,
        lambda i: f"row {rows[i // len(numeric)]}, column {numeric[i % len(numeric)]}",
    ).reshape(len(rows), len(numeric))
    for name, position in columns.items():
        if name in text:
            table[name] = [label_text(row[position]) for row in body.values()]
        else:
            table[name] = values[:, numeric.index(name)]
        blank = table[name].eq("") if name in text else table[name].isna()
        if blank.any() and not (ignore_others or name in may_be_blank):
            place = f"row {blank.idxmax()}, column {name}"
            raise InputError(sheet.label, "the value is missing", "Fill it in", place)
    refuse_repeats(table, key, sheet.label)
    return table


def open_table(path: str | PathLike[str]) -> list[Grid]:
    member = single(path)
    found = grids(member)
    if not (is_workbook(member) or is_stata(member) or "utf" in encoding_of(member.data)):
        message = (
            f"{path} is not Unicode: read as Windows-1252. Save it as UTF-8 if names look odd."
        )
        warnings.warn(message, stacklevel=1)
    return found


def column_name(cell: Cell) -> str:
    """A header cell without its case, quotes and spacing."""
    return re.sub(r"[\s_-]+", "_", cell_text(cell).strip("\"' ").casefold())


def label_text(cell: Cell) -> str:
    text = cell_text(cell)
    if guarded := re.fullmatch(r'="(.*)"|(\d+)\.0', text):  # ="01001", or a code made a float
        text = guarded[1] or guarded[2] or ""
    return unicodedata.normalize("NFC", text.replace("\u00a0", " "))


def find_header(sheets: Sequence[Grid], required: Sequence[str]) -> tuple[Grid, int]:
    """The one sheet, and the position of its first row, that holds all the `required` names."""
    names = {column_name(name) for name in required}
    best = [
        max(
            (
                (len(names & set(map(column_name, row))), -position)
                for position, row in enumerate(sheet.rows[:HEADER_WITHIN])
            ),
            default=(0, 0),
        )
        for sheet in sheets
    ]
    whole = [i for i, (hits, _) in enumerate(best) if hits == len(names)]
    if len(whole) > 1:
        problem = f"sheet {sheets[whole[1]].name} holds such a table too"
        raise InputError(sheets[whole[0]].label, problem, "Keep one of them")
    sheet, (hits, position) = max(zip(sheets, best, strict=True), key=lambda pair: pair[1])
    if not whole:
        remedy = f"Give the table a header with the columns {', '.join(required)}"
        if not hits:
            raise InputError(sheet.label, "no header was found", remedy)
        cells = sheet.rows[-position]
        absent = [name for name in required if column_name(name) not in map(column_name, cells)]
        problem = f"there is no column {absent[0]!r} among {', '.join(map(cell_text, cells[:12]))}"
        raise InputError(sheet.label, problem, remedy, f"row {1 - position}")
    return sheet, -position


def body_rows(sheet: Grid, header: int, lenient: bool = False) -> dict[int, list[Cell]]:
    """The rows under a header, by row number, without empty rows, footnotes or repeated headers."""
    head = sheet.rows[header]
    width = max(i for i, cell in enumerate(head) if cell_text(cell)) + 1
    body: dict[int, list[Cell]] = {}
    after_gap = False
    for number, row in enumerate(sheet.rows[header + 1 :], start=header + 2):
        filled = [cell for cell in row if cell != "" and cell_text(cell)]
        if not filled:
            after_gap = bool(body)
            continue
        is_prose = len(filled) == 1 < width and isinstance(filled[0], str)
        is_note = is_prose and (_FOOTNOTE.match(filled[0]) or (after_gap and " " in filled[0]))
        if is_note or row == head or (lenient and is_prose and len(row) >= width):
            continue
        if len(row) < width or any(map(cell_text, row[width:] if not lenient else ())):
            problem = f"the row has {len(row)} cells where the header has {width}"
            remedy = "Check for a truncated file, or for a delimiter inside an unquoted value"
            raise InputError(sheet.label, problem, remedy, f"row {number}")
        body[number], after_gap = row[:width], False
    if not body:
        raise InputError(sheet.label, "there are no rows under the header", "Add the data")
    return body


def refuse_repeats(table: pd.DataFrame, key: Sequence[str], label: str) -> None:
    if not key or not (repeated := table.duplicated(list(key))).any():
        return
    row = repeated.idxmax()
    values = table.loc[row, list(key)]
    first = table[list(key)].eq(values).all(axis=1).idxmax()
    problem = f"{', '.join(map(cell_text, values))} is repeated from row {first}"
    remedy = f"Keep one row for each {' and '.join(key)}"
    raise InputError(label, problem, remedy, f"row {row}")


def _columns(
    sheet: Grid, header: int, wanted: Sequence[str], ignore_others: bool
) -> dict[str, int]:
    """The position of each wanted column that the header has."""
    spelled = {column_name(name): name for name in wanted}
    found: dict[str, int] = {}
    place = f"row {header + 1}"
    for position, cell in enumerate(sheet.rows[header]):
        name = spelled.get(column_name(cell))
        if name in found:
            raise InputError(sheet.label, f"column {cell!r} is repeated", "Keep one", place)
        if name is not None:
            found[name] = position
        elif cell_text(cell) and not ignore_others:
            remedy = f"Remove or rename it; the columns are {', '.join(wanted)}"
            raise InputError(sheet.label, f"unknown column {cell_text(cell)!r}", remedy, place)
    return {name: found[name] for name in wanted if name in found}
