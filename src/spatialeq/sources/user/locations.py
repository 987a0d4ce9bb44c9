"""Location labels in users' tables: one spelling for each place, within a table and across them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from typing import Any

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.county_codes import is_county
from spatialeq.sources.states import STATES, state_fips
from spatialeq.sources.user.cells import label_text
from spatialeq.sources.user.notes import listed, note

_MARKUP = re.compile(r"\x1b\[[\d;]*m|</?(?:[abipu]|br|em|span|strong)\b[^>]*>|[*†]")


def location_key(label: str) -> str:
    """What a name's spellings share: no case, accents, punctuation, markup or leading zeros."""
    if label.isdecimal():
        return label.lstrip("0") or "0"
    if not re.search(r"[^\W\d_]", label):
        return label
    label = _MARKUP.sub("", label) or label
    bare = re.sub("[\u0300-\u036f'’]", "", unicodedata.normalize("NFKD", label.casefold()))
    return " ".join(re.sub(r"[.,_]|(?<=\w)\s*[-–]\s*(?=\w)", " ", bare).split())


def one_spelling(labels: Iterable[str], source: object) -> dict[str, str]:
    """For each label, the commonest spelling of its name, or the longest of its code."""
    counts = Counter(labels)
    chosen: dict[str, str] = {}
    for label in sorted(counts, key=lambda x: -len(x) if x.isdecimal() else -counts[x]):
        chosen.setdefault(location_key(label), label)
    spelling = {label: chosen[location_key(label)] for label in counts}
    note_respelled(spelling, source)
    return spelling


def note_respelled(spelling: Mapping[str, str], source: object) -> None:
    if changed := [f"{old!r} as {new!r}" for old, new in spelling.items() if old != new]:
        note(source, f"read {listed(changed, 4)}")


def restore_zeros(labels: Iterable[str]) -> list[str]:
    """Pad labels that are all state codes, or all county codes. A count 1, 2, ... stays as is."""
    labels = list(labels)
    distinct = set(labels)
    if not all(re.fullmatch("[0-9]{1,5}", label) for label in distinct) or _is_count(distinct):
        return labels
    if all(label.zfill(2) in STATES.index for label in distinct):
        return [label.zfill(2) for label in labels]
    if all(len(label) >= 4 and is_county(label.zfill(5)) for label in distinct):
        return [label.zfill(5) for label in labels]
    return labels


def padded(labels: Iterable[str], source: object) -> list[str]:
    """`restore_zeros`, with a note if it changes any."""
    labels = list(labels)
    mended = restore_zeros(labels)
    for old, new in [pair for pair in zip(labels, mended, strict=True) if pair[0] != pair[1]][:1]:
        note(source, f"all labels are FIPS codes, so they have their leading zeros: {old} is {new}")
    return mended


def align_locations(
    labels: Mapping[Any, Iterable[str]], subsets: Collection[Any] = ()
) -> dict[Any, list[str]]:
    """Each file's labels, in their order, spelled alike across files.

    Names match by `location_key`, and US states also by name, postal code and FIPS code. Every
    file must have the first file's locations and no others, except that the files in `subsets`
    may leave some out. For messages to name the row, give a column of `read_user_table`, or the
    table from `read_flows`.
    """
    given = {file: [label_text(label) for label in found] for file, found in labels.items()}
    keys = {file: [location_key(x) for x in found] for file, found in given.items()}
    first, *others = given
    if any(set(keys[file]) - set(keys[first]) for file in others):
        states = {file: [_state(x) for x in found] for file, found in given.items()}
        if all(all(states[file]) and not _is_count(set(given[file]), 3) for file in given):
            keys = states
    spelling: dict[str, str] = {}
    for file, found in given.items():
        if len(set(keys[file])) < len(set(found)):
            counts = Counter(dict(zip(found, keys[file], strict=True)).values())
            twins = [repr(x) for x, key in zip(found, keys[file], strict=True) if counts[key] > 1]
            problem = f"{listed(twins)} differ only in spelling or leading zeros"
            raise InputError(file, problem, "List each location once")
        for label, key in zip(found, keys[file], strict=True):
            known = spelling.setdefault(key, label)
            if file not in subsets and label.isdecimal() and label == known.zfill(len(label)):
                spelling[key] = label
    for other in others:
        for file, against in [(other, first)] + [(first, other)] * (other not in subsets):
            present = set(keys[against])
            if strays := [i for i, key in enumerate(keys[file]) if key not in present]:
                names = list(dict.fromkeys(given[file][i] for i in strays))
                remedy = "Give every file the same locations, spelled alike"
                for near in get_close_matches(names[0], given[against], 1, 0.75):
                    remedy += f": the nearest there is {near!r}"
                problem = f"{listed(map(repr, names))}: here, but not in {against}"
                raise InputError(file, problem, remedy, _place(labels[file], strays[0]))
    aligned = {file: [spelling[key] for key in found] for file, found in keys.items()}
    for file, found in aligned.items():
        note_respelled(dict(zip(given[file], found, strict=True)), file)
    return aligned


def _is_count(labels: Collection[str], least: int = 1) -> bool:
    return len(labels) >= least and set(labels) == {str(n + 1) for n in range(len(labels))}


def _state(label: str) -> str:
    return state_fips(label[:-3] if re.fullmatch(r"\d\d?000", label) else label) or ""


def _place(labels: Iterable[str], position: int) -> str:
    if isinstance(labels, pd.DataFrame):
        row = labels.attrs.get("rows", {}).get(labels.columns[position])
        return f"row {row}" if row else ""
    if isinstance(labels, pd.Series) and labels.index.name == "row":
        return f"row {labels.index[position]}"
    return ""
