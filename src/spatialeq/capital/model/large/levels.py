"""Two cheap likenesses of the linear model: on clusters of locations, and on each by itself.

Solved in turn they come close to the inverse of its Jacobian, at a cost that is linear in the
number of locations. They only guide the search, and so cannot bias its result. A *row* holds a
period's unknowns, state and values; each kind of variable runs over all locations.
"""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from spatialeq.capital.model.economy import Economy
from spatialeq.numerics.complex_step import Array
from spatialeq.numerics.saddle_path import System, solve_saddle_path

_MOST_CLUSTERS = 150
_PROBES = 32
"""Own effects are read off by moving one location in so many at once, far from each other."""


class Blocks:
    """One matrix for each of several separate problems, as a function of rows."""

    def __init__(self, blocks: Array) -> None:
        self.blocks = np.ascontiguousarray(blocks.transpose(1, 2, 0))

    def __call__(self, rows: Array) -> Array:
        if self.blocks.shape[2] == 1:
            return rows @ self.blocks[..., 0].T
        cells = rows.reshape(*rows.shape[:-1], *self.blocks.shape[1:])
        return np.einsum("ijn,...jn->...in", self.blocks, cells).reshape(*rows.shape[:-1], -1)


class Level:
    """The exact solutions of separate linear models.

    `slopes[n]` holds the derivatives of problem n's market gaps, next state and values (rows) by
    its unknowns, state and next values (columns). `drift[n]` holds those by the constants in
    amenities and rental rates. `sizes` counts its unknowns, states and labour markets.
    """

    def __init__(self, slopes: Array, drift: Array, sizes: tuple[int, int, int]) -> None:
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

        pushed = push @ drift[:, u : u + x]
        rest = permanent @ (drift[:, u + x :] + F @ G @ pushed)
        moved = pushed + news @ rest
        first = np.concatenate([(G @ moved + rest)[:, :markets], moved[:, markets:]], axis=1)

        self.policy, self.drift, self._for_first = Blocks(G), Blocks(drift), Blocks(inv(first))
        self.steady = Blocks(inv(np.diag(np.arange(slopes.shape[1]) >= u) - slopes))
        self._clearing, self._to_state = Blocks(clearing), Blocks(to_state)
        self._passed_on = Blocks(slopes[:, u:, :u])
        self._push, self._pull, self._news = Blocks(push), Blocks(F @ G), Blocks(news)
        self._anticipation, self._permanent = Blocks(anticipation), Blocks(permanent)
        self._transition = Blocks(solved.transition)

    def split(self, rows: Array) -> list[Array]:
        return np.split(rows, self._cuts, axis=-1)

    def path(self, gaps: Array) -> Array:
        """The change in a plan that closes its gaps, as in `SaddlePath.path`."""
        unknowns, states = self._cuts[0], self._cuts[1] - self._cuts[0]
        cleared = self._clearing(gaps[:, :unknowns])
        forcing = gaps[:, unknowns:] + self._passed_on(cleared)
        pushed = self._push(forcing[:, :states])
        pulled = forcing[:, states:] + self._pull(pushed)
        rest = np.vstack([pulled, self._permanent(pulled[-1])])
        for later, now in pairwise(rest[::-1]):
            now += self._anticipation(later)
        state = np.vstack([np.zeros(states), pushed + self._news(rest[1:])])
        for earlier, now in pairwise(state):
            now += self._transition(earlier)
        values = self.policy(state[:-1]) + rest[:-1]
        return np.hstack([cleared + self._to_state(state[:-1]), state[1:], values])

    def first(self, plan: Array) -> Array:
        """What fixes the first step: workers' values in period 1, then capital in period 1."""
        _, state, values = self.split(plan[:2])
        return np.append(values[1, : self._markets], state[0, self._markets :])

    def path_from(self, gaps: Array, missed: Array) -> tuple[Array, Array]:
        """Changes in a plan and its constants that close the gaps and add `missed` to `first`."""
        drift = self._for_first(missed - self.first(self.path(gaps[:40])))
        return self.path(gaps + self.drift(drift)), drift


