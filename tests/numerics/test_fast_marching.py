import numpy as np
import pytest
from numpy.testing import assert_allclose

from spatialeq.errors import DataError
from spatialeq.numerics.fast_marching import Terrain
from spatialeq.numerics.sphere import (
    KM_PER_DEGREE,
    Grid,
    arc_km,
    mean_distance_within,
    unit_vectors,
)


def march(grid, cost, row, column, diagonals=False):
    terrain = Terrain(grid, cost, diagonals)
    nodes = terrain.nodes(*np.indices(grid.shape))
    return terrain.distances(nodes[row, column], nodes)


def great_circle_errors(size, lat, lon, diagonals):
    grid = Grid.globe(size)
    row, column = grid.locate(lat, lon)
    points = unit_vectors(grid.lat[:, None], grid.lon)
    exact = arc_km(points @ points[row, column])
    far = exact > 2000
    return np.abs(march(grid, np.ones(grid.shape), row, column, diagonals)[far] / exact[far] - 1)


@pytest.mark.parametrize(("lat", "lon"), [(0.2, 179.7), (45.2, 10.2), (-70.2, -100.2)])
@pytest.mark.parametrize(
    ("diagonals", "mean", "worst"), [(False, 0.015, 0.06), (True, 0.006, 0.025)]
)
def test_a_uniform_sphere_gives_great_circle_distances(lat, lon, diagonals, mean, worst):
    coarse, fine = (great_circle_errors(size, lat, lon, diagonals) for size in (2, 1))
    assert fine.mean() < min(mean, 0.7 * coarse.mean())
    assert fine.max() < worst


@pytest.mark.parametrize("diagonals", [False, True])
def test_a_cost_of_one_over_cos_latitude_gives_distances_on_mercators_map(diagonals):
    grid = Grid(0.5, 70, 0, 140, 120)
    lat = np.radians(grid.lat)[:, None]
    found = march(grid, np.ones(grid.shape) / np.cos(lat), 100, 30, diagonals)
    height = np.degrees(np.arcsinh(np.tan(lat)))
    exact = KM_PER_DEGREE * np.hypot(height - height[100], grid.lon - grid.lon[30])
    assert_allclose(found[exact > 2000], exact[exact > 2000], rtol=0.035)


@pytest.mark.parametrize("seed", range(3))
def test_rough_ground_agrees_with_value_iteration_where_the_globe_is_flat(seed):
    """Rouy and Tourin's iteration solves the same equations with no heap and in no order."""
    grid = Grid(0.001, 0.02, 0, 40, 50)
    cost = np.random.default_rng(seed).uniform(0.1, 1, grid.shape)
    step, time = cost * grid.size * KM_PER_DEGREE, np.full(grid.shape, 1e3)
    for _ in range(400):
        time[12, 31] = 0
        t = np.pad(time, 1, constant_values=1e3)
        a, b = np.minimum(t[:-2, 1:-1], t[2:, 1:-1]), np.minimum(t[1:-1, :-2], t[1:-1, 2:])
        both = (a + b + np.sqrt(np.maximum(2 * step**2 - (a - b) ** 2, 0))) / 2
        time = np.where(np.abs(a - b) < step, both, np.minimum(a, b) + step)
    time[12, 31] = 0
    assert_allclose(march(grid, cost, 12, 31), time, rtol=1e-5)


@pytest.mark.parametrize("grid", [Grid.globe(6), Grid(2, 50, 0, 20, 35)], ids=["globe", "region"])
@pytest.mark.parametrize("count", [1, 5, 32])
def test_marching_together_is_marching_one_by_one(grid, count):
    random = np.random.default_rng(count)
    terrain = Terrain(grid, random.lognormal(0, 1, grid.shape))
    nodes = terrain.nodes(*np.indices(grid.shape).reshape(2, -1))
    sources = random.choice(nodes, count, replace=False)
    alone = [terrain.distances(source, nodes) for source in sources]
    assert_allclose(terrain.distances_from_nearby(sources, nodes), alone, rtol=3e-5)


def test_only_a_full_circle_wraps():
    whole, part = Grid(10, 5, -180, 1, 36), Grid(10, 5, -180, 1, 35)
    steps = [march(g, np.ones(g.shape), 0, 0)[0, -1] / KM_PER_DEGREE for g in (whole, part)]
    assert_allclose(steps, [10, 340])


def test_costs_must_be_positive():
    with pytest.raises(DataError, match="must be positive"):
        Terrain(Grid.globe(90), np.eye(2, 4))


def test_the_mean_distance_in_a_rectangle_agrees_with_sampling():
    first, second = np.random.default_rng(0).random((2, 200_000, 2)) * (111, 20)
    assert_allclose(mean_distance_within(111, 20), np.hypot(*(first - second).T).mean(), rtol=5e-3)
