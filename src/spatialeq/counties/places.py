"""One year's counties, with their people, product, income and whereabouts."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
import shapely

from spatialeq.econometrics.filling import distances
from spatialeq.errors import DataError
from spatialeq.numerics.sphere import KM_PER_DEGREE
from spatialeq.sources.bea.accounts import by_area
from spatialeq.sources.bea.areas import bea_area
from spatialeq.sources.census.counties import stable_fips
from spatialeq.sources.states import CONTIGUOUS, STATES
from spatialeq.sources.user.notes import listed

INCOME, POPULATION, GDP = 1, 2, 3
"""BEA's line codes: the first two of CAINC1, and the last of CAGDP1."""
_BROOMFIELD, _BOULDER = "08014", "08013"


def county_codes(codes: Iterable[str], counties: pd.Index) -> pd.Series:
    """Each code's stand-in. Until BEA reports it, Broomfield counts with Boulder."""
    stable = stable_fips(codes)
    return stable if _BROOMFIELD in counties else stable.replace(_BROOMFIELD, _BOULDER)


def county_table(tidy: Mapping[str, pd.DataFrame], filers: pd.Series, year: int) -> pd.DataFrame:
    """By FIPS code. Money is in thousands of dollars, and `area` in km².

    BEA reports some of Virginia's cities only with their counties. Such an area is shared out as
    its `filers` are, the people on tax returns. Before BEA's county GDP, income stands in for it.
    """
    outlines = tidy["outlines"].set_index("county")
    counties = outlines.index[outlines.index.str[:2].isin(CONTIGUOUS)].sort_values()
    lines = {"population": ("CAINC1", POPULATION), "income": ("CAINC1", INCOME)}
    lines["gdp"] = ("CAGDP1", GDP) if has_gdp(tidy, year) else lines["income"]
    areas = pd.DataFrame({name: _line(tidy[t], line, year) for name, (t, line) in lines.items()})
    if not areas.reindex([_BROOMFIELD]).gt(0).all(axis=None):
        counties = counties.drop(_BROOMFIELD, errors="ignore")
    areas = areas.groupby(county_codes(areas.index, counties).to_numpy()).sum()
    area = bea_area(counties.to_series())
    area = area.where(area.isin(areas.index), counties.to_series())
    if len(lost := areas.index[areas["population"] > 0].difference(area.unique())):
        raise DataError(f"BEA has people in {listed(lost)} in {year}, which have no outline.")
    weight = filers.reindex(counties).fillna(1.0)
    share = weight / weight.groupby(area).transform("sum")

    states = STATES.loc[counties.str[:2]].set_axis(counties)
    table = pd.DataFrame({"name": outlines["name"][counties] + ", " + states["postal"]})
    table = table.assign(state=states["postal"], region=states["region"])
    table = table.join(tidy["county_centres"].set_index("county"))
    table = table.join(areas.reindex(area).set_axis(counties).mul(share, axis=0))
    degrees = shapely.area(shapely.from_wkb(outlines["outline"][counties]))
    table["area"] = degrees * KM_PER_DEGREE**2 * np.cos(np.radians(table["lat"]))
    for name in "lat", *lines:
        if len(lacking := counties[~(table[name] > 0)]):
            raise DataError(
                f"The files give no {name} for {listed(lacking)} in {year}. Use another year."
            )
    return table.join(_zones(tidy["zones"], table)).rename_axis("location")


def has_gdp(tidy: Mapping[str, pd.DataFrame], year: int) -> bool:
    return bool((tidy["CAGDP1"]["year"] == year).any())


def log_distances(places: pd.DataFrame) -> np.ndarray:
    return np.log(distances(*places[["lat", "lon", "area"]].to_numpy(float).T))


def _line(table: pd.DataFrame, line: int, year: int) -> pd.Series:
    panel = by_area(table, line)
    if year not in panel.index:
        raise DataError(f"BEA's county incomes end in {panel.index.max()}. Use an earlier year.")
    codes = panel.columns
    return panel.loc[year, codes.str[:2].isin(CONTIGUOUS) & ~codes.str.endswith("000")]


def _zones(zones: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """A county that is younger than the zones joins that of its nearest neighbour."""
    zones = zones.set_index("county").reindex(table.index)
    known = zones["zone"].notna().to_numpy()
    nearest = np.arange(len(table))
    nearest[~known] = nearest[known][log_distances(table)[~known][:, known].argmin(axis=1)]
    return zones.iloc[nearest].set_axis(table.index)
