"""The extensions of the supplement's Sections S.3 and S.4, each as its change to a period.

Sectors (S.4.3, S.4.4) and non-employment (S.4.9) are a matter of the flows: see `build`. Shocks to
costs (S.4.1) are fields of `Shock`.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
import pandas as pd

from spatialeq.capital.model.economy import Economy, aligned
from spatialeq.capital.model.networks import check_values, listed, shares
from spatialeq.capital.model.period import Extension, Period
from spatialeq.capital.model.routes import times
from spatialeq.errors import ConfigError, DataError
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.complex_step import exp, log


@dataclass(frozen=True, eq=False)
class Agglomeration(Extension):
    """S.4.2: productivity and amenities rise with a labour market's own size, or fall.

    Parameters
    ----------
    in_productivity : float, default 0.0
        η^z, the elasticity of productivity to employment.
    in_amenity : float, default 0.0
        η^b, the elasticity of amenities to population.
    from_capital : float, default 0.0
        The elasticity of productivity to the capital in use, for the reading of S.3.2.
    """

    in_productivity: float = 0.0
    in_amenity: float = 0.0
    from_capital: float = 0.0

    def productivity(self, value: Array, period: Period) -> Array:
        capital = period.output - period.rental
        return value + self.in_productivity * period.employment + self.from_capital * capital

    def amenity(self, value: Array, period: Period) -> Array:
        return value + self.in_amenity * period.workers


@dataclass(frozen=True, eq=False)
class InputOutput(Extension):
    """S.4.5: producers buy each other's goods. Productivity is that of value added.

    Parameters
    ----------
    value_added : array
        γ^j, value added's share of output, by sector and region.
    inputs : array
        Shares in the spending on inputs, by region, buying sector and supplying sector.
    """

    value_added: Array
    inputs: Array

    def __post_init__(self) -> None:
        if not ((self.value_added > 0) & (self.value_added <= 1)).all():
            raise DataError("Shares of value added must be above 0 and at most 1.")
        if (self.inputs < 0).any() or not np.allclose(self.inputs.sum(axis=-1), 1, 0, 1e-12):
            raise DataError("Each buyer's shares of inputs must be at least 0, and sum to 1.")

    def unknown_shape(self, economy: Economy) -> tuple[int, ...]:
        return economy.shape

    def value_added_share(self, value: Array, period: Period) -> Array:
        return self.value_added

    def unit_cost(self, value: Array, period: Period) -> Array:
        return period.unknowns[self]

    def gap(self, period: Period) -> Array:
        """Eq. S.4.191."""
        price = _by_region(period.sector_price, self.inputs.swapaxes(1, 2))
        cost = self.value_added * period.factor_cost + (1 - self.value_added) * price
        return cost - period.unit_cost

    def spending(self, value: Array, period: Period) -> Array:
        """Eq. S.4.203."""
        return value + self._bought(period.revenue)

    def budget_shares(self, value: Array, period: Period) -> Array:
        """What is left of observed purchases after inputs, or nothing if they are used up."""
        if period.shock.shares:  # A history has each period's own.
            return value
        final = (period.economy.purchases - self._bought(period.economy.sales[None])[0]).clip(0)
        return final / final.sum(axis=0)

    def _bought(self, revenue: Array) -> Array:
        bill = (1 - self.value_added) * revenue
        return _by_region(bill, self.inputs)


def count_overdrawn(economy: Economy) -> int:
    """The number of regions' sectors whose use as inputs exceeds all purchases of them."""
    links = (e for e in economy.extensions if isinstance(e, InputOutput))
    used = sum((each._bought(economy.sales[None])[0] for each in links), np.zeros(economy.shape))
    return int((used > economy.purchases * (1 + 1e-9)).sum())


def _by_region(values: Array, matrices: Array) -> Array:
    """Values by period, sector and region, times each region's matrix between sectors."""
    return times(np.ascontiguousarray(values.swapaxes(1, 2)), matrices).swapaxes(1, 2)


@dataclass(frozen=True, eq=False)
class Deficits(Extension):
    """S.4.6: workers spend a given multiple of their wages.

    All multiples move by one factor, so that the deficits still sum to zero after a shock.

    Parameters
    ----------
    ratio : array
        d, each region's spending over its wages. `Deficits.observed(economy)` takes it from the
        trade.
    """

    ratio: Array
    takes_spending = True

    @classmethod
    def observed(cls, economy: Economy) -> Self:
        """The ratios that account for the imbalances in the economy's trade."""
        share = next((e.value_added for e in economy.extensions if isinstance(e, InputOutput)), 1)
        wages = (economy.parameter("labour_share") * share * economy.sales).sum(axis=0)
        country, paid = economy.in_country, (economy.spent - economy.trade).sum(axis=(0, 1))
        rebate = country @ (paid @ country / (wages @ country)) if paid.any() else 0
        ratio = 1 + (economy.purchases - economy.sales).sum(axis=0) / wages - rebate
        if (ratio <= 0).any():
            names = listed(economy.regions[r] for r in np.flatnonzero(ratio <= 0))
            raise DataError(f"The trade surplus exceeds all wages in {names}. Check their flows.")
        return cls(ratio)

    def final_spending(self, value: Array, period: Period) -> Array:
        return value + (self._now(period) - 1) * period.wage_bill(period.revenue)

    def real_wage(self, value: Array, period: Period) -> Array:
        """Eq. S.4.240."""
        before = self._balanced(self.ratio, period.wage_bill(period.base))
        return value + log(self._now(period) / before)[:, None]

    def spending_ratio(self, value: Array, period: Period) -> Array:
        return self._now(period)

    def rebased(self, period: Period) -> Extension:
        return replace(self, ratio=self._now(period)[0])

    def _now(self, period: Period) -> Array:
        ratio = self.ratio * exp(period.shock.spending)
        return self._balanced(ratio, period.wage_bill(period.revenue))

    @staticmethod
    def _balanced(ratio: Array, wages: Array) -> Array:
        return ratio / (ratio * shares(wages)).sum(axis=-1, keepdims=True)


