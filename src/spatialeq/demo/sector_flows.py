"""A few synthetic sectors and countries, in the layouts that `sources.sector_flows` reads."""

from pathlib import Path

import numpy as np
import pandas as pd

from spatialeq.demo.economy import TRUTH, Array, Economy
from spatialeq.demo.packing import csv_bytes, save
from spatialeq.sources.census.geography import great_circle_km
from spatialeq.sources.states import STATES

_STATES = STATES["name"][STATES["postal"] != "DC"]
_COUNTRIES = ["Northland", "Southland", "Rest of World"]
_CODES = {5: "Chemical", 9: "Machinery", 13: "Services"}
_FINE_SECTORS = ["Chemical", "Machinery", "Construction", "Other Services"]


def write_ruv(
    world: Economy, random: np.random.Generator, trade: Path, key: Path, migration: Path
) -> None:
    regions = [name.replace(" ", "") for name in (*_STATES, *_COUNTRIES)]
    rows: list[list[object]] = [["importer", "sector", *regions]]
    for code, flows in zip(_CODES, _trade(world, len(_CODES), random), strict=True):
        rows += [[name, 100 + code, *row] for name, row in zip(regions, flows.T, strict=True)]
    save(csv_bytes(rows), trade)
    listed = [(code, 300 + code, code, name) for code, name in _CODES.items()]
    text = csv_bytes([("final_sector", "naics", "wiod_sector", "name"), *listed])
    save(text.replace(b"\n", b"\r"), key)

    codes = [0, *_CODES]
    pull = _distance(world) ** TRUTH.migration_distance_elasticity
    pull *= world.state_population.loc[2000, _STATES.index].to_numpy()
    np.fill_diagonal(pull, 0)
    moves = 0.97 * np.eye(len(pull)) + 0.03 * pull / pull.sum(axis=1, keepdims=True)
    switches = 0.8 * np.eye(len(codes)) + 0.2 * random.dirichlet(np.full(len(codes), 9), len(codes))
    cells = [(state, code) for state in regions[: len(_STATES)] for code in codes]
    rows = [["year", "state_ori", "sector_ori", *(f"{state}_{code:02d}" for state, code in cells)]]
    rates = np.kron(moves, switches).round(10)
    rows += [[2000, *cell, *row] for cell, row in zip(cells, rates, strict=True)]
    save(csv_bytes(rows), migration)


def write_cdp(
    world: Economy,
    random: np.random.Generator,
    trade: Path,
    gross_output: Path,
    value_added: Path,
    inputs: Path,
    structures: Path,
    dispersion: Path,
) -> None:
    regions, sectors = [*_STATES, *_COUNTRIES], _FINE_SECTORS
    flows = _trade(world, len(sectors), random)
    _parquet(trade, flows, sector=sectors, source=regions, destination=regions)
    _parquet(gross_output, flows.sum(axis=2), sector=sectors, region=regions)
    _parquet(value_added, random.uniform(0.4, 0.6, flows.shape[:2]), sector=sectors, region=regions)
    nations = ["United States", *_COUNTRIES]
    shares = random.dirichlet(np.full(len(sectors), 20), (len(nations), len(sectors)))
    _parquet(inputs, shares, country=nations, dest_sector=sectors, source_sector=sectors)
    _parquet(structures, random.uniform(0.3, 0.4, len(regions)), region=regions)
    _parquet(dispersion, random.uniform(0.15, 0.3, len(sectors)), sector=sectors)


def _trade(world: Economy, sectors: int, random: np.random.Generator) -> Array:
    """By sector, exporter and importer. Each country is far off, and as large as ten states."""
    gdp = world.gdp.loc[2000, _STATES.index].to_numpy() / 1e6
    size = np.append(gdp, np.full(len(_COUNTRIES), 10 * gdp.mean()))
    distance = np.pad(_distance(world), (0, len(_COUNTRIES)), constant_values=8000)
    np.fill_diagonal(distance, 25)
    flows = np.sqrt(np.outer(size, size)) * 5 / distance
    return (flows * random.lognormal(0, 0.2, (sectors, *flows.shape))).round(4)


def _distance(world: Economy) -> Array:
    return great_circle_km(world.centres.loc[_STATES.index]).to_numpy().clip(1)


def _parquet(path: Path, values: Array, **labels: list[str]) -> None:
    index = pd.MultiIndex.from_product(list(labels.values()), names=list(labels))
    save(pd.DataFrame({"value": values.ravel()}, index).reset_index().to_parquet(), path)
