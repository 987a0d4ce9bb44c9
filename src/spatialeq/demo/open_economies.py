"""Synthetic twins of the NAFTA, Canada and China files, in their publishers' layouts."""

from pathlib import Path

import numpy as np
import shapely

from spatialeq.demo.packing import csv_bytes, geojson_bytes, parquet_bytes, save, xlsx_bytes
from spatialeq.sources.trade import canada, nafta

_PROVINCES = ["Alberta", "Manitoba", "Ontario", "Quebec"]
_SECTORS = ["Mining and Extraction", "Metals and Machinery", "Construction", "Health"]


def write_nafta(files: list[Path], seed: int) -> None:
    random = np.random.default_rng([seed, 30])
    goods, sectors, size = len(nafta.GOODS), len(nafta.SECTORS), len(nafta.NAMES)
    economy, abroad = random.lognormal(0, 0.5, size), 1 - np.eye(size)
    noise = random.lognormal(0, 0.5, (goods, size, size))
    trade = 3e4 * np.outer(economy, economy) * abroad * noise
    tariffs = random.uniform(0, 15, trade.shape) * abroad
    tables = [
        trade,
        tariffs,
        tariffs / 10,
        5e9 * economy * random.lognormal(0, 0.2, (sectors, size)),
        random.uniform(0.4, 0.6, (sectors, size)),
        random.dirichlet(np.full(sectors, 5), (size, sectors)).swapaxes(1, 2),
        random.uniform(2, 12, (goods, 1)),
    ]
    for table, file in zip(tables, files, strict=True):
        rows = ("\t".join(f"{x:.7g}" for x in row) for row in table.reshape(-1, table.shape[-1]))
        save("\n".join(rows).encode(), file)


def write_canada(economy: list[Path], people: list[Path], outlines: Path, seed: int) -> None:
    random = np.random.default_rng([seed, 31])
    regions = [*_PROVINCES, "United States", "Rest of World"]
    size, count = np.array([3, 1, 8, 4, 100, 200]), len(_SECTORS)
    trade = np.outer(size, size) / 900 * random.lognormal(0, 0.3, (count, 6, 6)) + np.diag(size)
    save(
        parquet_bytes(1e7 * trade, sector=_SECTORS, source=regions, destination=regions), economy[0]
    )
    value_added = random.uniform(0.4, 0.6, (count, 6))
    save(parquet_bytes(value_added, sector=_SECTORS, region=regions), economy[1])
    inputs = random.dirichlet(np.full(count, 9), count)
    save(parquet_bytes(inputs, dest_sector=_SECTORS, source_sector=_SECTORS), economy[2])
    movers: list[tuple[object, ...]] = [("REF_DATE", "GEO", canada.DESTINATION, "VALUE")]
    for i, n in np.argwhere(1 - np.eye(len(_PROVINCES))):
        ends = f"{_PROVINCES[i]}, province of origin", f"{_PROVINCES[n]}, province of destination"
        persons = round(600 * size[i] * size[n] * random.uniform(0.8, 1.2))
        movers.append(("2021/2022", *ends, persons))
    save(csv_bytes(movers), people[0])
    residents = (("2021-07", name, 10**6 * x) for name, x in zip(_PROVINCES, size, strict=False))
    save(csv_bytes([("REF_DATE", "GEO", "VALUE"), *residents]), people[1])
    boxes = (shapely.box(10 * i - 115, 48, 10 * i - 105, 58) for i in range(len(_PROVINCES)))
    features = [
        {"properties": {"name": name}, "geometry": shapely.geometry.mapping(box)}
        for name, box in zip(_PROVINCES, boxes, strict=True)
    ]
    save(geojson_bytes(features), outlines)


def write_import_targets(file: Path) -> None:
    rows: list[list[object]] = [[100.0 * code, 1.0] for code in range(1, 13)]
    save(xlsx_bytes({"Sheet1": [["Targetsec2007", "Targetsec2011"], *rows]}), file)
