"""The invented planet's railways, roads, rivers and ocean, in Natural Earth's layouts."""

import io
from typing import Any

import numpy as np
import shapefile
from scipy.spatial import KDTree

from spatialeq.demo.packing import geojson_bytes, zip_bytes
from spatialeq.demo.planet import Planet

Line = list[list[float]]


def route_files(world: Planet, random: np.random.Generator) -> list[bytes]:
    """Railways and roads as GeoJSON, then rivers and the ocean as zipped shapefiles.

    Routes join neighbouring cells, and the richest cells have the best of them.
    """
    cells, size = world.cells, world.grid.size
    towns = cells[["lon", "lat"]].to_numpy() + random.uniform(-0.3, 0.3, (len(cells), 2)) * size
    pairs = np.array(sorted(KDTree(towns).query_pairs(1.3 * size)))
    wealth = cells["product_2000"].rank(pct=True).to_numpy()[pairs].mean(axis=1)
    links = list(zip(towns[pairs].round(3).tolist(), wealth, strict=True))
    rail: list[tuple[Line, dict[str, str]]] = [(line, {}) for line, rank in links if rank > 0.6]
    roads = [(line, {"type": "Major Highway" if rank > 0.75 else "Road"}) for line, rank in links]
    rivers = [line for line, _ in links if random.random() < 0.15]

    coast = world.raster("land")
    ocean = []
    for (row, column), land in np.ndenumerate(coast):
        if land < 1:  # The sea fills a cell from the east.
            west, north = -180 + size * (column + land), 90 - size * row
            east, south = -180 + size * (column + 1), north - size
            corners = [[west, north], [east, north], [east, south], [west, south]]
            ocean.append([*corners, corners[0]])
    return [_geojson(rail), _geojson(roads), _shapefile(rivers, "line"), _shapefile(ocean, "poly")]


def _geojson(lines: list[tuple[Line, dict[str, str]]]) -> bytes:
    return geojson_bytes(
        {"properties": properties, "geometry": {"type": "MultiLineString", "coordinates": [line]}}
        for line, properties in lines
    )


def _shapefile(lines: list[Line], kind: str) -> bytes:
    parts: dict[str, Any] = {suffix: io.BytesIO() for suffix in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts) as writer:
        writer.field("featurecla", "C", 10)
        for line in lines:
            getattr(writer, kind)([line])
            writer.record("Synthetic")
    parts["dbf"].getbuffer()[1:4] = bytes([100, 1, 1])  # In place of today's date.
    return zip_bytes({f"synthetic.{suffix}": part.getvalue() for suffix, part in parts.items()})
