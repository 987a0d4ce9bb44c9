"""The grids of Desmet, Nagy and Rossi-Hansberg (2018), and the metro table of their eq. 27."""

import io
import zlib
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.io import loadmat
from scipy.io.matlab import MatReadError

from spatialeq.errors import InputError
from spatialeq.numerics.sphere import Grid
from spatialeq.sources.opening.files import FETCH_AGAIN, single
from spatialeq.sources.opening.grids import cell_text, grid
from spatialeq.sources.opening.numbers import parse_columns
from spatialeq.sources.reading import Reading
from spatialeq.sources.user.tables import read_user_table

YEARS = (1990, 1995, 2000, 2005)
FIRST_ROW_POWER = -6.5
"""The file of distances holds D to this power."""


def read_cells(
    land: Path, country: Path, ladder: Path, first_row: Path, *populations: Path
) -> Reading:
    """One row for each cell with land, from grids that start at 90°N, 180°W.

    `populations` are those of `YEARS`. `first_distance` is the authors' least-cost distance from
    the cell that comes first when the grid is read column by column.
    """
    shares = _read_land(land)
    globe, on_land = Grid.globe(180 / len(shares)), shares > 0
    row, column = np.nonzero(on_land)
    table = pd.DataFrame({"lat": globe.lat[row], "lon": globe.lon[column], "size": globe.size})
    table["land"] = shares[on_land]
    table["code"] = _read_grid(country, on_land)[on_land].astype(int)
    table["ladder"] = _read_grid(ladder, on_land, highest=10)[on_land]
    kept = []
    for year, path in zip(YEARS, populations, strict=True):
        persons = _read_grid(path, on_land)
        table[f"population_{year}"] = persons[on_land]
        kept.append(f"{persons[on_land].sum() / persons.sum():.2%} in {year}")

    powers = read_user_table(first_row, numbers=["value"])["value"].to_numpy()
    if len(powers) != len(table) or (powers <= 0).any():
        problem = f"has {(powers > 0).sum():,} positive values for {len(table):,} land cells"
        raise InputError(first_row, problem, FETCH_AGAIN)
    table["first_distance"] = 0.0
    table.loc[np.lexsort((row, column)), "first_distance"] = powers ** (1 / FIRST_ROW_POWER)
    totals = f"Cells with land hold, of each grid's population, {', '.join(kept)}."
    return Reading(table, shares.size, dropped=int((~on_land).sum()), totals=totals)


def read_metros(path: Path) -> Reading:
    """Metro areas with their `amenity`, `population` and exogenous `productivity`, in levels."""
    numbers = ["amenity", "population", "productivity"]
    table = read_user_table(path, text=["metro"], numbers=numbers, key=["metro"])
    for name in numbers:
        if (bad := table[name] <= 0).any():
            place = f"row {bad.idxmax()}, column {name}"
            raise InputError(path, "the value is not positive", "Give levels, not logs", place)
    return Reading(table.reset_index(drop=True), len(table))


def _read_land(path: Path) -> NDArray[np.float64]:
    try:
        shares = np.asarray(loadmat(io.BytesIO(single(path).data))["H0"], dtype=float)
    except InputError:
        raise
    except (KeyError, ValueError, OSError, IndexError, TypeError, MatReadError, zlib.error) as e:
        problem = f"is not a whole MATLAB file with the matrix H0 ({e})"
        raise InputError(path, problem, FETCH_AGAIN) from None
    if shares.shape != (len(shares), 2 * len(shares)) or not ((shares >= 0) & (shares <= 1)).all():
        raise InputError(path, "H0 is not a grid of the globe with shares from 0 to 1", FETCH_AGAIN)
    return shares


def _read_grid(
    path: Path, on_land: NDArray[np.bool_], highest: float = np.inf
) -> NDArray[np.float64]:
    """A grid without a header, which must be positive wherever there is land."""
    sheet, (height, width) = grid(path), on_land.shape
    rows = sheet.filled()
    for number, row in rows.items():
        if len(row) < width or any(map(cell_text, row[width:])):
            problem = f"the row has {len(row)} cells where the land grid has {width}"
            raise InputError(path, problem, FETCH_AGAIN, f"row {number}")
    if len(rows) != height:
        raise InputError(path, f"has {len(rows)} rows; the land grid has {height}", FETCH_AGAIN)

    values = parse_columns(sheet, rows, range(width))
    for row, column in np.argwhere(on_land & ~((values > 0) & (values <= highest)))[:1]:
        problem = f"a land cell has the impossible value {values[row, column]:g}"
        place = f"row {list(rows)[row]}, column {column + 1}"
        raise InputError(path, problem, "Mend it, or drop the cell", place)
    return np.nan_to_num(values)
