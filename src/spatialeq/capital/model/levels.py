"""The one-sector model in levels: the inversion of S.2.1, and the steady state."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.capital.model import nonlinear
from spatialeq.capital.model.build import from_squares
from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.linear import Linearisation
from spatialeq.capital.model.networks import attractions, check_network, shares
from spatialeq.capital.model.shocks import no_changes
from spatialeq.capital.parameters import Parameters
from spatialeq.numerics.arrays import Array

PAIR = ("origin", "destination")


def invert(observed: xr.Dataset, parameters: Parameters) -> xr.Dataset:
    """One period's fundamentals, under perfect foresight and symmetric costs.

    Parameters
    ----------
    observed : Dataset
        `income`, `population` and `capital` in levels, by `location`; and `trade`, `arrivals` (the
        migration into this period) and `departures` (into the next) by `origin` and `destination`,
        in the same order.
    parameters : Parameters

    Returns
    -------
    Dataset
        In levels: `productivity` and `amenity`, with a geometric mean of 1, and `trade_cost` and
        `migration_cost`. A route without flows has an infinite cost.
    """
    names = list(observed.location.values)
    trade, arrivals, departures = (
        observed[name].transpose(*PAIR).to_numpy() for name in ("trade", "arrivals", "departures")
    )
    for flows, kind in (trade, "Trade"), (arrivals, "Migration"), (departures, "Migration"):
        check_network(flows * flows.T, names, f"Two-way {kind.lower()}")
    income, population = observed.income.to_numpy(), observed.population.to_numpy()
    theta, rho = parameters.trade_elasticity, parameters.migration_dispersion

    # Steps 1 and 2: trade costs, and the unit costs at which markets clear.
    openness = _freeness(trade)
    cost = -attractions(openness, income, income, "The inversion of productivity") / theta
    wage = np.log(income / population)
    intensity = np.log(observed.capital.to_numpy() / population)
    productivity = wage - (1 - parameters.labour_share) * intensity - cost

    # Steps 3 and 4: migration costs, and the values that draw the observed arrivals.
    mobility, next_appeal = _freeness(departures), _appeal(departures)
    value = _appeal(arrivals) / parameters.migration_elasticity

    # Step 5: amenities are what is left of the value function.
    real_wage = wage - _price_index(openness, cost, parameters)
    amenity = value - real_wage - rho * np.log(mobility @ np.exp(next_appeal))
    with np.errstate(divide="ignore"):
        costs = {"trade_cost": openness ** (-1 / theta), "migration_cost": mobility**-rho}
    variables = {
        "productivity": ("location", np.exp(productivity - productivity.mean())),
        "amenity": ("location", np.exp(amenity - amenity.mean())),
        **{name: (PAIR, matrix) for name, matrix in costs.items()},
    }
    return xr.Dataset(variables, dict.fromkeys(("location", *PAIR), names))


@dataclass(frozen=True, eq=False)
class SteadyState:
    levels: xr.Dataset
    """Population (summing to 1), wage (with a wage bill of 1), price index, capital and value."""
    economy: Economy
    """Its flows, from which to study shocks."""
    residual: float


def steady_state(fundamentals: xr.Dataset, parameters: Parameters) -> SteadyState:
    """The steady state of Proposition 1, for fundamentals laid out as `invert` returns them.

    It takes the flows that equal costs and values would give as the observed economy, and the
    true fundamentals as a shock to it.

    Parameters
    ----------
    fundamentals : Dataset
        In levels.
    parameters : Parameters

    Returns
    -------
    SteadyState
        Its `levels` by location, its flows as an `economy`, and its `residual`.
    """
    names = pd.Index(fundamentals.location.values)
    rho, mu = parameters.migration_dispersion, parameters.labour_share
    openness = fundamentals.trade_cost.transpose(*PAIR).to_numpy().T ** -parameters.trade_elasticity
    mobility = fundamentals.migration_cost.transpose(*PAIR).to_numpy() ** (-1 / rho)
    trade, moves = (pd.DataFrame(m, names, names) for m in (shares(openness).T, shares(mobility)))
    linear = Linearisation(from_squares(trade, moves, parameters))
    start = linear.economy

    wage = np.log(shares(linear.base[0]) / start.population)
    price = _price_index(openness, np.zeros(len(names)), parameters)
    rental = price + np.log(start.rental_weight / parameters.discount_factor)
    productivity = np.log(fundamentals.productivity.to_numpy()) - mu * wage - (1 - mu) * rental
    options = rho * np.log(mobility.sum(axis=1))
    amenity = np.log(fundamentals.amenity.to_numpy()) + wage - price + options
    shock = no_changes(start)._replace(productivity=productivity[None, None], amenity=amenity[None])
    rest, residual = nonlinear.rest(linear, shock, np.zeros(linear.width))

    capital = np.log((1 - mu) / mu * start.population) + wage - rental + rest.capital[0]
    levels = {
        "population": start.population * np.exp(rest.period.workers[0]),
        "wage": np.exp(wage + rest.period.wage[0, 0]),
        "price_index": np.exp(price + rest.period.price_index[0, 0]),
        "capital": np.exp(capital),
        "value": rest.next_value[0],
    }
    table = pd.DataFrame(levels, names.rename("location"))
    return SteadyState(table.to_xarray(), nonlinear.observed_at(rest), residual)


def _freeness(flows: Array) -> Array:
    """Eqs. S.2.1 and S.2.3: τ^(−θ) or κ^(−1/ρ)."""
    own = np.diag(flows)
    return np.sqrt(flows * flows.T / np.outer(own, own))


def _appeal(migration: Array) -> Array:
    """Eq. S.2.4: (β/ρ) v at the end of the flows."""
    origins, destinations = migration.sum(axis=1), migration.sum(axis=0)
    return attractions(_freeness(migration), origins, destinations, "The inversion of values")


def _price_index(openness: Array, cost: Array, parameters: Parameters) -> Array:
    theta, traded = parameters.trade_elasticity, parameters.tradable_share
    return -traded / theta * np.log(openness @ np.exp(-theta * cost)) + (1 - traded) * cost
