"""The cells under a header, and their reading as labels or as numbers."""

import datetime
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spatialeq.errors import InputError
from spatialeq.sources.opening import columnar
from spatialeq.sources.opening.grids import Cell, Grid, cell_text
from spatialeq.sources.opening.numbers import parse_numbers
from spatialeq.sources.user.notes import note
from spatialeq.sources.user.source import Page

_FOOTNOTE = re.compile(r"#|___|(source|(foot)?note|data source)s?\b", re.I)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_DASH = re.compile(r"\s*[-–—−－]+\s*")
_SIGN = re.compile(r"\W+|\s*(x|[(\[][a-z][)\]])\s*", re.I)


def label_text(cell: Cell) -> str:
    text = cell_text(cell)
    if guarded := re.fullmatch(r'="(.*)"|(\d+)\.0', text):  # ="01001", or a code made a float
        text = guarded[1] or guarded[2] or ""
    return unicodedata.normalize("NFC", text.replace("\u00a0", " "))


def body_rows(sheet: Grid, header: int, lenient: bool = False) -> dict[int, list[Cell]]:
    """The rows under a header, by row number, without empty rows, footnotes or repeated headers."""
    head = sheet.rows[header]
    width = max(i for i, cell in enumerate(head) if cell_text(cell)) + 1
    body: dict[int, list[Cell]] = {}
    after_gap = in_notes = False
    for number, row in enumerate(sheet.rows[header + 1 :], start=header + 2):
        filled = [cell for cell in row if cell != "" and cell_text(cell)]
        if not filled:
            after_gap = bool(body)
            continue
        is_prose = len(filled) == 1 < width and isinstance(filled[0], str)
        is_apart = after_gap or in_notes
        is_note = is_prose and (_FOOTNOTE.match(filled[0]) or (is_apart and " " in filled[0]))
        if in_notes and len(filled) < width and len(cell_text(filled[-1]).split()) > 2:
            continue  # A footnote with its number in a cell of its own.
        in_notes = bool(body and is_note)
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


def body(page: Page, header: int, numeric: Collection[int], lenient: bool = False) -> pd.DataFrame:
    """`body_rows` of any page, with a column for each position. It knows the `numeric` ones."""
    if page.frame is not None:
        rows = page.frame.iloc[header:]
    elif page.text is not None and not lenient:
        rows = _large_body(page, page.text, header, numeric)
    else:
        cells = body_rows(page, header, lenient)
        rows = pd.DataFrame(list(cells.values()), list(cells), dtype=object)
    if rows.empty:
        raise InputError(page.label, "there are no rows under the header", "Add the data")
    return rows.rename_axis("row")


def _large_body(page: Page, text: bytes, header: int, numeric: Collection[int]) -> pd.DataFrame:
    def is_note(line: str) -> bool:
        return bool(_FOOTNOTE.match(line.lstrip('" ')))

    head = page.rows[header]
    rows = columnar.read_text(
        text, page.label, page.delimiter, header + 1, len(head), numeric, is_note
    )
    # Only a row that lacks its last number, or repeats its head, can be other than data.
    last = max(numeric, default=0)
    odd = rows[rows[last].isin(["", str(head[last])])]
    rest = odd.iloc[:, 1:].eq("").all(axis=1)
    first = odd[0][rest].astype(str)
    notes = first.index[np.array([not cell or is_note(cell) for cell in first], bool)]
    idle = notes.union(odd.index[odd[last].ne("").to_numpy(bool)])
    return rows[~rows.index.isin(idle)] if len(idle) else rows


def labels(column: pd.Series) -> pd.Series:
    """A column as categories of text. A missing cell is the empty string."""
    codes, distinct = pd.factorize(column)
    texts = [*map(label_text, distinct), *[""] * bool((codes < 0).any())]
    merged, names = pd.factorize(np.array(texts, object))
    return pd.Series(pd.Categorical.from_codes(merged.astype(np.int32)[codes], names), column.index)


def filled_down(column: pd.Series) -> pd.Series:
    """A column of labels, in which a blank cell repeats the one above it."""
    return labels(column).astype("str").replace("", None).ffill().fillna("")


