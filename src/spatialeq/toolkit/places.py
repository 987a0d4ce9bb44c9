"""A model's locations, with the names and groups by which a scenario may speak of them."""

import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from difflib import get_close_matches
from functools import cached_property

import numpy as np
import pandas as pd

from spatialeq.errors import InputError
from spatialeq.numerics.arrays import Index
from spatialeq.sources.states import STATES, state_fips
from spatialeq.sources.user.cells import label_text
from spatialeq.sources.user.locations import align_locations, key_among, location_key
from spatialeq.sources.user.notes import listed
from spatialeq.sources.user.source import Source, as_table
from spatialeq.sources.user.tables import column_name, own_heads, read_user_table

NUMBERS = ("lat", "lon", "population", "gdp", "temperature", "warming")


def _country_code(label: str) -> str:
    """The ISO code. The world's cells split some countries, as in FRA#7, and these are joined."""
    from spatialeq.sources.world.countries import iso_code

    return "" if label.isdecimal() else iso_code(label.partition("#")[0])


_CODES: dict[str, Callable[[str], str]] = {
    "state": lambda label: state_fips(label) or "",
    "country": _country_code,
}


def group_name(column: str, label: str) -> str:
    """The name of a state or a country that goes by a code; any other label as it is."""
    if column not in _CODES or not (code := _CODES[column](label)):
        return label
    if column == "state":
        return str(STATES["name"][code])
    import pycountry

    country = pycountry.countries.get(alpha_3=code)
    is_code = country and label.partition("#")[0].upper() in (code, country.alpha_2)
    return str(getattr(country, "common_name", country.name)) if country and is_code else label


