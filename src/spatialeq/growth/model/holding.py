"""A year's equilibrium when people, or their spending shares, stay as they are in the baseline."""

from collections.abc import Collection

import numpy as np

from spatialeq.growth.model.access import Access, solve_access
from spatialeq.growth.model.period import Batch, Equilibrium
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.fixed_point import fixed_point


def held_equilibrium(
    batch: Batch, free: Equilibrium, hold: Collection[str], tolerance: float
) -> Equilibrium:
    """`free`, solved again with `migration` or `trade` held at that of its first row."""
    if "trade" in hold:
        return _at_given_shares(batch, free, "migration" in hold, tolerance)
    if "migration" not in hold:
        return free
    # Costs (17) and trade balance (21), at given people: x^(1+θ) = τ L^(s+θ) H^θ Φ^(−θ).
    population, theta = np.broadcast_to(free.population[0], batch.land.shape), batch.theta
    log_density = np.log(population / batch.land)
    known = free.log_technology + batch.scale * log_density + theta * np.log(population)
    guess = free.access.log_access
    access = solve_access(batch.kernel, known / (1 + theta), -theta / (1 + theta), tolerance, guess)
    return batch.equilibrium(free.log_technology, log_density, population, access)


def _at_given_shares(
    batch: Batch, free: Equilibrium, people_stay: bool, tolerance: float
) -> Equilibrium:
    """At given shares each cell keeps its nominal income, and log prices are means of costs."""
    theta, market = batch.theta, free.access
    supply = np.exp(market.log_supply[:1] - market.log_supply[0].max())
    reach = batch.kernel(supply)

    def change(logs: Array) -> Array:
        return logs - logs[0]

    land, amenity = change(np.log(batch.land)), change(batch.log_amenity)

    def real_income(people: Array) -> Array:
        cost = -people - (change(free.log_technology) + batch.scale * (people - land)) / theta
        return -people - batch.kernel(supply * cost) / reach

    def update(people: Array) -> Array:
        utility = amenity - batch.congestion * (people - land) + real_income(people)
        drawn = utility - change(batch.log_entry_cost) - batch.omega * people
        moved = people + drawn / (1 + batch.congestion + batch.omega)
        return moved - np.log(np.exp(moved) @ free.population[0][:, None] / batch.population)

    people, residual = np.zeros(batch.land.shape), 0.0
    if not people_stay:
        found = fixed_point(update, people, tolerance=tolerance, what="Migration at given trade")
        people, residual = found.value, found.residual
    log_density = free.log_density[0] + people - land
    log_income = free.log_income[0] + real_income(people)
    log_supply = np.broadcast_to(market.log_supply[0], land.shape)
    log_access = np.broadcast_to(market.log_access[0], land.shape)
    access = Access(log_supply, log_access, np.maximum(market.residual, residual), market.products)
    log_utility = batch.log_amenity - batch.congestion * log_density + log_income
    population = free.population[0] * np.exp(people)
    return Equilibrium(
        free.log_technology, log_density, population, log_income, log_utility, access
    )
