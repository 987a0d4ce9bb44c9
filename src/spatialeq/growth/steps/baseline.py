"""The baseline `world`."""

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
from spatialeq.sources.user.notes import listed
from spatialeq.storage import read_record, read_table
from spatialeq.toolkit.baseline import write_baseline
from spatialeq.toolkit.places import group_name


def write_world(
    world: Path,
    distances: Path,
    estimates: Path,
    countries: Path,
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
    shutil.copyfile(distances, folder / "distances.nc")
    write_baseline(
        folder,
        {"places": cell_places(read).reset_index()},
        year=BASE_YEAR,
        parameters={"growth": parameters.model_dump() | accuracy.model_dump()},
        options={
            "growth": {
                "terrain": terrain_digest(read, parameters),
                "estimated": read_record(estimates)["parameters"],
            },
            "places": {"unmapped": _absent_countries(read, read_table(countries))},
        },
        notes=["Income is imputed, from its country's median, for a cell without a product."],
        others=["cells.csv", "distances.nc"],
    )


def _absent_countries(world: World, countries: pd.DataFrame) -> list[str]:
    """A sentence on the countries that no cell carries the name of, largest first."""
    people = countries.groupby("iso")["population"].sum().sort_values(ascending=False)
    present = set(world.cells["country"].str.partition("#")[0])
    absent = [group_name("country", iso) for iso in people.index if iso and iso not in present]
    return [f"The world has no cells of its own for {listed(absent, 15)}."] if absent else []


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