@dataclass(frozen=True, eq=False)
class Housing(Extension):
    """S.4.7: residents rent capital to live in. Rents stay a fixed multiple of wages (S.4.276).

    Parameters
    ----------
    budget_share : float
        1 − α, housing's share of spending, from 0 to under 1.
    """

    budget_share: float

    def __post_init__(self) -> None:
        if not 0 <= self.budget_share < 1:
            raise ConfigError("Housing's share of the budget must be at least 0 and below 1.")

    def real_wage(self, value: Array, period: Period) -> Array:
        """Eq. S.4.257. Homes draw on each sector's stock in the proportions of the budget."""
        rental = (period.budget_shares * period.rental).sum(axis=1, keepdims=True)
        return value - self.budget_share * (rental - period.price_index)


@dataclass(frozen=True, eq=False)
class Portfolios(Extension):
    """S.4.8: landlords let their capital wherever it earns most, up to frictions and luck.

    Parameters
    ----------
    owners : array
        The share of each host's rents (rows) that goes to each region's landlords (columns).
    elasticity : float
        ε, of capital's location to its return; above 1.
    """

    owners: Array
    elasticity: float

    @classmethod
    def observed(cls, economy: Economy, rents: pd.DataFrame, elasticity: float) -> Self:
        """From a square table of the rents that hosts (rows) pay to owners (columns)."""
        paid = aligned(rents, economy.regions, "The table of rents")
        check_values(paid, economy.regions, "Rent")
        if not (paid.any(axis=0) & paid.any(axis=1)).all() or elasticity <= 1:
            raise DataError("Each region must pay and get some rent, and ε must exceed 1.")
        return cls(shares(paid), elasticity)

    @classmethod
    def following_trade(cls, economy: Economy, home_share: float, elasticity: float) -> Self:
        """Local landlords get `home_share` of rents; the rest follows a host's exports."""
        home = np.eye(len(economy.regions))
        exports = shares(economy.trade.sum(axis=0) * (1 - home))
        return cls(home_share * home + (1 - home_share) * exports, elasticity)

    def unknown_shape(self, economy: Economy) -> tuple[int, ...]:
        return economy.capital_shape

    def rental(self, value: Array, period: Period) -> Array:
        return period.unknowns[self]

    def landlords_rental(self, value: Array, period: Period) -> Array:
        """Eq. S.4.311."""
        rents = period.rents(period.base)
        pull = _by(rents * exp(self.elasticity * value), self.owners) / _by(rents, self.owners)
        return log(pull) / self.elasticity

    def gap(self, period: Period) -> Array:
        """A host pays what the landlords who chose it get (eq. S.4.310)."""
        hosts = self.owners.swapaxes(-1, -2)
        supplied = self.elasticity * period.rental + log(_by(self._supply(period), hosts))
        return supplied - log(period.rents(period.revenue) / period.rents(period.base))

    def final_spending(self, value: Array, period: Period) -> Array:
        before = _by(period.rents(period.base), self.owners)
        received = before * exp(period.landlords_rental + period.capital)
        return value + (received - period.rents(period.revenue)).sum(axis=1)

    def rebased(self, period: Period) -> Extension:
        return replace(self, owners=shares(self.owners * self._supply(period)[0, :, None]))

    def _supply(self, period: Period) -> Array:
        return exp((1 - self.elasticity) * period.landlords_rental + period.capital)


def _by(rows: Array, owners: Array) -> Array:
    """Rows times a matrix that is common to all sectors, or one for each."""
    return rows @ owners if owners.ndim == 2 else (rows[..., None, :] @ owners)[..., 0, :]


def ricardian(economy: Economy, frechet_shape: float) -> Economy:
    """S.3.1: with Eaton-Kortum technologies, the Fréchet shape is the trade elasticity.

    Parameters
    ----------
    economy : Economy
    frechet_shape : float

    Returns
    -------
    Economy
    """
    return economy.with_parameters(trade_elasticity=frechet_shape)


def monopolistic(economy: Economy, substitution: float) -> Economy:
    """S.3.2: θ = σ − 1, and varieties multiply with ℓ^μ k^(1−μ), which acts as agglomeration.

    Parameters
    ----------
    economy : Economy
    substitution : float
        σ, the elasticity of substitution between varieties; above 1.

    Returns
    -------
    Economy
    """
    economy = economy.with_parameters(trade_elasticity=substitution - 1)
    labour, elasticity = economy.parameter("labour_share"), economy.parameter("trade_elasticity")
    return economy.extend(Agglomeration(labour / elasticity, 0, (1 - labour) / elasticity))
