"""Random economies, and the paper's equilibrium conditions in levels, written apart from ours."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from spatialeq.capital import NON_EMPLOYMENT, Model, Parameters, from_flows, from_sector_flows


def random_flows(rng, labels, own):
    """Asymmetric and unbalanced."""
    size = len(labels)
    flows = rng.lognormal(0, 0.6, (size, size)) + own * size * np.diag(rng.uniform(0.7, 1.3, size))
    return pd.DataFrame(flows, labels, labels)


@pytest.fixture(scope="session")
def flows():
    def make(seed=0, size=5):
        rng, names = np.random.default_rng(seed), [f"r{i}" for i in range(size)]
        return random_flows(rng, names, 1.5), random_flows(rng, names, 6)

    return make


@pytest.fixture(scope="session")
def at_rest(flows):
    """A one-sector economy in its steady state."""

    def make(seed=0, size=5, **parameters):
        return Model(from_flows(*flows(seed, size), Parameters(**parameters))).steady_state()

    return make


@pytest.fixture(scope="session")
def sectors():
    """Three home regions with non-employment, one foreign country and two sectors."""

    def make(seed=0, regional_capital=False, **parameters):
        rng, regions = np.random.default_rng(seed), ["r0", "r1", "r2", "abroad"]
        trade = {sector: random_flows(rng, regions, 1.5) for sector in ("goods", "services")}
        markets = pd.MultiIndex.from_product([regions[:3], [*trade, NON_EMPLOYMENT]])
        migration = random_flows(rng, markets, 4)
        return from_sector_flows(
            trade, migration, Parameters(**parameters), regional_capital=regional_capital
        )

    return make


@dataclass
class Levels:
    """Sections 2 and S.5 in levels, with agglomeration and housing as in S.4.2 and S.4.7."""

    parameters: Parameters
    z: np.ndarray
    b: np.ndarray
    tau: np.ndarray
    kappa: np.ndarray
    eta_z: float = 0
    eta_b: float = 0
    housing: float = 0
    kept: np.ndarray | float = 1.0
    """The share of capital that survives into each period."""

    @property
    def names(self):
        return [f"r{i}" for i in range(len(self.z))]

    def fundamentals(self):
        pair = ("origin", "destination")
        variables = {
            "productivity": ("location", self.z),
            "amenity": ("location", self.b),
            "trade_cost": (pair, self.tau),
            "migration_cost": (pair, self.kappa),
        }
        return xr.Dataset(variables, dict.fromkeys(("location", *pair), self.names))

    def markets(self, people, capital):
        """For rows of periods: wages, prices, rental rates and sales from origin to destination."""
        p = self.parameters
        mu, theta = p.labour_share, p.trade_elasticity
        wage = np.ones_like(people)
        for _ in range(5000):
            rental = (1 - mu) / mu * wage * people / capital
            cost = wage**mu * rental ** (1 - mu) / (self.z * people**self.eta_z)
            offers = (cost[..., None] * self.tau) ** -theta
            sales = offers / offers.sum(-2, keepdims=True) * (wage * people)[..., None, :]
            excess = sales.sum(-1) / (wage * people)
            if np.abs(excess - 1).max() < 1e-13:
                price = offers.sum(-2) ** (-p.tradable_share / theta) * cost ** (
                    1 - p.tradable_share
                )
                return wage, price, rental, sales
            wage = wage * excess ** (1 / (1 + theta))
        raise AssertionError("wages did not converge")

    def utility(self, people, wage, price, rental):
        living = price ** (1 - self.housing) * rental**self.housing
        return np.log(self.b * people**self.eta_b * wage / living)

    def moves(self, next_value):
        """The shares that move, and the option value."""
        p = self.parameters
        weights = (np.exp(p.discount_factor * next_value)[..., None, :] / self.kappa) ** (
            1 / p.migration_dispersion
        )
        return weights / weights.sum(-1, keepdims=True), p.migration_dispersion * np.log(
            weights.sum(-1)
        )

    def gross_return(self, price, rental):
        p = self.parameters
        return (1 - p.annual_depreciation) ** p.period_years + rental / price

    def path(self, people, capital, periods=130):
        """The equilibrium from a given state, by plain iteration on the whole path."""
        p, size = self.parameters, len(people)
        beta, psi = p.discount_factor, p.intertemporal_elasticity

        kept = np.broadcast_to(self.kept, (periods, size))

        def update(guess):
            people_, capital_ = np.exp(guess[0]), np.exp(guess[1])
            wage, price, rental, sales = self.markets(people_, capital_)
            utility, gross = (
                self.utility(people_, wage, price, rental),
                self.gross_return(price, rental),
            )
            value, consumed = guess[2], np.exp(guess[3])
            ahead = np.r_[1:periods, periods - 1]
            shares, option = self.moves(value[ahead])
            flows = people_[..., None] * shares
            consumed_ = 1 / (1 + beta**psi * (kept * gross)[ahead] ** (psi - 1) / consumed[ahead])
            new = [
                np.log(np.vstack([people, flows.sum(1)[:-1]])),
                np.log(kept * np.vstack([capital, ((1 - consumed) * gross * capital_)[:-1]])),
                utility + option,
                np.log(consumed_),
            ]
            self.seen = {
                "population": people_,
                "capital": capital_,
                "value": value,
                "income": wage * people_,
                "trade": sales,
                "migration": flows,
                "consumption": consumed * gross * capital_,
            }
            return np.array(new)

        start = np.log([people, capital, np.ones(size), np.full(size, 1 - beta)])
        guess = np.repeat(start[:, None], periods, axis=1)
        for _ in range(3000):
            guess, before = 0.2 * guess + 0.8 * update(guess), guess
            if np.abs(guess - before).max() < 1e-9:
                return self.seen
        raise AssertionError("the path did not converge")


@pytest.fixture(scope="session")
def levels():
    def make(seed=0, size=4, symmetric=False, extras=None, **parameters):
        rng, away = np.random.default_rng(seed), 1 - np.eye(size)
        tau, kappa = rng.uniform(0.1, 0.4, (size, size)), rng.uniform(4, 6, (size, size))
        if symmetric:
            tau, kappa = (tau + tau.T) / 2, (kappa + kappa.T) / 2
        z, b = rng.lognormal(0, 0.15, (2, size))
        costs = np.exp(away * tau), np.exp(away * kappa)
        return Levels(Parameters(**parameters), z, b, *costs, **(extras or {}))

    return make
