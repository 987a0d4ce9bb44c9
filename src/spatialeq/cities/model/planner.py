"""The city planner's problem (eq. 15), solved globally by iterating on its Euler equation.

A city's size is measured by its gap, ln p − ε ln s less a constant, which stays bounded while the
city wanders. The marginal resident adds the surplus R = R₀ exp(−(1 − ϱ) gap) each year, so

    m(gap, ln s, Δ ln s) = R − χ + β̄ E[incumbent_value(m')],

where χ = (1 − β̄)φη − ς is the yearly price of a resident. R₀ is the surplus at which a city
without shocks would rest; it stands for χ. The unknown m is a cubic spline in the gap, and a
polynomial in Δ ln s and in a map of ln s that covers every level from the barrier to infinity.
"""

from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from numpy.typing import ArrayLike

from spatialeq.cities.model import gross_flows
from spatialeq.cities.model.choice import LAST_STEP, settle, spline_matrix
from spatialeq.cities.model.linearised import stable_root
from spatialeq.cities.model.productivity import REACH, Process, match_process
from spatialeq.cities.parameters import FINE, Grid, Parameters
from spatialeq.errors import ConvergenceError
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.fixed_point import fixed_point

_REMEDY = "Try a finer grid, or parameters closer to the published ones."


@dataclass(frozen=True)
class Policy:
    """The planner's solution: `values` is m by TFP node and by gap after migration."""

    parameters: Parameters
    process: Process
    grid: Grid
    resting_surplus: float
    knots: Array
    values: Array
    residual: float = np.inf
    iterations: int = 0

    @property
    def resident_price(self) -> float:
        """χ."""
        return resident_price(self.parameters, self.resting_surplus)

    def surplus(self, gap: Array) -> Array:
        """R = (ν − 1)B(e/p)^ν."""
        return self.resting_surplus * np.exp(-self.parameters.crowding * gap)

    def choose(self, gap: ArrayLike, level: ArrayLike, growth: ArrayLike) -> tuple[Array, Array]:
        """The gap after migration, and m. `gap` has one more axis than the TFP states, last."""
        after, value, step = self._choose(np.asarray(gap, float), self.basis(level, growth))
        if step >= LAST_STEP or np.isnan(value).any():
            raise ConvergenceError("A city's choice of population", step, 60, _REMEDY)
        return after, value

    def euler_error(self, gap: Array, level: Array, growth: Array, nodes: int = 48) -> Array:
        """The Euler equation's residual as a share of R, for states as in `choose`."""
        after, value = self.choose(gap, level, growth)
        levels, weights = self.process.quadrature(level, growth, nodes)
        growths = levels - level[..., None]
        implied = self.implied_value(after, growths, weights, self.basis(levels, growths))
        return np.asarray((value - implied) / self.surplus(after))

    def implied_value(self, gap: Array, growths: Array, weights: Array, basis: Array) -> Array:
        """The right side of the Euler equation, over next year's `growths`."""
        inherited = gap[..., None, :] - self.parameters.elasticity * growths[..., None]
        kept = gross_flows.incumbent_value(self._choose(inherited, basis)[1], self.parameters)
        expected = np.einsum("...q,...qk->...k", weights, kept)
        return np.asarray(
            self.surplus(gap) - self.resident_price + self.parameters.discount * expected
        )

    def nodes(self) -> tuple[Array, Array]:
        """The levels and growths at which the Euler equation is imposed."""
        x, y = np.meshgrid(chebpts1(self.grid.levels), chebpts1(self.grid.growths), indexing="ij")
        scale, width = self._scales
        return (scale * (1 + x) / (1 - x)).ravel(), (self.process.trend + width * y).ravel()

    def basis(self, level: ArrayLike, growth: ArrayLike) -> Array:
        """The polynomials at these TFP states, on a new last axis."""
        level, growth = np.broadcast_arrays(level, growth)
        scale, width = self._scales
        in_level = chebvander((level - scale) / (level + scale), self.grid.levels - 1)
        in_growth = chebvander((growth - self.process.trend) / width, self.grid.growths - 1)
        return np.reshape(in_level[..., None] * in_growth[..., None, :], (*level.shape, -1))

    @property
    def _scales(self) -> tuple[float, float]:
        return 4 * self.process.long_run_shock, 5 * self.process.growth_sd

    @cached_property
    def _splines(self) -> Array:
        """m's coefficients, by polynomial and B-spline."""
        polynomials, splines = _fitting_matrices(self.grid)
        return polynomials @ self.values @ splines.T

    def _choose(self, inherited: Array, basis: Array) -> tuple[Array, Array, float]:
        p, shape = self.parameters, inherited.shape
        gap, value, step = settle(
            np.require(inherited, requirements=["C", "W"]).reshape(-1, shape[-1]),
            basis.reshape(-1, basis.shape[-1]) @ self._splines,
            self.knots[0],
            1 / (self.knots[1] - self.knots[0]),
            (p.recruiting_cost, p.attachment_spread, p.attachment_shift, p.personal_moves),
        )
        return gap.reshape(shape), value.reshape(shape), step


