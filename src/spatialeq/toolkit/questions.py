"""Questions that take several solutions: each variable's part, and each place in turn."""

import copy
import re
import warnings
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import takewhile
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.errors import ConfigError
from spatialeq.numerics.arrays import Array
from spatialeq.report.tables import display
from spatialeq.toolkit.changes import Changes
from spatialeq.toolkit.matching import with_defaults
from spatialeq.toolkit.places import Places, group_name
from spatialeq.toolkit.result import Result
from spatialeq.toolkit.spec import LOG_CHANGE, LOG_POINTS
from spatialeq.toolkit.totals import WHOLE, quantity

WELFARE = WHOLE + "welfare"
MOST_EXACT = 60
"""Up to so many places that are struck in turn, each is solved exactly."""


def parts_by_variable(setup: Any, whole: xr.Dataset) -> dict[str, xr.DataArray]:
    """The first output under each of the scenario's variables alone, and what their sum leaves."""
    rows = setup.scenario.rows
    own = (name for name in setup.declared("outputs") if name not in setup.changes().outputs)
    first = next(name for name in own if name in whole)
    names = [name for name in dict.fromkeys([first, WHOLE + first, WELFARE]) if name in whole]
    parts, left = {}, whole[names]
    for variable in rows["variable"].unique() if rows["variable"].nunique() > 1 else ():
        changes = setup.changes(replace(setup.scenario, rows=rows[rows["variable"] == variable]))
        alone = setup.arrays(replace(changes, dates=setup.changes().dates))
        parts[f"from_{variable}"], left = alone, left - alone[names]
    parts |= {"interaction": left} if parts else {}
    return {
        f"{name}_{part}": arrays[name].assign_attrs(
            whole[name].attrs, long_name=f"{whole[name].long_name}: {part.replace('_', ' ')}"
        )
        for part, arrays in parts.items()
        for name in names
    }


class Turns:
    """A scenario whose rows without a place strike each place, or each group, by itself."""

    def __init__(self, setup: Any) -> None:
        self.setup, self.kind, places = setup, setup.options.each, setup.places
        self.rows = with_defaults(setup.scenario.rows if setup.scenario else pd.DataFrame())
        self.is_open = self.rows[["location", "origin", "destination"]].eq("").all(axis=1)
        if not self.is_open.any():
            raise ConfigError("--each needs a row without a place, which strikes each in turn.")
        self.groups = _groups(places, self.kind)
        self.labels = pd.Index(sorted(set(self.groups) - {""}, key=str))
        self.column = self.kind if self.kind in places.groups else "location"

    def changes(self, labels: pd.Index) -> Iterator[Changes]:
        for label in labels:
            where = self.rows["location"].mask(self.is_open, f"{self.column}:{label}")
            rows = self.rows.assign(location=where)
            yield self.setup.changes(replace(self.setup.scenario, rows=rows))

    def exactly(self, labels: pd.Index) -> tuple[Array, float, str]:
        """Each one's effect on all people's welfare, the largest residual, and whose that is."""
        setup, gains, residual = copy.copy(self.setup), [], 0.0
        setup.options = SimpleNamespace(**vars(setup.options) | {"method": "nonlinear"})
        for changes in self.changes(labels):
            arrays = setup.arrays(changes)
            gains.append(float(arrays.get(WELFARE, np.nan)))
            residual = max(residual, arrays.attrs["residual"])
        if np.isnan(gains).any():
            raise ConfigError(
                "--each needs the nation's welfare. Give the places their population."
            )
        countries = setup.places.table.get("country", pd.Series("", setup.places.locations))
        if "baseline_population" in arrays and arrays["baseline_population"].notnull().any():
            countries = countries[arrays["baseline_population"][0].notnull().to_numpy()]
        whose = "All countries'" if countries.nunique() > 1 else "The nation's"
        return np.array(gains), residual, whose

    @cached_property
    def _spent(self) -> Array:
        """What each one's turn costs, up to the first that costs nothing."""
        outlay, labels = self.setup.spec.outlay, self.labels
        costs = (outlay(self.setup, x) for x in self.changes(labels)) if outlay else ()
        return np.fromiter(takewhile(bool, costs), float)

    def per_unit(self, gains: Array) -> tuple[Array, str] | None:
        """The gains for each unit spent or changed, if the scenario has one size."""
        setup, rows = self.setup, self.rows
        if len(self._spent) == len(gains):
            return gains / self._spent, "for each unit spent"
        size = rows["value"].sum()
        if len(rows.drop(columns="value").drop_duplicates()) > 1 or not size:
            return None
        variable = setup.declared("variables")[rows["variable"].iloc[0]]
        scale, unit = (100, "log point") if variable.unit == LOG_CHANGE else (1, "unit")
        return gains / (scale * size), f"{LOG_POINTS} for each {unit} of {variable.name}"

    def to_check(self, gains: Array) -> Array:
        """The positions to solve exactly: all of a few, or the extremes and the largest."""
        if len(gains) <= MOST_EXACT and self.setup.options.method != "linear":
            return np.arange(len(gains))
        per_unit, people = self.per_unit(gains), self.setup.places.table.get("population")
        sizes = abs(gains) if people is None else people.groupby(self.groups).sum()[self.labels]
        extremes = np.argsort(per_unit[0] if per_unit else gains)[[0, -1]]
        return pd.unique(np.append(extremes, np.argmax(sizes)))

    def on_coverage(self) -> list[str]:
        """A note if the groups that were struck are not their namesakes, with the worst case."""
        remarks, shares = self.setup.places.remarks, self.setup.places.coverage.get(self.kind, {})
        partial = sorted({*self.labels} & {*remarks} & {*shares}, key=lambda x: (shares[x][0], x))
        count = f"{len(partial)} of the {len(self.labels)} groups differ from their {self.kind}."
        return [f"{count} {remarks[label]}" for label in partial[:1]]

    def places(self) -> Places:
        """Those that are struck."""
        if self.column == "location":
            return Places(self.setup.places.table.loc[self.labels])
        names = [group_name(self.kind, str(label)) for label in self.labels]
        return Places(pd.DataFrame({"name": names}, self.labels))


