"""Totals among a table's locations, found by their arithmetic under any label."""

import re
import warnings
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spatialeq.errors import InputError
from spatialeq.numerics.arrays import Array
from spatialeq.sources.user.locations import location_key
from spatialeq.sources.user.notes import listed, note
from spatialeq.sources.user.source import Table

_TOTAL = re.compile(
    r"(grand |sub-?|row |col(umn)? )?(totals?|totale|sum|summe|gesamt|insgesamt)\b.*|.* total"
    r"|all( (origin|destination|region|state|location|place|countrie|citie|area)s)?",
    re.I,
)
_NATION = re.compile(r"united states|u\.?s\.?a?\.?|nation(al|wide)?|world|country", re.I)
_NO_PLACE = re.compile(
    r"(net|balance|saldo|abroad|foreign|overseas|international|outside|rest of|others?|unknown"
    r"|not (stated|applicable)|unspecified|(in|out)-?(flows?|migra\w+)|ausland|extranjero"
    r"|en otro país|no especificado|étranger)\b.*",
    re.I,
)
_FALSE_TOTAL = "is named like a total, but is not the sum of the other locations"
_NO_SUM = "Remove it, or rename it if it is a place"
_SEARCHED = 1000  # Past so many locations, finding a sum's parts by regression takes too long.
_ALL_TRIED = 200  # Among fewer locations than this, trying each as a sum takes under a second.
_FEW = 5  # Among no more locations than this, one may equal the others' sum by chance.


def is_total(name: str) -> bool:
    """Whether a label is named like a total."""
    return bool(_TOTAL.fullmatch(name))


def is_no_place(name: str) -> bool:
    """Whether a label is named like a margin that is no sum, such as Abroad or Net."""
    return bool(_NO_PLACE.fullmatch(name))


def _rounding(values: Array) -> int:
    """Offices round counts of people, at most to fives."""
    return 5 * bool((values % 1 == 0).all())


def _likely_parts(rows: Array, total: Array, unit: float = 0) -> NDArray[np.bool_]:
    """The rows that come nearest to adding up to `total`. The caller checks whether they do."""
    parts = np.asarray((rows <= 1.02 * total + max(unit, _rounding(total))).all(axis=1))
    sizes = rows[parts].sum(axis=1)
    if len(sizes) > 2 and sizes.sum() - total.sum() > sizes[sizes > 0].min(initial=np.inf) / 2:
        from scipy.optimize import nnls  # Slow to import.

        with suppress(RuntimeError):  # It did not converge.
            parts[parts] = nnls(rows[parts].T, total)[0] > 0.5
    return parts


def subtotal(rows: pd.DataFrame) -> str | None:
    """The label of a row that sums some others in every column, but for rounding, if any does."""
    values, sizes = rows.to_numpy(float), rows.sum(axis=1)
    if len(sizes) > 2 and abs(sizes.sum() - 2 * sizes.max()) < 1e-4 * sizes.max():
        return str(sizes.idxmax())
    for i, total in enumerate(values if rows.shape[1] > 2 * len(rows) else []):
        others = np.delete(values, i, axis=0)
        parts = _likely_parts(others, total)
        gaps = parts @ others - total
        slack = np.maximum(0.005 * total, _rounding(total) * parts.sum())
        if parts.sum() > 1 and (abs(gaps) <= slack).all() and abs(gaps.sum()) < 0.01 * total.sum():
            return str(rows.index[i])
    return None


@dataclass(frozen=True)
class _Edge:
    """A table of flows seen from its rows or from its columns, and how exactly it is printed."""

    flows: Array
    hidden: NDArray[np.bool_]
    """The flows between places that are blank or suppressed. They count as zero."""
    unit: float
    """What every flow is a multiple of."""
    roughly: bool = False
    """Whether a row that is merely near a sum counts as one."""

    def is_sum(self, i: int, places: NDArray[np.bool_], group: NDArray[np.bool_]) -> bool:
        """Whether row i sums all `places`, with or without own flows, or a `group` of them."""
        flows, own = self.flows, self.flows.diagonal() * places
        for parts, less in (places, 0), (places, own), (group, 0):
            # Its corner is blank, or the sum of its own row. A place has its own flow there.
            corner = flows[i, [i]], flows[i, parts].sum(keepdims=True)
            if (count := int(parts.sum())) < 2 or (
                flows[i, i] and not self._agree(*corner, count, self.hidden[i, parts].any())
            ):
                continue
            hidden = (self.hidden[parts].any(axis=0) | self.hidden[i])[places]
            if self._agree(flows[i, places], (parts @ flows - less)[places], count, hidden):
                return True
        return False

    def _agree(self, total: Array, sums: Array, count: int, hidden: Any) -> bool:
        """Whether rounding and suppression explain each gap, and the gaps are small in all."""
        gaps, size = np.abs(total - sums), total.sum()
        rounding = np.maximum(0.005 * total, self.unit * (count + 1) / 2)
        unexplained = np.where(hidden, 0, gaps - rounding).clip(0).sum()
        if self.roughly:
            return bool(unexplained < 0.05 * size and gaps.sum() < 0.25 * size)
        return _adds_up(total, sums, count) or bool(not unexplained and gaps.sum() < 0.02 * size)


