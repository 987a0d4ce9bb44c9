"""The TFP process of eq. 28: growth is AR(1), and the level is reflected at ln s = 0."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_banded
from scipy.special import ndtr

from spatialeq.errors import ConfigError
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.fixed_point import fixed_point
from spatialeq.numerics.memory import require_bytes

REACH = 5.5  # Shocks beyond this many standard deviations are left out.
MOST_LEVELS = 800


@dataclass(frozen=True)
class Process:
    """ln s' = max(ln s + g + ρ Δ ln s + σε', 0)."""

    persistence: float
    volatility: float
    drift: float
    floor: float = 0.0
    """Minus infinity removes the barrier. A lattice needs it at zero."""

    @property
    def trend(self) -> float:
        """Mean growth far from the barrier."""
        return self.drift / (1 - self.persistence)

    @property
    def long_run_shock(self) -> float:
        """The lasting effect on ln s of an innovation of one standard deviation."""
        return self.volatility / (1 - self.persistence)

    @property
    def growth_sd(self) -> float:
        return float(self.volatility / np.sqrt(1 - self.persistence**2))

    @property
    def tail_index(self) -> float:
        """The Pareto exponent of s across cities."""
        return -2 * self.trend / self.long_run_shock**2

    def expected_level(self, level: Array, growth: Array) -> Array:
        """The mean of next year's ln s before reflection."""
        return level + self.drift + self.persistence * growth

    def reflection(self, level: Array, growth: Array) -> Array:
        """The chance that next year's ln s is at the barrier."""
        return np.asarray(ndtr(-self.expected_level(level, growth) / self.volatility))

    def quadrature(self, level: Array, growth: Array, nodes: int) -> tuple[Array, Array]:
        """Next year's ln s and its weights, on a new last axis: the barrier, then the rest."""
        mean = self.expected_level(level, growth)[..., None]
        barrier = (self.floor - mean) / self.volatility
        low = np.clip(barrier, -REACH, REACH - 1)
        points, weights = np.polynomial.legendre.leggauss(nodes)
        shocks = low + (REACH - low) * (points + 1) / 2
        weights = weights * _density(shocks)
        weights *= ndtr(-barrier) / weights.sum(axis=-1, keepdims=True)
        levels = mean + self.volatility * np.concatenate([low, shocks], axis=-1)
        return np.maximum(levels, self.floor), np.concatenate([ndtr(barrier), weights], axis=-1)


