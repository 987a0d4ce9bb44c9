"""The block of flows in a printed table: the cells whose row and column labels correspond."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.grids import Cell, cell_text
from spatialeq.sources.user import cells
from spatialeq.sources.user.cells import label_text
from spatialeq.sources.user.choices import parts_to_sum
from spatialeq.sources.user.direction import OTHER, is_role, is_turned, roles, said_by_axes
from spatialeq.sources.user.heads import HEADER_WITHIN, PLACE, column_name
from spatialeq.sources.user.labels import corresponding
from spatialeq.sources.user.locations import location_key, note_respelled
from spatialeq.sources.user.notes import listed, note
from spatialeq.sources.user.source import Page, Table
from spatialeq.sources.user.spans import labels_first
from spatialeq.sources.user.tables import note_others, refuse_repeats, selected

_EXTRA = re.compile(r"year|period|sector|industry|units?|name|code|id|fips|notes?|source")
_OF_PLACES = re.compile(f"({PLACE}|geography|bundesland)(_.*)?|.*residence.*")
_EDGE_NAMED = re.compile(r"(\w+)(?: \((?:in )?| in )(?:the )?(row|column)s?\b", re.I)
_NUMBER = re.compile(r"[-+]?[\d.,' \u00a0\u202f]*\d(e[-+]?\d+)?", re.I)


@dataclass(frozen=True)
class Block:
    """The numbers under their labels, as the file has them."""

    values: pd.DataFrame
    rows: list[int]
    """The file's number of each row."""
    turned: bool
    """Whether rows are destinations."""
    direction: str
    """A phrase on how that is known."""


@dataclass(frozen=True)
class Layout:
    """A page, the position of its row of labels, and that of its column of labels."""

    page: Page
    header: int
    side: int

    @property
    def width(self) -> int:
        return sum(bool(cell_text(c)) for c in self.page.rows[self.header][self.side + 1 :])


def find_layout(page: Page) -> Layout | None:
    """The first row whose labels also run down one of the first columns, or down the last.

    Labels are first compared as they are, and only then without their roles and marks.
    """
    found = _find_layout(page, as_they_are=True) or _find_layout(page, as_they_are=False)
    if not found and (moved := _find_layout(labels_first(page), as_they_are=True, fewest=2)):
        return replace(moved, page=labels_first(page.whole())) if moved.side == 0 else None
    return found


def _find_layout(page: Page, as_they_are: bool, fewest: int = 1) -> Layout | None:
    rows = page.rows[:HEADER_WITHIN]
    sides = [[label_text(row[i]) if i < len(row) else "" for row in rows] for i in range(12)]
    # Past the fourth column, numbers are flows and not codes.
    sides[4:] = [["" if _NUMBER.fullmatch(x) else x for x in side] for side in sides[4:]]
    if not as_they_are:  # Footnotes would outnumber the words that a few labels share.
        counted = [_has_number(row[1:20]) for row in rows]
        sides = [[x * is_data for x, is_data in zip(side, counted, strict=True)] for side in sides]
    widest = 2
    for header, row in enumerate(rows[: 1 if page.frame is not None else 40]):
        labels, shared = list(map(label_text, row)), {}
        if 2 < widest >= len(set(labels) - {""}):
            continue  # Titles and spanning heads are narrower than the labels under them.
        widest = max(widest, len(set(labels) - {""}))
        if not as_they_are and _is_numbers(row[4:] or row[1:]):
            continue
        for side, column in enumerate(sides):
            if not any(column[header + 1 :]):
                continue
            edges: list[Iterable[str]] = [column[header + 1 :], labels[side + 1 :]]
            if not as_they_are:
                edges = [edge.places.values() for edge in corresponding(*edges)]
            down, top = (set(map(_key, edge)) - {""} for edge in edges)
            least = 2 if not as_they_are or any(map(_NUMBER.fullmatch, top)) else fewest
            if len(top) > 1 and len(top & down) >= max(least, min(len(top), len(down)) / 2):
                shared[side] = len(top & down)
        if shared:
            side = max(shared, key=lambda side: shared[side])
            # A symmetric matrix without labels has its first row down its side too.
            return None if _is_numbers(row) and cell_text(row[side]) else Layout(page, header, side)
    return None


def lacks_labels(page: Page) -> bool:
    """Whether this is a block of numbers, with labels along one edge at most."""
    rows = [row for row in page.rows[:HEADER_WITHIN] if any(map(cell_text, row))]
    return len(rows) > 1 and (
        all(map(_is_numbers, rows[1:])) or all(_is_numbers(row[1:]) for row in rows)
    )