def flow_margins(
    flows: Array, names: list[str], table: Table, unwanted: Collection[str] = ()
) -> NDArray[np.bool_]:
    """Which locations of a square table are sums of others, in their row, their column or both.

    A blank or suppressed flow is NaN. Locations that the user has left out are `unwanted`.
    """
    hidden = np.isnan(flows)
    flows = np.where(hidden, 0, flows) if hidden.any() else flows
    np.fill_diagonal(hidden, False)
    edge, named = _Edge(flows, hidden, _unit(flows)), np.array(list(map(is_total, names)))
    is_unwanted = np.array([name in unwanted for name in names])
    margin, is_after_parts = _sums_of_places(edge, named)
    if is_after_parts:
        # A region of one place repeats it, on the side on which the other regions stand.
        order = np.flatnonzero(~margin)[:: 1 if np.mean(is_after_parts) > 0.5 else -1]
        is_place = np.asarray(flows.any(axis=0) & flows.any(axis=1))
        order = order[np.lexsort((is_unwanted[order], ~is_place[order]))]
        sides = [view[np.ix_(order, ~margin & is_place)] for view in (flows, flows.T)]
        repeats = [pd.Index(list(map(bytes, x))).duplicated() | ~x.any(axis=1) for x in sides]
        margin[order] = repeats[0] & repeats[1] & (np.count_nonzero(np.hstack(sides), axis=1) > 2)
    for name in np.array(names)[named & ~margin]:
        remedy = f"{_NO_SUM}. {table.advice('drop', str(name))} leaves it out"
        raise InputError(table, f"{str(name)!r} {_FALSE_TOTAL}", remedy)
    if margin.any():
        dropped = listed(repr(names[i]) for i in np.flatnonzero(margin))
        note(table, f"dropped {dropped}, the sum of other locations")
    for name, doubt in _doubts(edge, names, margin | is_unwanted):
        remedy = f"If it is a total, leave it out, as with {table.advice('drop', name)}"
        warnings.warn(f"{table}: {doubt}. {remedy}.", stacklevel=1)
    return margin


def _unit(flows: Array) -> float:
    """The step to which a table is rounded, such as 5 or 0.1; or 0 if it has none."""
    if len(flows) > _SEARCHED or not np.abs(flows).max() < 1e15:
        return 0.0
    steps = np.rint(100 * flows)
    return float(
        np.gcd.reduce(steps.astype(np.int64), None) / 100 * np.allclose(steps, 100 * flows)
    )


def _sums_of_places(
    edge: _Edge, named: NDArray[np.bool_], largest_tried: int = 0
) -> tuple[NDArray[np.bool_], list[bool]]:
    """Which locations are sums, and for each that sums a region, whether it follows its parts."""
    flows, size = edge.flows, len(edge.flows)
    edges = edge, replace(edge, flows=flows.T, hidden=edge.hidden.T)
    margin, has_own = np.zeros(size, bool), flows.diagonal() > 0
    # A sum holds its parts' own flows, which few true flows come near.
    covers = [(each.flows >= 0.95 * flows.diagonal()) & (each.flows > 0) for each in edges]
    lopsided = flows.any(axis=0) != flows.any(axis=1)
    by_size, is_movers = _by_size(flows), has_own.mean() <= 0.5
    suspects = {*np.flatnonzero(named | lopsided)[:50], *by_size[:3]}
    if not is_movers:
        reach = np.maximum(*(cover.sum(axis=1) for cover in covers))
        suspects |= set(np.flatnonzero(reach > 2)[:500])
    elif size == 3 and not has_own.any():  # Three places that are alike add up by chance.
        suspects = set(np.flatnonzero(named | lopsided))
    elif size <= _SEARCHED:
        # Among movers alone, some sum is large, or has the moves within it for an own flow.
        large = by_size[: largest_tried or (size if size < _ALL_TRIED else 10)]
        suspects |= {*large, *np.flatnonzero(has_own)}
    is_after_parts = []
    for i in (i for i in by_size[::-1] if i in suspects):
        places = ~margin & ~named & ~lopsided
        places[i] = False
        groups = [
            (x, places & c[i]) for x, c in zip(edges, covers, strict=True) if x.flows[i].any()
        ]
        margin[i] = bool(groups) and all(x.is_sum(i, places, parts) for x, parts in groups)
        is_sought = is_movers or i in by_size[:3]  # Own flows show other sums' parts.
        if not margin[i] and is_sought and groups and size <= _SEARCHED:
            both, parts = np.hstack([x.flows[:, places] for x, _ in groups]), places.copy()
            parts[places] = _likely_parts(both[places], both[i], edge.unit)
            groups = [(x, parts) for x, _ in groups]
            margin[i] = all(
                x.flows[i, parts].any() and x.is_sum(i, places, parts) for x, _ in groups
            )
        if margin[i] and 1 < groups[0][1].sum() < places.sum():
            is_after_parts.append(i > np.flatnonzero(groups[0][1]).mean())
    if is_after_parts and is_movers and _ALL_TRIED <= size <= _SEARCHED and not largest_tried:
        return _sums_of_places(edge, named, size)  # A table with some regions may have small ones.
    return margin, is_after_parts


