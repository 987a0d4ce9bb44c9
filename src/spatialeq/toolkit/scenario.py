"""One table of changes for every model: what changes, where, by how much, and when."""

import warnings
from collections.abc import Callable, Collection
from dataclasses import dataclass
from difflib import get_close_matches

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spatialeq.errors import InputError
from spatialeq.sources.user.meaning import DOUBTFUL_CHANGE, IN_LOGS, LARGEST_CHANGE
from spatialeq.sources.user.notes import listed, summary
from spatialeq.sources.user.source import Source, as_table
from spatialeq.sources.user.tables import column_name, read_user_table
from spatialeq.toolkit.places import Places

Array = NDArray[np.float64]
Index = NDArray[np.intp]
VARIABLES = ("productivity", "amenity", "trade_cost", "migration_cost", "capital", "land")
ROUTED = ("trade_cost", "migration_cost")
LAST_YEAR = 1000
_REMARKS = "note", "comment", "remark", "description", "source", "label"
_WHERE, _WHEN = ["location", "origin", "destination"], ["start", "end"]


@dataclass(frozen=True, eq=False)
class Scenario:
    """`rows` has every column of the table, by row number. An `end` of infinity is for ever."""

    rows: pd.DataFrame
    source: str = "The scenario"

    def require(self, variables: Collection[str], model: str, period_years: int = 1) -> None:
        """Refuse a variable that the model lacks, and a date inside one of its periods."""
        other = ~self.rows["variable"].isin(list(variables))
        lacked = listed(self.rows["variable"][other].unique())
        self.refuse(other, f"{model} has no {lacked}", f"It takes {', '.join(variables)}")
        inside = (self.rows[_WHEN].replace(np.inf, 0) % period_years > 0).any(axis=1)
        problem = f"{model} has periods of {period_years} years, and this date falls inside one"
        self.refuse(inside, problem, f"Give multiples of {period_years}")

    def refuse(self, bad: pd.Series, problem: str, remedy: str) -> None:
        if bad.any():
            raise InputError(self.source, problem, remedy, f"row {bad.idxmax()}")

    @property
    def dates(self) -> list[int]:
        """The years in which something starts or ends."""
        return sorted(int(x) for x in np.unique(self.rows[_WHEN]) if x < np.inf)

    def by_location(self, variable: str, places: Places) -> Callable[[float], Array]:
        """A function from a year to each location's log change."""
        rows = self.rows[self.rows["variable"] == variable]
        codes, labels = pd.factorize(rows["location"])
        first = rows.index[np.unique(codes, return_index=True)[1]]
        members = [
            places.members(x, self.source, row) for x, row in zip(labels, first, strict=True)
        ]
        label = np.repeat(np.arange(len(members)), list(map(len, members)))
        place = np.concatenate([np.zeros(0, int), *members])
        value, start, end = (rows[name].to_numpy() for name in ("value", *_WHEN))

        def in_force(year: float) -> Array:
            sums = np.bincount(codes, value * ((start <= year) & (year < end)), len(labels))
            return np.bincount(place, sums[label], len(places)).astype(float)

        return in_force

    def routes(
        self, variable: str, places: Places, year: float
    ) -> list[tuple[Index, Index, float]]:
        """The blocks in force in a year: origins, destinations, and their routes' log change.

        A place's route to itself never changes. A `location` stands for all routes to and from it.
        """
        everywhere, blocks = np.arange(len(places)), []
        for row in self.rows[self.rows["variable"] == variable].itertuples():
            here, origins, destinations = (
                places.members(getattr(row, c), self.source, row.Index) for c in _WHERE
            )
            if len(origins) == 1 and list(origins) == list(destinations):
                problem = f"this is the route from {row.origin} to itself, which has no cost"
                raise InputError(self.source, problem, "Give two places", f"row {row.Index}")
            if row.start <= year < row.end:
                ends = [(here, everywhere), (np.setdiff1d(everywhere, here), here)]
                blocks += [
                    (*pair, row.value)
                    for pair in (ends if row.location else [(origins, destinations)])
                ]
        return blocks

    def by_route(self, variable: str, places: Places, year: float) -> Array:
        """`routes` as a matrix, with origins in rows."""
        changes = np.zeros((len(places), len(places)))
        for origins, destinations, value in self.routes(variable, places, year):
            changes[np.ix_(origins, destinations)] += value
        np.fill_diagonal(changes, 0)
        return changes

    def shown(self) -> pd.DataFrame:
        """The rows as a user would write them."""
        rows = self.rows.assign(end=self.rows["end"].replace(np.inf, np.nan)).astype(
            dict.fromkeys(_WHEN, "Int64")
        )
        return rows.loc[:, (rows.notna() & rows.astype(str).ne("")).any()].reset_index(drop=True)

    def _repr_html_(self) -> str:
        return str(self.shown().to_html(index=False, na_rep="", max_rows=30))


