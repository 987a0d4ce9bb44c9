"""A few synthetic sectors and countries, in the layouts that `sources.sector_flows` reads."""

from pathlib import Path

import numpy as np

from spatialeq.demo.economy import TRUTH, Economy
from spatialeq.demo.packing import csv_bytes, parquet_bytes, save
from spatialeq.numerics.arrays import Array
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


def write_cdp(world: Economy, random: np.random.Generator, files: list[Path]) -> None:
    """`files` are of trade, output, value added, inputs, structures and dispersion."""
    regions, sectors = [*_STATES, *_COUNTRIES], _FINE_SECTORS
    nations = ["United States", *_COUNTRIES]
    flows = _trade(world, len(sectors), random)
    value_added = random.uniform(0.4, 0.6, flows.shape[:2])
    inputs = random.dirichlet(np.full(len(sectors), 20), (len(nations), len(sectors)))
    tables = [
        parquet_bytes(flows, sector=sectors, source=regions, destination=regions),
        parquet_bytes(flows.sum(axis=2), sector=sectors, region=regions),
        parquet_bytes(value_added, sector=sectors, region=regions),
        parquet_bytes(inputs, country=nations, dest_sector=sectors, source_sector=sectors),
        parquet_bytes(random.uniform(0.3, 0.4, len(regions)), region=regions),
        parquet_bytes(random.uniform(0.15, 0.3, len(sectors)), sector=sectors),
    ]
    for table, file in zip(tables, files, strict=True):
        save(table, file)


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
