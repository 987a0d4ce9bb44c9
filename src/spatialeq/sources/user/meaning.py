"""Checks of what well-formed numbers mean: counts or shares, levels or logs, stayers or movers."""

import re
import warnings
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from spatialeq.errors import DataError, InputError
from spatialeq.sources.user.heads import column_name
from spatialeq.sources.user.locations import location_key
from spatialeq.sources.user.margins import table_totals
from spatialeq.sources.user.notes import note, summary
from spatialeq.sources.user.source import Source, Table, as_table
from spatialeq.sources.user.tables import read_user_table

LARGEST_CHANGE = 2.0
"""In logs. A shock beyond it is refused, as it is far more likely to be in per cent."""
DOUBTFUL_CHANGE = 0.9
IN_LOGS = "Give log changes, such as 0.05 for five per cent"
IN_LEVELS = "Give levels; if they are levels, give a smaller unit"
_STAYERS = "Put all who stay in a location on the diagonal: its population less those who leave"
_VARIABLES = re.compile("productivity|amenit(y|ies)|land|capital|(trade|migration)_costs?")


def refuse_shares(flows: pd.DataFrame, source: object) -> None:
    """For flows of any kind that are to be added up: refuse shares and logs."""
    values, label = flows.to_numpy(float), str(source)
    for axis, name in enumerate(["destination", "origin"]):
        if whole := _sums_to(values, axis):
            sums = f"each {name}'s flows sum to {whole}"
            problem = f"{sums}: these look like shares, which hide sizes"
            raise InputError(label, problem, "Give counts or values, in any one unit")
    _refuse_logged_flows(values, label)


def check_log_costs(costs: pd.Series, source: object) -> None:
    """Refuse a column of log costs that looks like per cent, and doubt one that is large."""
    sizes = costs[costs != 0].abs()
    problem = f"{costs.name} is typically {sizes.median():.3g} and reaches {sizes.max():.3g}"
    remedy = "Give the log of the cost, such as ln(1.05) for a tariff of five per cent"
    if sizes.median() > LARGEST_CHANGE or sizes.max() > 5 * LARGEST_CHANGE:
        raise InputError(str(source), f"{problem}, which looks like per cent", remedy)
    if sizes.median() > DOUBTFUL_CHANGE:
        warnings.warn(f"{source}: {problem}. {remedy}.", stacklevel=1)


def check_trade(flows: pd.DataFrame, source: object) -> None:
    """Refuse trade in shares or in logs, and say what was read."""
    refuse_shares(flows, source)
    values, label = flows.to_numpy(float), str(source)
    share = 1 - values.trace() / (values.sum() or 1)
    total = amount(values.sum())
    summary(label, f"{len(values):,} locations, sales of {total}, {share:.1%} of them to others")


def check_migration(
    flows: pd.DataFrame,
    source: object,
    population: ArrayLike | None = None,
    years: float = 1,
    ask: str = "Give each location's population too",
) -> None:
    """Refuse migration whose rows are not the people of each origin, and say what was read.

    `population` is in the order of the rows, and `ask` says how to give it. `years` is the period
    that the flows are taken to cover.
    """
    values, label = flows.to_numpy(float), str(source)
    table = source if isinstance(source, Table) else Table(label)
    if years != 1 and table.published() is not None:
        problem = f"the agency counts the moves of one year, and not of {years:g}"
        raise InputError(label, problem, "Give --migration-years 1")
    people = None if population is None else np.asarray(population, float)
    if whole := _sums_to(values, 1):
        if people is None:
            problem = f"each row sums to {whole}: these are shares, which say nothing of sizes"
            raise InputError(label, problem, f"{ask}, or give counts of persons")
        note(label, f"each row sums to {whole}, so they are read as shares of the populations")
        values = values / values.sum(axis=1, keepdims=True) * people[:, None]
    elif whole := _sums_to(values, 0):
        problem = f"each destination's flows sum to {whole}: these are shares of arrivals"
        remedy = "Give counts of persons; or, if rows are destinations, say so in the corner"
        raise InputError(label, problem, remedy)
    _refuse_logged_flows(values, label)
    total = values.sum() or 1
    moving = 1 - values.trace() / total
    stayers = f"{_STAYERS}, as {table.advice('stayers', 'POPULATIONS.csv')} does"
    if people is not None:
        if are_logs_of(people, values.sum(axis=1), 0.3, 3):
            problem = "beside these flows, the populations look like logs"
            raise InputError(label, problem, "Give levels")
        if 0.01 < (covered := total / people.sum()) < 0.35:
            problem = (
                f"the flows sum to {amount(total)} where {amount(people.sum())} live, so the "
                "diagonal looks like local movers, not stayers"
            )
            if moving > 0.08:
                raise InputError(label, problem, stayers)
            warnings.warn(f"{label}: {problem}, unless {covered:.0%} were sampled.", stacklevel=1)
    if values.diagonal().all():
        doubt_stayers(moving, years, label, stayers)
    said = f"{len(values):,} locations, {amount(total)} people, {moving:.1%} of whom move in "
    option = " (--migration-years sets that period)" if table.option == "migration" else ""
    summary(label, said + _period(years) + option)


def doubt_stayers(moving: float, years: float, source: object, remedy: str = _STAYERS) -> None:
    """Warn if the share `moving` in so many years suggests a diagonal of local movers."""
    if years > 0 and moving > max(0.12, 1 - 0.92**years):
        doubt = f"{moving:.0%} move in {_period(years)}"
        warnings.warn(f"{source}: {doubt}. Are these only movers? {remedy}.", stacklevel=1)


