"""The invented planet in the layouts of G-Econ, the authors' grids and the country panels."""

import gzip
import io
import itertools
from pathlib import Path
from typing import Any

import h5py
import numpy as np
import pandas as pd
import pycountry
from numpy.typing import NDArray
from scipy.io import savemat
from scipy.special import lambertw

from spatialeq.demo.packing import csv_bytes, save, xls_bytes, xlsx_bytes
from spatialeq.demo.planet import TRUTH, YEARS, Planet, planet
from spatialeq.demo.routes import route_files
from spatialeq.numerics.sphere import arc_km, unit_vectors
from spatialeq.sources.world.dnrh import FIRST_ROW_POWER
from spatialeq.sources.world.gecon import BILLION
from spatialeq.sources.world.names import WORLD_FILES


def write_world(files: list[Path], seed: int, size: float) -> None:
    """Write the files of `WORLD_FILES`, in that order."""
    world, random = planet(seed, size), np.random.default_rng([seed, 1])
    contents = {
        "dnrh/cells": _authors_grids(world),
        "dnrh/metros": [_metros(random)],
        "dnrh/accounts": [_accounts(np.random.default_rng([seed, 2]))],
        "gecon/product": [_ascii_grid(world, year) for year in YEARS],
        "gecon/countries": [_cells_by_country(world)],
        "gecon/master": [_master(world, random)],
        "natural-earth/network": route_files(world, random),
        "world/happiness": [_happiness(world, random)],
        "world/penn": [_populations(world, "Data", range(1950, 2011, 10), 1e6)],
        "world/maddison": [_populations(world, "Full data", (1870, 1913, 2000), 1e3)],
    }
    in_order = (data for name in WORLD_FILES for data in contents[name])
    for path, data in zip(files, in_order, strict=True):
        save(gzip.compress(data, mtime=0) if path.suffix == ".gz" else data, path)


def _rows(table: pd.DataFrame) -> list[list[Any]]:
    return [list(table.columns), *table.astype(object).to_numpy().tolist()]


def _text(raster: NDArray[np.float64], delimiter: str) -> bytes:
    stream = io.BytesIO()
    np.savetxt(stream, raster, fmt="%.8g", delimiter=delimiter)
    return stream.getvalue()


def _authors_grids(world: Planet) -> list[bytes]:
    stream = io.BytesIO()
    savemat(stream, {"H0": world.raster("land")})
    land = b"MATLAB 5.0 MAT-file, synthetic".ljust(116) + stream.getvalue()[116:]  # Without a date.
    by_column = world.cells.sort_values(["lon", "lat"], ascending=[True, False])
    points = unit_vectors(by_column["lat"], by_column["lon"])
    distance = 100 + 0.15 * arc_km(points @ points[0])
    first_row = csv_bytes([["Value"], *(distance[:, None] ** FIRST_ROW_POWER).tolist()])
    columns = ["code", "ladder", *(f"population_{year}" for year in YEARS)]
    code, ladder, *people = (_text(world.raster(column), ",") for column in columns)
    return [land, code, ladder, first_row, *people]


def _ascii_grid(world: Planet, year: int) -> bytes:
    grid = world.grid
    product = world.raster(f"product_{year}", sea=-9999 * BILLION)[1:] / BILLION
    header = {"ncols": grid.columns, "nrows": grid.rows - 1, "xllcorner": -180.0}
    header |= {"yllcorner": -90.0, "cellsize": grid.size, "NODATA_value": -9999}
    return "".join(f"{key:<14}{x}\n" for key, x in header.items()).encode() + _text(product, " ")


def _cells_by_country(world: Planet) -> bytes:
    cells, half = world.cells, world.grid.size / 2
    table = {
        "iso_a2": [pycountry.countries.lookup(iso).alpha_2 for iso in cells["iso"]],
        "iso_a3": cells["iso"],
        "lat": cells["lat"] - half,
        "lon": cells["lon"] - half,
        "year": 2005,
        "population": cells["population_2005"].round(1),
        "area": _area(world),
    }
    return csv_bytes(_rows(pd.DataFrame(table)))


def _area(world: Planet) -> pd.Series:
    cells = world.cells
    square_km = cells["land"] * (111.2 * world.grid.size) ** 2 * np.cos(np.radians(cells["lat"]))
    return square_km.round()