class TwoLevels:
    """The clusters' problem, and then each location's own for what that leaves.

    `derivative` gives the change in a period's conditions along each of its rows, to which are
    joined the constants in amenities and rental rates. `weights` is a row of each variable's size.
    """

    def __init__(
        self,
        derivative: Callable[[Array], Array],
        weights: Array,
        sizes: tuple[int, int, int],
        cluster: Array,
    ) -> None:
        size, count = len(cluster), int(cluster.max()) + 1
        kinds, (u, x, markets) = len(weights) // size, (each // size for each in sizes)
        self._cluster, self._count, self._kinds = cluster, count, kinds
        self._members = (cluster[:, None] == np.arange(count)).astype(float)
        weights = weights.reshape(kinds, size)
        self._weights = weights / (weights @ self._members)[:, cluster]
        self._of_state = slice(u, u + x)

        def along(kind: int, groups: Array) -> Array:
            return derivative(np.kron(np.eye(kinds + x)[kind], groups))

        self._spill = np.vstack([along(kind, self._members.T) for kind in range(kinds + x)])
        slopes = np.split(self.restrict(self._spill).T[None], [kinds * count], axis=2)
        self.coarse = Level(slopes[0], slopes[1], (u * count, x * count, markets * count))
        self._spill, self._drift_spill = np.split(self._spill, [kinds * count])

        probe = np.argsort(np.argsort(cluster, kind="stable")) % _PROBES
        # Each probe has a mean of zero, so that it leaves the nation's totals alone.
        moved = (np.arange(min(_PROBES, size))[:, None] == probe).astype(float)
        sized = np.vstack([weights, weights[self._of_state]])
        means = (sized @ moved.T / sized.sum(axis=1, keepdims=True))[..., None]
        felt = np.stack([along(k, (moved - mean) / (1 - mean)) for k, mean in enumerate(means)])
        own = felt.reshape(kinds + x, -1, kinds, size)[:, probe, :, np.arange(size)]
        own = own.swapaxes(1, 2)
        self.local = Level(own[..., :kinds], own[..., kinds:], (u, x, markets))

    def restrict(self, rows: Array, kinds: slice = slice(None)) -> Array:
        """Each cluster's weighted mean."""
        weights = self._weights[kinds]
        cells = (rows.reshape(-1, *weights.shape) * weights).reshape(-1, weights.shape[1])
        return (cells @ self._members).reshape(*rows.shape[:-1], -1)

    def spread(self, rows: Array) -> Array:
        """Each location gets its cluster's value."""
        cells = rows.reshape(-1, self._count).take(self._cluster, axis=1)
        return cells.reshape(*rows.shape[:-1], -1)

    def policy(self, state: Array) -> Array:
        """Roughly, the values that go with a state."""
        mean = self.restrict(state, self._of_state)
        return self.spread(self.coarse.policy(mean)) + self.local.policy(state - self.spread(mean))

    def steady(self, gaps: Array) -> Array:
        """Roughly, the change in each row that closes its gaps as a steady state."""
        coarse = self.coarse.steady(self.restrict(gaps))
        change = self.spread(coarse)
        return change + self.local.steady(self._left(gaps, coarse, change))

    def path(self, gaps: Array) -> Array:
        """Roughly, the change in a plan that closes its gaps."""
        coarse = self.coarse.path(self.restrict(gaps))
        change = self.spread(coarse)
        return change + self.local.path(self._left(gaps, self._by_period(coarse), change))

    def path_from(self, gaps: Array, missed: Array) -> tuple[Array, Array]:
        """Roughly, `Level.path_from`."""
        means = self.restrict(gaps), self.restrict(missed, self._of_state)
        coarse, drift = self.coarse.path_from(*means)
        change = self.spread(coarse)
        left = self._left(gaps, self._by_period(coarse), change) + drift @ self._drift_spill
        plan, own = self.local.path_from(left, missed - self.local.first(change))
        return change + plan, self.spread(drift) + own

    def _by_period(self, plan: Array) -> Array:
        """Each period's unknowns, opening state and next values, in a plan for the clusters."""
        unknowns, next_state, values = self.coarse.split(plan)
        state = np.vstack([0 * next_state[0], next_state[:-1]])
        last = values[-1] + self.coarse.policy(next_state[-1] - state[-1])
        return np.hstack([unknowns, state, np.vstack([values[1:], last])])

    def _left(self, gaps: Array, coarse: Array, change: Array) -> Array:
        """The gaps that remain after the clusters' change."""
        left, unknowns = gaps + coarse @ self._spill, self._of_state.start * len(self._cluster)
        left[:, unknowns:] -= change[:, unknowns:]
        return left


def clusters(economy: Economy) -> Array:
    """Each region's cluster. Regions are close if noise that spreads along flows ends up alike."""
    size = len(economy.regions)
    kinds = len(economy.markets) // size
    moves = economy.migration.reshape(kinds, size, kinds, size).sum(axis=(0, 2))
    links = np.zeros((size, size))
    for flows in moves, economy.trade.sum(axis=0):
        flows += flows.T
        np.fill_diagonal(flows, 0)
        links += flows / flows.sum(axis=1, keepdims=True)
    noise = np.random.default_rng(0).standard_normal((size, 32))
    for _ in range(8):
        noise = 0.2 * noise + 0.4 * (links @ noise)
    count = min(_MOST_CLUSTERS, max(size // 4, 2))
    from scipy.cluster.hierarchy import fcluster, linkage  # Slow to import.

    return np.unique(fcluster(linkage(noise, "ward"), count, "maxclust"), return_inverse=True)[1]
