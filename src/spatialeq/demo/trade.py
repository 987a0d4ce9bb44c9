"""Synthetic shipments, KLEMS accounts and region-sector flows, in their publishers' layouts."""

import datetime
import io
from pathlib import Path

import numpy as np
import pandas as pd

from spatialeq.demo.economy import YEARS, Economy, economy
from spatialeq.demo.packing import csv_bytes, save, xlsx_bytes
from spatialeq.demo.sector_flows import write_cdp, write_ruv
from spatialeq.numerics.arrays import Array
from spatialeq.sources.census.geography import great_circle_km
from spatialeq.sources.states import STATES

DISTANCE_ELASTICITY = -1.3
_OWN_DISTANCE_KM = 40.0
_WITHHELD = 0.04
_DATE = datetime.datetime(2020, 1, 1)


def write_trade(
    shipments: list[Path],
    klems: list[Path],
    ruv_trade: list[Path],
    ruv_migration: list[Path],
    cdp_trade: list[Path],
    cdp_technology: list[Path],
    seed: int,
) -> None:
    world, random = economy(seed), np.random.default_rng([seed, 20])
    census, by_sector, interstate = shipments
    save(_census_table(whole := _shipments(world, 2007, random), random), census)
    surveys = {year: _shipments(world, year, random) for year in (2002, 2007, 2012)} | {2007: whole}
    listed = np.where(np.eye(len(whole)), 1, 1 - _WITHHELD)  # The rest is in withheld commodities.
    save(_stata_file({year: listed * flows for year, flows in surveys.items()}), by_sector)
    flows = pd.DataFrame(1e6 * _shipments(world, 2017, random), STATES["postal"], STATES["postal"])
    pairs = [(i, n, round(value)) for (i, n), value in flows.stack().items() if i != n]
    save(csv_bytes([("origin", "destination", "trade_value_usd"), *pairs]), interstate)
    save(_klems_workbook(world, random), klems[0])
    write_ruv(world, random, *ruv_trade, *ruv_migration)
    write_cdp(world, random, [*cdp_trade, *cdp_technology])


def _shipments(world: Economy, year: int, random: np.random.Generator) -> Array:
    """Gravity with noise, in millions of dollars. States buy and sell in proportion to GDP."""
    gdp = world.gdp.loc[year].to_numpy() / 1e6
    distance = great_circle_km(world.centres).to_numpy()
    flows = np.where(distance > 0, distance, _OWN_DISTANCE_KM) ** DISTANCE_ELASTICITY
    for _ in range(100):
        flows *= gdp / flows.sum(axis=0)
        flows *= (gdp / flows.sum(axis=1))[:, None]
    return flows * random.lognormal(0, 0.15, flows.shape)


def _census_table(flows: Array, random: np.random.Generator) -> bytes:
    rows: list[tuple[object, ...]] = [
        ("GEO.id", "GEO.id2", "DDESTGEO.id", "DMODE.id", "YEAR.id", "VAL"),
        ("Identifier", "Id2", "Destination", "Mode", "Year", "Synthetic value ($million)"),
    ]
    for origin, sales in zip(STATES.index, flows, strict=True):
        place = f"0400000US{origin}", origin
        rows.append((*place, "001", "001", 2007, round(sales.sum())))
        rows.append((*place, "001", "02", 2007, round(0.8 * sales.sum())))
        for destination, value in zip(STATES.index, sales, strict=True):
            withheld = destination != origin and random.random() < _WITHHELD
            cell = "S" if withheld else round(value) or "Z"
            rows.append((*place, f"{destination}0", "001", 2007, cell))
    return csv_bytes(rows)


def _stata_file(surveys: dict[int, Array]) -> bytes:
    kept = (STATES["postal"] != "DC").to_numpy()
    names = STATES["name"][kept].str.replace(" ", "").rename("importer")
    tables = {
        (float(year), sector): pd.DataFrame(share * flows[kept][:, kept].T, names, "trade" + names)
        for year, flows in surveys.items()
        for sector, share in ((1, 0.4), (13, 0.6))
    }
    table = pd.concat(tables, names=["year", "sector"]).swaplevel().reset_index()
    stream = io.BytesIO()
    table.to_stata(stream, write_index=False, time_stamp=_DATE, data_label="Synthetic")
    return stream.getvalue()


def _klems_workbook(world: Economy, random: np.random.Generator) -> bytes:
    rows: list[list[object]] = [
        [None, None, "Nominal", None, None, None, "Constant"],
        ["year", "industry", *["gross output", "capital", "labor", "intermediate"] * 2],
    ]
    prices = world.prices.to_dict()
    for industry, (size, tilt) in enumerate(random.lognormal((8, 0), (1, 0.1), (65, 2)), start=1):
        for year in range(YEARS[0], 2015):
            real = size * np.array([4, 1, 1, 2]) * 1.02 ** (year - 2012)
            rows.append([year, industry, *np.round([real * prices[year] ** tilt, real], 3).flat])
    notes = [["Synthetic accounts in the layout of World KLEMS"]]
    return xlsx_bytes({"notes": notes, "KLEMdata": rows})
