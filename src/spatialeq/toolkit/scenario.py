"""One table of changes for every model: what changes, where, by how much, and when."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches

import numpy as np
import pandas as pd

from spatialeq.errors import ConfigError, InputError
from spatialeq.numerics.arrays import Array, Index
from spatialeq.sources.user.notes import listed, summary
from spatialeq.sources.user.source import Source, Table, as_table, open_pages
from spatialeq.sources.user.tables import column_name, locate_header, read_user_table
from spatialeq.toolkit.matching import WHEN, WHERE, Matched, refuse_rows, with_defaults
from spatialeq.toolkit.places import Places
from spatialeq.toolkit.spec import LOG_CHANGE, Variable

VARIABLES = ("productivity", "amenity", "trade_cost", "migration_cost", "capital", "land")
"""Those that the papers' models share."""
LAST_YEAR = 1000
_ROUTE = "origin", "destination"
_REMARKS = "note", "comment", "remark", "description", "source", "label", "reference", "id"


@dataclass(frozen=True, eq=False)
class Scenario:
    """A table of changes, as `read_scenario` returns it.

    Parameters
    ----------
    rows : DataFrame
        Every column of the table, by row number. An `end` of infinity is for ever.
    source : str
        What messages call the table.
    """

    rows: pd.DataFrame
    source: str = "The scenario"

    def require(self, variables: Collection[str], model: str, period_years: int = 1) -> None:
        """Refuse a variable that the model lacks, and a date inside one of its periods."""
        for name in self.rows["variable"].unique():
            if name not in variables:
                near = [] if name in VARIABLES else get_close_matches(name, variables, 1)
                remedy = f"Write {near[0]}" if near else f"It takes {', '.join(variables)}"
                self.refuse(self.rows["variable"] == name, f"{model} has no {name}", remedy)
        inside = (self.rows[WHEN].replace(np.inf, 0) % period_years > 0).any(axis=1)
        problem = f"{model} has periods of {period_years} years, and this date falls inside one"
        self.refuse(inside, problem, f"Give multiples of {period_years}")

    def counted_from(self, first_year: int | None) -> "Scenario":
        """With calendar years as years since `first_year`. If that is None, they are refused."""
        rows = with_defaults(self.rows)
        dates = rows[[*WHEN, "ramp"]].replace(np.inf, 0)
        if first_year is not None:
            calendar = dates[WHEN] > LAST_YEAR
            early = (calendar & (dates[WHEN] < first_year)).any(axis=1)
            self.refuse(early, f"the history begins in {first_year}", "Give a later year")
            rows[WHEN] -= first_year * calendar
            _check(counted := Scenario(rows, self.source))
            return counted.counted_from(None)
        late = (dates > LAST_YEAR).any(axis=1)
        self.refuse(late, "this looks like a calendar year", "Count years from now")
        return self

    def undone(self) -> "Scenario":
        """The scenario that takes these changes back."""
        return Scenario(self.rows.assign(value=0 - self.rows["value"]), self.source)

    def refuse(self, bad: pd.Series, problem: str, remedy: str) -> None:
        """Raise an `InputError` that names the first row for which `bad` is true, if any is."""
        refuse_rows(self.source, bad, problem, remedy)

    @property
    def dates(self) -> list[int]:
        """The years in which something starts, reaches its full size or ends."""
        rows = self.rows
        full = np.minimum(rows["start"] + rows.get("ramp", 0), rows["end"])
        return sorted(int(x) for x in np.unique([rows["start"], full, rows["end"]]) if x < np.inf)

    def by_location(self, variable: str, places: Places) -> Callable[[float], Array]:
        """A function from a year to each location's change."""
        return Matched(self.rows, self.source, Variable(variable, ""), places).at

    def routes(
        self, variable: str, places: Places, year: float
    ) -> list[tuple[Index, Index, float]]:
        """The blocks in force in a year: origins, destinations, and their routes' change."""
        matched = Matched(self.rows, self.source, Variable(variable, "", _ROUTE), places)
        blocks = zip(matched.blocks, matched.values(year), strict=True)
        return [(o, d, value) for each, value in blocks if value for _, o, d in each]

    def by_route(self, variable: str, places: Places, year: float) -> Array:
        """Each route's change in a year, with origins in rows."""
        return Matched(self.rows, self.source, Variable(variable, "", _ROUTE), places).at(year)

    def shown(self) -> pd.DataFrame:
        """The rows as a user would write them."""
        rows = with_defaults(self.rows).replace({"end": {np.inf: np.nan}, "ramp": {0: np.nan}})
        rows = rows.astype(dict.fromkeys([*WHEN, "ramp"], "Int64"))
        return rows.loc[:, (rows.notna() & rows.astype(str).ne("")).any()].reset_index(drop=True)

    def in_words(
        self,
        variables: Mapping[str, Variable],
        places: Places,
        most: int = 8,
        first_year: int | None = None,
    ) -> list[str]:
        """A sentence for each of the first rows, with its unit."""
        rows, sentences = with_defaults(self.rows), []
        rows[WHEN] += first_year or 0
        for row in rows[:most].itertuples():
            here, origin, destination = (
                x and places.describe(x) for x in (row.location, row.origin, row.destination)
            )
            where = f"in {here or destination}" if here or destination else "everywhere"
            if "origin" in variables[row.variable].dims:
                route = f"from {origin or 'everywhere'} to {destination or 'everywhere'}"
                where = f"to and from {here}" if here else route
            size, unit = abs(row.value), variables[row.variable].unit
            amount = f"{100 * size:g} points" if unit == "rate" else f"{size:g} ({unit})"
            if unit.startswith("share"):
                amount = f"{100 * size:g}%{unit.removeprefix('share')}"
            if unit == LOG_CHANGE:
                amount = f"{100 * size:g} log points ({abs(np.expm1(row.value)):.1%})"
            when = f"from year {row.start:g}" if row.start else "from now"
            when += f" until year {row.end:g}" if row.end < np.inf else " on"
            if variables[row.variable].once:
                when = f"once, in year {row.start:g}"
            what = row.variable.replace("_", " ").capitalize()
            if row.sector:
                what += f" {'on' if row.variable == 'tariff' else 'of'} {row.sector}"
            sentences.append(
                f"{what} {where} {'falls' if row.value < 0 else 'rises'} by {amount}, {when}"
                + (f", building up over {row.ramp:g} years." if row.ramp else ".")
                + " It ends before it reaches that size." * (row.start + row.ramp > row.end)
            )
        return sentences + ([f"{len(rows) - most:,} more rows follow."] if len(rows) > most else [])

    def _repr_html_(self) -> str:
        return str(self.shown().to_html(index=False, na_rep="", max_rows=30))