def resident_price(parameters: Parameters, resting_surplus: float) -> float:
    """The χ at which a city without shocks rests when its surplus is R₀."""
    rest = np.array(gross_flows.resting_value(parameters))
    kept = parameters.discount * gross_flows.incumbent_value(rest, parameters)
    return float(resting_surplus + kept - rest)


@cache
def _fitting_matrices(grid: Grid) -> tuple[Array, Array]:
    in_level, in_growth = (
        np.linalg.inv(chebvander(chebpts1(count), count - 1))
        for count in (grid.levels, grid.growths)
    )
    return np.asarray(np.kron(in_level, in_growth), float), spline_matrix(grid.gaps)


def solve_planner(
    parameters: Parameters, resting_surplus: float, grid: Grid = FINE, start: Policy | None = None
) -> Policy:
    """The planner's policy at the prices that `resting_surplus` stands for.

    `start` is a solution for nearby parameters on the same grid.
    """
    process = match_process(
        parameters.tfp_persistence, parameters.tfp_volatility, parameters.tfp_drift
    )
    return _solve(parameters, process, resting_surplus, grid, start)


def without_barrier(policy: Policy) -> Policy:
    """The policy, at the same prices, of a city whose TFP has neither barrier nor drift.

    Eq. 28 adds the two only to keep city sizes stationary. Without them the level is no state.
    """
    process = replace(policy.process, drift=0.0, floor=-np.inf)
    grid = policy.grid.model_copy(update={"levels": 1})
    return _solve(policy.parameters, process, policy.resting_surplus, grid, None)


def _solve(
    parameters: Parameters,
    process: Process,
    resting_surplus: float,
    grid: Grid,
    start: Policy | None,
) -> Policy:
    knots = np.linspace(*_gap_range(parameters, process, resting_surplus), grid.gaps)
    values = np.tile(_guess(parameters, resting_surplus, knots), (grid.levels * grid.growths, 1))
    if start is not None and start.grid == grid:
        values += start.values - _guess(start.parameters, start.resting_surplus, start.knots)
    policy = Policy(parameters, process, grid, resting_surplus, knots, values)
    level, growth = policy.nodes()
    levels, weights = process.quadrature(level, growth, grid.shocks)
    growths = levels - level[:, None]
    basis = policy.basis(levels, growths)
    found = fixed_point(
        lambda m: replace(policy, values=m).implied_value(knots, growths, weights, basis),
        values,
        tolerance=grid.tolerance,
        memory=20,
        what="The city planner's problem",
        remedy=_REMEDY,
    )
    return replace(policy, values=found.value, residual=found.residual, iterations=found.iterations)


def _guess(parameters: Parameters, surplus: float, gap: Array) -> Array:
    """m if the gap closed at the linearised rate."""
    patience = 1 / (1 - parameters.discount * stable_root(parameters, surplus))
    excess = surplus * np.expm1(-parameters.crowding * gap)
    return np.asarray(gross_flows.resting_value(parameters) + patience * excess)


def _gap_range(parameters: Parameters, process: Process, surplus: float) -> tuple[float, float]:
    """The gaps that cities reach. Oversized ones, which no longer recruit, shrink more slowly."""
    root = stable_root(parameters, surplus)
    slow = stable_root(parameters, surplus, parameters.attachment_spread)
    reach, slow_reach = (
        REACH * parameters.elasticity * process.long_run_shock / np.sqrt(1 - left**2)
        for left in (root, slow)
    )
    idle = parameters.attachment_shift / (2 * parameters.attachment_spread) / (1 - root)
    return -reach, reach + (slow_reach - reach) * max(0.0, 1 - idle / reach)
