"""The synthetic economy's housing markets, land and climate, in the agencies' layouts."""

from dataclasses import dataclass
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from spatialeq.demo.economy import YEARS, Economy, economy
from spatialeq.demo.packing import csv_bytes, save, xls_bytes
from spatialeq.sources.housing.amenities import NOAA_STATES
from spatialeq.sources.housing.cpi import SERIES
from spatialeq.sources.housing.land_use import USES
from spatialeq.sources.states import CONTIGUOUS, STATES

MIGRATION_ELASTICITY, HOUSING_SHARE = 1.5, 0.24
"""Rents are such that eq. 63 of Cun and Pesaran (2022) holds on average, with these."""
_SPAN = YEARS[YEARS >= 1975]


@dataclass(frozen=True)
class Housing:
    """Years by states, in current dollars; each state's land share is constant."""

    rent: pd.DataFrame
    price: pd.DataFrame
    land_share: pd.Series


@cache
def housing(seed: int) -> Housing:
    world, random = economy(seed), np.random.default_rng([seed, 6])
    appeal = {}
    for year in _SPAN:
        flows = world.state_flows(year).to_numpy()
        odds = np.log(flows / flows.diagonal()[:, None])
        appeal[year] = (odds - odds.T).mean(axis=0) / 2
    utility = pd.DataFrame(appeal, STATES.index).T / MIGRATION_ELASTICITY
    income = (world.gdp / world.state_population).loc[_SPAN]
    national = income.mean(axis=1)
    log_rent = (np.log(income.div(national, axis=0)) - utility) / HOUSING_SHARE
    rent = np.exp(log_rent - log_rent.mean()).mul(0.2 * national, axis=0)
    yields = random.uniform(0.05, 0.07, len(STATES)) * np.exp(random.normal(0, 0.03, rent.shape))
    land_share = pd.Series(random.uniform(0.2, 0.55, len(STATES)), STATES.index)
    return Housing(rent, rent / yields, land_share)


def write_housing(
    prices: Path,
    land_values: Path,
    rents: Path,
    cpi: Path,
    land_use: Path,
    natural: Path,
    heating: Path,
    cooling: Path,
    seed: int,
) -> None:
    _write_amenities(natural, heating, cooling, seed)
    world, markets = economy(seed), housing(seed)
    indexes, values = [], []
    for state, postal in STATES["postal"].items():
        price, share = markets.price[state], markets.land_share[state]
        for (year, value), quarter in product(price.items(), range(1, 5)):
            indexes.append((postal, year, quarter, f"{100 * (value / price[1980]):.2f}"))
            if year <= 2012:
                parts = (1 - share) * value, share * value
                values.append((postal, f"{year}Q{quarter}", value, *parts, share))
    save(csv_bytes(indexes), prices)
    head = ["STATE", "Date", "Home Value", "Structure Cost", "Land Value", "Land Share"]
    save(xls_bytes({"LANDDATA": [["", "", "Synthetic data"], head, *values]}), land_values)
    save(csv_bytes(_rent_rows(world, markets.rent)), rents)
    levels = [
        (series, "Synthetic", year, f"{200 * level:.3f}")
        for series in SERIES
        for year, level in world.prices.items()
    ]
    save(csv_bytes([("series_id", "series_title", "year", "value"), *levels]), cpi)
    save(csv_bytes(_land_use_rows(world, np.random.default_rng([seed, 7]))), land_use)


def _write_amenities(natural: Path, heating: Path, cooling: Path, seed: int) -> None:
    world, random = economy(seed), np.random.default_rng([seed, 8])
    above = ["", "", "Sunlight", "Humidity", "Percent"]
    head = ["FIPS Code", "STATE", "January, 1941-70", "July, 1941-70", "Water area"]
    counties = world.counties["state"][world.counties["state"].isin(CONTIGUOUS)]
    drawn = random.uniform([80, 20, 0], [260, 80, 20], (len(counties), 3)).round()
    rows = zip(counties.index, STATES["postal"][counties], *drawn.T.tolist(), strict=True)
    save(xls_bytes({"NATAMENF": [["Synthetic data"], above, head, *rows]}), natural)
    north = world.centres["lat"] - 25
    for path, element, monthly in (heating, 25, 30 * north), (cooling, 26, 10 * (26 - north)):
        lines = [
            f"{number:03d}0{element}{year}"
            + f"{monthly[state] * random.uniform(0.7, 1.3):6.0f}." * 12
            for number, state in enumerate(NOAA_STATES, start=1)
            for year in range(1996, 2003)
        ]
        save("\n".join([*lines, ""]).encode(), path)


def _rent_rows(world: Economy, rent: pd.DataFrame) -> list[list[object]]:
    """Every county has its state's rent, at one percentile."""
    years = range(2022, 1984, -1)
    names = [f"fmr{year % 100:02d}{suffix}" for year in years for suffix in ("_2", "")]
    rows: list[list[object]] = [["fips2010", "name", *names, "pop2000"]]
    for county, state in world.counties["state"].items():
        cells = [cell for year in years for cell in (round(rent[state][year] / 12), 40)]
        people = round(world.population[county][2000])
        rows.append([int(f"{county}99999"), "Synthetic", *cells, people])
    return rows


def _land_use_rows(world: Economy, random: np.random.Generator) -> list[list[object]]:
    rows: list[list[object]] = [["Region or State", "Year", "Land use", "Value", "Source"]]
    people = world.state_population
    for state, name in STATES["name"].items():
        total = round(people[state].max() * random.uniform(0.002, 0.02))
        acres, shares = random.uniform(2e-4, 4e-4), random.dirichlet(np.full(4, 3.0))
        for year in 1974, 1978, 1982, 1987, 1992, 1997, 2002, 2007, 2012, 2017:
            urban = round(acres * people[state][year])
            crops, grass, forest, special = (0.9 * shares * (total - urban)).round().tolist()
            other = total - urban - crops - grass - forest - special
            values = total, crops, grass, forest, special, urban, other
            rows += ([name, year, use, x, "Synthetic"] for use, x in zip(USES, values, strict=True))
    return rows