class Places:
    """`table` is indexed by location. It may have `name` and the `NUMBERS`; the rest are groups.

    Sectors and their groups are named in the same way, with `kind` as the word for one.
    """

    def __init__(self, table: pd.DataFrame, kind: str = "place") -> None:
        self.table, self.kind = table.rename_axis("location"), kind
        self.coverage: Mapping[str, Mapping[str, tuple[float, float]]] = {}
        """By column and group: the share of the namesake's people in it, and that of outsiders."""
        self.remarks: dict[str, str] = {}
        """What a reader should know of the groups that have been asked for."""
        self._by_code: dict[tuple[str, str], dict[str, Index]] = {}

    @classmethod
    def of(
        cls,
        locations: Iterable[object] | None,
        source: Source | None = None,
        numbers: Sequence[str] = (),
    ) -> "Places":
        """A model's `locations`, in their order, with what a table of places says of them.

        Without `locations`, they are all that the table lists. `numbers` are further columns of
        numbers, which it must have.
        """
        index = pd.Index([] if locations is None else list(locations))
        if source is None:
            return cls(pd.DataFrame(index=index))
        source = as_table(source, "The table of places")
        heads = list(own_heads(source, ["location"], [*NUMBERS, *numbers]).values())
        numbers = [*(name for name in NUMBERS if name in heads and name not in numbers), *numbers]
        text = ["location", *(name for name in heads if name not in ("location", *numbers))]
        rows = read_user_table(
            source,
            text,
            numbers,
            optional=text[1:],
            key=["location"],
            may_be_blank=heads,
            recurring=[[name] for name in text[1:] if name != "name"],
        )
        if locations is None:
            return cls(rows.set_index("location"))
        model = "the model's files"
        labels = {source: rows["location"], model: map(str, index)}
        theirs, ours = align_locations(labels, [model]).values()
        return cls(rows.drop(columns="location").set_axis(theirs).loc[ours].set_axis(index))

    def __len__(self) -> int:
        return len(self.table)

    @property
    def locations(self) -> pd.Index:
        return self.table.index

    @property
    def groups(self) -> list[str]:
        return [name for name in self.table if name not in ("name", *NUMBERS)]

    @property
    def names(self) -> pd.Series:
        """Each location's name, or its code if it has none."""
        codes = self.locations.to_series().astype(str)
        names = self.table.get("name", codes)
        return names.where(names.notna() & names.ne(""), codes).astype(str)

    def members(self, label: str, source: object = "The scenario", row: object = "") -> Index:
        """The positions of a place, or of a group like `South` or `region:South`.

        Blank is all, and so is R's NA unless a place has that code. US states and countries go by
        their names or their codes, whichever the table has.
        """
        if not label:
            return np.arange(len(self))
        column, colon, rest = label.partition(":")
        columns, name = list(self._keys), label
        if colon and column_name(column) in columns:
            columns, name = [column_name(column)], rest.strip()
        key = self._key(name)
        found = {c: self._keys[c][key] for c in columns if key in self._keys[c]}
        if label == "NA" and not found:
            if any(
                "NAM" in self._coded("country", c) for c in {"country", "location"} & {*columns}
            ):
                self.remarks[label] = (
                    "NA is read as R's blank, every place. For Namibia, write NAM."
                )
                warnings.warn(self.remarks[label], stacklevel=1)
            return np.arange(len(self))
        for kind, code_of in _CODES.items():
            if not found and (code := code_of(name)):
                coded = {
                    c: self._coded(kind, c) for c in (kind, "location", "name") if c in columns
                }
                found = {c: each[code] for c, each in coded.items() if code in each}
        if "location" in found or len({tuple(each) for each in found.values()}) == 1:
            chosen = found.get("location", next(iter(found.values())))
            if len(chosen) == 1 or "name" not in found:
                self._remark_on_part(found)
                return chosen
            problem = f"{len(chosen)} places are named {label!r}"
            remedy = f"Give one by its code, such as {self.locations[chosen[0]]}"
        elif found:
            problem = f"{label!r} is both a {' and a '.join(found)}"
            remedy = f"Say which, as in {next(iter(found))}:{label}"
        else:
            problem, remedy = self._unknown(label, name)
        raise InputError(str(source), problem, remedy, f"row {row}" if row else "")

    def are(self, kind: str) -> bool:
        """Whether the locations are each a `state`, or each a `country`."""
        return kind in _CODES and len(self._coded(kind, "location")) == len(self)

    def describe(self, label: str) -> str:
        """What a reader calls a place or a group: by name, where a code has one. A blank is ""."""
        chosen, bare = self.members(label), label.rpartition(":")[2]
        if label == "NA" and len(chosen) == len(self):
            return ""
        for kind in _CODES:
            group = self._coded(kind, kind).get(_CODES[kind](bare)) if kind in self.table else None
            if np.array_equal(group if group is not None else [], chosen):
                return group_name(kind, bare)
        return str(self.names.iloc[chosen[0]]) if len(chosen) == 1 else bare

    def _unknown(self, label: str, name: str) -> tuple[str, str]:
        """The problem with a label that matches nothing, and its remedy."""
        spellings = [str(x) for c in ("location", *self.groups) for x in self._labels[c].unique()]
        spellings += list(self.names)
        for kind, code_of in _CODES.items():
            codes = {
                code for c in (kind, "location") if c in self._keys for code in self._coded(kind, c)
            }
            if codes and code_of(name):
                problem = f"this economy has no place in {group_name(kind, name)}"
                return problem, "Leave that row out"
            spellings += [group_name(kind, code) for code in codes]
        known = {location_key(each): each for each in spellings if each}
        key = location_key(name)
        near = [each for each in known if each.startswith(f"{key} ")][:3]
        near = near or get_close_matches(key, known, 3, 0.7)
        problem = f"{label!r} is neither a {self.kind} nor a group of {self.kind}s"
        if near:
            return problem, f"The nearest: {', '.join(repr(known[each]) for each in near)}"
        if self.groups:
            return problem, f"Check its spelling; groups are by {', '.join(self.groups)}"
        return problem, f"Check its spelling; the {self.kind}s are {listed(self.locations)}"

    def _remark_on_part(self, found: dict[str, Index]) -> None:
        """Say so if a group's places hold only a part of the people whom its name suggests."""
        for column in found.keys() & self.coverage.keys():
            group = self.table[column].iloc[found[column][0]]
            own, others = self.coverage[column].get(group, (1, 0))
            if own < 0.995 or others > 0.005:
                name = group_name(column, group)
                self.remarks[group] = (
                    f"The group {group} is not the whole of {name}: its places hold {own:.0%} of "
                    f"{name}'s people, and {others:.0%} of their people live outside it."
                )

    def _coded(self, kind: str, column: str) -> dict[str, Index]:
        """The positions by state or by country, if a column holds those; else nothing."""
        if (kind, column) not in self._by_code:
            labels = self._labels[column].astype(str)
            distinct = labels.unique()
            codes = {x: _CODES[kind](x) for x in distinct} if len(distinct) < 400 else {}
            counts = column != kind and labels.str.fullmatch(r"[1-9]\d*").all()
            holds = sum(map(bool, codes.values())) > 0.6 * len(distinct) and not counts
            coded = labels.map(codes)
            found = coded.groupby(coded).indices if holds or column == kind else {}
            self._by_code[kind, column] = {code: at for code, at in found.items() if code}
        return self._by_code[kind, column]

    @cached_property
    def _labels(self) -> pd.DataFrame:
        return self.table.drop(columns=list(NUMBERS), errors="ignore").reset_index()

    @cached_property
    def _key(self) -> Callable[[str], str]:
        return key_among(*(map(label_text, x.unique()) for _, x in self._labels.items()))

    @cached_property
    def _keys(self) -> dict[str, dict[str, Index]]:
        keys = {}
        for name, column in self._labels.items():
            spelled = column.map({x: self._key(label_text(x)) for x in column.unique()})
            keys[str(name)] = spelled.groupby(spelled).indices
        return keys