def read_scenario(source: Source | Scenario | Sequence[Source | Scenario]) -> Scenario:
    """Read a table of changes. The model that solves it checks its variables and its places.

    Parameters
    ----------
    source : path or DataFrame, or a list of them
        With the columns `variable` and `value`, and any of `location`, `origin`, `destination`,
        `sector`, `start`, `end` and `ramp`. A value is in its variable's unit, which is a log
        change for most. It is in force from `start` years from now, builds up over `ramp` years,
        and is no longer in force at `end`. A blank place or sector is all of them, and blank dates
        are now and for ever. Rows that overlap add up, and so do several tables.

    Returns
    -------
    Scenario

    Examples
    --------
    >>> read_scenario("docs/examples/tutorial/warming.csv").dates
    [20]
    """
    if isinstance(source, Scenario):
        return source
    if isinstance(source, list | tuple):
        return _joined([read_scenario(each) for each in source])
    table = _without_citations(as_table(source, "The scenario"))
    optional = [*WHERE, *WHEN, "ramp"]
    text = ["variable", *WHERE, "end"]
    rows = read_user_table(
        table, text, ["value"], optional, may_be_blank=optional, has_default=["start", "ramp"]
    )
    _refuse_other_columns(table, rows)
    if "end" in rows:
        rows["end"] = _ends(rows["end"], str(table))
    rows = with_defaults(rows)
    rows["variable"] = rows["variable"].map({x: column_name(x) for x in rows["variable"].unique()})
    if rows.empty:
        raise InputError(table, "it has no rows", "Add a change")
    _check(scenario := Scenario(_without_na(rows), str(table)))
    changes = "1 change" if len(rows) == 1 else f"{len(rows):,} changes"
    summary(table, f"{changes} to {listed(rows['variable'].unique())}")
    return scenario


