"""A two-level preconditioner: the linear model on clusters of locations, then on each by itself.

Solved in turn, the two come close to the inverse of the Jacobian, at a cost that is linear in the
number of locations. A preconditioner only speeds up the iteration, and cannot bias its result. A
*row* holds a period's unknowns, state and values; each kind of variable runs over all locations.
"""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse

from spatialeq.capital.model.economy import Economy
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.cache import cached
from spatialeq.numerics.saddle_path import System, solve_saddle_path

_MOST_COARSE = 600
"""Variables in the clusters' problem."""
_BATCH = 2**18
_PROBES = 32
"""Own effects are read off by moving one location in so many at once, far from each other."""


class BlockDiagonal:
    """One matrix for each of several separate problems, as a function of rows."""

    def __init__(self, blocks: Array) -> None:
        self.count, self.outputs, self.inputs = blocks.shape
        self.is_small = self.count > 1 and self.outputs * self.inputs < 100
        order = (1, 2, 0) if self.is_small else (0, 2, 1)
        self.blocks = np.ascontiguousarray(blocks.transpose(order))

    def __call__(self, rows: Array) -> Array:
        cells = rows.reshape(math.prod(rows.shape[:-1]), self.inputs, self.count)
        if self.is_small:
            product = np.einsum("ijn,tjn->tin", self.blocks, cells)
        else:
            by_problem = np.ascontiguousarray(cells.transpose(2, 0, 1))
            product = (by_problem @ self.blocks).transpose(1, 2, 0)
        return product.reshape(*rows.shape[:-1], self.outputs * self.count)


class BlockSolver:
    """The exact solutions of separate linear models.

    `slopes[n]` holds the derivatives of problem n's excess demands, next state and values (rows)
    by its unknowns, state and next values (columns). `wedges[n]` holds those by the wedges in
    amenities and rental rates. `sizes` counts its unknowns, states and labour markets.
    """

    def __init__(self, slopes: Array, wedges: Array, sizes: tuple[int, int, int]) -> None:
        (u, x, markets), count, inv = sizes, len(slopes), np.linalg.inv
        self._cuts, self._markets = [u * count, (u + x) * count], markets * count
        clearing = inv(-slopes[:, :u, :u])
        to_state = clearing @ slopes[:, :u, u : u + x]
        by_state = slopes[:, u:, u : u + x] + slopes[:, u:, :u] @ to_state
        by_value = slopes[:, u:, u + x :]
        system = System(by_state[:, :x], by_value[:, :x], by_state[:, x:], by_value[:, x:])
        solved = solve_saddle_path(system, remedy="Weaken any agglomeration.")
        G, news, F = solved.policy, solved.news, system.F
        anticipation = F + F @ G @ news
        permanent = inv(np.eye(F.shape[1]) - anticipation)
        push = np.eye(x) + news @ G

        pushed = push @ wedges[:, u : u + x]
        foreseen = permanent @ (wedges[:, u + x :] + F @ G @ pushed)
        moved = pushed + news @ foreseen
        first = np.concatenate([(G @ moved + foreseen)[:, :markets], moved[:, markets:]], axis=1)

        self.policy, self.wedges = BlockDiagonal(G), BlockDiagonal(wedges)
        self._first = first
        self._steady: Array = np.diag(np.arange(slopes.shape[1]) >= u) - slopes
        self.clearing, self._to_state = BlockDiagonal(clearing), BlockDiagonal(to_state)
        self._passed_on = BlockDiagonal(slopes[:, u:, :u])
        self._push = BlockDiagonal(push)
        self._pull = BlockDiagonal(F @ G)
        self._news = BlockDiagonal(news)
        self._anticipation, self._permanent = BlockDiagonal(anticipation), BlockDiagonal(permanent)
        self._transition = BlockDiagonal(solved.transition)

    @cached_property
    def steady(self) -> BlockDiagonal:
        """From the residuals of a steady state to the change that removes them."""
        return BlockDiagonal(np.linalg.inv(self._steady))

    @cached_property
    def _for_first(self) -> BlockDiagonal:
        return BlockDiagonal(np.linalg.inv(self._first))

    def split(self, rows: Array) -> list[Array]:
        return np.split(rows, self._cuts, axis=-1)

    def path(self, residuals: Array) -> Array:
        """The change in a path that removes its residuals, as in `SaddlePath.path`."""
        unknowns, states = self._cuts[0], self._cuts[1] - self._cuts[0]
        cleared = self.clearing(residuals[:, :unknowns])
        forcing = residuals[:, unknowns:] + self._passed_on(cleared)
        pushed = self._push(forcing[:, :states])
        pulled = forcing[:, states:] + self._pull(pushed)
        foreseen = np.vstack([pulled, self._permanent(pulled[-1])])
        for later, now in pairwise(foreseen[::-1]):
            now += self._anticipation(later)
        state = np.vstack([np.zeros(states), pushed + self._news(foreseen[1:])])
        for earlier, now in pairwise(state):
            now += self._transition(earlier)
        values = self.policy(state[:-1]) + foreseen[:-1]
        return np.hstack([cleared + self._to_state(state[:-1]), state[1:], values])

    def first(self, path: Array) -> Array:
        """What fixes the first step: workers' values in period 1, then capital in period 1."""
        _, state, values = self.split(path[:2])
        return np.append(values[1, : self._markets], state[0, self._markets :])

    def path_from(self, residuals: Array, first_step_error: Array) -> tuple[Array, Array]:
        """The changes in a path and its wedges that remove both kinds of error."""
        wedges = self._for_first(first_step_error - self.first(self.path(residuals[:40])))
        return self.path(residuals + self.wedges(wedges)), wedges


