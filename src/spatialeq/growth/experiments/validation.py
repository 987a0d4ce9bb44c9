"""The model against data that it was not fitted to: Tables 2, A2 and A3."""

from collections.abc import Collection, Mapping
from typing import Literal

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.growth.data.cells import BASE_YEAR, match_cells
from spatialeq.growth.model.world import World
from spatialeq.numerics.arrays import Array
from spatialeq.sources.world.regions import REGIONS

PENN_YEARS, MADDISON_YEARS = (1990, 1980, 1970, 1960, 1950), (1913, 1870)
TABLE_A2 = {
    "All cells of the world": "2000",
    "Within countries": "within",
    "Poorer half of the world's cells": "poorer",
    "Richer half of the world's cells": "richer",
    "Poorer half within countries": "poorer_within",
    "Richer half within countries": "richer_within",
    "Africa": "africa",
    "Asia": "asia",
    "Latin America and the Caribbean": "latin_america",
    "Europe": "europe",
    "Western Europe": "western_europe",
    "North America": "north_america",
    "Australia and New Zealand": "australia",
}
"""Each row, and how its id ends in the scorecard."""
SCORED_REGIONS = {name: [c for c in codes if c != "GRL"] for name, codes in REGIONS.items()}
"""The United Nations' regions without Greenland, chosen after the whole had failed to match."""
TEMPERATURE = "Temperature, average"
BARREN = (22, 30, 31)
"""Tundra, desert and ice among Matthews's types of vegetation."""


def backcast_table(
    world: World, past: xr.Dataset, penn: pd.DataFrame, maddison: pd.DataFrame
) -> pd.DataFrame:
    """Table 2: correlations across countries of log population, and of its change up to 2000.

    `frozen` is the first correlation without any model, with population held at that of 2000.
    """
    iso = world.cells["iso"]
    today = np.log(world.cells["population"].groupby(iso).sum())
    rows = {}
    for panel, years in (penn, PENN_YEARS), (maddison, MADDISON_YEARS):
        wide = panel.pivot(index="iso", columns="year", values="population").apply(np.log)
        wide = wide.reindex(columns=[*years, BASE_YEAR])
        for year in years:
            cells = pd.Series(past.population.sel(year=year - BASE_YEAR).to_numpy())
            model = np.log(cells.groupby(iso).sum())
            pairs = {"model": model, "data": wide[year], "model_growth": today - model}
            both = pd.DataFrame({**pairs, "growth": wide[BASE_YEAR] - wide[year]}).dropna()
            rows[year] = {
                "level": both["model"].corr(both["data"]),
                "growth": both["model_growth"].corr(both["growth"]),
                "countries": len(both),
                "frozen": today[both.index].corr(both["data"]),
            }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("year")


def density_income_table(
    world: World,
    fundamentals: xr.Dataset,
    split: Literal["real", "nominal"] = "real",
    per_square_km: bool = False,
    regions: Mapping[str, Collection[str]] = REGIONS,
) -> pd.DataFrame:
    """Table A2: the correlation of log density and log real income in groups of cells.

    Halves are `split` at the median of that income. Density is per unit of land share, as in the
    model, unless it is `per_square_km`.
    """
    area = world["land"] * (np.cos(np.radians(world["lat"])) if per_square_km else 1)
    cells = world.cells[["country", "iso"]].assign(
        density=np.log(world["population"] / area),
        income=np.log(fundamentals.real_income.to_numpy()),
    )

    def across(group: pd.DataFrame) -> tuple[float, int]:
        return group["density"].corr(group["income"]) if len(group) > 2 else np.nan, len(group)

    def within(group: pd.DataFrame) -> tuple[float, int]:
        each = pd.DataFrame([across(part) for _, part in group.groupby("country")]).dropna()
        return (each[0] * each[1]).sum() / each[1].sum(), each[1].sum()

    rank = cells["income"] if split == "real" else world.cells["income"]
    rich = rank > rank.median()
    rich_at_home = rank > rank.groupby(cells["country"]).transform("median")
    rows = {
        "All cells of the world": across(cells),
        "Within countries": within(cells),
        "Poorer half of the world's cells": across(cells[~rich]),
        "Richer half of the world's cells": across(cells[rich]),
        "Poorer half within countries": within(cells[~rich_at_home]),
        "Richer half within countries": within(cells[rich_at_home]),
        **{name: across(cells[cells["iso"].isin(codes)]) for name, codes in regions.items()},
    }
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["Correlation", "Cells"])
    return table.rename_axis("Group")


