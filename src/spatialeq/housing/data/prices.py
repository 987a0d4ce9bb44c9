"""Real incomes, house prices and rents by state (Appendices A2.2 and A2.3): years by FIPS codes."""

import numpy as np
import pandas as pd

from spatialeq.errors import DataError
from spatialeq.sources.bea.accounts import by_state
from spatialeq.sources.housing.house_prices import annual
from spatialeq.sources.states import STATES

BASE_YEAR = 2000
"""Prices and rents take their levels from this year, and all is in its dollars."""
_GOODS, _OTHER_SERVICES, _INCOME_A_HEAD = 6, 9, 3  # The BEA's line codes.


def regional_index(cpi: pd.DataFrame, item: str) -> pd.DataFrame:
    """Each state's Census region's CPI, and the nation's as `US`, which also carries it back."""
    index = cpi[cpi["item"] == item].pivot(index="year", columns="area", values="value")
    index = index.div(index["US"], axis=0).bfill().mul(index["US"], axis=0)
    return index[STATES["region"]].set_axis(STATES.index, axis=1).assign(US=index["US"])


def goods_prices(cpi: pd.DataFrame, parities: pd.DataFrame) -> pd.DataFrame:
    """The price of all but housing: the earliest regional price parities, moved by the CPI."""
    relative = (by_state(parities, _GOODS) * by_state(parities, _OTHER_SERVICES)) ** 0.5 / 100
    year = relative.dropna().index[0]
    index = regional_index(cpi, "less_shelter")
    national = index.pop("US")
    return index / index.loc[year] * relative.loc[year] * national[year] / national[BASE_YEAR]


def disposable_income(disposable: pd.DataFrame, personal: pd.DataFrame) -> pd.DataFrame:
    """Dollars a head. After its table ends, it grows as personal income does."""
    before_tax = by_state(personal, _INCOME_A_HEAD)
    return before_tax * (by_state(disposable, 1) / before_tax).ffill()


def house_prices(index: pd.DataFrame, land_values: pd.DataFrame) -> pd.DataFrame:
    """The average home's value in the base year, moved by the FHFA's index."""
    prices = annual(index, "index")
    relative = prices / _base(prices, "The FHFA's index")
    return relative * _base(annual(land_values, "home_value"), "The land values")


def yearly_rents(rents: pd.DataFrame, cpi: pd.DataFrame) -> pd.DataFrame:
    """Twelve months' Fair Market Rent: a chain of areas' changes, weighted by population.

    Where HUD has no rent, or changes the percentile that it measures, an area's rent moves with
    the regional CPI for shelter.
    """
    shelter = np.log(regional_index(cpi, "shelter")).diff().loc[: rents["year"].max()]
    rent, percentile = (
        rents.pivot(index="year", columns="area", values=name).reindex(shelter.index)
        for name in ("rent", "percentile")
    )
    areas = rents.groupby("area")[["state", "population"]].first().loc[rent.columns]
    change = np.log(rent).diff().where(percentile.diff() == 0)
    change = change.fillna(shelter[areas["state"]].set_axis(rent.columns, axis=1))

    def by_population(values: pd.DataFrame) -> pd.DataFrame:
        weights = values.notna() * areas["population"].fillna(0)
        total, people = ((x.T.groupby(areas["state"]).sum().T) for x in (values * weights, weights))
        return total / people

    index = np.exp(by_population(change).cumsum())
    level = _base(by_population(rent), "HUD's rents")
    return 12 * level * index / index.loc[BASE_YEAR]


def _base(table: pd.DataFrame, what: str) -> pd.Series:
    if BASE_YEAR not in table.dropna(how="all").index:
        raise DataError(f"{what} must cover {BASE_YEAR}, the base year. Give the whole file.")
    return table.loc[BASE_YEAR]
