"""Location labels in users' tables: one spelling for each place, within a table and across them."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from difflib import get_close_matches
from functools import lru_cache
from typing import Any

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.county_codes import is_county
from spatialeq.sources.states import STATES, state_fips
from spatialeq.sources.user.cells import label_text
from spatialeq.sources.user.notes import listed, note
from spatialeq.sources.user.source import Table

_MARKUP = re.compile(r"\x1b\[[\d;]*m|</?(?:[abipu]|br|em|span|strong)\b[^>]*>|[*†]")
_SPACED_OUT = re.compile(r"(?<=[\u1100-\u11ff\u3040-\u9fff])\s+(?=[\u1100-\u11ff\u3040-\u9fff])")
"""Korean, Japanese and Chinese tables pad short names with spaces between their characters."""


@lru_cache(maxsize=2**15)
def location_key(label: str, accents: bool = False) -> str:
    """What a name's spellings share: no case, accents, punctuation, markup or leading zeros."""
    if label.isdecimal():
        return label.lstrip("0") or "0"
    if not re.search(r"[^\W\d_]", label):
        return label
    label = _MARKUP.sub("", label) or label
    marks = "['’]" if accents else "[\u0300-\u036f'’]"
    bare = re.sub(marks, "", unicodedata.normalize("NFKD", label.casefold()))
    bare = _SPACED_OUT.sub("", bare)
    return " ".join(re.sub(r"[.,_]|(?<=\w)\s*[-–]\s*(?=\w)", " ", bare).split())


def key_among(*lists: Iterable[str]) -> Callable[[str], str]:
    """`location_key`, but with accents where they tell two labels of one list apart.

    So Habo is not Håbo where both are places, and elsewhere Sao Paulo is still São Paulo.
    """
    twins = set().union(*map(_twins, lists))

    def key(label: str) -> str:
        loose = location_key(label)
        return location_key(label, accents=True) if loose in twins else loose

    return key


def _twins(labels: Iterable[str]) -> set[str]:
    """The keys that labels share only because accents are ignored."""
    distinct, spellings = set(labels), defaultdict(set)
    for label in () if all(map(str.isascii, distinct)) else distinct:
        spellings[location_key(label)].add(location_key(label, accents=True))
    return {key for key, found in spellings.items() if len(found) > 1}


def told_apart(rows: pd.DataFrame, columns: Collection[str]) -> list[str]:
    """The labels in `columns` of the rows that would be repeats if accents were ignored."""
    labels = {label for name in columns for label in rows[name].dropna().unique()}
    if not _twins(labels):
        return []
    keys = {label: location_key(label) for label in labels}
    repeats = rows.assign(**{name: rows[name].map(keys) for name in columns}).duplicated(keep=False)
    return [label for name in columns for label in rows[name][repeats].dropna().unique()]


def one_spelling(labels: Iterable[str], source: object, *apart: Iterable[str]) -> dict[str, str]:
    """For each label, the commonest spelling of its name, or the longest of its code.

    Each of `apart` lists labels that are known to be different places.
    """
    counts, key = Counter(labels), key_among(*apart)
    chosen: dict[str, str] = {}
    for label in sorted(counts, key=lambda x: -len(x) if x.isdecimal() else -counts[x]):
        chosen.setdefault(key(label), label)
    spelling = {label: chosen[key(label)] for label in counts}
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
    keys = comparable_keys(given)
    first, *others = given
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
                if isinstance(file, Table):
                    remedy += f". Or give {file.advice('drop', names[0])}"
                    if file.option:
                        remedy += ", or --common-places to keep only those that all files have"
                problem = f"{listed(map(repr, names))}: here, but not in {against}"
                raise InputError(file, problem, remedy, _place(labels[file], strays[0]))
    aligned = {file: [spelling[key] for key in found] for file, found in keys.items()}
    for file, found in aligned.items():
        note_respelled(dict(zip(given[file], found, strict=True)), file)
    return aligned


def comparable_keys(labels: Mapping[Any, list[str]]) -> dict[Any, list[str]]:
    """For each file's labels, keys that are equal where two files mean the same place."""
    key = key_among(*labels.values())
    keys = {file: list(map(key, found)) for file, found in labels.items()}
    first, *others = keys.values()
    if any(set(each) - set(first) for each in others) and all(map(are_states, labels.values())):
        return {file: [state_of(x) or key(x) for x in found] for file, found in labels.items()}
    return keys


def are_states(labels: Collection[str]) -> bool:
    """Whether labels are US states, but for a few such as territories."""
    distinct = set(labels)
    others = [label for label in distinct if not state_of(label)]
    is_other_coding = any(label.isdecimal() and int(label) < 60 for label in others)
    return len(others) <= len(distinct) / 4 and not (is_other_coding or _is_count(distinct, 3))


def _is_count(labels: Collection[str], least: int = 1) -> bool:
    return len(labels) >= least and set(labels) == {str(n + 1) for n in range(len(labels))}


def state_of(label: str) -> str:
    """The FIPS code of a US state in any spelling, or the empty string."""
    return state_fips(label[:-3] if re.fullmatch(r"\d\d?000", label) else label) or ""


def _place(labels: Iterable[str], position: int) -> str:
    if isinstance(labels, pd.DataFrame):
        row = labels.attrs.get("rows", {}).get(labels.columns[position])
        return f"row {row}" if row else ""
    if isinstance(labels, pd.Series) and labels.index.name == "row":
        return f"row {labels.index[position]}"
    return ""
