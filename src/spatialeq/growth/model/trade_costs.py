"""Least-cost distances D between all land cells (Section IV.C). Trade costs are ζ = D^Υ."""

import hashlib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np
import xarray as xr
from numpy.typing import NDArray
from tqdm import tqdm

from spatialeq.growth.model.memory import require_memory
from spatialeq.growth.model.world import World
from spatialeq.growth.parameters import Parameters
from spatialeq.numerics.arrays import Array, Index
from spatialeq.numerics.compression import (
    CompressedKernel,
    DenseKernel,
    Kernel,
    LogEntries,
    clusters,
)
from spatialeq.numerics.sphere import KM_PER_DEGREE, arc_km, mean_distance_within

DENSE_UP_TO = 1500
"""With so few cells the dense matrix is the faster one."""
_LEVELS, _STRIP = 2**16 - 1, 256


@dataclass(frozen=True)
class Distances:
    """The symmetric matrix log D = `lowest` + `step` × `codes`, in two bytes an entry."""

    codes: NDArray[np.uint16]
    lowest: float
    step: float
    points: Array
    _latest: dict[tuple[float, float, bytes], Kernel] = field(default_factory=dict, repr=False)

    def log(self, rows: Index, columns: Index) -> Array:
        """log D between each of `rows` and each of `columns`."""
        return self.log_between(rows[:, None], columns)

    def log_between(self, first: Index, second: Index) -> Array:
        """log D within pairs of cells."""
        return self.codes.take(first * len(self.codes) + second) * self.step + self.lowest

    def kernel(self, decay: float, compression: float, cells: Index | None = None) -> Kernel:
        """K = ζ^(−θ) = D^(−decay), among all cells or some. The latest one is kept for reuse."""
        kept = np.arange(len(self.codes)) if cells is None else cells
        key = (round(decay, 12), compression, kept.tobytes())
        if key not in self._latest:
            self._latest.clear()
            self._latest[key] = _kernel(
                lambda rows, columns: -decay * self.log(kept[rows], kept[columns]),
                self.points[kept],
                compression,
            )
        return self._latest[key]

    def keep(self, kernel: Kernel, decay: float, compression: float) -> None:
        """Take a stored kernel among all cells as the latest one, to save compressing it again."""
        self._latest[round(decay, 12), compression, np.arange(len(self.codes)).tobytes()] = kernel

    def to_dataset(self) -> xr.Dataset:
        arrays = {"codes": (("from", "to"), self.codes), "points": (("from", "xyz"), self.points)}
        return xr.Dataset(arrays, attrs={"lowest": self.lowest, "step": self.step})

    @classmethod
    def from_dataset(cls, stored: xr.Dataset) -> "Distances":
        return cls(stored.codes.to_numpy(), stored.lowest, stored.step, stored.points.to_numpy())


def crossing_cost(network: dict[str, Array], p: Parameters) -> Array:
    """ζ(r): the cost of a kilometre in each cell, from the shares that each mode covers."""
    rail, water = network["rail"], network["water"]
    major, other = network["major_road"], network["other_road"]
    by_rail = p.rail_cost**rail * p.no_rail_cost ** (1 - rail)
    by_road = p.major_road_cost**major * p.other_road_cost**other
    off_road = p.no_road_cost ** (1 - major - other)
    return by_rail * by_road * off_road * p.water_cost**water * p.no_water_cost ** (1 - water)


def least_cost_distances(
    world: World, parameters: Parameters, threads: int | None = None
) -> Distances:
    """March from every land cell. A pair gets the geometric mean of its two directions.

    A cell's own distance is its cost times the mean distance between two of its points.

    Parameters
    ----------
    world : World
    parameters : Parameters
    threads : int, optional

    Returns
    -------
    Distances
        Between all land cells, in kilometres times the cost of crossing.
    """
    import numba  # Slow to import, and most steps only read distances.

    from spatialeq.numerics.fast_marching import Terrain
    from spatialeq.numerics.joint_marching import LANES

    require_memory(len(world))
    cost = crossing_cost(world.network, parameters)
    terrain = Terrain(world.grid, cost, parameters.diagonal_steps)
    nodes = terrain.nodes(*world.places)
    height = KM_PER_DEGREE * world.grid.size
    width = height * np.cos(np.radians(world["lat"]))
    own = cost[world.places] * mean_distance_within(height, width)

    # No trip is shorter than a third of a cell's width, or longer than two trips from one cell.
    lowest = float(np.log(cost.min() * width.min() / 3))
    longest = 3 * max(float(terrain.distances_from_nearby(nodes[:1], nodes).max()), own.max())
    step = float(np.log(longest) - lowest) / _LEVELS
    codes = np.empty((len(world), len(world)), dtype=np.uint16)

    def march(cells: Index) -> None:
        distance = terrain.distances_from_nearby(nodes[cells], nodes)
        distance[np.arange(len(cells)), cells] = own[cells]
        codes[cells] = np.rint((np.log(distance) - lowest) / step)

    patches = clusters(world.points, LANES, full=True)
    with ThreadPoolExecutor(threads or numba.get_num_threads()) as pool:
        list(tqdm(pool.map(march, patches), "Trade costs", len(patches), delay=2, disable=None))
    _symmetrise(codes)
    return Distances(codes, lowest, step, world.points)


def diffusion_kernel(points: Array, decay: float, compression: float) -> Kernel:
    """exp(−κδ), the weights of local diffusion over δ kilometres (Appendix A.D)."""
    return _kernel(lambda i, j: -decay * arc_km(points[i] @ points[j].T), points, compression)


def local_diffusion(
    distances: Distances, p: Parameters, compression: float, cells: Index | None = None
) -> Kernel | None:
    """The weights of diffusion that `p` asks for, among all cells or some. None if it is global."""
    kept = np.arange(len(distances.codes)) if cells is None else cells
    decay, points = p.diffusion_decay, distances.points[kept]
    if decay and p.diffusion_by_route:
        return _kernel(
            lambda i, j: -decay * np.exp(distances.log(kept[i], kept[j])), points, compression
        )
    return diffusion_kernel(points, decay, compression) if decay else None


def _kernel(log_entries: LogEntries, points: Array, compression: float) -> Kernel:
    if compression and len(points) > DENSE_UP_TO:
        return CompressedKernel(log_entries, points, compression)
    require_memory(len(points), dense=True)
    return DenseKernel(log_entries, len(points))


def _symmetrise(codes: NDArray[np.uint16]) -> None:
    for start in range(0, len(codes), _STRIP):
        strip = slice(start, start + _STRIP)
        mean = np.rint((codes[strip, start:].astype(np.float32) + codes[start:, strip].T) / 2)
        codes[strip, start:], codes[start:, strip] = mean, mean.T


def terrain_digest(world: World, p: Parameters) -> str:
    """A hash of all that a world's least-cost distances depend on."""
    parts = world["lat"], world["lon"], crossing_cost(world.network, p), [p.diagonal_steps]
    return hashlib.sha256(b"".join(np.asarray(x, "float32").tobytes() for x in parts)).hexdigest()