def _period(years: float) -> str:
    return "1 year" if years == 1 else f"{years:g} years"


def read_log_changes(path: Source, variables: Sequence[str]) -> pd.DataFrame:
    """`location` and those of the `variables` that a table of shocks has. A blank is zero."""
    source, key = as_table(path, "The shock"), ["location"]
    table = read_user_table(
        source, key, optional=variables, key=key, may_be_blank=variables, has_default=variables
    )
    for head in table.attrs.get("ignored", ()):
        if _VARIABLES.fullmatch(column_name(head)):
            problem = f"this file cannot shock {head} in this model"
            raise InputError(source, problem, f"Give only {' and '.join(variables)}")
    if table.shape[1] == 1:
        raise InputError(source, "it has no column of values", f"Add any of {', '.join(variables)}")
    table = table.fillna(0.0)
    sizes = table.drop(columns="location").abs().max(axis=1)
    if sizes.max() > LARGEST_CHANGE:
        problem = f"a change is above {LARGEST_CHANGE:g} in size, and looks like per cent"
        raise InputError(source, problem, IN_LOGS, f"row {sizes.idxmax()}")
    if sizes.max() > DOUBTFUL_CHANGE:
        factor = f"a log change of {sizes.max():g} is a factor of {np.exp(sizes.max()):.1f}"
        warnings.warn(f"{source}, row {sizes.idxmax()}: {factor}. {IN_LOGS}.", stacklevel=1)
    count = int((sizes > 0).sum())
    places = f"{count:,} location{'s' * (count != 1)}"
    summary(source, f"log changes of up to {sizes.max():g} in {places}")
    return table


def refuse_per_cent(changes: Any, what: str) -> None:
    """For log changes that a program gives. Those that a model may have made only warn."""
    sizes = np.abs(np.asarray(list(changes.values()) if isinstance(changes, Mapping) else changes))
    if sizes.size and LARGEST_CHANGE < (size := sizes.max()) < np.inf:
        message = f"The shock to {what} reaches {size:g}, which looks like per cent. {IN_LOGS}."
        if isinstance(changes, Mapping | int | float) and round(size, 2) == size:
            raise DataError(message)
        warnings.warn(message, stacklevel=4)


def without_totals(table: pd.DataFrame, flows: pd.DataFrame, source: object) -> pd.DataFrame:
    """A table by `location` less its totals: rows that the flows lack, and that sum the others."""
    keys = table["location"].map(location_key)
    margins = keys.isin({location_key(name) for name in flows.attrs.get("margins", ())})
    if margins.any():
        note(source, f"dropped {table['location'][margins].iloc[0]!r}, a total in the flows")
    table = table[~margins]
    additive: Collection[str] = [name for name in ("population", "capital") if name in table]
    additive = additive or table.columns.drop("location")
    if len(table) > len(flows):
        sizes = table.set_index("location")[list(additive)]
        totals = table_totals(sizes, str(source), lambda: map(str, flows.index))
        table = table[~table["location"].isin(totals)]
    return table


def are_logs_of(values: ArrayLike, reference: ArrayLike, low: float, high: float) -> bool:
    """Whether, as logs and not as levels, values lie from `low` to `high` times a reference."""
    values, reference = np.asarray(values, float), np.asarray(reference, float)
    known = np.isfinite(values) & (reference > 0)
    values, reference = values[known], reference[known]
    if not len(values) or values.max() > 30 or (values > low * reference).any():
        return False
    ratios = (base**values / reference for base in (np.e, 10))
    return any(((low < ratio) & (ratio < high)).all() for ratio in ratios)


def look_like_logs(values: ArrayLike, spread: float) -> bool:
    """Whether values are as small as logs are, and vary by less than the relative `spread`."""
    known = np.asarray(values, float)
    known = known[np.isfinite(known)]
    if len(known) < 3 or known.min() < 2 or known.max() > 18 or not (known % 1).any():
        return False
    return bool(1e-9 < np.log(known).std() < spread)


def logs_error(column: pd.Series, label: str) -> InputError:
    """The error for a column that should hold levels, and seems to hold their logs."""
    problem = f"{column.name} runs from {column.min():.3g} to {column.max():.3g}, like logs"
    return InputError(label, problem, IN_LEVELS)


def amount(value: float) -> str:
    return f"{value:,.0f}" if 100 <= value < 1e15 else f"{value:.3g}"


def _sums_to(flows: np.ndarray, axis: int) -> int:
    """1, 100 or 1,000 if every sum along `axis` is that, but for rounding; else 0."""
    sums = flows.sum(axis=axis)
    whole = next((w for w in (1, 100, 1000) if (abs(sums / w - 1) < 0.021).all()), 0)
    return whole if len(sums) > 1 and (whole != 1000 or (flows % 1).any()) else 0


def _refuse_logged_flows(flows: np.ndarray, label: str) -> None:
    """Own flows are many times the rest, but their logs are not."""
    own = flows.diagonal()
    if len(flows) < 2 or flows.max() > 30 or own.min() < 2 or not (flows % 1).any():
        return
    between = flows[~np.eye(len(flows), dtype=bool) & (flows > 0)]
    on_top = (flows.argmax(axis=1) == np.arange(len(flows))).mean() > 0.9
    if len(between) and on_top and np.median(between) > 0.3 * np.median(own):
        problem = f"the flows are at most {flows.max():.3g} and all alike, so they look like logs"
        raise InputError(label, problem, IN_LEVELS)