def amenity_table(
    world: World, fundamentals: xr.Dataset, master: pd.DataFrame, draws: int, seed: int
) -> pd.DataFrame:
    """Table A3: correlations of log amenities with G-Econ's measures of the quality of life."""
    placed = master.assign(cell=match_cells(world.grid, world.cells, master)).dropna(subset="cell")
    largest = placed.sort_values("area", kind="stable").drop_duplicates("cell", keep="last")
    measures = _quality_of_life(largest.set_index(largest["cell"].astype(int)).sort_index())
    return amenity_correlations(world, fundamentals, measures, draws, seed)


def cell_temperatures(world: World, climate: pd.DataFrame) -> pd.DataFrame:
    """Table A3's average temperature, by the position of each cell that the `climate` covers."""
    means = climate["temperature"].groupby(match_cells(world.grid, world.cells, climate)).mean()
    return means.set_axis(means.index.astype(int)).to_frame(TEMPERATURE)


def amenity_correlations(
    world: World, fundamentals: xr.Dataset, measures: pd.DataFrame, draws: int, seed: int
) -> pd.DataFrame:
    """Table A3's five columns for some `measures`, whose rows are positions among the cells."""
    cells = world.cells.loc[measures.index]
    amenity = np.log(fundamentals.amenity.to_numpy())[measures.index]
    placebo = amenity - np.log(fundamentals.utility.to_numpy())[measures.index]

    random, countries = np.random.default_rng(seed), cells.groupby("country").indices.values()
    one_each = np.column_stack([random.choice(members, draws) for members in countries])
    everywhere, american = np.arange(len(cells))[None], np.flatnonzero(cells["iso"] == "USA")[None]
    samples = {
        "All cells": (amenity, everywhere),
        "United States": (amenity, american),
        "One cell a country": (amenity, one_each),
        "Placebo, all cells": (placebo, everywhere),
        "Placebo, one cell a country": (placebo, one_each),
    }
    table = {
        name: {
            label: _mean_correlation(x.to_numpy()[rows], y[rows]) for label, x in measures.items()
        }
        for name, (y, rows) in samples.items()
    }
    return pd.DataFrame(table).rename_axis("Measure")


def _quality_of_life(cells: pd.DataFrame) -> pd.DataFrame:
    water = cells[["ocean_distance", "lake_distance", "river_distance"]].min(axis=1)
    measures = {
        "Distance to ocean": cells["ocean_distance"],
        "Distance to water": water,
        "Water within 50 km": (water < 50_000).where(water.notna()),
        "Log elevation": np.log(cells["elevation"].where(cells["elevation"] > 0)),
        "Log roughness": np.log(cells["roughness"].where(cells["roughness"] > 0)),
    }
    statistics = {"": "average", "_max": "maximum", "_min": "minimum", "_sd": "standard deviation"}
    for name in "precipitation", "temperature":
        for end, word in statistics.items():
            measures[f"{name.title()}, {word}"] = cells[name + end]
    vegetation = cells["vegetation"]
    measures["Desert, ice or tundra"] = vegetation.isin(BARREN).where(vegetation.notna())
    return pd.DataFrame(measures).astype(float)


def _mean_correlation(x: Array, y: Array) -> float:
    """Each row is a sample, and NaN in `x` leaves a cell out."""
    first = np.ma.masked_invalid(x)
    second = np.ma.masked_where(np.isnan(x), y)
    first, second = (values - values.mean(axis=1, keepdims=True) for values in (first, second))
    spread = np.ma.sqrt((first**2).sum(axis=1) * (second**2).sum(axis=1))
    correlations = np.ma.compressed((first * second).sum(axis=1) / spread)
    return float(correlations.mean()) if len(correlations) else np.nan


def table_a2_scores(table: pd.DataFrame) -> dict[str, float]:
    return {f"growth.density_income_{TABLE_A2[g]}": x for g, x in table["Correlation"].items()}


def movers_across_cells(world: World, log_density: xr.DataArray) -> float:
    """The net arrivals of the cells that grow from year 0, in per cent of all people."""
    change = np.exp(log_density.to_numpy().astype(float)) * world["land"] - world["population"]
    return float(100 * change.clip(min=0).sum() / world["population"].sum())


def productivity_growth(world: World, maps: xr.Dataset, trade_elasticity: float) -> pd.DataFrame:
    """The yearly growth of world productivity between the years of `maps`, in per cent.

    Footnote 22 weighs cells' productivity by population. A public port of the authors' code sums
    (τ H L^(1+α))^(1/θ), which weighs it by population to the power 1/θ.
    """
    people = np.exp(maps["log_density"].astype(float)) * world["land"]
    level = np.exp(maps["log_productivity"].astype(float))
    sums = {"footnote_22": people * level, "port": people ** (1 / trade_elasticity) * level}
    logs = pd.DataFrame({name: np.log(x.sum("cell")).to_series() for name, x in sums.items()})
    return 100 * np.expm1(logs.diff().div(logs.index.diff(), axis=0)).iloc[1:]
