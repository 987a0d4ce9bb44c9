"""The attribute of a user's map that says which place each feature is."""

import re
import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.user.cells import label_text
from spatialeq.sources.user.heads import column_name
from spatialeq.sources.user.locations import are_states, key_among, state_of
from spatialeq.sources.user.notes import listed, note, summary
from spatialeq.sources.user.source import Table

_COUNTER = re.compile(r"(object|row|cartodb|ogc|feature)_?(f?id|number)(_\d)?|[fgo]id|index")


def join_features(
    table: Table, features: Sequence[Mapping[str, Any]], names: pd.Series
) -> tuple[str, list[Any]]:
    """The attribute to join on, and by it each feature's location or None.

    `names` is indexed by location. The attribute is the one that the user gave for `location`, or
    else the one that holds the most codes or names. One that counts the rows is the last resort.
    """
    heads = dict.fromkeys(head for each in features for head in each)
    cells = {head: [label_text(each.get(head, "")) for each in features] for head in heads}
    tried, given = _attributes(table, list(cells)), bool(table.columns)
    counters = set() if given else {head for head in tried if _counts_rows(head, cells[head])}
    joins = {head: _located(cells[head], names) for head in tried}
    real = [head for head in tried if head not in counters]
    codes = list(map(label_text, names.index))
    if are_states(codes) and not any(_reach(joins[head]) > len(codes) / 2 for head in real):
        states = dict(zip(map(state_of, codes), names.index, strict=True)) | {"": None}
        for head in real:
            by_state = [states.get(state_of(cell)) for cell in cells[head]]
            joins[head] = max(joins[head], by_state, key=_reach)
    reach = {head: _reach(found) for head, found in joins.items()}
    if not (most := max(reach.values(), default=0)):
        problem = f"no attribute ({listed(tried)}) names a location, such as {names.index[0]}"
        remedy = (
            "Add an attribute with the locations' codes or names, or if its letters are garbled "
            f"give {table.advice('encoding', 'NAME')}"
        )
        raise InputError(table, problem, remedy)
    fitting = [head for head in real if reach[head] >= most / 2] or tried
    best = max(fitting, key=lambda head: (reach[head], joins[head].count(None)))
    option = table.advice("columns", "{}", "location")
    choose = f"Say which attribute holds the locations, as in {option}"
    for rival in (head for head in fitting if reach[head] >= 0.9 * reach[best]):
        pairs = zip(joins[best], joins[rival], strict=True)
        differing = [(a, b) for a, b in pairs if a != b and None not in (a, b)]
        if len(differing) > (0 if reach[rival] == reach[best] else 0.1 * reach[best]):
            problem = (
                f"the attributes {best} and {rival} both fit the locations, but what is "
                f"{differing[0][0]} by the first is {differing[0][1]} by the second"
            )
            raise InputError(table, problem, choose.replace("{}", best))
    first = next(i for i, location in enumerate(joins[best]) if location is not None)
    words = [x[first] for head, x in cells.items() if head != best and x[first][:1].isalpha()]
    example = f", by which {joins[best][first]} is the feature {listed(words, 2)}" if words else ""
    if best in counters:
        doubt = f"joined on {best}, which may only count its rows{example}"
        warnings.warn(f"{table}: {doubt}. {choose.replace('{}', 'HEAD')}.", stacklevel=1)
    # Rows that are alike but for their numbers are one place's islands.
    kinds = {
        (at, *(x[i] for x in cells.values() if x[i][:1].isalpha()))
        for i, at in enumerate(joins[best])
    }
    if mixed := [at for at, n in Counter(x[0] for x in kinds).items() if n > 1 and at is not None]:
        doubt = f"by {best}, features that differ are merged into each of {listed(sorted(mixed))}"
        note(table, f"{doubt}. If they are not one place, give the places the map's codes")
    summary(table, f"outlines of {reach[best]:,} locations, joined on {best}{example}")
    return best, joins[best]


def _attributes(table: Table, heads: list[str]) -> list[str]:
    """Those that may hold the locations: all, unless the user has named one."""
    if set(table.columns) - {"location"} or table.select:
        remedy = f"Give only {table.advice('columns', 'HEAD', 'location')}"
        raise InputError(table, "of a map's attributes, only the location is read", remedy)
    if not table.columns:
        return heads
    given = table.columns["location"]
    if found := [head for head in heads if column_name(head) == column_name(given)]:
        return [given] if given in found else found
    problem = f"there is no attribute {given!r} among {listed(heads, 20)}"
    raise InputError(table, problem, "Check its spelling")


def _counts_rows(head: str, cells: list[str]) -> bool:
    runs = ([str(start + i) for i in range(len(cells))] for start in (0, 1))
    is_named_so = _COUNTER.fullmatch(column_name(head)) and all(map(str.isdecimal, cells))
    return bool(is_named_so) or cells in runs


def _located(cells: list[str], names: pd.Series) -> list[Any]:
    """Each cell's location, by its code or else by a name that no other location has."""
    codes, spelled = list(map(label_text, names.index)), list(map(label_text, names))
    # A label such as "02 Albacete" goes by its code too.
    leading = [re.sub(r"^(\d+) \D.*", r"\1", code) for code in codes]
    key = key_among(cells, codes, spelled)
    known: dict[str, Any] = {}
    for labels in leading, spelled, codes:
        bearers = Counter(keys := list(map(key, labels)))
        known |= {x: at for x, at in zip(keys, names.index, strict=True) if bearers[x] == 1}
    return [known.get(key(cell)) for cell in cells]


def _reach(locations: list[Any]) -> int:
    return len(set(locations) - {None})