def _doubts(edge: _Edge, names: list[str], left: NDArray[np.bool_]) -> Iterator[tuple[str, str]]:
    """A name and a sentence, for locations that look like sums and were not shown to be."""
    flows, kept = edge.flows, np.flatnonzero(~left)
    has_own, largest = flows.diagonal() > 0, _by_size(flows)[:3]
    odd = kept[has_own[kept]]
    if len(kept) > _FEW and 0 < len(odd) <= len(kept) / 3:
        places = listed(names[i] for i in odd)
        yield names[odd[0]], f"only {places} have own flows, as sums of places would"
    elif _FEW < len(kept) < _ALL_TRIED:
        rest = _Edge(flows[np.ix_(kept, kept)], edge.hidden[np.ix_(kept, kept)], edge.unit, True)
        for i in kept[_sums_of_places(rest, np.zeros(len(kept), bool))[0]]:
            yield names[i], f"the flows of {names[i]!r} are near the sum of some other locations'"
    # Among movers alone, a hub's flows may exceed all the rest.
    for i in largest[~left[largest] & has_own.any()]:
        others = ~left & (np.arange(len(names)) != i)
        if others.sum() > 1 and all((v[i] >= others @ v)[others].all() for v in (flows, flows.T)):
            more = "exceed those of all other locations together, own flows included"
            yield names[i], f"the flows of {names[i]!r} {more}"


def _by_size(flows: Array) -> Array:
    """The locations' positions, from the largest flows in and out to the smallest."""
    return np.argsort(-(flows.sum(axis=0) + flows.sum(axis=1)), kind="stable")


def _adds_up(total: Array, sums: Array, count: int) -> bool:
    """Equal, but for the rounding of `count` parts."""
    slack = np.maximum(0.005 * total, np.minimum((count + 1) / 2, 0.02 * total))
    return bool(total.any() and (np.abs(total - sums) <= slack).all())


def grand_total(flows: pd.DataFrame, label: str) -> pd.Index:
    """The row of a long table, if any, that sums all others under labels that they do not have."""
    value = np.nan_to_num(flows["value"].to_numpy())
    top = int(value.argmax())
    if len(value) > 4 and _adds_up(value[[top]], value.sum(keepdims=True) - value[top], len(value)):
        ends = flows[["origin", "destination"]]
        if ends.isin(list(ends.iloc[top])).any(axis=1).sum() == 1:
            note(label, f"dropped row {flows.index[top]}, the sum of all other rows")
            return flows.index[[top]]
    return flows.index[:0]


def table_totals(
    sizes: pd.DataFrame, label: str, places: Callable[[], Iterable[str]] | None = None
) -> list[str]:
    """The locations (rows) whose `sizes`, such as populations by year, sum all the others.

    A place may be as large as the rest. So a row stays if another file lists it among its `places`,
    or if there is no such file and the sum may be chance.
    """
    found: list[str] = []
    if len(sizes) > 2:
        top = sizes.mean(axis=1).fillna(0).idxmax()
        known = sizes.loc[top].notna()
        total, rest = sizes.loc[top, known].to_numpy(), sizes.drop(top).sum()[known].to_numpy()
        if _adds_up(total, rest, len(sizes) - 1):
            few = len(sizes) <= _FEW
            if _TOTAL.fullmatch(str(top)) or _NATION.fullmatch(str(top)):
                stays = False
            elif places:
                stays = location_key(str(top)) in set(map(location_key, places()))
            else:
                stays = few and len(total) == 1
            if not stays:
                note(label, f"dropped {top!r}, the sum of the other locations")
                found.append(top)
            elif not (places and few):
                doubt = f"{top!r} is as large as all other locations together"
                warnings.warn(f"{label}: {doubt}. Remove it if it is a total.", stacklevel=1)
        elif _NATION.fullmatch(str(top)) and (total > rest).all():
            problem = f"{top!r} is named like a total, and exceeds all other locations together"
            raise InputError(label, problem, _NO_SUM)
    for name in sizes.index.difference(found):
        if is_total(str(name)):
            raise InputError(label, f"{name!r} {_FALSE_TOTAL}", _NO_SUM)
    return found
