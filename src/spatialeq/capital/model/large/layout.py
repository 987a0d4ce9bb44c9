"""Uneven labour markets, laid out evenly for the preconditioner.

The preconditioner wants the same variables in every region. A labour market that a region lacks
gets a placeholder, whose state and value depend on nothing in the model.
"""

from collections.abc import Callable

import numpy as np

from spatialeq.capital.model.economy import Economy
from spatialeq.numerics.arrays import Array, Index


class Layout:
    """Where each entry of a row of unknowns, state and values stands in a padded row."""

    def __init__(self, economy: Economy, unknowns: int, width: int) -> None:
        size = len(economy.regions)
        kinds, kind = np.unique(economy.markets // size, return_inverse=True)
        markets, stocks = len(kinds) * size, len(economy.rental_weight)
        self.in_state = np.append(kind * size + economy.markets % size, markets + np.arange(stocks))
        states, values = markets + stocks, width - unknowns - len(self.in_state)
        parts = (
            np.arange(unknowns),
            unknowns + self.in_state,
            unknowns + states + self.in_state[:values],
        )
        self.in_row = np.concatenate(parts)
        self.width = width + 2 * (markets - len(economy.markets))
        self.sizes = unknowns, states, markets
        self.is_even = self.width == width and np.array_equal(self.in_row, np.arange(width))

    def pad(self, rows: Array) -> Array:
        return self._padded(rows, self.in_row, self.width)

    def unpad(self, rows: Array) -> Array:
        return rows if self.is_even else rows[..., self.in_row]

    def pad_state(self, state: Array) -> Array:
        return self._padded(state, self.in_state, self.sizes[1])

    def unpad_state(self, state: Array) -> Array:
        return state if self.is_even else state[..., self.in_state]

    def padded_derivative(
        self, derivative: Callable[[Array, Array], Array]
    ) -> Callable[[Array], Array]:
        """The derivative along padded rows, to which their wedges are joined."""
        unknowns, states, markets = self.sizes
        absent = np.setdiff1d(np.arange(markets), self.in_state)

        def padded(directions: Array) -> Array:
            rows, wedges = np.split(directions, [self.width], axis=1)
            moved = self.pad(derivative(self.unpad(rows), self.unpad_state(wedges)))
            moved[:, unknowns + states + absent] = wedges[:, absent]
            return moved

        return padded

    def _padded(self, values: Array, positions: Index, width: int) -> Array:
        if self.is_even:
            return values
        padded = np.zeros((*values.shape[:-1], width), np.result_type(values, float))
        padded[..., positions] = values
        return padded
