"""Outcomes by region and by sector, as a result shows them. Sectors are the last axis."""

import numpy as np

from spatialeq.capital.model.dynamics import Choices
from spatialeq.capital.model.outcomes import along, sector_labels
from spatialeq.capital.model.period import Period
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.complex_step import exp, log
from spatialeq.numerics.discounting import discount_weights

NO_OUTPUT = 1e-14
"""The share of its region's output that a producer without any is given, so that logs exist."""


def by_place(choices: Choices) -> dict[str, Array]:
    """Logs by period and region, of which a result shows the change.

    A region's people, output and capital are totals, and the rest are means. Where nobody migrates,
    welfare is workers' discounted consumption. Extensions add what they `report`.
    """
    economy, period, own = choices.economy, choices.period, along(choices)
    sectors = len(economy.sectors)
    start = _workforce(period)
    jobs = _on_grid(period, period.workers, period.employment, producers_first=True)
    people, consumed = start * exp(jobs), period.real_wage + period.public_income
    weights = discount_weights(choices.parameters.discount_factor, len(choices.capital))
    lasting = np.tensordot(weights, consumed, 1)[None]
    welfare = _on_grid(period, own["worker_welfare"][None], lasting)[0]
    real_output, real_wage = period.output - period.unit_cost, period.wage - period.price_index
    found = {
        "welfare": _mean(welfare, start),
        "population": log(people.sum(axis=1)),
        "flow_utility": _mean(_on_grid(period, period.utility, consumed), people),
        "wage": _mean(period.wage, people[:, :sectors]),
        "price": period.price_index[:, 0],
        "output": log((period.base * exp(real_output)).sum(axis=1)),
        "real_wage": real_wage[:, 0],
    }
    if period.capital.size:
        stocks = period.rents(period.base) + 1e-300
        capital = stocks * exp(period.capital)
        found["landlord_welfare"] = _mean(own["landlord_welfare"].reshape(stocks.shape), stocks)
        found["capital"] = log(capital.sum(axis=1))
        found["real_rental"] = _mean(period.real_rental.reshape(capital.shape), capital)
    if count := len(sector_labels(economy)):
        found["mean_real_wage"] = found["wage"] - found["price"]
        produced = {
            "real_wage": real_wage,
            "sector_output": real_output,
            "sector_price": period.sector_price,
        }
        by_sector = {name: np.hstack([x, 0 * x[:, :1]]) for name, x in produced.items()}
        by_sector |= {"employment": jobs, "sector_welfare": welfare}
        found |= {name: x[..., :count, :].swapaxes(-1, -2) for name, x in by_sector.items()}
    for extension in economy.extensions:
        found |= extension.report(period)
    return found


def welfare_parts(choices: Choices) -> dict[str, Array]:
    """Workers' welfare by region, as the discounted terms of a stayer's Bellman equation.

    The option to move is what a period's value holds beyond its utility and the value of staying.
    """
    period, nothing = choices.period, 0 * choices.period.wage
    spent = log(period.spending_ratio + nothing[:, 0])[:, None]
    by_producer = {
        "wages": period.wage,
        "prices": period.real_wage - period.wage - spent,
        "transfers": nothing + period.public_income + spent,
    }
    parts = {
        name: _on_grid(period, 0 * period.workers, x, producers_first=True)
        for name, x in by_producer.items()
    }
    staying = period.utility + choices.parameters.discount_factor * choices.next_value
    parts["amenities"] = _on_grid(period, period.amenity + 0 * period.workers, nothing)
    parts["option_to_move"] = _on_grid(period, choices.value() - staying, nothing)
    weights = discount_weights(choices.parameters.discount_factor, len(choices.capital))
    start = _workforce(period)
    return {
        f"welfare_{name}": _mean(np.tensordot(weights, x, 1), start) for name, x in parts.items()
    }