class TwoLevelPreconditioner:
    """The clusters' problem, and then each location's own for what that leaves.

    `own_derivative`, if given, is like `derivative`, but leaves out all effects on other locations.
    `derivative` gives the change in a period's conditions along each of its rows, to which are
    joined the wedges in amenities and rental rates. `weights` is a row of each variable's size.
    """

    def __init__(
        self,
        derivative: Callable[[Array], Array],
        weights: Array,
        sizes: tuple[int, int, int],
        cluster: Array,
        own_derivative: Callable[[Array], Array] | None = None,
    ) -> None:
        size, count = len(cluster), int(cluster.max()) + 1
        kinds, (u, x, markets) = len(weights) // size, (each // size for each in sizes)
        self._cluster, self._count, self._kinds = cluster, count, kinds
        self._members = (cluster[:, None] == np.arange(count)).astype(float)
        weights = weights.reshape(kinds, size)
        self._weights = weights / (weights @ self._members)[:, cluster]
        self._of_state = slice(u, u + x)

        def along(groups: Array, derivative: Callable[[Array], Array]) -> Array:
            """The derivatives along each kind of variable in each of its `groups`."""

            def compute() -> list[Array]:
                directions = np.einsum("kl,kgn->kgln", np.eye(kinds + x), groups)
                directions = directions.reshape(-1, (kinds + x) * size)
                batches = np.array_split(directions, min(kinds + x, directions.size // _BATCH + 1))
                return [np.vstack([derivative(batch) for batch in batches])]

            arbitrary = np.random.default_rng(0).standard_normal((1, (kinds + x) * size))
            return cached(compute, groups, derivative(arbitrary))[0]

        whole_clusters = np.broadcast_to(self._members.T, (kinds + x, count, size))
        self._spillover = along(whole_clusters, derivative)
        slopes = np.split(self.restrict(self._spillover).T[None], [kinds * count], axis=2)
        self.coarse = BlockSolver(slopes[0], slopes[1], (u * count, x * count, markets * count))
        self._spillover, self._wedge_spillover = np.split(self._spillover, [kinds * count])
        # Single precision is twice as fast, if no number is so small that it underflows.
        large = np.where(abs(self._spillover) > 1e-12, self._spillover, 0)
        self._rough_spillover = large.astype(np.float32)

        probes = min(2 if own_derivative else _PROBES, size)
        probe = np.argsort(np.argsort(cluster, kind="stable")) % probes
        # Each probe has a mean of zero, so that it leaves the nation's totals alone.
        moved = (np.arange(probes)[:, None] == probe).astype(float)
        sized = np.vstack([weights, weights[self._of_state]])
        means = (sized @ moved.T / sized.sum(axis=1, keepdims=True))[..., None]
        means[means > 0.99] = 0  # Such a probe holds all there is, and nothing can offset it.
        felt = along((moved - means) / (1 - means), own_derivative or derivative)
        own = felt.reshape(kinds + x, -1, kinds, size)[:, probe, :, np.arange(size)]
        own = own.swapaxes(1, 2)
        self.local = BlockSolver(own[..., :kinds], own[..., kinds:], (u, x, markets))

    def restrict(self, rows: Array, kinds: slice = slice(None)) -> Array:
        """Each cluster's weighted mean."""
        weights = self._weights[kinds]
        cells = (rows * weights.ravel()).reshape(-1, weights.shape[1])
        return (cells @ self._members).reshape(*rows.shape[:-1], len(weights) * self._count)

    def spread(self, rows: Array) -> Array:
        """Each location gets its cluster's value."""
        cells = rows.reshape(-1, self._count).take(self._cluster, axis=1)
        return cells.reshape(*rows.shape[:-1], rows.shape[-1] // self._count * len(self._cluster))

    def policy(self, state: Array) -> Array:
        """Roughly, the values that go with a state."""
        mean = self.restrict(state, self._of_state)
        return self.spread(self.coarse.policy(mean)) + self.local.policy(state - self.spread(mean))

    def steady(self, residuals: Array) -> Array:
        """Roughly, the change in each row that removes its residuals as a steady state."""
        coarse = self.coarse.steady(self.restrict(residuals))
        change = self.spread(coarse)
        return change + self.local.steady(self._remaining(residuals, coarse, change, rough=False))

    def within_period(self, residuals: Array) -> Array:
        """Roughly, the change in the unknowns that clears markets, at a given state."""
        kinds, width = slice(self._of_state.start), residuals.shape[1]
        coarse = self.coarse.clearing(self.restrict(residuals, kinds))
        remaining = residuals + coarse @ self._spillover[: coarse.shape[1], :width]
        return self.spread(coarse) + self.local.clearing(remaining)

    def path(self, residuals: Array) -> Array:
        """Roughly, the change in a path that removes its residuals."""
        coarse = self.coarse.path(self.restrict(residuals))
        change = self.spread(coarse)
        return change + self.local.path(self._remaining(residuals, self._by_period(coarse), change))

    def path_from(self, residuals: Array, first_step_error: Array) -> tuple[Array, Array]:
        """Roughly, `BlockSolver.path_from`."""
        means = self.restrict(residuals), self.restrict(first_step_error, self._of_state)
        coarse, wedges = self.coarse.path_from(*means)
        change = self.spread(coarse)
        remaining = self._remaining(residuals, self._by_period(coarse), change)
        remaining += wedges @ self._wedge_spillover
        path, own = self.local.path_from(remaining, first_step_error - self.local.first(change))
        return change + path, self.spread(wedges) + own

    def _by_period(self, path: Array) -> Array:
        """Each period's unknowns, opening state and next values, in a path for the clusters."""
        unknowns, next_state, values = self.coarse.split(path)
        state = np.vstack([0 * next_state[0], next_state[:-1]])
        last = values[-1] + self.coarse.policy(next_state[-1] - state[-1])
        return np.hstack([unknowns, state, np.vstack([values[1:], last])])

    def _remaining(
        self, residuals: Array, coarse: Array, change: Array, rough: bool = True
    ) -> Array:
        """The residuals left after the clusters' change. Roots need them in full precision."""
        spillover = self._rough_spillover if rough else self._spillover
        remaining = residuals + coarse.astype(spillover.dtype) @ spillover
        unknowns = self._of_state.start * len(self._cluster)
        remaining[:, unknowns:] -= change[:, unknowns:]
        return remaining


def clusters(economy: Economy, kinds: int) -> Array:
    """Each region's cluster. Regions are close if noise that spreads along flows ends up alike.

    The more `kinds` of variable a region has, the fewer clusters there are.
    """
    given = economy.trade, economy.migration, economy.markets, kinds
    return cached(lambda: [_clusters(economy, kinds)], *given)[0]


def _clusters(economy: Economy, kinds: int) -> Array:
    size, markets = len(economy.regions), np.arange(len(economy.markets))
    home = sparse.csr_array(
        (np.ones(len(markets)), (economy.markets % size, markets)), (size, len(markets))
    )
    links = np.zeros((size, size))
    for flows in home @ economy.migration @ home.T, economy.trade.sum(axis=0):
        flows = flows + flows.T
        np.fill_diagonal(flows, 0)
        links += flows / np.maximum(flows.sum(axis=1, keepdims=True), 1e-300)
    links *= 2 / links.sum(axis=1, keepdims=True)
    noise = np.random.default_rng(0).standard_normal((size, 32))
    for _ in range(8):
        noise = 0.2 * noise + 0.4 * (links @ noise)
    count = max(min(_MOST_COARSE // kinds, size // 4), 2)
    from scipy.cluster.hierarchy import fcluster, linkage  # Slow to import.

    return np.unique(fcluster(linkage(noise, "ward"), count, "maxclust"), return_inverse=True)[1]
