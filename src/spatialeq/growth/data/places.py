"""The cells as places that a scenario can name."""

import numpy as np
import pandas as pd

from spatialeq.growth.model.world import World

TROPIC, POLAR_CIRCLE = 23.44, 66.56


def cell_places(world: World) -> pd.DataFrame:
    """By `location`, such as `48.5N 2.5E`: coordinates, people, `country` and climatic `zone`."""
    cells = world.cells
    labels = [
        f"{abs(lat):g}{'NS'[lat < 0]} {abs(lon):g}{'EW'[lon < 0]}"
        for lat, lon in zip(cells["lat"], cells["lon"], strict=True)
    ]
    zones = np.digitize(np.abs(world["lat"]), [TROPIC, POLAR_CIRCLE])
    table = cells[["country", "lat", "lon", "population"]].set_axis(labels).rename_axis("location")
    table.insert(0, "name", table.index + ", " + table["country"])
    return table.assign(zone=np.array(["tropics", "temperate", "polar"])[zones])
