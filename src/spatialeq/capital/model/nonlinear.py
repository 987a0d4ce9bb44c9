"""Exact paths and steady states by dynamic hat algebra with capital (S.2.2).

The supplement shoots: it guesses values, simulates, updates and repeats. Here all periods are
solved at once, by a quasi-Newton method whose Jacobian is the linear solution.
"""

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from spatialeq.capital.model.dynamics import Choices
from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.linear import Linearisation
from spatialeq.capital.model.networks import listed, shares
from spatialeq.capital.model.period import Period
from spatialeq.capital.model.routes import RouteCosts
from spatialeq.capital.model.shocks import Changes, no_changes
from spatialeq.capital.model.solver import Solved as Solved
from spatialeq.errors import DataError
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.fixed_point import fixed_point
from spatialeq.numerics.newton import newton

REMEDY = "The shock, or the distance from the steady state, may be too large."


def unshocked_path(linear: Linearisation, periods: int, tolerance: float) -> Solved:
    """The path with constant fundamentals whose first step is the observed one.

    Flows reveal amenities and the level of rental rates only through the choices that they
    prompt. So these are unknowns too, found along with the path.
    """
    economy, still = linear.economy, no_changes(linear.economy)
    size, states = periods * linear.width, linear.states
    guess = np.zeros(size + states)
    iterations = 0
    if np.abs(economy.first_step).max(initial=0) > tolerance / 100:
        check_investment(economy)
        pushed, pulled = linear.forcing(np.eye(states))
        impact = linear.solution.impact(pushed, pulled).T
        # A common amenity moves no one: rule it out.
        impact[: len(economy.markets), : len(economy.markets)] += economy.pool_means()
        factors = lu_factor(impact)
        direct = np.hstack([np.zeros((states, linear.unknowns)), pushed, pulled])

        def update(guess: Array) -> Array:
            plan, drift = guess[:size].reshape(periods, -1), guess[size:]
            gaps = linear.residuals(plan, still.plus(drift))
            missed = economy.first_step - linear.split(plan + linear.correction(gaps))[1][0]
            change = lu_solve(factors, missed, check_finite=False)
            return guess + np.append(linear.correction(gaps + change @ direct), change)

        found = fixed_point(
            update,
            guess,
            tolerance=tolerance,
            memory=20,
            what="The path without a shock",
            remedy=REMEDY,
        )
        guess, iterations = found.value, found.iterations
    plan, drift = guess[:size].reshape(periods, -1), guess[size:]
    choices = linear.choices(plan, still.plus(drift))
    residual = float(np.abs(choices.gaps(plan[:, linear.unknowns :])).max())
    return Solved(plan, choices, drift, residual, iterations)


def shocked_path(
    linear: Linearisation, unshocked: Solved, shock: Changes, tolerance: float
) -> Solved:
    """The path when news of the shock arrives in period 0, before anyone moves or invests."""
    shock = shock.plus(unshocked.drift)
    latest, iterations = unshocked, 0

    def update(plan: Array) -> Array:
        nonlocal latest, iterations
        iterations += 1
        choices = linear.choices(plan, shock)
        gaps = choices.gaps(plan[:, linear.unknowns :])
        latest = Solved(plan, choices, unshocked.drift, float(np.abs(gaps).max()), iterations)
        return plan if latest.residual <= tolerance else plan + linear.correction(gaps)

    what = "The non-linear path"
    fixed_point(update, unshocked.plan, tolerance=0, memory=20, what=what, remedy=REMEDY)
    return latest


def rest(linear: Linearisation, shock: Changes, guess: Array) -> tuple[Choices, float]:
    """The steady state under a permanent shock, near a row of a plan, and its largest gap."""

    def choices(rows: Array) -> Choices:
        unknowns, state, values = linear.split(rows)
        return Choices(Period(linear.economy, linear.base, unknowns, state, shock), values)

    def gaps(rows: Array) -> Array:
        return choices(rows).gaps(rows[:, linear.unknowns :])

    found = newton(gaps, guess, what="The steady state", remedy=REMEDY)
    return choices(found.value[None]), found.residual


def observed_at(choices: Choices) -> Economy:
    """The economy as an observer would find it in a steady state."""
    period, economy = choices.period, choices.economy
    population = economy.migration.sum(axis=1) * np.exp(period.workers[0])
    moves = shares(choices.routes.reshape(economy.migration.shape) * choices.appeal)
    return economy.replace(
        trade=period.flows(0),
        tariffs=_tariffs_now(period),
        migration=population[:, None] * moves,
        capital_growth=0.0,
        extensions=tuple(extension.rebased(period) for extension in economy.extensions),
    )


def _tariffs_now(period: Period) -> Array | None:
    cost, before = period.shock.trade_cost, period.economy.tariffs
    if not isinstance(cost, RouteCosts) or not cost.tariffs:
        return before
    return cost.tariffs[-1].swapaxes(1, 2) + (0 if before is None else before)


def check_investment(economy: Economy) -> None:
    falling = np.flatnonzero(economy.first_step[len(economy.markets) :] <= economy.fastest_decline)
    if falling.size:
        raise DataError(
            f"Capital falls faster in {listed(economy.stocks[i] for i in falling)} than it could "
            "with no rent at all. Check the stocks, or raise annual_depreciation."
        )
