"""G-Econ 4.0: grids of gross cell product, population by cell and country, and the master table."""

from pathlib import Path

import numpy as np
import pandas as pd

from spatialeq.errors import InputError
from spatialeq.numerics.sphere import Grid
from spatialeq.sources.opening.files import FETCH_AGAIN, single
from spatialeq.sources.opening.text import decode
from spatialeq.sources.reading import Reading, refuse_rows
from spatialeq.sources.user.tables import read_user_table

YEARS = (1990, 1995, 2000, 2005)
BILLION = 1e9
COVARIATES = {
    "DIS_OCEAN": "ocean_distance",
    "DIS_LAKE": "lake_distance",
    "DIS_MAJOR_RIVER": "river_distance",
    "ELEV_SRTM": "elevation",
    "ROUGH": "roughness",
    "PREC_NEW": "precipitation",
    "PRECMAX": "precipitation_max",
    "PRECMIN": "precipitation_min",
    "PRECSD": "precipitation_sd",
    "TEMP_NEW": "temperature",
    "TEMPMAX": "temperature_max",
    "TEMPMIN": "temperature_min",
    "TEMPSD": "temperature_sd",
    "MATTVEG": "vegetation",
}
_HEADER = ("ncols", "nrows", "xllcorner", "yllcorner", "cellsize")


def read_product(*grids: Path) -> Reading:
    """`product` in PPP dollars by cell centre and `year`, from the ESRI ASCII grids of `YEARS`."""
    cells = pd.concat(
        _read_ascii_grid(path).assign(year=year) for year, path in zip(YEARS, grids, strict=True)
    )
    table = cells[cells["product"] >= 0].reset_index(drop=True)  # Any negative value is missing.
    table["product"] *= BILLION
    world = table.groupby("year")["product"].sum() / 1e12
    sums = ", ".join(f"{total:.1f} in {year}" for year, total in world.items())
    remarks = [f"World product, in trillions of dollars: {sums}."]
    return Reading(table, len(cells), dropped=len(cells) - len(table), remarks=remarks)


def read_countries(path: Path) -> Reading:
    """`population` in 2005 and `area` by `iso` code and cell, which `south` and `west` bound."""
    numbers = ["lat", "lon", "population", "area"]
    rows = read_user_table(path, text=["iso_a3"], numbers=numbers, ignore_others=True)
    _check_corners(rows, "lat", "lon", path)
    table = rows[rows["iso_a3"] != ""].dropna().reset_index(drop=True)
    table = table.rename(columns={"iso_a3": "iso", "lat": "south", "lon": "west"})
    return Reading(table, len(rows), dropped=len(rows) - len(table))


def read_master(path: Path) -> Reading:
    """A row for each cell and country: population and product by year, and the `COVARIATES`."""
    names = {"LAT": "south", "LONGITUDE": "west", "AREA": "area", "RIG_xi0710": "land"}
    names |= {f"POPGPW_{year}_40": f"population_{year}" for year in YEARS}
    names |= {f"PPP{year}_40": f"product_{year}" for year in YEARS} | COVARIATES
    rows = read_user_table(path, text=["COUNTRY"], numbers=list(names), ignore_others=True)
    _check_corners(rows, "LAT", "LONGITUDE", path)
    table = rows.rename(columns={**names, "COUNTRY": "country"})
    table = table.dropna(subset=["south", "west"]).reset_index(drop=True)
    products = [f"product_{year}" for year in YEARS]
    table[products] = BILLION * table[products].where(table[products] >= 0)
    missing = int(table[products].isna().any(axis=1).sum())
    return Reading(table, len(rows), dropped=len(rows) - len(table), suppressed=missing)


def _check_corners(rows: pd.DataFrame, lat: str, lon: str, path: Path) -> None:
    outside = (rows[lat].abs() > 90) | (rows[lon].abs() > 180)
    remedy = f"Check that {lat} and {lon} are in degrees, and not swapped"
    refuse_rows(path, outside, "the cell is not on the globe", remedy)


def _read_ascii_grid(path: Path) -> pd.DataFrame:
    words = decode(single(path)).split()
    length = 12 if len(words) > 10 and words[10].lower() == "nodata_value" else 10
    try:
        numbers = zip(words[:length:2], words[1:length:2], strict=False)
        header = {name.lower(): float(value) for name, value in numbers}
        columns, rows, west, south, size = (header[name] for name in _HEADER)
    except (KeyError, ValueError):
        problem = f"does not start with an ESRI ASCII header ({', '.join(_HEADER)})"
        raise InputError(path, problem, "Check that it is the right file") from None
    grid = Grid(size, south + rows * size, west, int(rows), int(columns))
    values = pd.to_numeric(pd.Series(words[length:]), errors="coerce").to_numpy(float)
    if len(values) != rows * columns:
        problem = f"holds {len(values):,} values where its header promises {rows * columns:,.0f}"
        raise InputError(path, problem, FETCH_AGAIN)
    if (bad := ~np.isfinite(values)).any():
        row, column = divmod(index := int(bad.argmax()), grid.columns)
        place = f"grid row {row + 1}, column {column + 1}"
        raise InputError(path, f"{words[length + index]!r} is not a number", FETCH_AGAIN, place)
    lon, lat = np.meshgrid(grid.lon, grid.lat)
    product = np.where(values == header.get("nodata_value"), np.nan, values)
    return pd.DataFrame({"lat": lat.ravel(), "lon": lon.ravel(), "product": product})
