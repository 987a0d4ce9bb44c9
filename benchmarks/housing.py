"""Monte Carlo paths of the housing model, against batched NumPy and against SciPy's fsolve."""

import warnings

import numpy as np
import pandas as pd
from harness import (
    OURS,
    Limit,
    Measure,
    operations_a_second,
    publish,
    race,
    stopwatch,
)
from scipy.optimize import fsolve
from threadpoolctl import threadpool_limits

from spatialeq import housing
from spatialeq.housing.model.balanced import balanced_year
from spatialeq.housing.model.economy import balanced_rent_to_price
from spatialeq.housing.model.paths import Forcing, simulate
from spatialeq.housing.model.period import TOLERANCE, Period
from spatialeq.housing.model.responses import histories
from spatialeq.numerics.arrays import Array
from spatialeq.project import CONFIG

YEARS, REPLICATIONS, SAMPLED = 100, 1000, 5


def states() -> housing.Economy:
    """The paper's 49 states' parameters, with invented sizes, prices and flows."""
    table = pd.read_csv(CONFIG / "housing-states.csv", index_col="state")
    random, size = np.random.default_rng(0), len(table)
    people, place = random.lognormal(15, 1, size), random.uniform(size=(size, 2))
    distance = np.linalg.norm(place - place[:, None], axis=2) + 0.05
    moves = np.outer(people, people) ** 0.8 / distance * (1 - np.eye(size))
    flows = moves * 0.026 * people.sum() / moves.sum() + np.diag(people)
    table["wage"], table["price"] = random.lognormal([[10], [12]], 0.2, (2, size))
    yields = balanced_rent_to_price(housing.Parameters(), table["investment_cost"])
    table["rent"] = yields * table["price"]
    return housing.calibrate(table, pd.DataFrame(flows, table.index, table.index))


def last_years(economy: housing.Economy, start: Period) -> Array:
    """Log population and price at the end of every replication."""
    ends = []
    for forcing in histories(economy, YEARS, REPLICATIONS, seed=0):
        *_, last = simulate(economy, start, forcing)
        ends.append(np.hstack([last.population, last.price]))
    return np.vstack(ends)


def by_fsolve(economy: housing.Economy, start: Period, forcing: Forcing, number: int) -> Array:
    """One replication: each year is one system in log population and one in log prices."""
    p, routes, slope = economy.parameters, economy.routes, economy.supply_elasticity
    saving, left = p.patience * (1 - economy.traits["investment_cost"]), 1 - p.depreciation

    def wage_and_rent(people: Array, a: Array, stock: Array) -> tuple[Array, Array]:
        wage = p.labour_share * a * people**-p.wage_to_crowding
        return wage, p.housing_share * wage * people / stock

    def migration(log_people: Array, born: Array, a: Array, stock: Array) -> Array:
        wage, rent = wage_and_rent(np.exp(log_people), a, stock)
        pull = (wage * rent**-p.housing_share) ** p.migration_elasticity
        return log_people - np.log(pull * ((born / (routes @ pull)) @ routes))

    def market(log_price: Array, log_land: Array, rent: Array, stock: Array) -> Array:
        supply = left + np.exp(log_land + slope * log_price) / stock
        return np.log(supply / (saving * (rent * np.exp(-log_price) + left)))

    people, price, stock = start.population, start.price, np.exp(start.stock)
    for t in range(YEARS):
        a = np.exp(p.wage_to_productivity * forcing.log_productivity[t, number])
        land, born = forcing.log_land[t, number], people + p.population_growth
        people = fsolve(migration, born, (np.exp(born), a, stock), xtol=1e-10)
        rent = wage_and_rent(np.exp(people), a, stock)[1]
        price = fsolve(market, price, (land, rent, stock), xtol=1e-10)
        stock = left * stock + np.exp(land + slope * price)
    return np.hstack([people, price])


def batched(economy: housing.Economy, start: Period) -> Array:
    """All of a block's replications at once, by plain iteration and by Newton's method."""
    p, routes, slope = economy.parameters, economy.routes, economy.supply_elasticity
    saving, left = p.patience * (1 - economy.traits["investment_cost"]), 1 - p.depreciation
    ends = []
    for forcing in histories(economy, YEARS, REPLICATIONS, seed=0):
        people, price, stock = np.exp([start.population, start.price, start.stock])
        for productivity, land in zip(
            forcing.log_productivity, np.exp(forcing.log_land), strict=True
        ):
            a, born = (
                np.exp(p.wage_to_productivity * productivity),
                people * np.exp(p.population_growth),
            )
            people, change = born, np.inf
            while change > TOLERANCE:
                wage = p.labour_share * a * people**-p.wage_to_crowding
                rent = p.housing_share * wage * people / stock
                pull = (wage * rent**-p.housing_share) ** p.migration_elasticity
                people, last = pull * ((born / (pull @ routes.T)) @ routes), people
                change = np.abs(people / last - 1).max()
            change = np.inf
            while change > TOLERANCE:
                built, bought = land * price**slope / stock, saving * rent / price
                supply = built + left * (1 - saving)
                step = np.log(supply / bought) / (slope * built / supply + 1)
                price, change = price * np.exp(-step), np.abs(step).max()
            stock = left * stock + land * price**slope
        ends.append(np.log(np.hstack([people, price])))
    return np.vstack(ends)


def main() -> None:
    warnings.filterwarnings("ignore", "Land supply in SC is explosive")
    economy = states()
    start, first = balanced_year(economy), next(histories(economy, YEARS, REPLICATIONS, seed=0))
    ours, sample = (
        last_years(economy, start),
        lambda: [by_fsolve(economy, start, first, r) for r in range(SAMPLED)],
    )
    sides = {
        OURS: stopwatch(lambda: last_years(economy, start)),
        "Batched NumPy": stopwatch(lambda: batched(economy, start)),
        "fsolve, one at a time": stopwatch(sample, REPLICATIONS / SAMPLED),
    }
    # About five steps a year, each of two products and some 60 operations a location.
    operations = 5 * YEARS * REPLICATIONS * (4 * 49**2 + 60 * 49)
    with threadpool_limits(1):
        limit = Limit(operations / operations_a_second(), "its arithmetic")
        found = race("Housing, Monte Carlo", sides, {"Batched NumPy": 5}, limit)
    gaps = {"batched NumPy": ours - batched(economy, start), "fsolve": ours[:SAMPLED] - sample()}
    publish(
        "housing",
        "housing: Monte Carlo paths",
        f"{REPLICATIONS:,} replications of {YEARS} years for 49 states on one thread, with the "
        "paper's parameters and synthetic flows. Both times include drawing the shocks. fsolve is "
        f"timed on {SAMPLED} replications and scaled.",
        [
            Measure(f"Largest gap to {n} in year 100", np.abs(x).max(), "", at_most=1e-6)
            for n, x in gaps.items()
        ],
        [found],
    )


if __name__ == "__main__":
    main()
