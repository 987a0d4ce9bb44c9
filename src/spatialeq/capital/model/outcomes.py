"""What a path means for workers and landlords, and its labels."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from spatialeq.capital.model.dynamics import Choices
from spatialeq.capital.model.economy import NON_EMPLOYMENT, Economy
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.complex_step import STEP, exp, log
from spatialeq.numerics.discounting import discount_weights

_OF_LANDLORDS = {"capital", "real_rental", "landlord_consumption", "landlord_welfare"}


@dataclass(frozen=True, eq=False)
class Comparison:
    """The decisions along the paths without and with a shock.

    For the linear method, `before` is the observed economy, and `after` is a complex step from it.
    """

    before: Choices
    after: Choices
    method: str
    residual: float
    iterations: int

    def change(self, measure: Callable[[Choices], dict[str, Array]]) -> dict[str, Array]:
        """What the shock does to each of the outcomes that `measure` computes from decisions."""
        new = measure(self.after)
        if self.method == "linear":
            return {name: value.imag / STEP for name, value in new.items()}
        return {name: new[name] - old for name, old in measure(self.before).items()}

    def labelled(self, periods: int) -> xr.Dataset:
        """The changes in the outcomes of `along`, up to a period."""
        attrs = {"method": self.method, "residual": self.residual, "iterations": self.iterations}
        return labelled(self.after.economy, self.change(along), periods).assign_attrs(attrs)


def along(choices: Choices) -> dict[str, Array]:
    """Each period's outcomes, and welfare in period 0 as a lasting log change in consumption."""
    parameters, period = choices.parameters, choices.period
    value, consumption = choices.value(), choices.consumption()
    weights = discount_weights(choices.parameters.discount_factor, len(choices.capital))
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
        "worker_welfare": (1 - parameters.discount_factor) * value[0],
        "landlord_welfare": landlords,
    }


def up_to(values: Array, periods: int) -> Array:
    """Rows 0 to `periods`. The last row that was solved stands for any later ones."""
    return values[np.minimum(np.arange(periods + 1), len(values) - 1)]


def sector_labels(economy: Economy) -> tuple[str, ...]:
    """A result's sectors, with non-employment if there is any; none for a one-sector economy."""
    if economy.markets.max(initial=0) >= economy.sales.size:
        return *economy.sectors, NON_EMPLOYMENT
    return economy.sectors if len(economy.sectors) > 1 else ()


def labelled(economy: Economy, outcomes: dict[str, Array], periods: int = 0) -> xr.Dataset:
    """On `location`; or on `market` and `stock`, where labour markets and stocks differ."""
    markets, stocks = economy.labels(economy.markets), economy.stocks
    workers, landlords = ("location", "location") if markets == stocks else ("market", "stock")
    coords: dict[str, Any] = {workers: markets, landlords: stocks}
    variables: dict[str, Any] = {}
    for name, values in outcomes.items():
        dim = landlords if name in _OF_LANDLORDS else workers
        timed = values.ndim == 2
        variables[name] = (("period", dim), up_to(values, periods)) if timed else (dim, values)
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
