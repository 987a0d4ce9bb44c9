"""The baseline `world`."""

import os
import shutil
from pathlib import Path

import numpy as np
import pandas as pd

from spatialeq.errors import ConfigError, DataError
from spatialeq.growth.data.cells import BASE_YEAR
from spatialeq.growth.data.places import cell_places
from spatialeq.growth.data.user_cells import read_world
from spatialeq.growth.model.trade_costs import crossing_cost, terrain_digest
from spatialeq.growth.model.world import World
from spatialeq.growth.parameters import NETWORK, Accuracy, Parameters
from spatialeq.growth.steps.files import load_world
from spatialeq.report.tables import write_csv
from spatialeq.toolkit.baseline import write_baseline


def write_world(
    world: Path,
    distances: Path,
    folder: Path,
    year: str,
    parameters: Parameters,
    accuracy: Accuracy,
) -> None:
    if year not in ("default", str(BASE_YEAR)):
        raise ConfigError(f"The world's cells are of {BASE_YEAR} alone. Leave --year out.")
    built = load_world(world)
    folder.mkdir(parents=True, exist_ok=True)
    write_csv(_cells(built), folder / "cells.csv")
    read = read_world(folder / "cells.csv")
    costs = [crossing_cost(each.network, parameters) for each in (read, built)]
    if not (np.allclose(read.points, built.points) and np.allclose(costs[0], costs[1])):
        raise DataError(f"{folder}/cells.csv does not read back as the world that was written.")
    try:
        os.link(distances, folder / "distances.nc")
    except OSError:
        shutil.copyfile(distances, folder / "distances.nc")
    write_baseline(
        folder,
        {"places": cell_places(read).reset_index()},
        year=BASE_YEAR,
        parameters={"growth": parameters.model_dump() | accuracy.model_dump()},
        options={"growth": {"terrain": terrain_digest(read, parameters)}},
        notes=["Income is imputed, from its country's median, for a cell without a product."],
        others=["cells.csv", "distances.nc"],
    )


def _cells(world: World) -> pd.DataFrame:
    """In the layout of `solve growth --cells`, with a row for each cell that is not open sea."""
    lat, lon = np.meshgrid(world.grid.lat, world.grid.lon, indexing="ij")
    table = pd.DataFrame({"lat": lat.ravel(), "lon": lon.ravel()})
    columns = ["land", "country", "population", "later_population", "income", "ladder"]
    land = world.cells.rename(columns={"population_2005": "later_population"})[columns]
    table = table.join(land.set_axis(np.ravel_multi_index(world.places, world.grid.shape)))
    table = table.fillna({"land": 0}).assign(**{n: world.network[n].ravel() for n in NETWORK})
    open_sea = table[["land", *NETWORK]].eq([0, *(name == "water" for name in NETWORK)]).all(axis=1)
    return table[~open_sea].reset_index(drop=True)
