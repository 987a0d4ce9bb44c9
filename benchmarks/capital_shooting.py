"""The supplement's method for a non-linear path of the capital model."""

from contextlib import suppress

import numpy as np

from spatialeq.capital import Economy
from spatialeq.errors import ConvergenceError
from spatialeq.numerics.arrays import Array

TOLERANCE, HORIZON = 1e-8, 95
DAMPINGS = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1)


class Shooting:
    """S.2.2 for log utility, from a steady state: guess values, simulate, update, repeat.

    Each period's wages start from those of the last sweep, and take a step that suits the trade
    elasticity. With `inexact`, which goes beyond the supplement, they are solved only as finely as
    the sweep's own error needs.
    """

    def __init__(self, economy: Economy, productivity: Array) -> None:
        self.parameters, self.productivity = economy.parameters, productivity
        self.S, self.D = economy.expenditure_shares[0], economy.outmigration_shares
        self.income, self.people = economy.sales[0] / economy.sales.sum(), economy.population
        self.rental_weight = economy.rental_weight

    def solve(self, damping: float, max_sweeps: int, inexact: bool = False) -> tuple[Array, int]:
        p = self.parameters
        values, wages = np.zeros((HORIZON + 1, len(self.D))), np.ones((HORIZON, len(self.D)))
        residual = first = 1.0
        for sweep in range(1, max_sweeps + 1):
            accuracy = (max(residual, TOLERANCE) if inexact else TOLERANCE) / 100
            people, utility = self.simulate(values, wages, accuracy)
            updated = values.copy()
            for t in reversed(range(HORIZON)):
                options = self.D @ np.exp(p.migration_elasticity * updated[t + 1])
                updated[t] = utility[t] + p.migration_dispersion * np.log(options)
            updated[-1] = updated[-2]
            residual = float(np.abs(updated - values).max())
            first = residual if sweep == 1 else first
            if residual <= TOLERANCE:
                return np.log(people), sweep
            if not residual < 10 * first:
                break
            values += damping * (updated - values)
        raise ConvergenceError("Shooting", residual, sweep)

    def simulate(self, values: Array, wages: Array, tolerance: float) -> tuple[Array, Array]:
        p, appeal = self.parameters, np.exp(self.parameters.migration_elasticity * values)
        theta, traded = p.trade_elasticity, p.tradable_share
        people, utility, capital = np.ones_like(values), np.empty_like(wages), 1.0
        for t, wage in enumerate(wages):
            efficiency = self.productivity * (capital / people[t]) ** (1 - p.labour_share)
            for _ in range(10_000):
                income, offer = self.income * wage * people[t], (wage / efficiency) ** -theta
                access = self.S @ offer
                excess = offer * ((income / access) @ self.S) / income
                if not np.abs(excess - 1).max() > tolerance:
                    break
                wage *= excess ** (1.5 / (1 + theta))
            real_wage = wage * access ** (traded / theta) / (wage / efficiency) ** (1 - traded)
            utility[t] = np.log(real_wage)
            capital = (1 - self.rental_weight) * capital + self.rental_weight * real_wage * people[
                t
            ]
            leaving = self.people * people[t] / (self.D @ appeal[t + 1])
            people[t + 1] = appeal[t + 1] * (leaving @ self.D) / self.people
        return people, utility


def best_damping(shooting: Shooting, inexact: bool) -> tuple[float, int]:
    """The one that needs the fewest sweeps."""
    best = 0.0, 1000
    for damping in DAMPINGS:
        with suppress(ConvergenceError), np.errstate(all="ignore"):
            best = damping, shooting.solve(damping, best[1], inexact)[1]
    return best
