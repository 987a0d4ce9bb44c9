"""A scenario's effects in `capital`, as the arrays that its declaration lists."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from spatialeq.capital import legacy
from spatialeq.capital.model import outcomes
from spatialeq.capital.model.dynamics import Choices
from spatialeq.capital.model.extensions import InputOutput
from spatialeq.capital.model.policy import results
from spatialeq.capital.model.policy.history import History, HistoryModel
from spatialeq.capital.model.policy.sensitivity import mean_welfare_effects
from spatialeq.capital.model.shocks import Shock
from spatialeq.capital.model.solution import Method, Model
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.discounting import discount_weights
from spatialeq.toolkit.changes import Changes
from spatialeq.toolkit.run import Setup
from spatialeq.toolkit.spec import Output, Solution

MONEY = "the currency of gdp, or else of trade"
MOST_ADJOINT_STATES = 2000
"""Past this, forming P takes longer than a path for each of fifty states."""


@dataclass(frozen=True, eq=False)
class Details:
    """The solved model, its `path` by method, in logs, the shocks, and their `Comparison`."""

    model: Model
    paths: Mapping[Method, xr.Dataset]
    shocks: Sequence[Shock] = ()
    comparison: Any = None


def respond(setup: Setup, model: Model, changes: Changes) -> Solution:
    length, options = model.economy.parameters.period_years, setup.options
    shocks = legacy.shocks(setup, model.economy) or _dated(changes, length)
    shown = options.periods or (setup.scenario.dates[-1] // length + 20 if setup.scenario else 100)
    periods = max(shown, -(-changes.summary_year // length))
    compared = model.compare(shocks, periods, options.method, options.hold)
    found = {name: 100 * x for name, x in compared.change(results.by_place).items()}
    for name, cells in results.undefined(compared.before.period).items():
        found[name][..., cells] = np.nan
    if options.decompose:
        found |= {name: 100 * x for name, x in compared.change(results.welfare_parts).items()}
    found |= results.levels(compared.before)
    has_borders = model.economy.country is not None and model.economy.abroad.any()
    if has_borders or "tariff" in changes.in_year or model.economy.tariffs is not None:
        found |= _foreign_trade(compared, periods)
    if options.with_flows:
        found |= _flows(compared, periods)
    declared = setup.declared("outputs")
    arrays = {
        name: outcomes.up_to(x, periods) if "year" in declared[name].dims else x
        for name, x in found.items()
        if name in declared
    }
    start = "its steady state" if options.from_steady_state else "the economy as observed"
    if isinstance(model, HistoryModel):
        arrays = _at_observed_totals(arrays, model.history, declared, periods)
        start += (
            f" in each period from {model.history.years[0]} to {model.history.years[-1]}, with "
            "constant fundamentals after that. Output and incomes are at each period's own prices"
        )
    note = (
        f"The {options.method.replace('non', 'non-')} solution, from {start}. Welfare is the "
        "lasting change in consumption that is worth as much to those who live there now. Wages "
        "and prices are relative to the whole economy's sales."
    )
    details = Details(model, {options.method: compared.labelled(shown)}, shocks, compared)
    fitted = "gdp" in setup.places.table and setup.parameters.incomes != "trade"
    table = "gdp" if fitted and not setup.observed.data[1] else "the table of trade"
    money = setup.baseline.options("capital").get("money", f"in the currency of {table}")
    return Solution(
        arrays,
        length * np.arange(periods + 1),
        compared.residual,
        [*_subsidies(model, changes), note],
        details,
        {"periods": shown},
        length * shown,
        units={MONEY: money},
    )


def first_order(setup: Setup, many: Iterable[Changes]) -> Array | None:
    """The first-order welfare of all who migrate under each of many scenarios, in log points."""
    model: Model = setup.economy
    economy, hold = model.economy, setup.options.hold
    if not len(economy.markets) or isinstance(model, HistoryModel):
        return None
    shocks = (_dated(changes, economy.parameters.period_years) for changes in many)
    if not hold and len(economy.first_step) <= MOST_ADJOINT_STATES:
        return 100 * mean_welfare_effects(model, shocks)
    paths = (model.compare(each, 1, "linear", hold).change(outcomes.along) for each in shocks)
    return 100 * np.array([path["worker_welfare"] @ economy.population for path in paths])


def outlay(setup: Setup, changes: Changes) -> float:
    """A scenario's transfers as a discounted mean, in per cent of the wages of all who migrate."""
    if set(changes.in_year) != {"transfer"}:
        return 0.0
    economy, p = setup.economy.economy, setup.parameters
    links = (e.value_added for e in economy.extensions if isinstance(e, InputOutput))
    value_added = next(links, 1) * setup.economy.base_output
    wages = (economy.parameter("labour_share") * value_added).sum(axis=0)
    counted = np.unique(economy.markets % len(wages)) if len(economy.markets) else slice(None)
    years = range(0, max(changes.dates) + 1, p.period_years)
    paid = [wages @ changes.in_year["transfer"](year) for year in years]
    weights = discount_weights(p.discount_factor, len(paid))
    return float(100 * weights @ paid / wages[counted].sum())


