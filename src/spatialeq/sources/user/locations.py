"""Location labels in users' files: mend FIPS codes, and check that files agree."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.states import STATES


def restore_zeros(labels: Iterable[str]) -> list[str]:
    """Pad labels that are all state codes, or all county codes. A count 1, 2, ... stays as is."""
    labels = list(labels)
    distinct = set(labels)
    if not all(label.isdecimal() for label in distinct):
        return labels
    if distinct == {str(number + 1) for number in range(len(distinct))}:
        return labels
    states = set(STATES.index)
    for width, shortest in (2, 1), (5, 4):
        if all(shortest <= len(x) <= width and x.zfill(width)[:2] in states for x in distinct):
            return [label.zfill(width) for label in labels]
    return labels


def align_locations(
    labels: Mapping[Any, Iterable[str]], subsets: Collection[Any] = ()
) -> dict[Any, list[str]]:
    """Each file's labels, in their order, spelled alike across files.

    Numeric codes match whatever their leading zeros. Every file must have the first file's
    locations and no others, except that the files in `subsets` may leave some out. For messages
    to name the row, give a column of `read_user_table`, or the table from `read_flows`.
    """
    listed = {file: [str(label) for label in found] for file, found in labels.items()}
    spelling: dict[str, str] = {}
    for label in sorted({x for found in listed.values() for x in found}, key=len):
        spelling[_key(label)] = label
    aligned = {file: [spelling[_key(x)] for x in found] for file, found in listed.items()}
    first, *others = aligned
    for file, found in aligned.items():
        if len(set(found)) < len(set(listed[file])):
            problem = "two locations differ only in leading zeros"
            raise InputError(file, problem, "Spell each location one way")
    for other in others:
        for file, against in [(other, first)] + [(first, other)] * (other not in subsets):
            known = set(aligned[against])
            if strays := [i for i, label in enumerate(aligned[file]) if label not in known]:
                names = list(dict.fromkeys(listed[file][i] for i in strays))
                shown = ", ".join(map(repr, names[:8])) + ", ..." * (len(names) > 8)
                remedy = "Give every file the same locations, spelled alike"
                place = _place(labels[file], strays[0])
                raise InputError(file, f"{shown}: here, but not in {against}", remedy, place)
    return aligned


def _key(label: str) -> str:
    return label.lstrip("0") if label.isdecimal() else label


def _place(labels: Iterable[str], position: int) -> str:
    if isinstance(labels, pd.DataFrame) and "rows" in labels.attrs:
        return f"row {labels.attrs['rows'][labels.columns[position]]}"
    if isinstance(labels, pd.Series) and labels.index.name == "row":
        return f"row {labels.index[position]}"
    return ""
