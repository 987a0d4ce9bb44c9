"""The tidy tables, joined into one panel of 49 states."""

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.errors import DataError
from spatialeq.housing.data import amenities, prices
from spatialeq.housing.data.amenities import by_postal
from spatialeq.housing.data.flows import migration_panel
from spatialeq.sources.bea.accounts import by_state
from spatialeq.sources.housing.house_prices import annual

_POPULATION = 2  # The BEA's line code.


def join_panel(
    tidy: dict[str, pd.DataFrame],
    matrices: dict[int, pd.DataFrame],
    years: pd.Index,
    last_training_year: int,
) -> xr.Dataset:
    """Real `income` a head, `rent` and `price`, people and their flows, land, and geography."""
    goods = prices.goods_prices(tidy["cpi"], tidy["SARPP"])
    series = {
        "census": by_state(tidy["SAINC1"], _POPULATION),
        "income": prices.disposable_income(tidy["SA51"], tidy["SAINC1"]) / goods,
        "price": prices.house_prices(tidy["prices"], tidy["land_values"]) / goods,
        "rent": prices.yearly_rents(tidy["rents"], tidy["cpi"]) / goods,
    }
    yearly = {name: _complete(name, table, years) for name, table in series.items()}
    panel = migration_panel(matrices, yearly.pop("census"))
    shares = annual(tidy["land_values"], "land_share")
    trained = _complete("land share", shares, years[years <= last_training_year])
    yearly["land_share"] = trained.reindex(years)
    for use in "urban", "total":
        yearly[f"{use}_land"] = amenities.land_by_year(tidy["land_use"], use, years)
    fixed = amenities.state_amenities(
        tidy["natural"], tidy["degree_days"], tidy["land_use"], last_training_year
    )
    pair = ("origin", "destination")
    panel.update({name: (("year", "location"), x.to_numpy()) for name, x in yearly.items()})
    return panel.assign(
        amenities=xr.DataArray(fixed.to_numpy(), {"amenity": list(fixed)}, ("location", "amenity")),
        distance=(pair, amenities.distances(tidy["centres"]).to_numpy()),
        adjacent=(pair, amenities.adjacent(tidy["adjacency"]).to_numpy()),
    ).assign_attrs(last_training_year=last_training_year)


def _complete(name: str, table: pd.DataFrame, years: pd.Index) -> pd.DataFrame:
    table = by_postal(table).reindex(years)
    for row, column in np.argwhere(~(table.to_numpy() > 0)):
        raise DataError(
            f"The data give no positive {name} for {table.columns[column]} in {years[row]}. "
            "Add a newer file, or narrow housing.sample."
        )
    return table