def _subsidies(model: Model, changes: Changes) -> list[str]:
    """A warning if a cut takes a tariff below zero."""
    if "tariff" not in changes.in_year:
        return []
    economy = model.economy
    rates = 0 if economy.tariffs is None else economy.tariffs
    used = economy.abroad & (economy.trade > 0)
    changed = (changes.in_year["tariff"](year)[: len(economy.sectors)] for year in changes.dates)
    if (lowest := min(((rates + change) * used).min() for change in changed)) > -1e-6:
        return []
    doubt = (
        f"The scenario cuts a tariff by more than is in force, to {lowest:.1%}, and so subsidises "
        "imports. To free trade, cut no more than the trade table's tariff, or lower trade_cost."
    )
    warnings.warn(doubt, stacklevel=1)
    return [doubt]


def _at_observed_totals(
    arrays: dict[str, Array], history: History, declared: Mapping[str, Output], periods: int
) -> dict[str, Array]:
    """The model holds all people and all sales fixed. Levels follow the history's totals."""
    totals = {
        "people": np.array([each.migration.sum() for each in history.periods]),
        MONEY: np.array([each.sales.sum() for each in history.periods]),
    }
    for name, output in declared.items():
        if name in arrays and output.unit in totals and name != "baseline_capital":
            grown = outcomes.up_to(totals[output.unit] / totals[output.unit][0], periods)
            arrays[name] = (arrays[name].T * grown).T
    return arrays


def _foreign_trade(compared: outcomes.Comparison, periods: int) -> dict[str, Array]:
    """Log points of imports and exports, the change in revenue, and the baseline's levels."""
    before = results.foreign_trade(compared.before, periods)
    found = compared.change(partial(results.foreign_trade, periods=periods))
    for name in "imports", "exports":
        with np.errstate(divide="ignore", invalid="ignore"):
            growth = found[name] / before[name]
        found[name] = 100 * (growth if compared.method == "linear" else np.log1p(growth))
    return found | {f"baseline_{name}": level for name, level in before.items()}


def _flows(compared: outcomes.Comparison, periods: int) -> dict[str, Array]:
    """Every flow in money, with the scenario and without it."""

    def flows(choices: Choices) -> dict[str, Array]:
        rows = range(min(periods + 1, len(choices.capital)))
        spare = len(outcomes.sector_labels(choices.economy)) > len(choices.economy.sectors)
        by_period = [choices.period.flows(t) for t in rows]
        return {"flows": np.pad(by_period, [(0, 0), (0, spare), (0, 0), (0, 0)])}

    before = flows(compared.before)["flows"]
    return {"flows": before + compared.change(flows)["flows"], "baseline_flows": before}


def _dated(changes: Changes, length: int) -> list[Shock]:
    """Each period's shock, up to the last date. Between dates, periods share one object."""
    shocks: list[Shock] = []
    for year in range(0, max(changes.dates) + 1, length):
        if year in changes.dates:
            parts: dict[str, Any] = {name: changes.at(name, year) for name in changes.in_year}
            own = {each.name: parts.pop(each.name) for each in fields(Shock) if each.name in parts}
            shock = Shock(**own, extra=parts)
        shocks.append(shock)
    return shocks