def _joined(scenarios: list[Scenario]) -> Scenario:
    if len(scenarios) == 1:
        return scenarios[0]
    sources = [each.source for each in scenarios]
    if not scenarios:
        raise ConfigError("The list of scenarios is empty. Give at least one.")
    if len(set(sources)) < len(sources):
        sources = [f"table {number + 1}" for number in range(len(sources))]
    rows = (
        each.rows.rename(index=lambda row, of=of: f"{row} of {of}")
        for each, of in zip(scenarios, sources, strict=True)
    )
    return Scenario(pd.concat(rows), " and ".join(sources))


def _without_citations(table: Table) -> Table:
    """A column `source` holds origins only beside one of destinations; alone, it cites."""
    page, header = locate_header(table, open_pages(table), ["variable", "value"])
    heads = [column_name(head) for head in page.rows[header]]
    if "source" in heads and not {"origin", "destination", "target", "to"} & set(heads):
        return replace(table, columns={"origin": "", **table.columns})
    return table


def _refuse_other_columns(table: Table, rows: pd.DataFrame) -> None:
    """Refuse a column that may hold a place or a date, or that tells several scenarios apart."""
    columns = [*WHERE, *WHEN, "ramp"]
    for head in rows.attrs.get("ignored", ()):
        if column_name(head).removesuffix("s") in _REMARKS:
            continue
        cells = read_user_table(
            replace(table, columns={"other": head}), ["other"], ignore_others=True
        )
        if len(values := cells["other"].unique()) > 1:
            problem = (
                f"the column {head!r} holds {listed(values, 4)}, and all its rows would add up"
            )
            remedy = (
                f"Choose one, as in {table.advice('select', values[0], head)}. Or name the column"
            )
            raise InputError(table, problem, f"{remedy} one of {', '.join(columns)}, or `note`")
        if column_name(head) != "scenario" and not {*WHERE, *WHEN} - {"sector"} <= set(rows):
            problem = f"the column {head!r} is unknown, and may say where or when a change holds"
            raise InputError(table, problem, f"Name it one of {', '.join(columns)}, or `note`")


def _ends(cells: pd.Series, source: str) -> pd.Series:
    """The column `end` as numbers. R, Stata and people have several words for never."""
    never = cells.str.casefold().isin(["", "na", "nan", ".", "inf", "infinity", "∞", "never"])
    numbers = cells.str.replace(r",0$", "", regex=True)
    years = pd.to_numeric(numbers, errors="coerce").mask(never, np.inf)
    for text in cells[years.isna()][:1]:
        problem = f"the end {text!r} is not a number"
        refuse_rows(source, years.isna(), problem, "Correct it, or leave the cell empty")
    return years.astype(float)


def _without_na(rows: pd.DataFrame) -> pd.DataFrame:
    """R writes a blank as NA. Where NA could be a place's code, `Places.members` decides."""
    is_na, given = rows[WHERE].eq("NA"), rows[WHERE].ne("")
    routed = (given & ~is_na)[["origin", "destination"]].any(axis=1)
    no_route = ~routed & (given["location"] | (is_na["origin"] & is_na["destination"]))
    blank = {"location": routed, "origin": no_route, "destination": no_route, "sector": True}
    return rows.assign(
        **{name: rows[name].mask(is_na[name] & where, "") for name, where in blank.items()}
    )


def _check(scenario: Scenario) -> None:
    rows, refuse = scenario.rows, scenario.refuse
    route = rows[["origin", "destination"]].ne("").any(axis=1)
    refuse(route & rows["location"].ne(""), "it has both a location and a route", "Keep one")
    dates = rows[[*WHEN, "ramp"]].replace(np.inf, 0)
    odd = ((dates < 0) | (dates % 1 > 0)).any(axis=1)
    refuse(odd, "a date is no whole year from now", "Give 0, 1, 2, …")
    never = rows["end"] <= rows["start"]
    refuse(never, "it ends before it is ever in force", "Make `end` later than `start`")