@dataclass(frozen=True)
class Lattice:
    """The process on multiples of one step, a set that next year's level and growth stay in."""

    process: Process
    step: float
    levels: NDArray[np.intp]
    growths: NDArray[np.intp]

    def transition(self, impulse: float = 0) -> Array:
        """Probabilities by level, growth and next growth; `impulse` shifts the innovation.

        Sampling a normal density on a lattice is accurate to many digits. At the barrier it is
        not, so the three lowest levels are corrected to give the exact mass, mean and variance.
        """
        process, sd = self.process, self.process.volatility / self.step
        level, growth = self.step * self.levels[:, None], self.step * self.growths
        mean = (level + process.drift + process.persistence * growth + impulse) / self.step
        target = self.levels[:, None, None] + self.growths
        chance = _density((target - mean[..., None]) / sd) / sd * (target > 0)

        above, edge = ndtr(mean / sd), sd * _density(mean / sd)
        first = mean * above + edge - (chance * target).sum(axis=-1)
        second = (mean**2 + sd**2) * above + mean * edge - (chance * target**2).sum(axis=-1)
        near = (self.levels < -self.growths[0])[:, None] & (mean < 4.5 * sd)
        for lowest, change in (1, 2 * first - second), (2, (second - first) / 2):
            chance += (near * change)[..., None] * (target == lowest)
        chance += (near * (1 - chance.sum(axis=-1)))[..., None] * (target == 0)

        top = self.levels[-1]
        chance += (chance * (target > top)).sum(axis=-1, keepdims=True) * (target == top)
        chance *= target <= top
        return np.asarray(chance / chance.sum(axis=-1, keepdims=True))

    def invariant(self) -> Array:
        """The stationary probabilities, by level and growth.

        Growth forgets its past within years, and the level within centuries. So the search is over
        the distribution of growth at each level, given which the levels' own is solved directly.
        """
        chance, reach = self.transition(), int(self.growths[-1])
        before = self.levels[:, None] - self.growths
        possible = (before >= 0) & (before < len(self.levels))
        before, anchor = before * possible, (self.levels == 0).astype(float)
        mass = np.empty(before.shape)

        def update(shares: Array) -> Array:
            moves = (shares[:, None] @ chance)[:, 0]
            system = -moves.T
            # Adding one level's mass to its own equation, and 1 to the right side, fixes the scale.
            system[reach] += moves.sum(axis=1) + anchor
            by_level = solve_banded((reach, reach), system, anchor, check_finite=False)
            mass[:] = np.take_along_axis(by_level[:, None] * moves, before, 0) * possible
            return np.asarray(mass / mass.sum(axis=1, keepdims=True))

        start = _density(self.growths * self.step / self.process.growth_sd) * possible
        start /= start.sum(axis=1, keepdims=True)
        fixed_point(update, start, tolerance=1e-11, what="The distribution of TFP")
        return np.asarray(mass / mass.sum())

    def regression(self) -> tuple[float, float]:
        """The slope and residual s.d. of eq. 27 on an endless sample."""
        mass, growth = self.invariant(), self.growths * self.step
        variance = (mass * growth**2).sum()
        slope = (mass * growth * (self.transition() @ growth)).sum() / variance
        return float(slope), float(np.sqrt(variance * (1 - slope**2)))


def lattice(process: Process, step: float, tail: float, elasticity: float = 0) -> Lattice:
    """A lattice of `step` σ that holds all but `tail` of a weight s^elasticity."""
    step *= process.volatility
    thinning = process.tail_index - elasticity
    if thinning * step * MOST_LEVELS < -np.log(tail):
        raise ConfigError(
            f"tfp_drift: at {process.drift:.3g}, TFP has a Pareto tail of exponent "
            f"{process.tail_index:.3g}, too thick for a steady state in which the largest cities "
            "hold a bounded share of people. Make the drift more negative, or TFP less volatile."
        )
    reach = int(np.ceil((REACH * process.growth_sd - process.trend) / step))
    count = int(-np.log(tail) / thinning / step) + reach
    cells = count * (2 * reach + 1)
    what = f"The {cells:,} states of TFP at an s.d. of {process.volatility:.2g}"
    require_bytes(80 * cells * (2 * reach + 1), what, "Check tfp_volatility and tfp_drift")
    return Lattice(process, step, np.arange(count), np.arange(-reach, reach + 1))


@lru_cache(maxsize=256)
def match_process(persistence: float, volatility: float, drift: float) -> Process:
    """The process with this drift on which eq. 27 would estimate this persistence and s.d.

    The regression feels the lattice's step near the barrier. So the search runs on a cheap
    lattice, then again with that lattice's error, as a fine one shows it, taken out.
    """

    def process(guess: Array) -> Process:
        return Process(float(np.clip(guess[0], -0.95, 0.95)), float(np.exp(guess[1])), drift)

    def measured(guess: Array, step: float) -> Array:
        slope, sd = lattice(process(guess), step, 1e-4).regression()
        return np.array([slope, np.log(sd)])

    def search(target: Array, start: Array) -> Array:
        return fixed_point(
            lambda guess: guess + target - measured(guess, 1.25),
            start,
            tolerance=1e-5,
            max_iterations=40,
            memory=2,
            what="The match of the reflected TFP process to eq. 27",
            remedy="The drift may keep cities at the barrier too often: bring tfp_drift nearer 0.",
        ).value

    target = np.array([persistence, np.log(volatility)])
    rough = search(target, target)
    return process(search(2 * target - measured(rough, 0.5), rough))


def _density(x: Array) -> Array:
    return np.asarray(np.exp(-(x**2) / 2) / np.sqrt(2 * np.pi))
