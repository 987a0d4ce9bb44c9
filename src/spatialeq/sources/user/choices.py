"""What a user asks to be done to a table: sums over a column, and places to leave out."""

import re
from collections.abc import Collection, Iterable, Mapping

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.user import cells
from spatialeq.sources.user.heads import column_name
from spatialeq.sources.user.locations import comparable_keys
from spatialeq.sources.user.margins import is_total, subtotal
from spatialeq.sources.user.notes import listed, note
from spatialeq.sources.user.source import Table


def parts_to_sum(
    table: Table, others: pd.DataFrame, amounts: pd.DataFrame, keys: pd.DataFrame
) -> pd.DataFrame:
    """The columns to sum over, as labels. Refuses one that holds a total beside its parts.

    The `amounts` are to be summed for each of their `keys`.
    """
    cell = keys.groupby(list(keys), observed=True).ngroup()
    heads, parts = {column_name(head): head for head in others}, {}
    for name in table.sum_over:
        if column_name(name) not in heads:
            problem = f"there is no column {name!r} to sum over, among {listed(others) or 'none'}"
            raise InputError(table, problem, "Check its spelling")
        head = heads[column_name(name)]
        parts[head] = labels = cells.labels(others[head])
        sums = amounts.groupby([labels, cell], observed=True).sum().unstack(fill_value=0)
        totals = [
            x for x in sums.index if is_total(x) or re.match(r"(?i)(all|both)\b(?! other)", x)
        ]
        if len(sums) > 1 and (total := totals[0] if totals else subtotal(sums)):
            problem = f"{total!r} in the column {head!r} looks like a total, and would count twice"
            remedy = f"Give {table.advice('select', total, head)} instead, or remove its rows"
            raise InputError(table, problem, remedy)
        note(table, f"summed over {head}: {listed(sums.index)}")
    return pd.DataFrame(parts)


def dropped_places(table: Table, labels: Iterable[str]) -> set[str]:
    """The labels that the user has asked to leave out, in whatever spelling."""
    if not table.drop:
        return set()
    labels, asked = list(dict.fromkeys(labels)), list(map(cells.label_text, table.drop))
    keys = comparable_keys({"table": labels, "asked": asked})
    for name, key in zip(asked, keys["asked"], strict=True):
        if key not in keys["table"]:
            problem = f"there is no place {name!r} to drop"
            raise InputError(table, problem, f"Its places are {listed(labels)}")
    return {label for label, key in zip(labels, keys["table"], strict=True) if key in keys["asked"]}


def without_places(table: Table, rows: pd.DataFrame) -> pd.DataFrame:
    """A long table less the rows that name a dropped place."""
    if not table.drop:
        return rows
    ends = rows[rows.columns.intersection(["location", "city", "origin", "destination"])]
    dropped = dropped_places(table, ends.to_numpy().ravel())
    gone = ends.isin(dropped).any(axis=1)
    note(table, f"dropped {listed(sorted(dropped))}: {gone.sum():,} of {len(rows):,} rows")
    return rows[~gone]


def unshared_places(labels: Mapping[str, Collection[str]]) -> dict[str, list[str]]:
    """For each file, its places that some other file lacks."""
    keys = comparable_keys({file: list(found) for file, found in labels.items()})
    shared = set.intersection(*map(set, keys.values()))
    if not shared:
        raise InputError(" and ".join(labels), "they share no place", "Spell the places alike")
    return {
        file: [label for label, key in zip(found, keys[file], strict=True) if key not in shared]
        for file, found in labels.items()
    }
