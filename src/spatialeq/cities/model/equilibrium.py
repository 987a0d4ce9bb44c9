"""The steady state: the planner's policy, the distribution of cities, and eqs. 18-21."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from spatialeq.cities.model import gross_flows
from spatialeq.cities.model.distribution import Distribution, invariant_distribution
from spatialeq.cities.model.planner import Policy, solve_planner, without_barrier
from spatialeq.cities.parameters import FINE, PUBLISHED, Grid, Parameters
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.fixed_point import fixed_point


@dataclass(frozen=True)
class SteadyState:
    """An equilibrium with a unit mass of cities and of people. `steady_state` returns one.

    Parameters
    ----------
    policy : Policy
        The city planner's decisions.
    distribution : Distribution
        Of cities over TFP and population.
    residual : float
        That of eq. 19.
    """

    policy: Policy
    distribution: Distribution
    residual: float

    @property
    def parameters(self) -> Parameters:
        return self.policy.parameters

    @cached_property
    def free_policy(self) -> Policy:
        """The policy of one city in this economy whose TFP has neither barrier nor drift."""
        return without_barrier(self.policy)

    @property
    def work_disutility(self) -> float:
        """B, which gives the aggregate employment rate."""
        nu = self.parameters.work_curvature
        effort = (self.policy.surplus(self.distribution.motion.gap) / (nu - 1)) ** (1 / nu)
        mean = self.distribution.over_people(effort, movers_in=True)
        return float((mean / self.parameters.employment_rate) ** nu)

    @property
    def consumption(self) -> float:
        """c = 1/φ (eq. 18), at which the wage of eq. 29 is labour's marginal product."""
        p, cities = self.parameters, self.distribution
        rate = float(self.employment_rate(np.array(0.0)))
        size = 1 / cities.over_cities(np.exp(cities.motion.log_population))
        output = self._output(np.array(0.0), np.array(rate * size))
        effort = p.work_curvature * self.work_disutility * rate**p.work_curvature
        return float(p.labour_share * output / size / effort)

    @property
    def migrant_price(self) -> float:
        """η, in consumption."""
        return self.policy.resident_price * self.consumption / (1 - self.parameters.discount)

    @property
    def personal_move_cost(self) -> float:
        """τ, by eq. 21."""
        recruits = gross_flows.recruits(self.distribution.motion.value, self.parameters)
        return 2 * self.parameters.recruiting_cost * self.distribution.over_people(recruits)

    @property
    def moving_cost_ratio(self) -> float:
        """J of eq. 26, the mean cost of a move over the mean wage, in the model itself."""
        p, mean = self.parameters, self.distribution.over_people
        recruits = gross_flows.recruits(self.distribution.motion.value, p)
        leaving = gross_flows.departures(self.distribution.motion.value, p)
        origin = mean(p.attachment_spread * leaving**2 - p.attachment_shift * leaving)
        destination = 2 * p.recruiting_cost * mean(recruits**2)
        destination += self.personal_move_cost * p.personal_moves
        return (origin + destination) / mean(leaving) / p.mean_wage

    def employment_rate(self, gap: Array) -> Array:
        """e/p."""
        nu = self.parameters.work_curvature
        return (self.policy.surplus(gap) / ((nu - 1) * self.work_disutility)) ** (1 / nu)

    def market_errors(self) -> tuple[float, float]:
        """Excess demand for goods (eq. 19) and for migrants (eq. 20), as shares of supply."""
        p, cities = self.parameters, self.distribution
        motion = cities.motion
        size = np.exp(motion.log_population) / cities.over_cities(np.exp(motion.log_population))
        jobs = size * self.employment_rate(motion.gap)
        output = cities.over_cities(self._output(motion.level[..., None], jobs))
        investment = p.depreciation * p.capital_share * output / p.rental_rate
        arriving = cities.over_people(gross_flows.arrivals(motion.value, p))
        leaving = cities.over_people(gross_flows.departures(motion.value, p))
        return (self.consumption + investment) / output - 1, arriving / leaving - 1

    def euler_errors(self, share: float = 0.9999) -> tuple[float, float]:
        """The mean over cities, and the largest in the likeliest states that hold `share` of them.

        These states are not the solver's nodes, and the quadrature is a finer one than its own.
        """
        motion, mass = self.distribution.motion, self.distribution.mass
        ranked = np.sort(mass, axis=None)[::-1]
        held = mass >= ranked[np.argmax(ranked.cumsum() >= share)]
        errors = np.zeros_like(mass)
        for row in np.flatnonzero(held.any(axis=(1, 2))):
            states = motion.inherited[row], motion.level[row], motion.growth[row]
            errors[row] = np.abs(self.policy.euler_error(*states))
        return self.distribution.over_cities(errors), float(errors[held].max())

    def _output(self, level: Array, jobs: Array) -> Array:
        """s nᵅ kᵞ, with capital rented until its marginal product is r."""
        p = self.parameters
        scale = np.exp(level) * (p.capital_share / p.rental_rate) ** p.capital_share
        return np.asarray((scale * jobs**p.labour_share) ** (1 / (1 - p.capital_share)))


def steady_state(
    parameters: Parameters = PUBLISHED, grid: Grid = FINE, start: SteadyState | None = None
) -> SteadyState:
    """Solve the economy. `start` is a solution for nearby parameters.

    The model scales with population, so the side conditions come down to one equation in the
    price of a resident: the wage bill that workers ask for must be labour's share of output.

    Parameters
    ----------
    parameters : Parameters, default PUBLISHED
    grid : Grid, default FINE
    start : SteadyState, optional

    Returns
    -------
    SteadyState

    Examples
    --------
    >>> from spatialeq.cities import COARSE, half_life
    >>> round(half_life(steady_state(grid=COARSE).free_policy))
    10
    """
    latest = start

    def update(log_surplus: Array) -> Array:
        nonlocal latest
        surplus = float(np.exp(log_surplus[0]))
        policy = solve_planner(parameters, surplus, grid, latest.policy if latest else None)
        cities = invariant_distribution(policy, latest.distribution if latest else None)
        mean = cities.over_people(policy.surplus(cities.motion.gap), movers_in=True)
        excess = float(np.log(parameters.mean_surplus / mean))
        latest = SteadyState(policy, cities, abs(excess))
        return log_surplus + excess

    ratio = start.policy.resting_surplus / start.parameters.mean_surplus if start else 1
    fixed_point(
        update,
        [np.log(ratio * parameters.mean_surplus)],
        tolerance=10 * grid.tolerance,
        max_iterations=30,
        memory=1,
        what="The price of a resident",
    )
    assert latest is not None
    return latest