def undefined(period: Period) -> dict[str, Array]:
    """The regions and sectors that lack an outcome, for nothing is made or nobody works."""
    economy, count = period.economy, len(sector_labels(period.economy))
    unmade = np.ones((len(economy.sectors) + 1, len(economy.regions)), bool)
    unmade[:-1] = period.base < 1e4 * NO_OUTPUT * period.base.sum(axis=0)
    empty, unsold = unmade.copy(), np.zeros_like(unmade)
    empty[-1], unsold[-1] = _workforce(period)[-1] == 0, True
    masks = {"real_wage": unmade, "sector_output": unmade, "sector_price": unsold}
    masks |= {"employment": empty, "sector_welfare": empty}
    return {name: mask[:count].T for name, mask in masks.items()} if count else {}


def levels(choices: Choices) -> dict[str, Array]:
    """People, and output and capital in the trade table's money at period 0's prices.

    A stock is worth its rents over its rate of return. Where nobody migrates, people are unknown.
    """
    economy, period, p = choices.economy, choices.period, choices.parameters
    count = len(sector_labels(economy)) or 1
    known = np.isin(np.arange(len(economy.regions)), economy.markets % len(economy.regions))
    jobs = _on_grid(period, period.workers, period.employment, producers_first=True)
    people = np.where(known, economy.migration.sum(), np.nan) * _workforce(period) * np.exp(jobs)
    output = period.base * np.exp(period.output - period.unit_cost)
    found = {
        "population": people.sum(axis=1),
        "output": output.sum(axis=1),
        "income": (period.value_added_share * period.revenue).sum(axis=1),
    }
    if count > 1:
        found["employment"] = people[:, :count].swapaxes(1, 2)
        found["sector_output"] = np.hstack([output, 0 * output[:, :1]])[:, :count].swapaxes(1, 2)
    if period.capital.size:
        rate = economy.rental_weight / p.discount_factor * np.exp(period.real_rental[0])
        stocks = p.period_years * period.rents(period.base) / rate.reshape(economy.capital_shape)
        found["capital"] = (stocks * np.exp(period.capital)).sum(axis=1)
    return {f"baseline_{name}": values for name, values in found.items()}


def foreign_trade(choices: Choices, periods: int) -> dict[str, Array]:
    """By period and region: `imports` and `exports` before tariffs, and `tariff_revenue`."""
    period, abroad = choices.period, choices.economy.abroad
    rows = range(min(periods + 1, len(period.output)))
    sums = (period.flows(row).sum(axis=0) * abroad for row in rows)
    imports, exports = np.array([(each.sum(axis=0), each.sum(axis=1)) for each in sums]).swapaxes(
        0, 1
    )
    revenue = (period.rebate * period.wage_bill(period.revenue))[: len(rows)]
    return {"imports": imports, "exports": exports, "tariff_revenue": revenue}


def _workforce(period: Period) -> Array:
    """Period 0's workers by sector, with the non-employed last, and region.

    They are shares of all who migrate. Where their number is unknown, wages stand in for it.
    """
    economy, wages = period.economy, period.labour_share * period.value_added_share * period.base
    size = len(economy.regions)
    grid = np.zeros((len(economy.sectors) + 1, size))
    grid.flat[economy.markets] = economy.population
    people = grid.sum(axis=0)
    spread = (people == 0) | (False if economy.one_wage is None else economy.one_wage)
    grid[:-1, spread] = (wages / wages.sum(axis=0) * np.where(people > 0, people, 1))[:, spread]
    return grid


def _on_grid(
    period: Period, in_markets: Array, of_producers: Array, producers_first: bool = False
) -> Array:
    """Values by labour market, by sector and region. Producers outside any market have their own.

    With `producers_first`, so do all producers, and only the non-employed take a market's value.
    """
    economy, size = period.economy, len(period.economy.regions)
    kind = np.result_type(in_markets, of_producers)
    grid = np.zeros((len(in_markets), len(economy.sectors) + 1, size), kind)
    sector, region = np.divmod(economy.markets, size)
    grid[:, :-1] = of_producers
    grid[:, sector, region] = in_markets
    if producers_first:
        grid[:, :-1] = of_producers
    elif economy.one_wage is not None:
        grid[:, :-1, economy.one_wage] = grid[:, :1, economy.one_wage]
    return grid


def _mean(values: Array, weights: Array) -> Array:
    return (weights * values).sum(axis=-2) / weights.sum(axis=-2)
