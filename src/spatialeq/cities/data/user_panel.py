"""A user's own city-year panel."""

import warnings

import numpy as np
import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.reading import refuse_rows
from spatialeq.sources.user.locations import padded
from spatialeq.sources.user.margins import table_totals
from spatialeq.sources.user.meaning import amount, are_logs_of, logs_error, look_like_logs
from spatialeq.sources.user.notes import listed, summary
from spatialeq.sources.user.source import Source, as_table
from spatialeq.sources.user.tables import read_user_table

_REQUIRED = ["population", "arrivals", "departures"]
_OPTIONAL = ["start_population", "permits", "employment", "wage"]
_POSITIVE = ["population", "start_population", "employment", "wage"]
FEWEST_CITIES, FEWEST_YEARS, MOST_CELLS = 3, 3, 1_000_000


def read_panel(path: Source) -> pd.DataFrame:
    """Read and check a panel of cities.

    Parameters
    ----------
    path : path or DataFrame
        `city, year, population, arrivals, departures`, and any of `permits, employment, wage`.
        Flows are persons. Their rates are over `start_population` if that is given, and otherwise
        over `population`. A blank cell is a missing value.

    Returns
    -------
    DataFrame
        Sorted by city and year.
    """
    source = as_table(path, "The panel")
    label = str(source)
    panel = read_user_table(
        source,
        text=["city"],
        numbers=["year", *_REQUIRED],
        optional=_OPTIONAL,
        key=["city", "year"],
        may_be_blank=_REQUIRED + _OPTIONAL,
        recurring=[["city"]],
    )
    panel = panel.drop(columns=[c for c in _OPTIONAL if c in panel and panel[c].isna().all()])
    odd_year = (panel["year"] % 1 != 0) | (panel["year"].abs() > 1e6)
    refuse_rows(label, odd_year, "the year is not a whole number", "Give one row a city and year")
    for name in panel.columns.drop(["city", "year"]):
        bad = panel[name] <= 0 if name in _POSITIVE else panel[name] < 0
        sign = "not positive" if name in _POSITIVE else "negative"
        refuse_rows(label, bad, f"{name} is {sign}", "Correct it, or leave the cell blank")
    panel = panel.astype({"year": int})
    _check_shape(panel, label)
    panel = _with_meaning(panel, label)
    too_many = panel["departures"] > panel["start_population"]
    remedy = "Give population and flows in the same unit"
    refuse_rows(label, too_many, "more people leave than live in the city", remedy)
    _check_shape(panel, label)
    if "wage" in panel:
        require_consecutive_years(panel, label)
    rows = panel["city"].value_counts()
    if rows.median() > 2 * FEWEST_YEARS and len(lone := rows.index[rows == 1]):
        doubt = f"{listed(map(repr, lone))}: only one year, unlike the other cities"
        warnings.warn(f"{label}: {doubt}. Check the spelling.", stacklevel=1)
    panel["city"] = padded(panel["city"], label)
    first, last = panel["year"].min(), panel["year"].max()
    people = panel.sort_values("year").groupby("city")["population"].last().sum()
    rate = (panel["arrivals"] / panel["start_population"]).mean()
    cities = f"{panel['city'].nunique():,} cities from {first} to {last}"
    summary(
        label, f"{cities}, {amount(people)} people at the end, and arrivals of {rate:.1%} a year"
    )
    return panel.sort_values(["city", "year"], ignore_index=True)


class Checked(pd.DataFrame):
    """A panel that needs no check of its meaning. What is derived from it is a plain frame."""


def as_panel(panel: Source) -> pd.DataFrame:
    """What an estimator is given, as a panel. A frame in our layout keeps its labels."""
    needed = {"city", "year", "start_population", *_REQUIRED[1:]}
    if not (isinstance(panel, pd.DataFrame) and needed <= set(panel)):
        return read_panel(panel)
    if "population" not in panel or isinstance(panel, Checked):
        return panel
    return _with_meaning(panel, "The panel")


def require_consecutive_years(panel: pd.DataFrame, label: str = "The panel") -> None:
    known = panel.dropna(subset=["wage", "employment"]).sort_values(["city", "year"])
    if not known.groupby("city")["year"].diff(2).eq(2).any():
        problem = "TFP needs wage and employment in three consecutive years, which no city has"
        raise InputError(label, problem, "Give yearly data, or leave out wage and employment")


def _with_meaning(panel: pd.DataFrame, label: str) -> pd.DataFrame:
    """The panel without totals, once its columns are known to be levels and persons."""
    people = panel.groupby(["city", "year"])["population"].first().unstack()
    if totals := table_totals(people, label):
        panel = panel[~panel["city"].isin(totals)]
    if "start_population" not in panel:
        panel = panel.assign(start_population=panel["population"])
    logged = {
        "population": are_logs_of(panel["population"], panel["departures"], 1, 2000),
        "employment": "employment" in panel
        and are_logs_of(panel["employment"], panel["population"], 0.02, 2),
        "wage": "wage" in panel and look_like_logs(panel["wage"], 0.1),
        "permits": "permits" in panel
        and look_like_logs(panel["permits"], 0.5)
        and are_logs_of(panel["permits"], panel["population"], 1e-4, 0.2),
    }
    for name in (name for name, is_log in logged.items() if is_log):
        raise logs_error(panel[name], label)
    for name in "arrivals", "departures":
        if _are_rates(panel, name):
            problem = f"{name} look like rates or logs, not persons: they hardly follow population"
            raise InputError(label, problem, "Give persons, in the unit of population")
    return panel


def _are_rates(panel: pd.DataFrame, name: str) -> bool:
    """Persons are some per cent of the population, and grow with it from city to city."""
    cities = panel.groupby("city")[[name, "start_population"]].mean().dropna()
    flow, size = np.log(cities[cities[name] > 0].to_numpy().T)
    if len(size) < FEWEST_CITIES:
        return False
    level = size.std() > 0.5 and flow.max() < np.log(200) and np.polyfit(size, flow, 1)[0] < 0.3
    return bool(level or np.median(flow - size) < np.log(5e-4))


def _check_shape(panel: pd.DataFrame, label: str) -> None:
    if ("wage" in panel) != ("employment" in panel):
        raise InputError(label, "TFP needs both wage and employment", "Add the other, or drop both")
    base = "start_population" if "start_population" in panel else "population"
    cities, years = panel.dropna(subset=[base, *_REQUIRED[1:]])[["city", "year"]].nunique()
    if cities < FEWEST_CITIES or years < FEWEST_YEARS:
        problem = f"it has migration for {cities} cities and {years} years"
        remedy = f"Give {FEWEST_CITIES} cities and {FEWEST_YEARS} years or more"
        raise InputError(label, problem, remedy)
    if panel["city"].nunique() * panel["year"].nunique() > MOST_CELLS:
        problem = f"its cities times its years pass the limit of {MOST_CELLS:,}"
        raise InputError(label, problem, "Use fewer, larger places")
