"""The stable solution of a linear system with states x and forward-looking values v:

    x' = A x + B v' + e
    v  = C x + F v' + f

It is v = G x + a and x' = P x + ..., where G solves the Riccati equation
G = C + F G (I − B G)⁻¹ A. Doubling (Chu, Fan and Lin 2005) finds G with matrix products and solves
of the size of v. Each of its steps squares the error, so about seven suffice.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from spatialeq.errors import ConvergenceError
from spatialeq.numerics.arrays import Array


class System(NamedTuple):
    A: Array
    B: Array
    C: Array
    F: Array


@dataclass(frozen=True)
class SaddlePath:
    """A solved system. In every method, forcing terms and results have their cases in rows."""

    system: System
    policy: Array
    """G: values as a function of states."""
    transition: Array
    """P: next period's states as a function of this period's."""
    news: Array
    """(I − B G)⁻¹ B: next period's states as a function of a', the rest of its values."""
    residual: float
    iterations: int

    def path(self, e: Array, f: Array) -> tuple[Array, Array]:
        """x₀…x_T and v₀…v_{T−1} from x₀ = 0, when the last of T forcing terms lasts for ever."""
        pushed, pulled = self._split(e, f)
        rest = np.vstack([pulled, self._permanent @ pulled[-1]])
        for later, now in pairwise(rest[::-1]):
            now += self._anticipation.dot(later)
        states = np.vstack([np.zeros(e.shape[1]), pushed + rest[1:] @ self.news.T])
        for earlier, now in pairwise(states):
            now += self.transition.dot(earlier)
        return states, states[:-1] @ self.policy.T + rest[:-1]

    def weights(self, on_values: Array, periods: int) -> tuple[Array, Array]:
        """The derivatives of `on_values` · v₀ by each period's forcing terms e and f."""
        on_f = np.empty((periods, len(on_values)))
        for t in range(periods):
            on_f[t], on_values = on_values, on_values @ self._anticipation
        on_pushed = on_f @ self.system.F @ self.policy
        return on_pushed + on_pushed @ self.news @ self.policy, on_f

    def impact(self, e: Array, f: Array, persistence: float = 1.0) -> Array:
        """x₁ from x₀ = 0, for forcing terms that shrink by the factor `persistence` a period."""
        pushed, pulled = self._split(e, f)
        discount = np.eye(f.shape[1]) - persistence * self._anticipation
        return pushed + persistence * (self.news @ np.linalg.solve(discount, pulled.T)).T

    def _split(self, e: Array, f: Array) -> tuple[Array, Array]:
        """The direct effects of the forcing terms on x' and on a."""
        pushed = e + (e @ self.policy.T) @ self.news.T
        return pushed, f + (pushed @ self.policy.T) @ self.system.F.T

    @cached_property
    def _anticipation(self) -> Array:
        """a as a function of a'."""
        return self.system.F + self.system.F @ (self.policy @ self.news)

    @cached_property
    def _permanent(self) -> Array:
        return np.linalg.inv(np.eye(len(self.policy)) - self._anticipation)


def solve_saddle_path(
    system: System, tolerance: float = 1e-9, max_iterations: int = 30, remedy: str = ""
) -> SaddlePath:
    """The solution with the smallest roots. Its residual is that of the Riccati equation.

    A stack of systems gives a stack of each matrix.
    """
    A, B, C, F = system
    identity = np.eye(F.shape[-1])
    iterations = 0
    with np.errstate(all="ignore"):
        while iterations < max_iterations:
            iterations += 1
            feedback = np.linalg.inv(identity - C @ B)
            ahead = feedback @ (C @ A)
            change = F @ ahead
            C = C + change
            if not np.abs(change).max(initial=0) ** 2 > 1e-4 * tolerance:
                break
            spread, carried = A @ B, feedback @ F
            A, B, F = A @ A + spread @ ahead, B + spread @ carried, F @ carried
        G, (A, B, C, F) = C, system
        news = B @ np.linalg.inv(identity - G @ B)
        P = A + news @ (G @ A)
        residual = float(np.abs(C + F @ (G @ P) - G).max(initial=0) / np.abs(G).max(initial=1))
    if not residual <= tolerance:
        raise ConvergenceError("The linear solution", residual, iterations, remedy)
    return SaddlePath(system, G, P, news, residual, iterations)
