"""The one place in which a scenario's labels are matched to a model's locations and sectors."""

import warnings

import numpy as np
import pandas as pd

from spatialeq.errors import InputError
from spatialeq.numerics.arrays import Array, Index
from spatialeq.sources.user.meaning import DOUBTFUL_CHANGE, IN_LOGS, LARGEST_CHANGE
from spatialeq.toolkit.places import Places
from spatialeq.toolkit.spec import LOG_CHANGE, Variable

WHERE, WHEN = ["location", "origin", "destination", "sector"], ["start", "end"]


class Matched:
    """One variable's rows, with the positions that each distinct set of labels stands for.

    A route's block is (sectors, origins, destinations), and a place's is (sectors, locations). A
    place's route to itself never changes. A cost's `location` stands for all routes to and from it.
    """

    def __init__(
        self,
        rows: pd.DataFrame,
        source: str,
        variable: Variable,
        places: Places,
        sectors: Places | None = None,
    ) -> None:
        self.source, self.variable = source, variable
        self.rows = rows = with_defaults(rows[rows["variable"] == variable.name])
        self.routed = "origin" in variable.dims
        _check_columns(rows, source, variable, sectors)
        self.codes = rows.groupby(WHERE, sort=False).ngroup().to_numpy()
        self.first = rows[WHERE].drop_duplicates()
        by_sector = sectors if rows["sector"].ne("").any() else None
        self.shape = (len(by_sector or [0]), *[len(places)] * (1 + self.routed))
        self.blocks = [self._blocks(row, places, by_sector) for row in self.first.itertuples()]
        if not self.routed:
            cells = [(j[:, None] * len(places) + i).ravel() for ((j, i),) in self.blocks]
            self.cells = np.concatenate([np.zeros(0, int), *cells])
            self.owners = np.repeat(np.arange(len(cells)), list(map(len, cells)))

    def _blocks(
        self, row: tuple, places: Places, sectors: Places | None
    ) -> list[tuple[Index, ...]]:
        number, location, origin, destination, sector = row
        chosen = sectors.members(sector, self.source, number) if sectors else np.zeros(1, int)
        if not self.routed:
            return [(chosen, places.members(location or destination, self.source, number))]
        here, origins, destinations = (
            places.members(label, self.source, number) for label in (location, origin, destination)
        )
        if len(origins) == 1 and list(origins) == list(destinations):
            problem = f"this is the route from {origin} to itself, which has no cost"
            raise InputError(self.source, problem, "Give two places", f"row {number}")
        if not location:
            return [(chosen, origins, destinations)]
        return [(chosen, here, destinations), (chosen, np.setdiff1d(origins, here), here)]

    def require_effect(self, cells: Array, reason: str) -> None:
        cells = cells.reshape(-1, *self.shape[1:])
        cells = np.broadcast_to(cells if self.shape[0] > 1 else cells.any(axis=0), self.shape)
        for number, blocks in zip(self.first.index, self.blocks, strict=True):
            if not any(cells[np.ix_(*block)].any() for block in blocks):
                problem = f"this change in {self.variable.name} would do nothing, for {reason}"
                raise InputError(self.source, problem, "Name other places", f"row {number}")

    def values(self, year: float) -> Array:
        """For each distinct set of labels, the sum of its rows that are in force."""
        value, start, end, ramp = (self.rows[n].to_numpy() for n in ("value", *WHEN, "ramp"))
        built = np.where(ramp > 0, np.minimum(1, (year - start) / np.maximum(ramp, 1)), 1)
        in_force = (start <= year) & (year < end)
        return np.bincount(self.codes, value * built * in_force, len(self.blocks))

    def at(self, year: float) -> Array:
        values, changes = self.values(year), np.zeros(self.shape)
        if self.routed:
            for label in np.flatnonzero(values):
                for block in self.blocks[label]:
                    changes[np.ix_(*block)] += values[label]
            changes[:, range(self.shape[1]), range(self.shape[1])] = 0
        else:
            changes.flat[:] = np.bincount(self.cells, values[self.owners], changes.size)
        return changes if "sector" in self.variable.dims else changes[0]


def _check_columns(
    rows: pd.DataFrame, source: str, variable: Variable, sectors: Places | None
) -> None:
    """Refuse a label for which the variable has no dimension, and a size that is implausible."""
    name, given = variable.name, rows[WHERE].ne("")
    if variable.dims == ("destination",):
        problem = f"in this model, {name} is the same from every origin"
        refuse_rows(source, given["origin"], problem, "Give a location or a destination")
    elif "origin" not in variable.dims:
        route = given["origin"] | given["destination"]
        refuse_rows(source, route, "only costs have routes", "Give a location")
    if not sectors or "sector" not in variable.dims:
        problem = f"{name} has no sector" if sectors else "this economy has no sectors"
        refuse_rows(source, given["sector"], problem, "Leave `sector` blank")
    if variable.name == "tariff":
        size = rows["value"].abs()
        problem = f"the tariff of {size.max():g} looks like per cent"
        remedy = "Give rates, such as 0.25 for 25%. Split a rise of 200 points or more over rows"
        refuse_rows(source, size.eq(size.max()) & size.ge(2), problem, remedy)
    if variable.unit.startswith("share"):
        problem = f"this {variable.unit} is 1 or more in size, and looks like per cent"
        refuse_rows(source, rows["value"].abs() >= 1, problem, "Give a share, such as 0.05")
    if variable.unit == LOG_CHANGE:
        size = rows["value"].abs()
        problem = f"the value is above {LARGEST_CHANGE:g} in size, and looks like per cent"
        refuse_rows(source, size > LARGEST_CHANGE, problem, IN_LOGS)
        if size.max() > DOUBTFUL_CHANGE:
            factor = f"a log change of {size.max():g} is a factor of {np.exp(size.max()):.1f}"
            warnings.warn(f"{source}, row {size.idxmax()}: {factor}. {IN_LOGS}.", stacklevel=1)


def with_defaults(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows with every column of a scenario: everywhere, from now and for ever, unless they say."""
    defaults = {**dict.fromkeys(WHERE, ""), "start": 0.0, "end": np.inf, "ramp": 0.0}
    rows = rows.reindex(columns=["variable", *WHERE, "value", *WHEN, "ramp"])
    return rows.astype(dict.fromkeys(WHERE, object)).fillna(defaults)


def refuse_rows(source: str, bad: pd.Series, problem: str, remedy: str) -> None:
    """Raise an `InputError` that names the first row for which `bad` is true, if any is."""
    if bad.any():
        raise InputError(source, problem, remedy, f"row {bad.idxmax()}")
