"""What a path means for workers and landlords, and its labels."""

from typing import Any

import numpy as np
import xarray as xr

from spatialeq.capital.model.dynamics import Choices
from spatialeq.capital.model.economy import Economy
from spatialeq.numerics.complex_step import Array, exp, log

_OF_LANDLORDS = {"capital", "real_rental", "landlord_consumption", "landlord_welfare"}


def along(choices: Choices) -> dict[str, Array]:
    """Each period's outcomes, and welfare in period 0 as a lasting log change in consumption."""
    parameters, period = choices.parameters, choices.period
    patience, value, consumption = (
        parameters.discount_factor,
        choices.value(),
        choices.consumption(),
    )
    weights = (1 - patience) * patience ** np.arange(len(value))
    weights[-1] /= 1 - patience
    power = 1 - 1 / parameters.intertemporal_elasticity
    # Eq. 5, as the constant consumption that is worth as much.
    landlords = log(weights @ exp(power * consumption)) / power if power else weights @ consumption
    return {
        "population": period.workers,
        "capital": choices.capital,
        "flow_utility": period.utility,
        "value": value,
        "real_rental": period.real_rental,
        "landlord_consumption": consumption,
        "worker_welfare": (1 - patience) * value[0],
        "landlord_welfare": landlords,
    }


def labelled(economy: Economy, outcomes: dict[str, Array], periods: int = 0) -> xr.Dataset:
    """On `location`; or on `market` and `stock`, where labour markets and stocks differ."""
    markets, stocks = economy.labels(economy.markets), economy.stocks
    workers, landlords = ("location", "location") if markets == stocks else ("market", "stock")
    coords: dict[str, Any] = {workers: markets, landlords: stocks}
    variables: dict[str, Any] = {}
    for name, values in outcomes.items():
        dim = landlords if name in _OF_LANDLORDS else workers
        timed = values.ndim == 2
        variables[name] = (("period", dim), values[: periods + 1]) if timed else (dim, values)
    if periods:
        period = np.arange(periods + 1)
        coords |= {"period": period, "years": ("period", period * economy.parameters.period_years)}
    return xr.Dataset(variables, coords)


def labelled_state(economy: Economy, state: Array, **others: Array) -> xr.Dataset:
    population, capital = np.split(state, [len(economy.markets)], axis=-1)
    outcomes = {"population": population, "capital": capital, **others}
    return labelled(economy, outcomes, len(state) - 1 if state.ndim == 2 else 0)


def state_labels(economy: Economy) -> list[str]:
    population = [f"population {label}" for label in economy.labels(economy.markets)]
    return population + [f"capital {label}" for label in economy.stocks]


def shock_labels(economy: Economy) -> list[str]:
    producers = economy.labels(np.arange(economy.sales.size))
    amenities = [f"amenity {label}" for label in economy.labels(economy.markets)]
    return [f"productivity {label}" for label in producers] + amenities