def read_square(table: Table, layout: Layout) -> Block:
    """The block of numbers. The rows and columns around it are listed in a note."""
    page, side = layout.page, layout.side
    head = [label_text(cell) for cell in page.rows[layout.header]]
    head[:side] = [text or f"column {i + 1}" for i, text in enumerate(head[:side])]
    around = _rows_around(layout)
    labelled = [i for i in range(side + 1, len(head)) if head[i]]
    inside = [[] if number in around else row for number, row in enumerate(page.rows, start=1)]
    below = inside[layout.header + 1 :]
    first, second = [*[row for row in below[:HEADER_WITHIN] if any(row[side + 1 :])], [], []][:2]
    down = {_key(row[side]) for row in below if side < len(row)}
    for number, row in around.items():
        if len({*map(_key, row[side + 1 :])} & down - {*map(_key, head), ""}) > 1:
            remedy = "Put the blocks side by side, with one row for each place"
            raise InputError(page.label, "it goes on with other columns", remedy, f"row {number}")
    asked = set(map(column_name, [*table.sum_over, *table.select]))

    def is_extra(i: int) -> bool:
        words = i < len(first) and re.match(r"[^\W\d]{3}", cell_text(first[i]))
        if i < len(second) and _NUMBER.fullmatch(cell_text(second[i])):
            words = False  # One stray word does not make a column of text.
        is_named = _EXTRA.fullmatch(name := column_name(head[i])) or name in asked
        is_empty = i == side + 1 and not any(cell_text(x) for row in below for x in row[i : i + 1])
        return _key(head[i]) not in down and bool(words or is_named or is_empty)

    unlabelled = [i for i in range(labelled[0], len(head)) if not head[i]]
    for i in unlabelled:
        if _has_number(cell for row in below for cell in row[i : i + 1]):
            problem, place = "a column of numbers has no label", f"column {i + 1}"
            raise InputError(page.label, problem, name_the_part(table), place)
    if flags := [i for i in unlabelled if any(any(row[i : i + 1]) for row in below)]:
        note_others([str(i + 1) for i in flags], page.label)
        inside[layout.header] = [text or "flag" for text in head[: max(flags + labelled) + 1]]
    extra = [*range(side), *filter(is_extra, labelled)]
    across = [i for i in labelled if i not in extra]
    if not across:
        raise InputError(page.label, "no column holds flows", "Give a column to each location")
    rows = cells.body(replace(page, rows=inside), layout.header, set(across))
    rows = rows.drop(list(around), errors="ignore")
    for i in range(side):  # A year or a sex is often printed once, beside its first row.
        rows[i] = cells.filled_down(rows[i])
    for i in range(side + 1, across[0]):  # So is a place, beside its years or sexes.
        is_part = cells.labels(rows[i]).ne("")
        rows[side] = cells.filled_down(rows[side]).where(is_part, cells.labels(rows[side]))
    rows = selected(table, rows, head)

    origins, top = cells.labels(rows[side]).astype("str"), [head[i] for i in across]
    known = set(origins)
    top = [x[1:] if re.fullmatch(r"X\d.*", x) and x not in known else x for x in top]  # R's X1001
    for name in pd.Index(top)[pd.Index(top).duplicated()]:
        place = f"row {layout.header + 1}"
        raise InputError(page.label, f"column {name!r} is repeated", name_the_part(table), place)
    others = pd.DataFrame({head[i]: rows[i] for i in extra}, rows.index)
    if not table.sum_over:
        refuse_repeats(origins.to_frame("origin"), ["origin"], page.label, others, table)
    columns = {label: rows[i] for label, i in zip(top, across, strict=True)}
    numbers = cells.numbers(page, columns, flows=True)
    values = pd.DataFrame(numbers.T, rows.index, top, copy=False)
    if table.sum_over:
        parts = parts_to_sum(table, others, values, origins.to_frame())
        whole, others = parts.assign(origin=origins), others.drop(columns=list(parts))
        refuse_repeats(whole, list(whole), page.label, others, table)
        values = values.groupby(origins, sort=False).sum(skipna=False)
        origins = origins.drop_duplicates()

    edges = corresponding(origins, top)
    left_of_labels = rows.iloc[:HEADER_WITHIN, :side].to_numpy().ravel()
    said = said_by_axes(edges[0].added, edges[1].added)  # Labels leave less doubt than a corner.
    said = said or ([] if table.rows else _said_of_rows(table, layout, around, left_of_labels))
    note_respelled(edges[0].places | edges[1].places, page.label)
    if left := [f"{n} ({text[:30]!r})" for n, row in around.items() if (text := _prose(row))]:
        note(page.label, f"left out the row{'s' * (len(left) > 1)} {listed(left, 4)}")
    note_others([name for name in others if not any(roles([name]))], page.label)
    values.index = pd.Index([edges[0].places.get(label, label) for label in origins])
    values.columns = pd.Index([edges[1].places[label] for label in top])
    beside = (_prose(row[: side + 1]) for row in page.rows[: layout.header + 1][:-4:-1])
    return Block(values, list(origins.index), *is_turned(table, said, max(beside, key=bool)))