def years(column: pd.Series) -> pd.Series:
    """A column of years, of which some may be dates. A span such as 2011/12 is its first year."""

    def year(cell: Cell) -> Cell:
        if isinstance(cell, datetime.date):
            return "" if pd.isna(cell) else cell.year
        if not (isinstance(cell, str) and (start := re.fullmatch(r"(\d{4})(\D.*)", cell))):
            return cell
        following = int(start[1]) + 1
        rest = rf"-\d\d-\d\d([ T][0:]+)?|JJ00|[-–/]({following}|{following % 100:02d})"
        return start[1] if re.fullmatch(rest, start[2]) else cell

    return column if pd.api.types.is_numeric_dtype(column) else column.astype(object).map(year)


def numbers(
    page: Page, columns: Mapping[str, pd.Series], flows: bool = False
) -> NDArray[np.float64]:
    """A row of numbers for each column.

    If they are all `flows`, they may have the signs that offices print: a dash is nil, and any
    other sign, such as x or [c], is a blank.
    """
    series, names = list(columns.values()), list(columns)
    if not series:
        return np.empty((0, 0))
    if all(column.dtype.kind in "iuf" for column in series):
        values = np.array([column.to_numpy(float, na_value=np.nan) for column in series])
        if not np.isinf(values).any():
            return values
    is_large = (
        page.text is not None
        and not page.decimal
        and all(isinstance(c.dtype, pd.ArrowDtype) for c in series)
    )
    if is_large and (plain := columnar.plain_numbers(series, page.delimiter)) is not None:
        return plain
    cells = np.stack([column.to_numpy(object) for column in series], axis=1).ravel()
    cells[pd.isna(cells)] = ""
    codes, distinct = pd.factorize(cells)

    def place(i: int) -> str:
        row, column = divmod(int(np.argmax(codes == i)), len(series))
        return f"row {series[0].index[row]}, column {names[column]}"

    found = list(distinct)
    if flows:
        if dashes := [i for i, cell in enumerate(found) if _DASH.fullmatch(str(cell))]:
            note(page.label, f"read {np.isin(codes, dashes).sum():,} dashes as no flow")
        found = [_without_sign(cell) for cell in found]
    values = parse_numbers(found, page, place)
    by_column = codes.reshape(-1, len(series)).T
    for group in () if page.decimal else [codes] if flows else by_column:
        if (doubtful := _may_be_grouped(found, values, np.unique(group))) is not None:
            cell = cell_text(found[doubtful])
            problem = f"{cell!r} is ambiguous beside whole numbers: its mark may group thousands"
            remedy = f"Write {re.sub('[.,]', '', cell)} if it does, or {cell}0 if it is decimal"
            remedy = f"{page.name_decimal}. {remedy}" if page.name_decimal else remedy
            raise InputError(page.label, problem, remedy, place(doubtful))
    return values[by_column]


def _without_sign(cell: Cell) -> Cell:
    if isinstance(cell, str) and _SIGN.fullmatch(cell):
        return "0" if _DASH.fullmatch(cell) else ""
    return cell


def _may_be_grouped(
    cells: Sequence[Cell], values: NDArray[np.float64], group: NDArray[np.intp]
) -> int | None:
    """A cell like 3.720 that was read as a decimal, where all the others are like it or like 60."""
    marked, bare = [], False
    for i in group[np.isfinite(values[group]) & (values[group] != 0)]:
        text = cell_text(cells[i]) if isinstance(cells[i], str) else ""
        if _GROUPED.fullmatch(text) and abs(values[i]) < 1000:
            marked.append(int(i))
        elif values[i] % 1 == 0 and abs(values[i]) < 1000 and not re.search("[.,]", text):
            bare = True
        else:
            return None
    if not (marked and bare):
        return None
    # A writer that leaves 60 without decimals would not leave a zero at the end of 3.720.
    padded = [i for i in marked if cell_text(cells[i]).endswith("0")]
    texts = (cell_text(cell) for cell in cells if isinstance(cell, str))
    settled = any(re.search("[.,]", text) and not _GROUPED.fullmatch(text) for text in texts)
    return padded[0] if padded else None if settled else marked[0]
