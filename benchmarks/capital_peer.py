"""The capital model with log utility as a block of the `sequence-jacobian` package.

That package knows only scalar series, and its `@simple` blocks would differentiate N² terms N
times over. So this is one block with its Jacobian in closed form, in which wages, workers and
capital are solved out. The unknowns are each location's path of values.
"""

import numpy as np
from capital_shooting import Shooting
from sequence_jacobian import ImpulseDict, JacobianDict, SteadyStateDict
from sequence_jacobian.blocks.block import Block
from sequence_jacobian.utilities.ordered_set import OrderedSet

from spatialeq.capital import Economy
from spatialeq.numerics.arrays import Array


class Spatial(Block):
    def __init__(self, economy: Economy, tolerance: float) -> None:
        super().__init__()
        self.name, self.economy, self.tolerance = "spatial", economy, tolerance
        size = len(economy.regions)
        self.v, self.z, self.gap, self.people = ([f"{x}{i}" for i in range(size)] for x in "vzgl")
        self.inputs, self.outputs = OrderedSet(self.v + self.z), OrderedSet(self.gap + self.people)
        self.steady = SteadyStateDict(dict.fromkeys([*self.inputs, *self.outputs], 0.0))

    def population(self, shock: Array, periods: int, method: str) -> Array:
        """Log population by period, after a permanent change in log productivity."""
        self.wages = np.ones((periods, len(shock)))
        self.model = Shooting(self.economy, np.exp(shock))
        paths = {name: np.full(periods, size) for name, size in zip(self.z, shock, strict=True)}
        options = (
            {"tol": self.tolerance, "verbose": False, "maxit": 100} if method == "nonlinear" else {}
        )
        solve = getattr(self, f"solve_impulse_{method}")
        solved = solve(self.steady, self.v, self.gap, paths, self.people, **options)
        return np.column_stack([solved[name] for name in self.people])

    def _impulse_nonlinear(
        self, ss: object, inputs: ImpulseDict, outputs: object, ss_initial: object
    ) -> ImpulseDict:
        p, values = self.economy.parameters, self._stack(inputs, self.v)
        values = np.vstack([values, values[-1]])
        people, utility = self.model.simulate(values, self.wages, self.tolerance / 100)
        options = np.exp(p.migration_elasticity * values[1:]) @ self.model.D.T
        gaps = values[:-1] - utility - p.migration_dispersion * np.log(options)
        return self._named(gaps, np.log(people[:-1]))

    def _impulse_linear(
        self, ss: object, inputs: ImpulseDict, outputs: object, Js: object
    ) -> ImpulseDict:
        paths = (self._stack(inputs, names)[..., None] for names in (self.v, self.z))
        return self._named(*(x[..., 0] for x in self._linear(*paths)))

    def _jacobian(self, ss: object, inputs: object, outputs: object, T: int) -> JacobianDict:
        size = len(self.v)
        directions = np.eye(size * T).reshape(size, T, -1).swapaxes(0, 1)
        gaps = self._linear(directions, np.zeros((T, size, 1)))[0].reshape(T, size, size, T)
        blocks = {
            g: {v: gaps[:, i, j] for j, v in enumerate(self.v)} for i, g in enumerate(self.gap)
        }
        return JacobianDict(blocks, self.gap, self.v, self.name, T, check=False)

    def _linear(self, values: Array, productivity: Array) -> tuple[Array, Array]:
        """The gaps and log population, to first order, for paths by period, location and case."""
        p, model = self.economy.parameters, self.model
        S, D, E, one = model.S, model.D, self.economy.inmigration_shares, np.eye(len(self.v))
        earned = S.T * model.income / model.income[:, None]
        demand = p.trade_elasticity * (earned @ S - one)
        prices = p.tradable_share * S + (1 - p.tradable_share) * one
        # The real wage, from population and from the part of unit cost that is not the wage.
        wage = np.linalg.solve(
            one - earned - demand + model.income, np.hstack([earned - one, demand])
        )
        real = (one - prices) @ wage - np.hstack([0 * one, prices])
        moving, rent = p.migration_elasticity * (one - E @ D), model.rental_weight[:, None]
        people, gaps = np.zeros((2, len(values) + 1, *values.shape[1:]))
        capital = people[0]
        for t, now in enumerate(values):
            cost = -productivity[t] - (1 - p.labour_share) * (capital - people[t])
            utility, ahead = (
                real @ np.vstack([people[t], cost]),
                values[min(t + 1, len(values) - 1)],
            )
            gaps[t] = now - utility - p.discount_factor * D @ ahead
            capital = (1 - rent) * capital + rent * (utility + people[t])
            people[t + 1] = E @ people[t] + moving @ ahead
        return gaps[:-1], people[:-1]

    def _stack(self, inputs: ImpulseDict, names: list[str]) -> Array:
        return np.column_stack([inputs.toplevel.get(name, np.zeros(inputs.T)) for name in names])

    def _named(self, gaps: Array, people: Array) -> ImpulseDict:
        return ImpulseDict(dict(zip(self.outputs, np.hstack([gaps, people]).T, strict=True)))
