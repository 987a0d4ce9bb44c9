"""The data that the model is calibrated to: land cells on a grid, and a transport network."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import NDArray

from spatialeq.errors import DataError
from spatialeq.growth.parameters import NETWORK, Change
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.sphere import Grid, unit_vectors

COLUMNS = ("lat", "lon", "country", "land", "population", "next_population", "income", "ladder")


@dataclass(frozen=True)
class World:
    """Land cells with their data for year 0, and the network in every cell of land or sea.

    Parameters
    ----------
    grid : Grid
    cells : DataFrame
        `lat` and `lon` (centres, in degrees), `country`, `land` (H, a share of the cell),
        `population`, `next_population` (a year later, at the same world total), `income` per head
        and `ladder`.
    network : dict of str to array
        The share of each cell that rail, major roads, other roads and water cross.
    """

    grid: Grid
    cells: pd.DataFrame
    network: dict[str, Array]

    def __getitem__(self, column: str) -> Array:
        return np.asarray(self.cells[column], dtype=float)

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def places(self) -> tuple[NDArray[np.int_], NDArray[np.int_]]:
        """The row and column of each land cell."""
        return self.grid.locate(self["lat"], self["lon"])

    @property
    def points(self) -> Array:
        return unit_vectors(self["lat"], self["lon"])

    @property
    def coords(self) -> dict[str, tuple[str, NDArray[np.generic]]]:
        """Labels for arrays along the dimension `cell`."""
        return {name: ("cell", self.cells[name].to_numpy()) for name in ("lat", "lon", "country")}

    def on_grid(self, values: xr.Dataset) -> xr.Dataset:
        """Variables along `cell` as maps on `lat` and `lon`, with NaN at sea."""
        maps = {
            name: (("lat", "lon"), self.grid.paint(self["lat"], self["lon"], value), value.attrs)
            for name, value in values.data_vars.items()
        }
        lat = ("lat", self.grid.lat, {"units": "degrees_north"})
        lon = ("lon", self.grid.lon, {"units": "degrees_east"})
        return xr.Dataset(maps, {"lat": lat, "lon": lon})

    def changed(self, changes: Iterable[Change]) -> "World":
        """The world with new shares of land and network. Removed cells stay listed, with land 0."""
        land, (row, column) = self["land"].copy(), self.places
        network = {name: shares.copy() for name, shares in self.network.items()}
        for change in changes:
            rows, columns = self._box(change)
            if change.land is not None:
                if not (inside := rows[row] & columns[column]).any():
                    raise DataError(f"{_name(change)} holds no land cell, and none can be added.")
                land[inside] = change.land
            box = np.ix_(rows, columns)
            for name in NETWORK:
                if (share := getattr(change, name)) is not None:
                    network[name][box] = share
            if change.other_road is None:  # A major road takes the place of other roads.
                room = 1 - network["major_road"][box]
                network["other_road"][box] = np.minimum(network["other_road"][box], room)
            if (network["major_road"][box] + network["other_road"][box] > 1 + 1e-9).any():
                raise DataError(f"{_name(change)} has major and other roads on more than a cell.")
        if not land.any():
            raise DataError("The changes remove all land. Keep at least one cell.")
        return replace(self, cells=self.cells.assign(land=land), network=network)

    def _box(self, change: Change) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
        slack, span = self.grid.size / 100, change.east - change.west
        rows = (self.grid.lat >= change.south - slack) & (self.grid.lat <= change.north + slack)
        eastward = (self.grid.lon - change.west + slack) % 360
        columns = eastward <= (span if span >= 0 else span + 360) + 2 * slack
        if not (rows.any() and columns.any()):
            raise DataError(f"{_name(change)} holds no cell's centre. Check its coordinates.")
        return rows, columns

    def to_dataset(self) -> xr.Dataset:
        cells = {name: ("cell", column.to_numpy()) for name, column in self.cells.items()}
        network = {name: (("row", "column"), shares) for name, shares in self.network.items()}
        return xr.Dataset({**cells, **network}, attrs=asdict(self.grid))

    @classmethod
    def from_dataset(cls, stored: xr.Dataset) -> "World":
        grid = Grid(**{name: np.asarray(value).item() for name, value in stored.attrs.items()})
        cells = stored.drop_vars(NETWORK).to_dataframe().reset_index(drop=True)
        return cls(grid, cells, {name: stored[name].to_numpy() for name in NETWORK})


def next_population(first: pd.Series, later: pd.Series, years_apart: float) -> pd.Series:
    """Each cell's population one year after `first`, at a constant world total (footnote 20)."""
    return first + (later * first.sum() / later.sum() - first) / years_apart


def _name(change: Change) -> str:
    if (change.south, change.west) == (change.north, change.east):
        return f"The change at lat {change.south:g}, lon {change.west:g}"
    lat, lon = f"{change.south:g} to {change.north:g}", f"{change.west:g} to {change.east:g}"
    return f"The change from lat {lat}, lon {lon}"
