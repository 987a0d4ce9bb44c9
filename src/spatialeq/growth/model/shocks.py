"""Dated changes to the cells' fundamentals. Nobody in the model acts on one before it comes."""

from dataclasses import dataclass, replace

import numpy as np

from spatialeq.growth.model.period import Economy
from spatialeq.numerics.arrays import Array, Index

SHOCKED = ("productivity", "amenity", "migration_cost", "land")


@dataclass(frozen=True)
class Shocks:
    """`logs` is by spell, `SHOCKED` and cell. Spells begin in `years`, the first in year 1.

    Productivity is a wedge on the year's output, such as a hotter climate would drive.
    It leaves knowledge, τ, to the people whom it draws or repels.
    """

    years: tuple[int, ...]
    logs: Array
    hold: tuple[str, ...] = ()
    """The margins that stay as in the first economy of the batch. Investment is innovation."""

    @classmethod
    def none(cls, cells: int) -> "Shocks":
        return cls((1,), np.zeros((1, len(SHOCKED), cells)))

    def on(self, cells: Index) -> "Shocks":
        return replace(self, logs=self.logs[..., cells])

    def in_force(self, variable: str, year: int) -> Array:
        spell = np.searchsorted(self.years, year, "right") - 1
        return np.asarray(self.logs[spell, SHOCKED.index(variable)])

    def applied(self, economy: Economy, year: int) -> Economy:
        """The economy of a year, but for its productivity."""
        return replace(
            economy,
            land=economy.land * np.exp(self.in_force("land", year)),
            log_amenity=economy.log_amenity + self.in_force("amenity", year),
            log_entry_cost=economy.log_entry_cost + self.in_force("migration_cost", year),
        )
