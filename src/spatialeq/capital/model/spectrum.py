"""The spectral analysis of the transition matrix (Propositions 3 and 4)."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.linalg import eig

from spatialeq.capital.model.economy import Economy
from spatialeq.errors import DataError
from spatialeq.numerics.arrays import Array

_ZERO = 1e-11


def half_lives(roots: Array, period_years: int) -> Array:
    """In years, and not rounded up to whole periods."""
    return -period_years * np.log(2) / np.log(np.abs(roots))


def ranked(roots: Array) -> Array:
    """The positions of the non-zero roots, slowest first. An explosive root is an error."""
    size = np.abs(roots)
    if size.max() >= 1:
        raise DataError(
            f"This steady state is unstable: a root has modulus {size.max():.4f}. "
            "Weaken any agglomeration."
        )
    return np.lexsort((-roots.imag, -size))[: np.count_nonzero(size > _ZERO)]


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The non-zero roots of P, slowest first, and their eigenvectors of length 1 in columns."""

    economy: Economy
    roots: Array
    vectors: Array
    whole: bool = True
    """Whether these are all the roots, and not just the slowest."""

    def table(self) -> pd.DataFrame:
        """Each root, its half-life, and the slope of its labour gaps on its capital gaps."""
        years = half_lives(self.roots, self.economy.parameters.period_years)
        columns = {
            "half_life_years": years,
            "root_real": self.roots.real,
            "root_imaginary": self.roots.imag,
            "labour_on_capital": slopes(*self._by_producer()),
        }
        return pd.DataFrame(columns, pd.RangeIndex(1, len(years) + 1, name="component"))

    def eigenshocks(self, impact: Array) -> Array:
        """The shocks f = [z; b] whose impact R f is an eigenvector; of several, the smallest."""
        return np.linalg.pinv(impact, 1e-10) @ self.vectors

    def loadings(self, first_step: Array) -> Array:
        """The weights a with which the eigenvectors add up to a change in the state, like R f."""
        self._require_whole()
        return np.linalg.lstsq(self.vectors, first_step)[0]

    def contribution(self, first_step: Array, periods: int, components: slice) -> Array:
        """Eq. 29: the part of the state in periods 0 to `periods` that is due to some roots."""
        roots, weights = self.roots[components], self.loadings(first_step)[components]
        sums = (1 - roots ** np.arange(periods + 1)[:, None]) / (1 - roots)
        return ((sums * weights) @ self.vectors[:, components].T).real

    def similarity(self) -> pd.DataFrame:
        """Eq. 38: the cosine between two regions' exposures to the eigen-shocks."""
        self._require_whole()
        size = len(self.economy.regions)
        cells = np.append(self.economy.markets, np.arange(len(self.economy.stocks)))
        exposure = np.eye(size)[:, cells % size] @ self.vectors
        exposure /= np.linalg.norm(exposure, axis=1, keepdims=True)
        regions = list(self.economy.regions)
        return pd.DataFrame((exposure @ exposure.conj().T).real, regions, regions)

    def _require_whole(self) -> None:
        if not self.whole:
            raise DataError("This needs every root, not just the slowest. Use Model.full_spectrum.")

    def _by_producer(self) -> tuple[Array, Array]:
        economy = self.economy
        markets, producers = economy.markets, economy.sales.size
        labour = np.zeros_like(self.vectors, shape=(producers, len(self.roots)))
        labour[markets[markets < producers]] = self.vectors[: len(markets)][markets < producers]
        return labour, self.vectors[len(markets) + np.arange(producers) % len(economy.stocks)]


def slopes(y: Array, x: Array) -> Array:
    """For each column, the slope of y on x through the origin; NaN where x is nil."""
    size = (np.abs(x) ** 2).sum(axis=0)
    nil = size <= 1e-16 * (np.abs(y) ** 2).sum(axis=0)
    return (y * x.conj()).real.sum(axis=0) / np.where(nil, np.nan, size)


def decompose(economy: Economy, transition: Array) -> Spectrum:
    return in_order(economy, *eig(transition))


def in_order(economy: Economy, roots: Array, vectors: Array, whole: bool = True) -> Spectrum:
    order = ranked(roots)
    vectors = vectors[:, order]
    # An eigenvector's sign or phase is arbitrary: make its largest entry positive.
    largest = vectors[np.abs(vectors).argmax(axis=0), np.arange(len(order))]
    vectors *= np.abs(largest) / largest
    return Spectrum(economy, roots[order], vectors, whole)
