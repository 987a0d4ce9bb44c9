"""Distances and regular grids on the globe."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

EARTH_RADIUS_KM = 6371.0
KM_PER_DEGREE = EARTH_RADIUS_KM * np.pi / 180


def unit_vectors(lat: ArrayLike, lon: ArrayLike) -> NDArray[np.float64]:
    """Points on the unit sphere, with x, y and z on the last axis."""
    phi, lam = np.broadcast_arrays(np.radians(lat), np.radians(lon))
    return np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=-1)


def arc_km(cosine: NDArray[np.float64]) -> NDArray[np.float64]:
    """The great-circle distance between unit vectors with this inner product."""
    return EARTH_RADIUS_KM * np.arccos(np.clip(cosine, -1, 1))


def mean_distance_within(a: ArrayLike, b: ArrayLike) -> NDArray[np.float64]:
    """The mean distance between two random points of a rectangle with sides `a` and `b`."""
    a, b = np.asarray(a, dtype=float), np.asarray(b, dtype=float)
    d = np.hypot(a, b)
    algebraic = a**3 / b**2 + b**3 / a**2 + d * (3 - a**2 / b**2 - b**2 / a**2)
    return algebraic / 15 + (b**2 / a * np.arcsinh(a / b) + a**2 / b * np.arcsinh(b / a)) / 6


@dataclass(frozen=True)
class Grid:
    """Cells of `size` degrees a side, in rows from the north and columns from the west."""

    size: float
    north: float
    west: float
    rows: int
    columns: int

    @classmethod
    def globe(cls, size: float) -> "Grid":
        return cls(size, 90.0, -180.0, round(180 / size), round(360 / size))

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def wraps(self) -> bool:
        """Whether the last column borders on the first."""
        return bool(np.isclose(self.columns * self.size, 360))

    @property
    def lat(self) -> NDArray[np.float64]:
        return np.round(self.north - self.size * (np.arange(self.rows) + 0.5), 9)

    @property
    def lon(self) -> NDArray[np.float64]:
        return np.round(self.west + self.size * (np.arange(self.columns) + 0.5), 9)

    def locate(self, lat: ArrayLike, lon: ArrayLike) -> tuple[NDArray[np.int_], NDArray[np.int_]]:
        """The row and column of the cell that holds each point."""
        row = (self.north - np.asarray(lat, dtype=float)) // self.size
        column = (np.asarray(lon, dtype=float) - self.west) % 360 // self.size
        return row.astype(int), column.astype(int)

    def paint(self, lat: ArrayLike, lon: ArrayLike, values: ArrayLike) -> NDArray[np.float64]:
        """A raster with `values` in the cells at these points, and NaN elsewhere."""
        raster = np.full(self.shape, np.nan)
        raster[self.locate(lat, lon)] = values
        return raster
