"""The model to first order around the observed flows, and its stable solution (Proposition 2).

    ℓ' = E ℓ + (β/ρ)(I − E D) v'          v = u + β D v'
    k' = k + R + (1 − β) m'               m = (ψ − 1) R + β m'

Flow utility u and the return R come from differentiating the conditions of `Period`.
"""

from functools import cached_property

import numpy as np
from scipy.linalg import block_diag, lu_factor, lu_solve

from spatialeq.capital.model.dynamics import count_values
from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.period import Period, base_output
from spatialeq.capital.model.shocks import Changes, no_changes
from spatialeq.capital.model.solver import PathConditions
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.complex_step import jacobian
from spatialeq.numerics.saddle_path import SaddlePath, System, solve_saddle_path


class Linearisation(PathConditions):
    """The derivatives of an economy's conditions, as matrices.

    *Payoffs* are workers' flow utilities, then the real rental rates.
    """

    def __init__(self, economy: Economy) -> None:
        super().__init__(economy, base_output(economy))
        size, still = self.unknowns, no_changes(economy)
        slopes = jacobian(
            lambda point: self._static(point[:, :size], point[:, size:], still),
            np.zeros(size + self.states),
        )
        self._clearing = lu_factor(-slopes[:size, :size])
        self._payoffs_to_unknowns = slopes[size:, :size].copy()
        self._unknowns_to_state = lu_solve(self._clearing, slopes[:size, size:])
        self.payoffs = slopes[size:, size:] + self._payoffs_to_unknowns @ self._unknowns_to_state
        """The equilibrium response of payoffs (rows) to the state (columns)."""

    def system(self) -> System:
        economy, parameters = self.economy, self.economy.parameters
        D, E = economy.outmigration_shares, economy.inmigration_shares
        patience, stocks = parameters.discount_factor, np.eye(len(economy.rental_weight))
        mobility = parameters.migration_elasticity * (np.eye(len(D)) - E @ D)
        pushed, pulled = self.forcing(self.payoffs.T)
        values = count_values(economy)
        return System(
            A=block_diag(E - economy.pool_means() @ E, stocks) + pushed.T,
            B=block_diag(mobility, (1 - patience) * stocks)[:, :values].copy(),
            C=pulled.T.copy(),
            F=patience * block_diag(D, stocks)[:values, :values],
        )

    @cached_property
    def solution(self) -> SaddlePath:
        return solve_saddle_path(self.system(), remedy="Weaken any agglomeration.")

    def forcing(self, payoffs: Array) -> tuple[Array, Array]:
        """How changes in payoffs, in rows, enter the equations for states and for values."""
        markets = len(self.economy.markets)
        utility, returns = payoffs[:, :markets], self.economy.rental_weight * payoffs[:, markets:]
        tilt = self.economy.parameters.intertemporal_elasticity - 1
        pulled = np.hstack([utility, tilt * returns]) if tilt else utility
        return np.hstack([np.zeros_like(utility), returns]), pulled

    @cached_property
    def payoffs_to_fundamentals(self) -> Array:
        """The response of payoffs (columns) to each productivity, then each amenity (rows)."""
        still = no_changes(self.economy)

        def static(productivity: Array) -> Array:
            rows = len(productivity)
            shock = still._replace(productivity=productivity.reshape(rows, *self.economy.shape))
            unknowns, state = np.zeros((rows, self.unknowns)), np.zeros((rows, self.states))
            return self._static(unknowns, state, shock)

        gaps, direct = np.vsplit(jacobian(static, np.zeros(self.base.size)), [self.unknowns])
        induced = self._payoffs_to_unknowns @ lu_solve(self._clearing, gaps)
        return np.vstack([(direct + induced).T, np.eye(len(self.economy.markets), self.states)])

    def impact(self, persistence: float = 1.0) -> Array:
        """R: the state in period 1 (rows) after a shock f = [z; b] in force from period 0."""
        return self.solution.impact(*self.forcing(self.payoffs_to_fundamentals), persistence).T

    def policy(self, state: Array) -> Array:
        return self.solution.policy @ state

    def correction(self, gaps: Array) -> Array:
        """The change in a plan that closes its gaps, to first order."""
        static, state_gaps, value_gaps = self.split(gaps)
        unknowns = lu_solve(self._clearing, static.T, check_finite=False).T
        pushed, pulled = self.forcing(unknowns @ self._payoffs_to_unknowns.T)
        states, values = self.solution.path(state_gaps + pushed, value_gaps + pulled)
        return np.hstack([unknowns + states[:-1] @ self._unknowns_to_state.T, states[1:], values])

    def weights_on_residuals(self, on_values: Array, periods: int) -> Array:
        """How each period's residuals move a sum of period 0's values: `correction` transposed."""
        on_states, on_values = self.solution.weights(on_values, periods)
        pushed, pulled = self.forcing(self._payoffs_to_unknowns.T)
        on_unknowns = pushed @ on_states.T + pulled @ on_values.T
        return np.hstack([lu_solve(self._clearing, on_unknowns, trans=1).T, on_states, on_values])

    def plan(self, shock: Changes, periods: int) -> Array:
        """The first-order response to any shock, now or foreseen (Propositions 2 and S.1)."""
        return self.correction(self.forcing_of(shock, periods))

    def _static(self, unknowns: Array, state: Array, shock: Changes) -> Array:
        period = Period(self.economy, self.base, unknowns, state, shock)
        return np.hstack([period.gaps(), period.utility, period.real_rental])
