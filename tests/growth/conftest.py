import pytest

from spatialeq.demo.planet import planet
from spatialeq.growth import Accuracy, calibrate, world_from_table


@pytest.fixture(scope="session")
def table_of_cells():
    def build(size, seed=1):
        cells = planet(seed, size).cells
        return cells[["lat", "lon", "land", "ladder"]].assign(
            country=cells["iso"],
            population=cells["population_2000"],
            later_population=cells["population_2005"],
            income=cells["product_2000"] / cells["population_2000"],
            rail=(cells["fertile"] > 0) * 0.3,
        )

    return build


@pytest.fixture(scope="session")
def world(table_of_cells):
    """About 100 cells."""
    return world_from_table(table_of_cells(12))


@pytest.fixture(scope="session")
def calibration(world):
    return calibrate(world, accuracy=Accuracy(tolerance=1e-10))
