"""Lines from a folder or an archive of Mapbox vector tiles, named zoom/column/row.pbf."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import mapbox_vector_tile
import numpy as np
import shapely
from google.protobuf.message import DecodeError
from mapbox_vector_tile.Mapbox.vector_tile_pb2 import tile as Tile

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import FETCH_AGAIN, Member
from spatialeq.sources.opening.rasterise import Line

_NAME = re.compile(r"(\d+)/(\d+)/(\d+)\.(?:pbf|mvt)$")


def read_layer(
    files: Iterable[Member], layer: str, path: Path
) -> list[tuple[dict[str, Any], Line]]:
    """A layer's lines at the finest zoom, in longitude and latitude, with their attributes."""
    tiles = [(m, [*map(int, at.groups())]) for m in files if (at := _NAME.search(m.name))]
    finest = max((zoom for _, (zoom, _, _) in tiles), default=0)
    found = []
    for member, (zoom, column, row) in tiles:
        try:
            whole = Tile.FromString(member.data if zoom == finest else b"")
        except DecodeError:
            raise InputError(member.label, "this is no whole vector tile", FETCH_AGAIN) from None
        # Coasts and countries are most of a tile, and decoding geometry is the slow part.
        if wanted := [each for each in whole.layers if each.name == layer]:
            alone = Tile(layers=wanted).SerializeToString()
            held = mapbox_vector_tile.decode(alone, default_options={"y_coord_down": True})[layer]
            for feature in held["features"]:
                for line in _within_tile(feature["geometry"], held["extent"]):
                    place = (line / held["extent"] + (column, row)) / 2**zoom
                    found.append((feature["properties"], _degrees(place)))
    if not found:
        problem = f"no tile named like 7/20/49.pbf has lines in the layer {layer}"
        raise InputError(path, problem, "Give Natural Earth's tiles")
    return found


def _within_tile(geometry: dict[str, Any], extent: int) -> list[Line]:
    """A tile repeats a margin of its neighbours. This cuts it off, but keeps the edge itself."""
    if "LineString" not in geometry["type"]:
        return []
    inside = shapely.clip_by_rect(shapely.geometry.shape(geometry), -0.5, -0.5, *[extent + 0.5] * 2)
    return [shapely.get_coordinates(part).clip(0, extent) for part in shapely.get_parts(inside)]


def _degrees(place: Line) -> Line:
    """From shares of the Web Mercator square, counted from its north-west corner."""
    latitude = np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * place[:, 1]))))
    return np.column_stack([360 * place[:, 0] - 180, latitude])