def each_in_turn(setup: Any, outlines: Any) -> Result:
    """The nation's welfare when the rows without a place strike each place or group by itself."""
    from spatialeq.toolkit.boundaries import dissolve

    turns, kind = Turns(setup), setup.options.each
    labels, struck = turns.labels, turns.places()
    linear = setup.spec.first_order and setup.spec.first_order(setup, turns.changes(labels))
    checked = np.arange(len(labels)) if linear is None else turns.to_check(linear)
    gains, residual, whose = turns.exactly(labels[checked])
    totals, remarks = {}, []
    if linear is not None:
        title = (
            f"The largest gap between the linear and the exact solution, of {len(gains)} checked"
        )
        totals["linear_gap"] = abs(gains - linear[checked]).max(), title
        remarks = ["Each gain is that of the non-linear solution."]
        if len(checked) < len(labels) or setup.options.method == "linear":
            remarks, gains = _on_the_gap(struck.names.iloc[checked], linear[checked], gains), linear
    per_unit = turns.per_unit(gains)
    totals = {
        "welfare": (gains.mean(), f"{whose} welfare, as a mean over each {kind} struck"),
        "best_welfare": (gains.max(), f"{whose} welfare, from the best {kind} to strike"),
        **totals,
    }
    shown = {"gain_per_unit": (*per_unit, f"{whose} gain")} if per_unit else {}
    shown["national_welfare"] = gains, LOG_POINTS, f"{whose} welfare"
    arrays = xr.Dataset({WHOLE + n: quantity(*row, LOG_POINTS) for n, row in totals.items()})
    axis = {"long_name": "Location", "units": "1"}
    arrays.coords["location"] = "location", labels.to_numpy(), axis
    adding = {"adds_up": "mean", "level": "baseline_population"}
    for name, (values, unit, title) in shown.items():
        arrays[name] = "location", values, {"long_name": title, "units": unit} | adding
    remarks.insert(0, f"Gains are {whose.lower()} welfare, and not the struck place's own.")
    notes = list(dict.fromkeys([*setup.notes, *remarks, *turns.on_coverage()]))
    asked = [
        re.sub(" (from everywhere to )?everywhere(?= (rises|falls))", f" in each {kind} in turn", x)
        for x in setup.asked()
    ]
    used = setup.parameters.model_dump() | vars(setup.options)
    about_it = struck, setup.baseline, setup.scenario, notes, None, asked
    if outlines and turns.column != "location":
        outlines = dissolve(outlines, turns.groups.to_dict())
    return Result(setup.spec.name, arrays, residual, used, *about_it).with_outlines(outlines)


def _on_the_gap(names: pd.Series, linear: Array, exact: Array) -> list[str]:
    """Sentences on the places that were solved both ways, with a warning if they are far apart."""
    remarks = [
        f"Gains are to first order. In {name} that is {display(rough)} log points, and the "
        f"non-linear solution gives {display(value)}."
        for name, rough, value in zip(names, linear, exact, strict=True)
    ]
    if (abs(linear - exact) > 0.25 * abs(exact) + 1e-9).any():
        remarks.append(
            "The linear gains are off by over a quarter where they were checked, and others may "
            "have the wrong sign: they keep today's shares, while the economy moves on. Strike at "
            f"most {MOST_EXACT} groups, which are solved exactly, or give --from-steady-state."
        )
        warnings.warn(remarks[-1], stacklevel=1)
    return remarks


def _groups(places: Places, kind: str) -> pd.Series:
    """Each location's group. Where the places are states or countries, each is its own."""
    if kind in places.groups:
        return places.table[kind].fillna("")
    if kind == "location" or places.are(kind):
        return places.locations.to_series()
    raise ConfigError(
        f"--each {kind}: there is no such group. Give {' or '.join(['location', *places.groups])}."
    )