def name_the_part(table: Table) -> str:
    """The remedy for a table in which places may span several columns."""
    option = table.advice("columns", "HEAD", "value")
    several = f"If each place has several columns, such as years, name one with {option}"
    return f"{several}. Of whole tables side by side, keep one"


def axes_turned(rows: object, columns: object, label: str) -> bool:
    """Whether the names of a frame's index and columns say that its rows are destinations."""
    if len(said := set(said_by_axes(rows, columns))) > 1:
        problem = "its heads disagree on whether the rows are origins or destinations"
        raise InputError(label, problem, "Name its axes origin and destination")
    return "destination" in said


def _rows_around(layout: Layout) -> dict[int, list[Cell]]:
    """By number, the rows under the labels that hold codes, units, headings or footnotes."""
    side, rows = layout.side, layout.page.rows
    top = set(map(_key, rows[layout.header][side + 1 :])) - {""}
    around, begun = {}, False
    for number, row in enumerate(rows[layout.header + 1 :], start=layout.header + 2):
        label = _key(row[side]) if side < len(row) else ""
        if label in top or ((label or begun) and _has_number(row[side + 1 :])):
            begun = True
        elif any(map(cell_text, row)):
            around[number] = row
    return around


def _prose(row: list[Cell]) -> str:
    """A row's text, unless it only names an end of the flows."""
    text = " ".join(filter(None, map(cell_text, row)))
    return "" if is_role(text) else text


def _said_of_rows(
    table: Table, layout: Layout, around: dict[int, list[Cell]], left: Iterable[Cell]
) -> list[str]:
    """What the corner, a head that spans the top and one down the side make of the rows."""
    rows, header, side = layout.page.rows, layout.header, layout.side
    below = around.get(header + 2, [])  # A row of codes, or pandas's name of its index.
    under = list(roles(below[: side + 1]))
    corner = "/".join(map(cell_text, rows[header][: side + 1])).casefold()
    # A diagonal may split the corner, and then it is open which line is for the rows.
    is_split = re.fullmatch(r"[^/\\|]+\n[^/\\|]+", corner.strip("/"))
    said = list(roles([corner]))[: 2 if is_split else 1]
    of_columns = re.match(r"((?!row).)*(column|→$|->$)", corner)
    name = column_name(_prose(below))
    # A name for the rows stands alone, where the heading of a section has others like it.
    is_alone = sum(column_name(_prose(x))[:5] == name[:5] for x in around.values()) == 1
    if under or of_columns or (is_alone and _OF_PLACES.fullmatch(name)):
        said = [OTHER[role] for role in said]
    elif said and name and not _prose(below[side + 1 :]):
        doubt = f"took {_prose(below)!r} for a heading, and its corner for the rows"
        note(table, f"{doubt}. If not, turn it with {table.advice('rows', OTHER[said[0]] + 's')}")
    said += [*under, *roles(cell for cell in left if is_role(cell))]
    for row in [*rows[:header], *around.values()]:  # As in "by destination (rows) and origin".
        for end, edge in _EDGE_NAMED.findall(_prose(row)):
            said += [x if edge.lower() == "row" else OTHER[x] for x in roles([end])]
    for row in rows[max(header - 2, 0) : header]:
        said += roles(cell for cell in row[: side + 1] if is_role(cell))
        spanning = [cell for cell in row[side + 1 :] if len(cell_text(cell).split()) <= 6]
        said += [OTHER[role] for role in roles(spanning)]
    return said


def _has_number(row: Iterable[Cell]) -> bool:
    return any(_NUMBER.fullmatch(cell_text(cell)) for cell in row)


def _is_numbers(row: Iterable[Cell]) -> bool:
    return all(_NUMBER.fullmatch(text) for cell in row if (text := cell_text(cell)))


def _key(cell: Cell) -> str:
    return location_key(re.sub(r"^X(?=\d)", "", label_text(cell)))
