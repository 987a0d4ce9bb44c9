"""The invariant distribution of cities (eq. 17), without simulation.

TFP lives on a lattice, and the gap on ε times that lattice, so a TFP shock takes nodes to nodes.
Migration does not: a city that lands between nodes is spread over four with cubic weights. These
keep its first three moments, where the usual two-point lottery would add variance.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from spatialeq.cities.model import gross_flows
from spatialeq.cities.model.planner import Policy
from spatialeq.cities.model.productivity import lattice
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.fixed_point import fixed_point
from spatialeq.numerics.memory import require_bytes


class Motion:
    """How a policy moves cities. Arrays run over ln s, Δ ln s and the gap before migration."""

    def __init__(self, policy: Policy) -> None:
        self.policy, elasticity = policy, policy.parameters.elasticity
        grid = policy.grid
        self.lattice = tfp = lattice(policy.process, grid.lattice_step, grid.tail, elasticity)
        step = elasticity * tfp.step
        nodes = np.arange(int(policy.knots[0] / step) - 2, int(policy.knots[-1] / step) + 3)
        cells = len(tfp.levels) * len(tfp.growths) * len(nodes)
        require_bytes(400 * cells, f"{cells:,} states of a city", "Check the parameters of TFP")
        self.level, self.growth = np.meshgrid(
            tfp.levels * tfp.step, tfp.growths * tfp.step, indexing="ij"
        )
        self.inherited = np.broadcast_to(nodes * step, (*self.level.shape, len(nodes)))
        self.gap, self.value = policy.choose(self.inherited, self.level, self.growth)
        self.net_migration = gross_flows.net_migration(self.value, policy.parameters)
        self.log_start = self.inherited + elasticity * self.level[..., None]
        """ln x, less a constant."""
        self.log_population = self.gap + elasticity * self.level[..., None]
        """ln p, less the same constant."""
        self._migrate = _spread(self.gap / step - nodes[0])
        self._chance = tfp.transition()

    def advance(self, mass: Array, impulse: float = 0) -> Array:
        """Next year's mass. `impulse` is added to every city's TFP innovation."""
        chance = self.lattice.transition(impulse) if impulse else self._chance
        settled = (self._migrate @ mass.ravel()).reshape(mass.shape)
        drawn = chance.transpose(0, 2, 1) @ settled
        shocked = np.bincount(self._shocked, drawn.ravel(), mass.size)
        return np.asarray(shocked, float).reshape(mass.shape)

    @cached_property
    def _shocked(self) -> NDArray[np.intp]:
        """The state that a level, next year's growth and a gap after migration lead to."""
        level, growth, gap = np.indices(self.gap.shape)
        change = self.lattice.growths[growth]
        state = level + change, growth, gap - change
        return np.ravel(np.ravel_multi_index(state, self.gap.shape, mode="clip"))


@dataclass(frozen=True)
class Distribution:
    """The share of cities in each state of `motion`."""

    motion: Motion
    mass: Array
    residual: float

    def over_cities(self, values: Array) -> float:
        return float((self.mass * values).sum())

    def over_people(self, values: Array, *, movers_in: bool = False) -> float:
        """A mean weighted by population at the start of the year, or after migration."""
        size = np.exp(self.motion.log_population if movers_in else self.motion.log_start)
        return self.over_cities(size * values) / self.over_cities(size)

    def growth_moments(self, years: int) -> tuple[float, float]:
        """The s.d. and skewness across cities of the change in ln p over so many years."""
        size = self.motion.log_population - self.over_cities(self.motion.log_population)
        first, second = self.mass * size, self.mass * size**2
        for _ in range(years):
            first, second = self.motion.advance(first), self.motion.advance(second)
        variance = 2 * (self.over_cities(size**2) - (first * size).sum())
        third = 3 * ((second * size).sum() - (first * size**2).sum())
        return float(np.sqrt(variance)), float(third / variance**1.5)


def invariant_distribution(policy: Policy, start: Distribution | None = None) -> Distribution:
    """Solve eq. 17. TFP mixes over centuries, so its own distribution is solved directly first."""
    motion = Motion(policy)
    guess = np.exp(-((motion.inherited * 8 / policy.knots[0]) ** 2) / 2)
    if start is not None and start.mass.shape == guess.shape:
        guess = np.abs(start.mass) + 1e-30 * guess
    guess *= (motion.lattice.invariant() / guess.sum(axis=-1))[..., None]
    size = np.exp(policy.parameters.elasticity * motion.level)[..., None]  # Large cities count.
    found = fixed_point(
        lambda people: motion.advance(people / size) * size,
        guess * size,
        tolerance=policy.grid.tolerance / 10,
        max_iterations=3000,
        memory=5,
        what="The invariant distribution",
    )
    return Distribution(motion, found.value / size, found.residual)


def _spread(position: Array) -> sparse.csc_array:
    """The matrix that puts each state's mass on the four nodes around its fractional position."""
    count = position.shape[-1]
    left = np.clip(np.floor(position).astype(np.intp), 1, count - 3)
    t = np.clip(position - left, -1, 2)
    weights = [
        -t * (t - 1) * (t - 2) / 6,
        (t + 1) * (t - 1) * (t - 2) / 2,
        -(t + 1) * t * (t - 2) / 2,
        (t + 1) * t * (t - 1) / 6,
    ]
    rows = np.arange(position.size) // count * count + left.ravel()
    rows = (rows[:, None] + np.arange(-1, 3)).ravel()
    columns = np.arange(0, 4 * position.size + 1, 4)
    shape = (position.size, position.size)
    return sparse.csc_array((np.stack(weights, axis=-1).ravel(), rows, columns), shape)
