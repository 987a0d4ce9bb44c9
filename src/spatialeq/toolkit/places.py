"""A model's locations, with the names and groups by which a scenario may speak of them."""

from collections.abc import Iterable
from difflib import get_close_matches
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spatialeq.errors import InputError
from spatialeq.sources.user.cells import label_text
from spatialeq.sources.user.locations import align_locations, location_key
from spatialeq.sources.user.source import Source, as_table, open_pages
from spatialeq.sources.user.tables import column_name, locate_header, read_user_table

NUMBERS = ("lat", "lon", "population")


class Places:
    """`table` is indexed by location. It may have `name` and the `NUMBERS`; the rest are groups."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table.rename_axis("location")

    @classmethod
    def of(cls, locations: Iterable[object], source: Source | None = None) -> "Places":
        """A model's `locations`, in their order, with what a table of places says of them."""
        index = pd.Index(list(locations))
        if source is None:
            return cls(pd.DataFrame(index=index))
        source = as_table(source, "The table of places")
        page, header = locate_header(source, open_pages(source), ["location"])
        heads = [name for name in map(column_name, page.rows[header]) if name]
        numbers = [name for name in NUMBERS if name in heads]
        text = [
            "location",
            *(n for n in heads if n not in ("location", *numbers, *source.columns.values())),
        ]
        rows = read_user_table(
            source,
            text,
            numbers,
            optional=text[1:],
            key=["location"],
            may_be_blank=heads,
            recurring=[[name] for name in text[1:] if name != "name"],
        )
        model = "the model's files"
        theirs, ours = align_locations(
            {source: rows["location"], model: map(str, index)}, [model]
        ).values()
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
        return self.table.get("name", self.locations.to_series()).astype(str)

    def members(
        self, label: str, source: object = "The scenario", row: object = ""
    ) -> NDArray[np.intp]:
        """The positions of a place, or of a group like `South` or `region:South`. Blank is all."""
        if not label:
            return np.arange(len(self))
        column, colon, rest = label.partition(":")
        keys, key = self._keys, location_key(label)
        if colon and column_name(column) in keys:
            keys, key = {column: keys[column_name(column)]}, location_key(rest.strip())
        found = {name: each[key] for name, each in keys.items() if key in each}
        if "location" in found or len({tuple(each) for each in found.values()}) == 1:
            if (
                len(chosen := found.get("location", next(iter(found.values())))) == 1
                or "name" not in found
            ):
                return chosen
            problem = f"{len(chosen)} places are named {label!r}"
            remedy = f"Give one by its code, such as {self.locations[chosen[0]]}"
        elif found:
            problem = f"{label!r} is both a {' and a '.join(found)}"
            remedy = f"Say which, as in {next(iter(found))}:{label}"
        else:
            known = [key for each in self._keys.values() for key in each]
            problem = f"{label!r} is neither a place nor a group of places"
            near = get_close_matches(key, known[:5000], 1, 0.7)
            groups = (
                f"groups are by {', '.join(self.groups)}"
                if self.groups
                else "--places gives groups"
            )
            remedy = f"The nearest is {near[0]!r}" if near else f"Check its spelling; {groups}"
        raise InputError(str(source), problem, remedy, f"row {row}" if row else "")

    @cached_property
    def _keys(self) -> dict[str, dict[str, NDArray[np.intp]]]:
        labelled = self.table.drop(columns=list(NUMBERS), errors="ignore").reset_index()
        keys = {}
        for name, column in labelled.items():
            spelled = column.map({x: location_key(label_text(x)) for x in column.unique()})
            keys[str(name)] = spelled.groupby(spelled).indices
        return keys
