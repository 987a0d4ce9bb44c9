"""Numbers as people write them: decimal points or commas, with or without grouped thousands."""

import math
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from spatialeq.errors import InputError
from spatialeq.sources.opening.grids import Cell, Grid, cell_text

MISSING = frozenset({"", ".", "..", "na", "n/a", "#n/a", "nan", "null", "#div/0!"})
_SPACES = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'’](?=\d{3}(?!\d))")


def _convention(decimal: str, thousands: str) -> Callable[[str], float | None]:
    whole = rf"[1-9]\d{{0,2}}(?:[{thousands}]\d{{2,3}})*[{thousands}]\d{{3}}|\d*"
    pattern = re.compile(rf"[+-]?(?=[{decimal}]?\d)(?:{whole})(?:[{decimal}]\d*)?(?:e[+-]?\d+)?")

    def parse(text: str) -> float | None:
        if not pattern.fullmatch(text):
            return None
        return float(text.replace(thousands, "").replace(decimal, "."))

    return parse


_POINT, _COMMA = _convention(".", ","), _convention(",", ".")


def parse_numbers(
    cells: Sequence[Cell], grid: Grid, place: Callable[[int], str]
) -> NDArray[np.float64]:
    """The values of all of a table's numeric cells, which settle the decimal mark together.

    A missing value is NaN. `place(i)` names the i-th cell in an error message.
    """
    values = np.full(len(cells), np.nan)
    marked: dict[int, tuple[float | None, float | None]] = {}
    for i, cell in enumerate(cells):
        is_digits = isinstance(cell, str) and cell.isdecimal()
        if (is_digits or type(cell) in (int, float)) and not math.isinf(value := float(cell)):
            values[i] = value
            continue
        if isinstance(cell, Decimal | np.integer | np.floating) and math.isfinite(cell):
            values[i] = float(cell)
            continue
        text = _SPACES.sub("", cell_text(cell)).replace("−", "-").lower()
        if text in MISSING:
            continue
        point, comma = _POINT(text), _COMMA(text)
        if grid.decimal:
            point = comma = comma if grid.decimal == "," else point
        if (point is None and comma is None) or math.isinf(point or comma or 0):
            remedy = "Write a plain number, without units or notes"
            raise InputError(grid.label, f"{cell!r} is not a number", remedy, place(i))
        if point == comma:
            values[i] = point
        else:
            marked[i] = point, comma
    if marked:
        choice = _choose(marked, cells, grid, place)
        values[list(marked)] = [both[choice] for both in marked.values()]
    return values


def parse_columns(
    grid: Grid, rows: Mapping[int, Sequence[Cell]], columns: Sequence[int]
) -> NDArray[np.float64]:
    """`parse_numbers` for some `columns` of `rows`, which are by row number, as a matrix."""
    numbers, width = list(rows), len(columns)

    def place(i: int) -> str:
        return f"row {numbers[i // width]}, column {columns[i % width] + 1}"

    cells = [row[column] for row in rows.values() for column in columns]
    return parse_numbers(cells, grid, place).reshape(len(rows), width)


def _choose(
    marked: dict[int, tuple[float | None, float | None]],
    cells: Sequence[Cell],
    grid: Grid,
    place: Callable[[int], str],
) -> int:
    """0 if the table has decimal points, 1 if it has decimal commas."""
    needs_comma = next((i for i, (point, _) in marked.items() if point is None), None)
    needs_point = next((i for i, (_, comma) in marked.items() if comma is None), None)
    if needs_comma is not None and needs_point is not None:
        problem = (
            f"{cells[needs_comma]!r} has a decimal comma, but {cells[needs_point]!r} "
            f"({place(needs_point)}) has a decimal point"
        )
        raise InputError(grid.label, problem, "Use one of them throughout", place(needs_comma))
    if needs_comma is not None or needs_point is not None:
        return int(needs_comma is not None)
    # Every mark has three digits after it. Only the habit of the file's delimiter can decide.
    first = next(iter(marked))
    marks = {"," if "," in str(cells[i]) else "." for i in marked}
    if grid.delimiter == "," or (marks == {"."} and grid.delimiter != ";"):
        return 0
    if marks == {","} and grid.delimiter == ";":
        message = f"{grid.label}, {place(first)}: read {cells[first]!r} with a decimal comma."
        warnings.warn(message, stacklevel=1)
        return 1
    problem = f"{cells[first]!r} is ambiguous: the mark may be decimal or may group thousands"
    remedy = grid.name_decimal or "Save the file with commas between columns, and no grouping"
    raise InputError(grid.label, problem, remedy, place(first))
