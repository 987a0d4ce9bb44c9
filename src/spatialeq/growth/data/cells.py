"""From the tidy tables of G-Econ, Natural Earth and the happiness panel to a `World`."""

import numpy as np
import pandas as pd

from spatialeq.errors import DataError
from spatialeq.growth.model.world import COLUMNS, World, next_population
from spatialeq.growth.parameters import NETWORK
from spatialeq.numerics.sphere import Grid

BASE_YEAR = 2000
YEARS = (1990, 1995, 2000, 2005)


def geography(cells: pd.DataFrame, network: pd.DataFrame) -> World:
    """A world with all that trade costs need: the positions of its cells, and the network."""
    grid = Grid.globe(float(cells["size"].iloc[0]))
    if len(network) != grid.rows * grid.columns:
        raise DataError(f"growth.cell_size must be {grid.size:g}, as in the grid of land.")
    shares = {name: grid.paint(network["lat"], network["lon"], network[name]) for name in NETWORK}
    return World(grid, cells[["lat", "lon"]], shares)


def build_world(
    cells: pd.DataFrame,
    product: pd.DataFrame,
    countries: pd.DataFrame,
    network: pd.DataFrame,
    income_cap: float,
) -> World:
    """The world of 2000. Its cells also have their `iso` code, and population and product by year.

    Income is product per head, up to `income_cap`: where few live, oil or mines can make it
    millions. A cell without product takes the median income of its country's cells.
    """
    bare = geography(cells, network)
    cells, grid, places = cells.copy(), bare.grid, bare.places
    for year, rows in product.groupby("year"):
        cells[f"product_{year}"] = grid.paint(rows["lat"], rows["lon"], rows["product"])[places]
    cells["iso"] = cells["code"].map(_iso_codes(cells, countries, grid)).fillna("")
    own_code = cells.groupby("iso")["code"].transform("nunique").eq(1) & cells["iso"].ne("")
    cells["country"] = cells["iso"].where(own_code, cells["iso"] + "#" + cells["code"].astype(str))

    cells["population"] = cells[f"population_{BASE_YEAR}"]
    cells["next_population"] = next_population(cells["population"], cells["population_2005"], 5)
    income = cells[f"product_{BASE_YEAR}"] / cells["population"]
    income = income.where(income > 0).clip(upper=income_cap)
    if income.isna().all():
        raise DataError("No land cell has a product. Check that the grids cover the same cells.")
    typical = income.groupby(cells["country"]).transform("median")
    cells["income"] = income.fillna(typical).fillna(income.median())

    others = cells.columns.difference([*COLUMNS, "size", "code"])
    return World(grid, cells[[*COLUMNS, *others]], bare.network)


def with_panel_ladder(world: World, happiness: pd.DataFrame, years: tuple[int, int]) -> World:
    """Take each country's ladder from the panel's mean over `years`, where the panel has it."""
    surveyed = happiness[happiness["year"].between(*years) & happiness["iso"].ne("")]
    ladder = world.cells["iso"].map(surveyed.groupby("iso")["ladder"].mean())
    if ladder.isna().all():
        raise DataError(f"The happiness panel has no country in {years[0]}-{years[1]}.")
    cells = world.cells.assign(ladder=ladder.fillna(world.cells["ladder"]))
    return World(world.grid, cells, world.network)


def match_cells(grid: Grid, cells: pd.DataFrame, corners: pd.DataFrame) -> pd.Series:
    """For each row with a `south` and `west` corner, its position among `cells`, or NaN."""
    numbers = grid.paint(cells["lat"], cells["lon"], np.arange(len(cells)))
    row, column = grid.locate(corners["south"] + grid.size / 2, corners["west"] + grid.size / 2)
    return pd.Series(numbers[row.clip(0, grid.rows - 1), column], corners.index)


def _iso_codes(cells: pd.DataFrame, countries: pd.DataFrame, grid: Grid) -> pd.Series:
    """The authors' country codes have no names: each gets the country with most of its people."""
    code = match_cells(grid, cells, countries).map(cells["code"])
    people = countries.groupby([code.rename("code"), "iso"])["population"].sum()
    return people.groupby("code").idxmax().str[1]
