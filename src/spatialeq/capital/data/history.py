"""A user's tables of trade, migration and capital over several periods."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.networks import listed, rescale
from spatialeq.capital.model.nonlinear import check_investment
from spatialeq.capital.model.policy.history import History
from spatialeq.errors import ConfigError, DataError, InputError
from spatialeq.sources.user.locations import align_locations
from spatialeq.sources.user.source import Table, as_table
from spatialeq.sources.user.tables import read_user_table

FLOWS = ("trade_history", "migration_history")
SMALL_GAP, LARGEST_GAP = 0.02, 0.1
"""In logs, between a place's share of arrivals and its share of next period's people."""


def years_of(table: Table) -> list[int]:
    years = read_user_table(table, [], ["year"], ignore_others=True)["year"]
    if (years % 1 > 0).any():
        raise InputError(table, "a year is no whole number", "Give years such as 1990")
    return sorted(map(int, years.unique()))


def read_history(
    files: Mapping[str, Any], period_years: int, economy_of: Callable[[Table, Table], Economy]
) -> tuple[History, list[str]]:
    """The history, and notes on what was adjusted. `economy_of` reads one year's flows."""
    if not set(FLOWS) <= set(files):
        raise ConfigError("A history needs both --trade-history and --migration-history.")
    tables = [as_table(files[name], f"The table {name}") for name in FLOWS]
    held = [years_of(table) for table in tables]
    years = list(range(min(held)[0], max(each[-1] for each in held) + 1, period_years))
    for table, own in zip(tables, held, strict=True):
        _require_years(table, own, years, period_years)
    periods = [
        economy_of(*(replace(x, select={**x.select, "year": year}) for x in tables))
        for year in years
    ]
    first = periods[0]
    for year, each in zip(years, periods, strict=True):
        ours, theirs = ([*x.regions, *x.sectors, *x.labels(x.markets)] for x in (each, first))
        if ours != theirs:
            odd = listed(sorted(set(ours) ^ set(theirs))) or "the order of the rows"
            problem = f"{year} and {years[0]} differ in {odd}"
            raise InputError(tables[0], problem, "Give every year the same places and sectors")
    notes = _join_periods(periods, years, tables[1])
    if "capital_history" in files:
        table = as_table(files["capital_history"], "The table capital_history")
        periods = _with_capital(periods, [*years, years[-1] + period_years], table)
    elif first.capital_shape[0]:
        notes.append("There is no --capital-history, so capital is taken to have stood still.")
    return History(years, periods), notes


def _require_years(table: Table, own: list[int], years: list[int], period_years: int) -> None:
    if between := [year for year in own if (year - years[0]) % period_years]:
        problem = f"{between[0]} is no whole period of {period_years} years after {years[0]}"
        raise InputError(table, problem, "Leave such years out, or use --set period_years=N")
    if lacking := [year for year in years if year not in own]:
        remedy = f"Give every period from {years[0]} to {years[-1]}"
        raise InputError(table, f"it lacks {listed(lacking)}", remedy)


def _join_periods(periods: list[Economy], years: list[int], table: Table) -> list[str]:
    """Scale each period's moves, in place, so that they lead to the next period's people."""
    largest, where = 0.0, ""
    for t, (now, later) in enumerate(pairwise(periods)):
        gaps = np.log(now.next_population / later.population)
        if abs(gap := gaps[worst := abs(gaps).argmax()]) > largest:
            largest, where = abs(gap), f"{now.labels(now.markets)[worst]} in {years[t + 1]}"
        if largest > LARGEST_GAP:
            problem = (
                f"the moves of {years[t]} give {where} a share of all people that is "
                f"{np.expm1(gap):+.0%} from its share of those who move or stay in that year"
            )
            remedy = "A year's moves are those of the period that it opens, stayers included"
            raise InputError(table, problem, remedy)
        people = now.migration.sum(axis=1)
        periods[t] = now.replace(migration=rescale(now.migration, people, later.population))
    notes = []
    if abs(grown := periods[-1].migration.sum() / periods[0].migration.sum() - 1) > 1e-6:
        notes.append(
            f"The total population changes by {grown:+.1%} from {years[0]} to {years[-1]}. The "
            "model works in shares, and a scenario does not change the total."
        )
    if largest > 1e-6:
        notes.append(
            "Moves are scaled to lead to each next period's shares of population. The largest gap "
            f"was {largest:.2%}, for {where}."
        )
    if largest > SMALL_GAP:
        warnings.warn(notes[-1], stacklevel=1)
    return notes


def _with_capital(periods: list[Economy], years: list[int], table: Table) -> list[Economy]:
    """All of a place's sectors take the growth of its capital."""
    rows = read_user_table(table, ["location"], ["year", "capital"], key=["year", "location"])
    stocks = rows.pivot(index="location", columns="year", values="capital")
    _require_years(table, [y for y in years if y in stocks], years, years[1] - years[0])
    names = align_locations({"the flows": pd.Index(periods[0].regions), str(table): stocks.index})
    stocks = stocks.set_axis(names[str(table)]).loc[list(names["the flows"]), years]
    for place, year in stocks.gt(0).stack().loc[lambda known: ~known].index[:1]:
        raise InputError(table, f"{place} has no capital in {year}", "Give a positive level")
    found = []
    for year, economy, growth in zip(years, periods, np.diff(np.log(stocks)).T, strict=False):
        found.append(economy.replace(capital_growth=growth))
        try:
            check_investment(found[-1])
        except DataError as error:
            raise DataError(f"{table}, from {year}: {error}") from None
    return found
