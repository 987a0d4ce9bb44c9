"""The cities model by value iteration on a grid and Monte Carlo: the benchmark's baseline.

It is compiled, works in the solver's own scaled variables, walks to the maximum from its
neighbour's, refines it with a parabola, and starts each price from the last one's values.
"""

from dataclasses import dataclass

import numpy as np
from numba import njit

from spatialeq.cities.model.planner import resident_price
from spatialeq.cities.model.productivity import Lattice, lattice, match_process
from spatialeq.cities.parameters import Parameters
from spatialeq.numerics.arrays import Array

BATCHES, BURN_IN = 20, 100


@dataclass(frozen=True)
class Baseline:
    """`moves` is ln(p/x) by level, growth and gap. Errors are Monte Carlo standard errors."""

    tfp: Lattice
    gaps: Array
    moves: Array
    surplus: float
    surplus_error: float
    growth_sd: float
    growth_sd_error: float


def solve_baseline(p: Parameters, refinement: int, cities: int, years: int) -> Baseline:
    """The steady state, with `refinement` gaps to each step that a TFP shock makes."""
    process = match_process(p.tfp_persistence, p.tfp_volatility, p.tfp_drift)
    tfp = lattice(process, 1, 1e-4, p.elasticity)
    step = p.elasticity * tfp.step / refinement
    gaps = step * np.arange(int(-1.5 / step), int(2 / step))
    chance, shifts = tfp.transition(), tfp.growths * refinement
    weights = p.discount * chance * np.exp(shifts * step)
    costs = _moving_cost(p, np.expm1(step * np.arange(-len(gaps), len(gaps) + 1)))
    start = np.maximum(tfp.invariant(), 0).cumsum()
    value, surplus = np.zeros((*chance.shape[:2], len(gaps))), p.mean_surplus
    moves, size, power = np.zeros_like(value), np.exp(gaps), 1 - p.crowding
    for _ in range(20):
        flow = surplus * size**power / power - resident_price(p, surplus) * size
        for _ in range(1000):
            before = moves.copy()
            value = _bellman(value, moves, weights, tfp.growths, shifts, flow, size, costs)
            if step * np.abs(moves - before).mean() < 1e-6:  # The parabola jitters below this.
                break
        else:
            raise RuntimeError("Value iteration did not converge: raise the refinement.")
        sums = _simulate(
            moves * step, chance.cumsum(axis=-1), start / start[-1], tfp.growths, gaps,
            p.elasticity * tfp.step, p.crowding, cities, years,
        )  # fmt: skip
        means, sds = surplus * sums[1] / sums[0], np.sqrt(sums[2] / sums[3])
        excess, noise = np.log(p.mean_surplus / means.mean()), _error(means) / means.mean()
        surplus *= np.exp(excess)
        if abs(excess) < noise:
            return Baseline(
                tfp, gaps, moves * step, surplus, noise * surplus, sds.mean(), _error(sds)
            )
    raise RuntimeError("The baseline's price did not converge.")


def _error(batches: Array) -> float:
    return float(batches.std(ddof=1) / np.sqrt(len(batches)))


def _moving_cost(p: Parameters, net: Array) -> Array:
    need = net - p.personal_moves
    recruits = np.maximum(p.intercept - p.personal_moves + p.slope * net, np.maximum(need, 0))
    leaving = recruits - need
    attachment = p.attachment_spread * leaving**2 - p.attachment_shift * leaving
    return p.recruiting_cost * recruits**2 + attachment


@njit(fastmath=True)
def _bellman(
    value: Array, moves: Array, weights: Array, growths: Array, shifts: Array, flow: Array,
    size: Array, costs: Array,
) -> Array:  # fmt: skip
    levels, width, count = value.shape
    updated = np.empty_like(value)
    for i in range(levels):
        for j in range(width):
            prize = flow.copy()
            for following in range(width):
                weight, shift = weights[i, j, following], shifts[following]
                if weight != 0:
                    row = value[i + growths[following], following]
                    for k in range(count):
                        prize[k] += weight * row[min(max(k - shift, 0), count - 1)]
            best = 1
            for k in range(count):
                while True:
                    at = count + best - k
                    left = prize[best - 1] - size[k] * costs[at - 1]
                    middle = prize[best] - size[k] * costs[at]
                    right = prize[best + 1] - size[k] * costs[at + 1]
                    if right <= middle or best == count - 2:
                        break
                    best += 1
                slope, bend = (right - left) / 2, max(2 * middle - left - right, 1e-12)
                offset = min(max(slope / bend, -1.0), 1.0)
                updated[i, j, k] = middle + offset * (slope - bend * offset / 2)
                moves[i, j, k] = best + offset - k
    return updated


@njit
def _simulate(
    moves: Array, chance: Array, start: Array, growths: Array, gaps: Array, jump: float,
    crowding: float, cities: int, years: int,
) -> Array:  # fmt: skip
    """By batch: people, their surplus over R₀, squared ten-year growth, and its count."""
    np.random.seed(0)
    sums, past, step = np.zeros((4, BATCHES)), np.zeros(10), gaps[1] - gaps[0]
    for city in range(cities):
        i, j = divmod(np.searchsorted(start, np.random.random()), len(growths))
        gap, batch = 0.0, city % BATCHES
        for year in range(BURN_IN + years):
            position = min(max((gap - gaps[0]) / step, 0.0), len(gaps) - 1.001)
            k = int(position)
            gap += moves[i, j, k] + (position - k) * (moves[i, j, k + 1] - moves[i, j, k])
            size = gap + jump * i
            if year >= BURN_IN:
                sums[0, batch] += np.exp(size)
                sums[1, batch] += np.exp(size - crowding * gap)
                sums[2, batch] += (size - past[year % 10]) ** 2
                sums[3, batch] += 1
            past[year % 10] = size
            j = min(np.searchsorted(chance[i, j], np.random.random()), len(growths) - 1)
            i, gap = min(max(i + growths[j], 0), len(moves) - 1), gap - jump * growths[j]
    return sums
