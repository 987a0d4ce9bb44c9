"""A scenario compiled: arrays of changes on a model's own locations and sectors, year by year."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from spatialeq.errors import ConfigError
from spatialeq.numerics.arrays import Array
from spatialeq.sources.user.notes import listed
from spatialeq.toolkit.matching import Matched, with_defaults
from spatialeq.toolkit.places import Places
from spatialeq.toolkit.scenario import Scenario
from spatialeq.toolkit.spec import Variable


@dataclass(frozen=True, eq=False)
class Changes:
    """A scenario on a model's own locations and sectors. Without a scenario it is empty.

    Parameters
    ----------
    in_year : dict of str to callable
        For each variable that the scenario changes, a function from a year to an array on the
        variable's dimensions. The axis `sector` has length 1 if all sectors change alike.
    dates : sequence of int
        Year 0 and each year in which anything changes. After the last, nothing does.
    outputs : dict of str to array
        What an extension's `translate` reports of the changes themselves, as declared outputs.
    notes : sequence of str
        Its sentences for the result.
    variables : sequence of str
        All that the model declares. `at` refuses any other name.
    """

    in_year: Mapping[str, Callable[[float], Array]] = field(default_factory=dict)
    dates: Sequence[int] = (0,)
    outputs: Mapping[str, Array] = field(default_factory=dict)
    notes: Sequence[str] = ()
    variables: Sequence[str] = ()

    @property
    def summary_year(self) -> int:
        """The year of a result's totals, however many are shown: a century after the last date."""
        return max(self.dates) + 100

    def at(self, variable: str, year: float) -> Array | float:
        """The changes in force in a year; 0 for a variable that the scenario leaves alone."""
        if self.variables and variable not in self.variables:
            raise ConfigError(f"{variable!r} is not declared. Use {listed(self.variables, 20)}.")
        return self.in_year[variable](year) if variable in self.in_year else 0.0


def compile_scenario(
    scenario: Scenario,
    model: str,
    variables: Mapping[str, Variable],
    places: Places,
    sectors: Places | None = None,
    period_years: int = 1,
    acts_on: Mapping[str, tuple[Array, str]] | None = None,
) -> Changes:
    """Check a scenario against a model's `variables`, and match its labels."""
    scenario.counted_from(None).require(variables, model, period_years)
    rows = with_defaults(scenario.rows)
    once = rows["variable"].isin([name for name, each in variables.items() if each.once])
    scenario.refuse(once & (rows["ramp"] > 0), "this changes at once", "Leave `ramp` blank")
    over = rows["start"] + period_years
    scenario.refuse(
        once & np.isfinite(rows["end"]) & (rows["end"] != over),
        f"{listed(rows['variable'][once].unique())} changes once, at `start`",
        "Leave `end` blank, and give each further change a row",
    )
    scenario = Scenario(rows.assign(end=rows["end"].mask(once, over)), scenario.source)
    in_year = {}
    for name in rows["variable"].unique():
        matched = Matched(scenario.rows, scenario.source, variables[name], places, sectors)
        if acts_on and name in acts_on:
            matched.require_effect(*acts_on[name])
        in_year[name] = matched.at
    dates = {0, *scenario.dates}
    for start, ramp, end in (
        scenario.rows.query("ramp > 0")[["start", "ramp", "end"]].drop_duplicates().to_numpy()
    ):
        dates |= set(range(int(start), int(min(start + ramp, end))))
    return Changes(in_year, sorted({year + -year % period_years for year in dates}))
