"""Totals among a table's locations, found by their arithmetic under any label."""

import re
import warnings
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spatialeq.errors import InputError
from spatialeq.sources.user.locations import location_key
from spatialeq.sources.user.notes import listed, note

Array = NDArray[np.float64]
_TOTAL = re.compile(
    r"(grand |sub-?|row |col(umn)? )?(totals?|totale|sum|summe|gesamt|insgesamt)\b.*|.* total"
    r"|all( (origin|destination|region|state|location|place|countrie|citie|area)s)?",
    re.I,
)
_NATION = re.compile(r"united states|u\.?s\.?a?\.?|nation(al|wide)?|world|country", re.I)
_NO_SUM = "Remove it, or rename it if it is a place"
_FEW = 5  # Among no more locations than this, one may equal the others' sum by chance.


def flow_margins(flows: Array, names: list[str], label: str) -> NDArray[np.bool_]:
    """Which locations of a square table are sums of others, in their row, their column or both."""
    named = np.array([bool(_TOTAL.fullmatch(name)) for name in names])
    margin = np.zeros(len(names), bool)
    views = flows, flows.T
    # A sum holds its parts' own flows, which few true flows come near.
    covers = [(view >= 0.95 * flows.diagonal()) & (view > 0) for view in views]
    reach = np.maximum(*(cover.sum(axis=1) for cover in covers))
    lopsided = flows.any(axis=0) != flows.any(axis=1)
    largest = np.argsort(-(flows.sum(axis=0) + flows.sum(axis=1)))[:3]
    suspects = {*np.flatnonzero(named | lopsided)[:50], *largest}
    if flows.diagonal().astype(bool).mean() > 0.5:
        suspects |= set(np.flatnonzero(reach > 2)[:500])
    for i in sorted(suspects, key=lambda i: flows[i].sum() + flows[:, i].sum()):
        places = ~margin & ~named & ~lopsided
        places[i] = False
        sides = [(view, cover) for view, cover in zip(views, covers, strict=True) if view[i].any()]
        margin[i] = bool(sides) and all(_is_sum(v, i, places, c[i]) for v, c in sides)
    for i in np.flatnonzero(named & ~margin):
        problem = f"{names[i]!r} is named like a total, but is not the sum of the other locations"
        raise InputError(label, problem, _NO_SUM)
    if margin.any():
        dropped = listed(repr(names[i]) for i in np.flatnonzero(margin))
        note(label, f"dropped {dropped}, the sum of other locations")
    for i in largest[~margin[largest]]:
        places = ~margin & (np.arange(len(names)) != i)
        if places.sum() > 1 and all((v[i] >= places @ v)[places].all() for v in views):
            warnings.warn(
                f"{label}: the flows of {names[i]!r} exceed those of all other locations together, "
                "own flows included. Remove it if it is a total.",
                stacklevel=1,
            )
    return margin


def _is_sum(flows: Array, i: int, places: NDArray[np.bool_], covered: NDArray[np.bool_]) -> bool:
    """Whether row i sums all `places`, with or without own flows, or a group of them."""
    own = flows.diagonal() * places
    for parts, less in (places, 0), (places, own), (places & covered, 0):
        count = int(parts.sum())
        # Its corner is blank, or the sum of its own row. A place has its own flow there.
        if count < 2 or (
            flows[i, i] and not _adds_up(flows[i, [i]], flows[i, parts].sum(keepdims=True), count)
        ):
            continue
        if _adds_up(flows[i, places], (parts @ flows - less)[places], count):
            return True
    return False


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
        if _TOTAL.fullmatch(str(name)):
            problem = f"{name!r} is named like a total, but is not the sum of the other locations"
            raise InputError(label, problem, _NO_SUM)
    return found
