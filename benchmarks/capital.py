"""The capital model's solvers against SciPy's QZ and against the supplement's shooting."""

import argparse
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd
from capital_economies import gravity_economy
from harness import Measure, publish, timed
from scipy.linalg import ordqz
from threadpoolctl import threadpool_limits

from spatialeq.capital import Economy, Model, Parameters, Shock
from spatialeq.capital.data.panel import economy_in
from spatialeq.errors import ConvergenceError
from spatialeq.numerics.complex_step import Array
from spatialeq.numerics.saddle_path import System, solve_saddle_path
from spatialeq.storage import read_arrays

TOLERANCE = 1e-8
SHOWN, HORIZON = 40, 95
DAMPINGS = (1.0, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1)


def by_qz(system: System) -> Array:
    """The policy G from the ordered generalised Schur form of the same system."""
    A, B, C, F = system
    n, m = B.shape
    ahead = np.block([[np.eye(n), -B], [np.zeros((m, n)), F]])
    now = np.block([[A, np.zeros((n, m))], [-C, np.eye(m)]])
    vectors = ordqz(now, ahead, sort="iuc", check_finite=False)[-1]
    return np.linalg.solve(vectors[:n, :n].T, vectors[n:, :n].T).T


def linear_measures() -> list[Measure]:
    system = Model(gravity_economy(400)).linear.system()
    ours, solution = timed(lambda: solve_saddle_path(system, TOLERANCE), repeats=3)
    theirs, policy = timed(lambda: by_qz(system))
    return [
        Measure("Linear solution, 400 locations: doubling", ours, "s"),
        Measure("The same by QZ", theirs, "s"),
        Measure("Speed-up over QZ", theirs / ours, "×", at_least=10),
        Measure("Residual of doubling", solution.residual, "", at_most=TOLERANCE),
        Measure("Largest difference from QZ", np.abs(policy - solution.policy).max(), ""),
    ]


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
            people, utility = self._simulate(values, wages, accuracy)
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

    def _simulate(self, values: Array, wages: Array, tolerance: float) -> tuple[Array, Array]:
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


def best_damping(shooting: Shooting) -> tuple[float, int]:
    """The one that needs the fewest sweeps."""
    best = 0.0, 1000
    for damping in DAMPINGS:
        with suppress(ConvergenceError), np.errstate(all="ignore"):
            best = damping, shooting.solve(damping, best[1])[1]
    return best


def nonlinear_measures(economy: Economy) -> list[Measure]:
    economy = Model(economy).steady_state()
    shock = pd.Series(
        np.random.default_rng(0).normal(0, 0.1, len(economy.regions)), economy.regions
    )
    shooting = Shooting(economy, np.exp(shock.to_numpy()))
    damping, sweeps = best_damping(shooting)
    theirs, (people, _) = timed(lambda: shooting.solve(damping, sweeps), repeats=3)
    tuned, _ = timed(lambda: shooting.solve(damping, 2 * sweeps, inexact=True), repeats=3)
    ours, path = timed(
        lambda: Model(economy, TOLERANCE).path(Shock(productivity=shock), SHOWN, "nonlinear"), 20
    )
    difference = np.abs(people[: SHOWN + 1] - path.population.to_numpy()).max()
    return [
        Measure("Non-linear path, 49 states, with its linear solution", ours, "s"),
        Measure("Its iterations", path.iterations, ""),
        Measure(f"The same by shooting, at its best damping ({damping})", theirs, "s"),
        Measure("Its sweeps", sweeps, ""),
        Measure("Speed-up over shooting", theirs / ours, "×", at_least=20),
        Measure("Speed-up over shooting with inexact wages, our own variant", tuned / ours, "×"),
        Measure("Residual of the path", path.residual, "", at_most=TOLERANCE),
        Measure("Largest difference from shooting", difference, ""),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workdir", type=Path, help="a finished run on the real data")
    workdir = parser.parse_known_args()[0].workdir
    if workdir:
        panel = read_arrays(workdir / "data" / "public" / "capital" / "panel.nc")
        states, data = economy_in(panel, 2000, Parameters()), "the US states of 2000"
    else:
        states, data = gravity_economy(49), "49 synthetic locations"
    with threadpool_limits(1):
        measures = nonlinear_measures(states) + linear_measures()
    method = (
        f"One thread; all to a residual of {TOLERANCE:g}. The path covers {HORIZON} periods after "
        f"productivity shocks with a standard deviation of 10%, from the steady state of {data}. "
        "Shooting follows S.2.2 with warm starts, at the best of ten dampings. The linear system "
        "is synthetic, and QZ is scipy.linalg.ordqz on the same matrices."
    )
    publish("capital", "capital: the linear and non-linear solvers", method, measures)


if __name__ == "__main__":
    main()