def read_scenario(source: Source | Scenario) -> Scenario:
    """From a file or a DataFrame of `variable,location,origin,destination,value,start,end`.

    `value` is a log change, in force from year `start` and no longer in year `end`; rows that
    overlap add up. A blank place is all places, and blank dates are now and for ever.
    """
    if isinstance(source, Scenario):
        return source
    table, optional = as_table(source, "The scenario"), [*_WHERE, *_WHEN]
    rows = read_user_table(
        table, ["variable", *_WHERE], ["value"], optional, may_be_blank=optional, has_default=_WHEN
    )
    if (others := rows.attrs.get("ignored")) and not set(optional) <= set(rows):
        for head in (h for h in others if column_name(h).removesuffix("s") not in _REMARKS):
            problem = f"the column {head!r} is unknown, and may say where or when a change holds"
            raise InputError(table, problem, f"Name it one of {', '.join(optional)}, or `note`")
    defaults = {**dict.fromkeys(_WHERE, ""), "start": 0.0, "end": np.inf}
    rows = (
        rows.reindex(columns=["variable", *_WHERE, "value", *_WHEN])
        .astype(dict.fromkeys(_WHERE, object))
        .fillna(defaults)
    )
    rows["variable"] = rows["variable"].map({x: column_name(x) for x in rows["variable"].unique()})
    if rows.empty:
        raise InputError(table, "it has no rows", "Add a change")
    _check(scenario := Scenario(rows, str(table)))
    summary(
        table, f"{len(rows):,} change{'s' * (len(rows) > 1)} to {listed(rows['variable'].unique())}"
    )
    return scenario


def _check(scenario: Scenario) -> None:
    rows, refuse = scenario.rows, scenario.refuse
    for name in sorted(set(rows["variable"]) - set(VARIABLES)):
        near = get_close_matches(name, VARIABLES, 1) or VARIABLES
        refuse(rows["variable"] == name, f"{name!r} is no variable", f"Write {' or '.join(near)}")
    route, size = rows[["origin", "destination"]].ne("").any(axis=1), rows["value"].abs()
    refuse(route & ~rows["variable"].isin(ROUTED), "only costs have routes", "Give a location")
    refuse(route & rows["location"].ne(""), "it has both a location and a route", "Keep one")
    refuse(
        size > LARGEST_CHANGE,
        f"the value is above {LARGEST_CHANGE:g} in size, and looks like per cent",
        IN_LOGS,
    )
    dates = rows[_WHEN].replace(np.inf, 0)
    refuse(
        (dates > LAST_YEAR).any(axis=1), "this looks like a calendar year", "Count years from now"
    )
    refuse(
        ((dates < 0) | (dates % 1 > 0)).any(axis=1),
        "a date is no whole year from now",
        "Give 0, 1, 2, …",
    )
    refuse(
        rows["end"] <= rows["start"],
        "it ends before it is ever in force",
        "Make `end` later than `start`",
    )
    if size.max() > DOUBTFUL_CHANGE:
        factor = f"a log change of {size.max():g} is a factor of {np.exp(size.max()):.1f}"
        warnings.warn(f"{scenario.source}, row {size.idxmax()}: {factor}. {IN_LOGS}.", stacklevel=1)
