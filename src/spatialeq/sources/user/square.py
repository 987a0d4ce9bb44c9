"""Flows with one kind of location down the side, and the other along the top."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.grids import Cell, cell_text
from spatialeq.sources.user import cells
from spatialeq.sources.user.cells import label_text
from spatialeq.sources.user.heads import HEADER_WITHIN, USUAL, column_name
from spatialeq.sources.user.locations import location_key
from spatialeq.sources.user.source import Page, Table
from spatialeq.sources.user.tables import note_others, refuse_repeats, selected

_ROLES = {
    "origin": "origins?|orig|exporters?|exporting|senders?|sending|sellers?|previous|ago",
    "destination": "destinations?|dest|importers?|importing|receivers?|receiving|buyers?|current",
}
_PREPOSITIONS = {"from": "origin", "to": "destination"}
_OTHER = {"origin": "destination", "destination": "origin"}
_EXTRA = re.compile(r"year|period|sector|industry|units?|name|code|id|fips|notes?|source")
_NUMBER = re.compile(r"[-+]?[\d.,' ]*\d(e[-+]?\d+)?", re.I)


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
    """The first row whose labels also run down one of the first columns."""
    rows = page.rows[:HEADER_WITHIN]
    sides = [[_key(row[i]) if i < len(row) else "" for row in rows] for i in range(4)]
    widest = 2
    for header, row in enumerate(rows[: 1 if page.frame is not None else 40]):
        keys, shared = [_key(cell) for cell in row], {}
        if 2 < widest >= len(set(keys) - {""}):
            continue  # Titles and spanning heads are narrower than the labels under them.
        widest = max(widest, len(set(keys) - {""}))
        for side, column in enumerate(sides):
            top, down = set(keys[side + 1 :]) - {""}, set(column[header + 1 :]) - {""}
            least = 2 if any(map(_NUMBER.fullmatch, top)) else 1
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


def read_square(table: Table, layout: Layout) -> tuple[pd.DataFrame, list[int], bool]:
    """The numbers under their labels, each row's number, and whether rows are destinations."""
    page, side = layout.page, layout.side
    head = [label_text(cell) for cell in page.rows[layout.header]]
    first = next((row for row in page.rows[layout.header + 1 :] if any(row[side + 1 :])), [])
    down = {_key(row[side]) for row in page.rows[layout.header + 1 :] if side < len(row)}

    def is_extra(i: int) -> bool:
        words = i < len(first) and re.match(r"[^\W\d]{3}", cell_text(first[i]))
        return _key(head[i]) not in down and bool(words or _EXTRA.fullmatch(column_name(head[i])))

    extra = [i for i in range(len(head)) if head[i] and (i < side or (i > side and is_extra(i)))]
    across = [i for i in range(side + 1, len(head)) if head[i] and i not in extra]
    rows = selected(table, cells.body(page, layout.header, set(across)), head)
    under = []
    if len(rows) > 1 and not any(cell_text(c) for c in rows.iloc[0, side + 1 :].dropna()):
        under = list(
            _roles(rows.iloc[0, : side + 1])
        )  # pandas names its index in a row of its own.
        rows = rows.iloc[1:] if under else rows
    turned = _is_turned(layout, under, rows.iloc[:, :side].head(HEADER_WITHIN).to_numpy().ravel())

    origins = cells.labels(rows[side]).astype("str")
    others = pd.DataFrame({head[i]: rows[i] for i in extra}, rows.index)
    refuse_repeats(origins.to_frame("origin"), ["origin"], page.label, others, table)
    if not across:
        raise InputError(page.label, "no column holds flows", "Give a column to each location")
    top, known = [head[i] for i in across], set(origins)
    top = [x[1:] if re.fullmatch(r"X\d.*", x) and x not in known else x for x in top]  # R's X1001
    for name in pd.Index(top)[pd.Index(top).duplicated()]:
        place = f"row {layout.header + 1}"
        raise InputError(page.label, f"column {name!r} is repeated", "Keep one", place)
    values = cells.numbers(page, dict(zip(top, (rows[i] for i in across), strict=True)), True)
    note_others([name for name in others if not any(_roles([name]))], page.label)
    return pd.DataFrame(values.T, origins.to_list(), top, copy=False), list(rows.index), turned


def axes_turned(rows: object, columns: object, label: str) -> bool:
    """Whether the names of a frame's index and columns say that its rows are destinations."""
    if rows == columns:  # One index serves both axes.
        return False
    said = [*list(_roles([rows]))[:1], *(_OTHER[role] for role in _roles([columns]))]
    return _agreed(said, label)


def _is_turned(layout: Layout, under: list[str], left: Iterable[Cell]) -> bool:
    """Gathers what the corner, a head that spans the top and one down the side say of the rows."""
    rows, header, side = layout.page.rows, layout.header, layout.side
    corner = "/".join(map(cell_text, rows[header][: side + 1])).casefold()
    said = list(_roles([corner]))[:1]
    of_columns = re.match(r"((?!row).)*(column|→$|->$)", corner)
    if under or of_columns:
        said = [_OTHER[role] for role in said]
    said += [*under, *_roles(cell for cell in left if _is_head(cell))]
    for row in rows[max(header - 2, 0) : header]:
        said += _roles(cell for cell in row[: side + 1] if _is_head(cell))
        spanning = [cell for cell in row[side + 1 :] if len(cell_text(cell).split()) <= 5]
        said += [_OTHER[role] for role in _roles(spanning)]
    return _agreed(said, layout.page.label)


def _agreed(said: list[str], label: str) -> bool:
    if len(set(said)) > 1:
        problem = "its heads disagree on whether the rows are origins or destinations"
        raise InputError(label, problem, "Write just one of the two words, in its corner")
    return "destination" in said


def _roles(heads: Iterable[Cell]) -> Iterator[str]:
    """The ends of a flow that these cells name, in their order."""
    for part in (part for cell in heads for part in re.split(r"[/\\|]", cell_text(cell))):
        text = column_name(part)
        if whole := [role for role in _ROLES if re.fullmatch(USUAL[role], text)]:
            yield whole[0]
            continue
        words = re.findall(r"[^\W_]+", text)
        named = [role for word in words for role in _ROLES if re.fullmatch(_ROLES[role], word)]
        dated = any(word.isdecimal() for word in words)
        yield from named or [_PREPOSITIONS[w] for w in words if w in _PREPOSITIONS and not dated]


def _is_head(cell: Cell) -> bool:
    text = column_name(cell)
    return len(text) > 1 and any(re.fullmatch(USUAL[role], text) for role in _ROLES)


def _is_numbers(row: Iterable[Cell]) -> bool:
    return all(_NUMBER.fullmatch(text) for cell in row if (text := cell_text(cell)))


def _key(cell: Cell) -> str:
    return location_key(re.sub(r"^X(?=\d)", "", label_text(cell)))
