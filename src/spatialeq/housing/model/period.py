"""One year's equilibrium, for many replications at once: arrays end in the axis of locations.

Last year's houses fix this year's rents given population, so migration is a fixed point in
population alone. The house price then solves one equation in each location.
"""

from dataclasses import dataclass

import numpy as np

from spatialeq.errors import ConvergenceError
from spatialeq.housing.model.economy import Economy, log_wage
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.bulk import exp_all, log_all

TOLERANCE = 1e-11
_MOST_STEPS = 2000
_REMEDY = "Try smaller shocks or a lower migration_elasticity."


@dataclass(frozen=True)
class Period:
    """Logs, but for `net_migration`, a share of population. `stock` is at the end of the year."""

    population: Array
    wage: Array
    rent: Array
    price: Array
    construction: Array
    stock: Array
    net_migration: Array
    residual: float


def solve_period(
    economy: Economy,
    last: Period,
    growth: Array | float,
    log_productivity: Array,
    log_land: Array,
    routes: Array,
    population: Array | None = None,
    construction: Array | None = None,
) -> Period:
    """The year after `last`, given intrinsic growth g_l, ln a, ln τκ and α^(−1/σ).

    A log `population` or `construction` that is given is held, instead of being chosen.
    """
    p = economy.parameters
    eta, elasticity = p.housing_share, p.migration_elasticity
    log_born = last.population + growth

    # With eqs. 17 and 22, the log real wage over σ is `appeal` − `crowding` × ln l.
    appeal = elasticity * ((1 - eta) * p.wage_to_productivity * log_productivity + eta * last.stock)
    crowding = elasticity * ((1 - eta) * p.wage_to_crowding + eta)
    migration_gap = price_gap = 0.0
    if population is None:
        population, migration_gap = _settle(log_born, appeal, crowding, routes, last.net_migration)

    wage = log_wage(p, log_productivity, population)
    rent = np.log(eta) + wage + population - last.stock
    if construction is None:
        guess = rent + last.price - last.rent
        price, price_gap = _clear_housing(economy, rent, log_land - last.stock, guess)
        construction = log_land + economy.supply_elasticity * price
    else:  # The price at which landlords hold just those houses (eqs. 28 and 33).
        saving = p.patience * (1 - economy.traits["investment_cost"])
        held = np.exp(construction - last.stock) + (1 - p.depreciation) * (1 - saving)
        price = np.log(saving / held) + rent
    stock = last.stock + log_all(1 - p.depreciation + exp_all(construction - last.stock))
    net_migration = 1 - exp_all(log_born - population)
    residual = max(migration_gap, price_gap)
    return Period(population, wage, rent, price, construction, stock, net_migration, residual)


def _settle(
    log_born: Array, appeal: Array, crowding: float, routes: Array, lately: Array
) -> tuple[Array, float]:
    """ln l that solves eqs. 5 and 12, by Newton's method on the Jacobian's diagonal.

    Eq. 12 factors into the routes and a vector of destinations, so a step is two matrix products.
    It starts from the net migration seen `lately`. If a step overshoots, it starts again with steps
    that are short enough never to.
    """
    born = exp_all(log_born)
    appeal = appeal - (appeal - crowding * log_born).max(axis=-1, keepdims=True)
    guess, step_size, last, cautious = log_born + lately, None, np.inf, False
    for step in range(_MOST_STEPS):
        pull = exp_all(appeal - crowding * guess)
        choosers = born / (pull @ routes.T)
        residents = pull * (choosers @ routes)
        population = log_all(residents)
        gap = population - guess
        residual = float(np.abs(gap).max())
        if residual <= TOLERANCE:
            return population, residual
        if not (cautious or residual < last):
            guess, step_size, cautious = log_born, 1 / (1 + crowding), True
            continue
        if not np.isfinite(residual):
            raise ConvergenceError("Migration", residual, step, _REMEDY)
        if not cautious and (step_size is None or residual > 1e-3):  # Then it hardly changes.
            openness = 1 - (pull * choosers) ** 2 / (born * residents)
            step_size = 1 / (1 + crowding * openness)
        guess, last = guess + gap * step_size, residual
    raise ConvergenceError("Migration", residual, _MOST_STEPS, _REMEDY)


def _clear_housing(
    economy: Economy, rent: Array, land_per_house: Array, guess: Array
) -> tuple[Array, float]:
    """ln p at which builders supply what landlords buy (eqs. 24, 28 and 33).

    Per house in use, that is τκ p^λ / h + (1 − δ)(1 − b) = b q / p, with b = β exp(g_l)(1 − θ).
    The log ratio of the sides is monotone, and convex or concave throughout once the constant
    stands where it is positive, so Newton's method converges from anywhere.
    """
    p, slope = economy.parameters, economy.supply_elasticity
    saving = p.patience * (1 - economy.traits["investment_cost"])
    constant = (1 - p.depreciation) * (1 - saving)
    left, right = np.maximum(constant, 0), np.maximum(-constant, 0)
    price, saved_rent = guess, np.log(saving) + rent
    for step in range(_MOST_STEPS):
        built, bought = exp_all(land_per_house + slope * price), exp_all(saved_rent - price)
        supply, demand = built + left, bought + right
        gap = log_all(supply / demand)
        residual = float(np.abs(gap).max())
        if residual <= TOLERANCE:
            return price, residual
        if not np.isfinite(residual):
            raise ConvergenceError("The house price", residual, step, _REMEDY)
        price = price - gap / (slope * built / supply + bought / demand)
    raise ConvergenceError("The house price", residual, _MOST_STEPS, _REMEDY)