def _master(world: Planet, random: np.random.Generator) -> bytes:
    cells, half = world.cells, world.grid.size / 2
    warmth, rain = 28 - 0.45 * cells["lat"].abs(), 70 * np.exp(0.5 * cells["rain"])
    swing, noise = 1 + 0.15 * cells["lat"].abs(), random.lognormal(0, 0.7, (4, len(cells)))
    table = {
        "LAT": cells["lat"] - half,
        "LONGITUDE": cells["lon"] - half,
        "COUNTRY": "Synthetic " + cells["iso"],
        "AREA": _area(world),
        "RIG_xi0710": cells["land"],
        **{f"POPGPW_{year}_40": cells[f"population_{year}"] for year in YEARS},
        **{f"PPP{year}_40": cells[f"product_{year}"] / BILLION for year in YEARS},
        "DIS_OCEAN": 8e5 * cells["height"],
        "DIS_LAKE": 9e5 * noise[0],
        "DIS_MAJOR_RIVER": 3e5 * noise[1],
        "ELEV_SRTM": 600 * cells["height"] * noise[2],
        "ROUGH": (0.1 * noise[3]).astype(object),
        **{"PREC_NEW": rain, "PRECMAX": 1.8 * rain, "PRECMIN": rain / swing, "PRECSD": rain / 3},
        **{"TEMP_NEW": warmth, "TEMPMAX": warmth + swing, "TEMPMIN": warmth - swing},
        "TEMPSD": 0.7 * swing,
        "MATTVEG": np.where(cells["fertile"] < -0.8, 30, 9),
    }
    table["ROUGH"][:2] = "#DIV/0!", "#N/A"
    return xls_bytes({"Synthetic": _rows(pd.DataFrame(table))})


def _metros(random: np.random.Generator) -> bytes:
    """Amenities draw people, which biases least squares. Productivity is exogenous."""
    charm, productivity = random.normal(0, [[0.1], [0.5]], (2, 192))
    people = 13 + 2 * productivity + 4 * charm
    logs = {"amenity": charm - TRUTH["congestion"] * (people - 13), "population": people}
    table = pd.DataFrame({**logs, "productivity": productivity}).apply(np.exp)
    return csv_bytes(_rows(table.rename("Synthetic {}".format).reset_index(names="metro")))


def _accounts(random: np.random.Generator) -> bytes:
    """Accounts at which congested amenities leave everyone equally well off, without any wedge."""
    charm, productivity = random.normal(0, [[0.02], [0.5]], (2, 200))
    people = 13 + 2 * productivity + 4 * charm
    amenity = 3 * np.exp(charm - TRUTH["congestion"] * (people - 13))
    psi, theta, hours = 1.4841, 0.3358, 0.23
    radius = np.sqrt(np.exp(people) / np.pi)
    rest = amenity - 10 - (1 + psi) * np.log(1 + psi) + psi * np.log(psi)
    commuting = 0.002 * radius * (1 + psi)
    wage = commuting / lambertw(commuting * np.exp(rest)).real  # rest = commuting/wage − ln wage
    efficiency = (wage / (1 - theta)) ** (1 - theta) * (theta / 0.02) ** theta
    output = (efficiency * 4**theta) ** (1 / (1 - theta)) * hours  # Capital is four years' output.
    gdp = output * np.exp(people) / 1000
    columns = {"gdp": gdp, "pop": np.exp(people) / 1000, "cap": 4 * gdp, "avhours": 5110 * hours}
    columns["privconstot"] = gdp * (1 - hours) * (1 - theta) / (psi * hours)
    stream = io.BytesIO()
    with h5py.File(stream, "w") as stored:
        for (name, values), year in itertools.product(columns.items(), range(2005, 2009)):
            cells = np.zeros(200, [("mask", "u1"), ("t2", "f8")])
            cells["t2"], cells["mask"][8:] = values, 255
            stored.create_dataset(f"{name}{year}", data=cells, track_times=False)
    return stream.getvalue()


def _happiness(world: Planet, random: np.random.Generator) -> bytes:
    rows: list[list[Any]] = [["Country name", "year", "Life Ladder", "Log GDP per capita"]]
    for country in world.countries.itertuples():
        name = pycountry.countries.lookup(country.iso).name
        for year, change in enumerate(random.normal(0.02, 0.05, 16).cumsum(), start=2006):
            ladder = country.ladder + TRUTH["ladder_slope"] * change + random.normal(0, 0.03)
            rows.append([name, year, ladder, np.log(country.income) + change])
    return xls_bytes({"Sheet1": rows})


def _populations(world: Planet, sheet: str, years: Any, unit: float) -> bytes:
    countries, today = world.countries, world.cells.groupby("code")["population_2000"].sum()
    rows = [
        [iso, f"Synthetic {iso}", year, float(people * np.exp(rate * (year - 2000)) / unit)]
        for iso, rate, people in zip(countries["iso"], countries["fertility"], today, strict=True)
        for year in years
    ]
    header = ["countrycode", "country", "year", "pop"]
    return xlsx_bytes({"Notes": [["Synthetic data"]], sheet: [header, *rows]})
