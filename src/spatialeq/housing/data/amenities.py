"""What eq. 64 explains route costs by: states' amenities, and the distances between them."""

import numpy as np
import pandas as pd

from spatialeq.housing.data.flows import POSTAL
from spatialeq.sources.census.geography import great_circle_km
from spatialeq.sources.states import CONTIGUOUS, STATES

COASTAL = "AL CA CT DE FL GA LA MA MD ME MS NC NH NJ NY OR RI SC TX VA WA"
COVER = ["crops", "grass", "forest", "urban"]
KM_IN_A_MILE = 1.609344
_DC, _MARYLAND = "11", "24"


def by_postal(table: pd.DataFrame) -> pd.DataFrame:
    """The columns of the 49 states, under their postal codes."""
    return table.reindex(columns=CONTIGUOUS).set_axis(POSTAL, axis=1)


def land_by_year(land_use: pd.DataFrame, use: str, years: pd.Index) -> pd.DataFrame:
    """Thousands of acres: linear between censuses of land use, and constant beyond them."""
    table = by_postal(land_use.pivot(index="year", columns="state", values=use))
    filled = table.reindex(table.index.union(years)).interpolate("index", limit_direction="both")
    return filled.loc[years]


def state_amenities(
    natural: pd.DataFrame, degree_days: pd.DataFrame, land_use: pd.DataFrame, year: int
) -> pd.DataFrame:
    """The amenities that do not change, by state, with land use as of `year`."""
    century = degree_days[degree_days["year"].between(1901, 2000)]
    climate = century.groupby(["element", "state"])["degree_days"].mean().unstack() / 1000
    climate[_DC] = climate[_MARYLAND]
    counties = natural.set_index("county").groupby(lambda county: county[:2]).mean()
    table = by_postal(pd.concat([climate, counties.T / 100])).T
    land = {use: land_by_year(land_use, use, pd.Index([year])).iloc[0] for use in ["total", *COVER]}
    return table.assign(
        coastal=table.index.isin(COASTAL.split()).astype(float),
        log_land=np.log(land["total"]),
        **{use: land[use] / land["total"] for use in COVER},
    )


def distances(centres: pd.DataFrame) -> pd.DataFrame:
    """Thousands of miles between centres of population."""
    return by_postal(by_postal(great_circle_km(centres)).T) / KM_IN_A_MILE / 1000


def adjacent(adjacency: pd.DataFrame) -> pd.DataFrame:
    pairs = pd.crosstab(adjacency["state"], adjacency["neighbour"])
    square = pairs.reindex(index=STATES.index, columns=STATES.index, fill_value=0)
    return by_postal(by_postal(square).T).astype(float)
