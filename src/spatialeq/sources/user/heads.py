"""The names that people give to columns, and the row that holds them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import zip_longest

from spatialeq.errors import InputError
from spatialeq.sources.opening.grids import Cell, cell_text
from spatialeq.sources.user.notes import listed
from spatialeq.sources.user.source import Page, Table

HEADER_WITHIN = 200
"""A header is looked for in this many rows."""
PLACE = "location|region|place|state|county|city|metro|msa|cbsa|country|province|area|zone"
_CODE = "name|code|id|fips|geoid|iso|iso3"


def _end(words: str, letter: str) -> str:
    kind = f"(?:{PLACE}|{_CODE})"
    spelled = rf"(?:{kind}_(?:of_)?)?(?:{words})(?:_?{kind}){{0,2}}"
    return rf"{spelled}|{letter}|{kind}_{letter}|{letter}_{kind}"


USUAL = {
    "origin": _end("origins?|orig|exporters?|from|source|sender|seller|previous_residence", "o"),
    "destination": _end(
        "destinations?|dest|importers?|to|target|receiver|buyer|current_residence", "d"
    ),
    "value": "values|(?:trade|migration)(?:_?(?:flow|value)s?)?|flows?|persons|people|migrants"
    "|obs_value|movers|count|n|number|freq|amount|sales|exports|imports|shipments",
    "location": f"(?:{PLACE})(?:_?(?:{_CODE}))?|{_CODE}",
    "city": f"(?:{PLACE})(?:_?(?:{_CODE}))?|{_CODE}",
    "country": "country_?(?:name|code)|nation|iso|iso3",
    "year": "yr",
    "lat": "latitude",
    "lon": "longitude|long|lng",
    "population": "pop",
    "wage": "wages",
    "employment": "emp|jobs",
    "arrivals": "inflows?|in_?migrants|in_?migration",
    "departures": "outflows?|out_?migrants|out_?migration",
    "amenity": "amenities",
}
"""For each of our names, a pattern of the other heads that stand for it."""
_SUBHEAD = re.compile(rf"|{_CODE}|label")


def column_name(cell: Cell) -> str:
    """A header cell without its case, quotes and spacing."""
    return re.sub(r"[\s_-]+", "_", cell_text(cell).strip("\"' ").casefold())


def candidates(
    head: Sequence[Cell], wanted: Sequence[str], given: Mapping[str, str], usual: bool = True
) -> dict[str, list[int]]:
    """Where each name could be: under the user's head, its own, or else a usual one."""
    spelled = {name: column_name(given.get(name, name)) for name in wanted}
    # A wide table's rows have thousands of numbers, which only a head like 2010 could match.
    is_dated = any(name[:1].isdigit() for name in spelled.values())
    cells = (x for x in enumerate(head) if is_dated or not str(x[1]).replace(".", "").isdigit())
    # R writes a point for a space.
    heads = {i: column_name(cell).replace(".", "_" if usual else ".") for i, cell in cells}
    found: dict[str, list[int]] = {}
    for name in wanted:
        if name not in given and spelled[name] in {spelled.get(other) for other in given}:
            continue
        own = spelled[name].replace(".", "_") if usual else spelled[name]
        at = [i for i, text in heads.items() if text == own and text]
        if usual and not at and name in USUAL and name not in given:
            pattern, taken = re.compile(USUAL[name]), set(spelled.values())
            at = [i for i, text in heads.items() if pattern.fullmatch(text) and text not in taken]
        if at:
            found[name] = at
    return found


def best_header(
    page: Page, required: Sequence[str], given: Mapping[str, str], usual: bool = True
) -> tuple[int, Page, int]:
    """How many `required` names the best row holds, the page, and that row's position.

    A header may span two rows. In the page that is returned, the lower of them holds the whole.
    """
    best = 0, page, 0
    typed = page.frame is not None
    for position, row in enumerate(page.rows[: 1 if typed else HEADER_WITHIN]):
        below = page.rows[position + 1] if position + 1 < len(page.rows) and not typed else []
        found = candidates(row, required, given, usual)
        if usual and found and len(found) < len(required) and _is_text(below):
            joined = [_joined(row, below, i, found) for i in range(max(len(row), len(below)))]
            if len(candidates(joined, required, given)) == len(required):
                return len(required), _with_head(page, position + 1, joined), position + 1
        if len(found) == len(required):
            if usual and _is_subhead(below, row, found):
                pairs = zip_longest(row, below, fillvalue="")
                joined = [upper if cell_text(upper) else lower for upper, lower in pairs]
                return len(found), _with_head(page, position + 1, joined), position + 1
            return len(found), page, position
        if len(found) > best[0]:
            best = len(found), page, position
    return best


def _is_text(row: Sequence[Cell]) -> bool:
    return any(map(cell_text, row)) and not any(re.match(r"[-+.]?\d", cell_text(c)) for c in row)


def _is_subhead(row: Sequence[Cell], head: Sequence[Cell], found: Mapping[str, list[int]]) -> bool:
    """Whether a row only qualifies the heads above it, with units or words such as "code"."""
    first = next(iter(found.values()))[0]
    if not _is_text(row) or first >= len(row):
        return False
    repeats = [i < len(row) and row[i] == head[i] for at in found.values() for i in at]
    return bool(_SUBHEAD.fullmatch(column_name(row[first]))) or 1 < sum(repeats) < len(repeats)


def _joined(
    upper: Sequence[Cell], lower: Sequence[Cell], i: int, found: Mapping[str, list[int]]
) -> Cell:
    above, below = (row[i] if i < len(row) else "" for row in (upper, lower))
    is_unit = cell_text(below)[:1] in "(["
    return above if is_unit or any(i in at for at in found.values()) else below


def _with_head(page: Page, position: int, head: list[Cell]) -> Page:
    return replace(page, rows=[*page.rows[:position], head, *page.rows[position + 1 :]])


def positions(
    table: Table, page: Page, header: int, wanted: Sequence[str], usual: bool
) -> dict[str, int]:
    """The one position of each wanted column that the header has."""
    head, place = page.rows[header], f"row {header + 1}"
    found = candidates(head, wanted, table.columns, usual)
    for name, given in table.columns.items():
        if name not in wanted:
            remedy = f"Map any of {listed(wanted, 20)}"
            raise InputError(table, f"no column {name!r} is read", remedy)
        if given and name not in found:
            problem = f"there is no column {given!r} among {listed(map(cell_text, head), 12)}"
            raise InputError(page.label, problem, "Check its spelling", place)
    for name, at in found.items():
        heads = [cell_text(head[i]) for i in at]
        if len(set(map(column_name, heads))) < len(at):
            raise InputError(page.label, f"column {heads[-1]!r} is repeated", "Keep one", place)
        if len(at) > 1:
            remedy = f"Say which, as in {table.advice('columns', heads[0], name)}"
            raise InputError(page.label, f"{listed(heads)} could each be {name}", remedy, place)
    return {name: at[0] for name, at in found.items()}


def resembles(head: str, name: str) -> bool:
    """Whether a head looks like a slip for `name`, or like `name` with a unit or a date."""
    text = column_name(head)
    letters = re.sub(r"[\W\d_]+", "_", text).strip("_")
    similar = SequenceMatcher(None, letters, name).ratio() >= 0.8 or sorted(text) == sorted(name)
    shortened = len(letters) >= 4 and name.startswith(letters) and "_" not in name
    return similar or shortened or f"_{name}_" in f"_{letters}_"
