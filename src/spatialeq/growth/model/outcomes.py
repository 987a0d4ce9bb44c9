"""What the paper reports of a path: present values, movers and the trade share."""

import warnings

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from spatialeq.growth.model.inversion import Calibration
from spatialeq.growth.model.trade_costs import Distances
from spatialeq.growth.model.world import World
from spatialeq.numerics.arrays import Array, Index

MEASURES = ("real_income", "utility", "expected_utility")
_ROWS_AT_ONCE = 500


def growth_rates(paths: xr.Dataset) -> xr.Dataset:
    """The growth rates of the world's averages, by the year in which each is reached.

    Parameters
    ----------
    paths : Dataset
        From `simulate`.

    Returns
    -------
    Dataset
        Fractions a year, by scenario and year.
    """
    levels = paths[[*MEASURES, "productivity"]]
    return (levels / levels.shift(year=1) - 1).isel(year=slice(1, None))


def present_values(paths: xr.Dataset) -> pd.DataFrame:
    """Discounted sums of the three measures, with the last year's growth going on for ever.

    A sum whose growth outruns discounting has no finite value, and comes back as NaN.

    Parameters
    ----------
    paths : Dataset
        From `simulate`.

    Returns
    -------
    DataFrame
        By scenario: `real_income`, `utility` and `expected_utility` per head, in the model's units.
    """
    levels = paths[list(MEASURES)]
    discounted = levels * paths.discount_factor ** (paths.year - 1)
    final_growth = growth_rates(paths)[list(MEASURES)].isel(year=-1, drop=True)
    ratio = paths.discount_factor * (1 + final_growth)
    tail = discounted.isel(year=-1, drop=True) * (ratio / (1 - ratio)).where(ratio < 1)
    values = (discounted.sum("year") + tail).to_dataframe()[list(MEASURES)]
    if unbounded := list(values.index[values.isna().any(axis=1)]):
        message = (
            f"Growth outruns discounting in {', '.join(unbounded)}, so present values are not "
            "finite. Lower discount_factor, or compare the paths."
        )
        warnings.warn(message, RuntimeWarning, stacklevel=2)
    return values


def gains(paths: xr.Dataset, reference: str | None = None) -> pd.DataFrame:
    """Each scenario's gains, as in Table 3.

    Parameters
    ----------
    paths : Dataset
        From `simulate`.
    reference : str, optional
        The scenario to compare with. By default the first.

    Returns
    -------
    DataFrame
        In per cent: the change in the present value of `real_income`, `utility` and
        `expected_utility`, the `movers` between countries on impact, and the `final_growth` of real
        income.
    """
    values = present_values(paths)
    table = values / values.loc[values.index[0] if reference is None else reference] - 1
    table["movers"] = paths.movers.to_numpy()
    table["final_growth"] = growth_rates(paths).real_income.isel(year=-1).to_numpy()
    return 100 * table


def local_welfare(paths: xr.Dataset) -> xr.DataArray:
    """Each cell's present value of utility, which after the last year grows as the world's does.

    If that outruns discounting in any scenario, the sums end in the last year.
    """
    ratio = paths.discount_factor * (1 + growth_rates(paths).utility.isel(year=-1, drop=True))
    last = np.exp(paths.log_utility.isel(map_year=-1, drop=True))
    tail = last * paths.discount_factor ** (int(paths.year[-1]) - 1) * ratio / (1 - ratio)
    welfare: xr.DataArray = paths.discounted_utility + (tail if (ratio < 1).all() else 0)
    return welfare


def movers(world: World, population: Array) -> Array:
    """The net arrivals of the countries that grow from year 0, as a share of all people."""
    change = pd.DataFrame((population - world["population"]).T)
    by_country = change.groupby(world.cells["country"].to_numpy()).sum()
    return np.asarray(by_country.clip(lower=0).sum() / world["population"].sum())


def trade_share(
    distances: Distances,
    decay: float,
    cells: Index,
    country: NDArray[np.generic],
    log_supply: Array,
    log_access: Array,
    spending: Array,
) -> Array:
    """The share of real spending that crosses a border (Section V.A). Cells are the last axis."""
    top = log_supply.max(axis=-1, keepdims=True)
    supply, domestic = np.exp(log_supply - top), np.empty_like(log_supply)
    for home in pd.Series(country).groupby(country).indices.values():
        for buyers in np.array_split(home, len(home) // _ROWS_AT_ONCE + 1):
            reach = np.exp(-decay * distances.log(cells[home], cells[buyers]))
            domestic[..., buyers] = supply[..., home] @ reach
    domestic *= np.exp(top - log_access)
    return np.asarray(1 - np.vecdot(domestic, spending) / spending.sum(axis=-1))


def initial_trade_share(calibration: Calibration) -> float:
    """The trade share in year 0."""
    world, decay = calibration.world, calibration.parameters.trade_decay
    cells, country = np.arange(len(world)), world.cells["country"].to_numpy()
    market = calibration.log("supply"), calibration.log("access")
    spending = world["population"] * calibration.fundamentals.real_income.to_numpy()
    return float(trade_share(calibration.distances, decay, cells, country, *market, spending))
