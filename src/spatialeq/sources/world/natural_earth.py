"""Railways, roads and waterways from Natural Earth, as shapefiles, GeoJSON or vector tiles."""

import io
import json
import struct
from collections.abc import Iterator, Mapping
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import pandas as pd
import shapefile

from spatialeq.errors import InputError
from spatialeq.numerics.sphere import Grid
from spatialeq.sources.opening.files import FETCH_AGAIN, Member, members
from spatialeq.sources.opening.rasterise import Line, covered, crossed
from spatialeq.sources.opening.text import decode
from spatialeq.sources.reading import Reading

PIXELS = 10
"""A cell's side, in the pixels on which a route is present or absent."""
MAJOR_ROADS = {"major highway", "beltway", "bypass", "freeway", "tollway"}
"""The first three are the paper's; the last two are North America's names for major highways."""


def read_network(rail: Path, roads: Path, rivers: Path, ocean: Path, size: float = 1) -> Reading:
    """For each cell of `size` degrees, the share of its pixels that each kind of route crosses.

    A pixel with a major road counts as having no other road. Ferries are neither.
    """
    globe = Grid.globe(size)
    rows = PIXELS * globe.rows
    tracks, typed = read_lines(rail, "railroad"), read_lines(roads, "road")
    if not any(kind for kind, _ in typed):
        raise InputError(roads, "no road has the attribute 'type'", "Give Natural Earth's roads")
    railways = [line for kind, line in tracks if "ferry" not in kind]
    waterways, coasts = ([line for _, line in read_lines(path)] for path in (rivers, ocean))
    on_land = [(kind, line) for kind, line in typed if "ferry" not in kind]
    major = crossed([line for kind, line in on_land if kind in MAJOR_ROADS], rows)
    other = crossed([line for kind, line in on_land if kind not in MAJOR_ROADS], rows)
    sea = covered(coasts, rows)
    pixels = {
        "rail": crossed(railways, rows),
        "major_road": major,
        "other_road": other & ~major,
        "water": sea | crossed(waterways, rows),
    }
    lon, lat = np.meshgrid(globe.lon, globe.lat)
    table = pd.DataFrame({"lat": lat.ravel(), "lon": lon.ravel()})
    for name, present in pixels.items():
        table[name] = present.reshape(globe.rows, PIXELS, -1, PIXELS).mean(axis=(1, 3)).ravel()
    area = np.cos(np.radians(Grid.globe(size / PIXELS).lat))
    return Reading(
        table,
        rows_read=len(tracks) + len(waterways) + len(coasts) + len(typed),
        dropped=len(typed) - len(on_land) + len(tracks) - len(railways),
        remarks=[
            "Rows read are lines and rings, and those dropped are ferries. Rows kept are cells.",
            f"The ocean covers {np.average(sea.mean(axis=1), weights=area):.1%} of the globe.",
        ],
    )


def read_lines(path: str | PathLike[str], layer: str = "") -> list[tuple[str, Line]]:
    """Every line or ring of a file, or of a `layer` of tiles, with its `type` in lower case."""
    files, path = list(members(path)), Path(path)
    if layer and any(file.name.endswith(".pbf") for file in files):
        from spatialeq.sources.opening.vector_tiles import read_layer

        return [(_kind(attributes), line) for attributes, line in read_layer(files, layer, path)]
    if path.suffix.lower() == ".shp" and path.with_suffix(".dbf").exists():
        files += members(path.with_suffix(".dbf"))
    by_suffix = {PurePosixPath(file.name).suffix.lower(): file for file in files}
    if sum(file.name.lower().endswith(".shp") for file in files) > 1:
        raise InputError(path, "holds several shapefiles", "Keep the one layer")
    if ".shp" not in by_suffix and len(files) > 1:
        raise InputError(path, "holds no shapefile", "Give a shapefile or one GeoJSON file")
    try:
        found = _shapes(by_suffix) if ".shp" in by_suffix else _features(files[0])
        lines = [(_kind(attributes), line) for attributes, line in found if len(line) > 1]
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, struct.error, shapefile.ShapefileException) as e:
        problem = f"is not a whole shapefile or GeoJSON file ({e})"
        raise InputError(path, problem, FETCH_AGAIN) from None
    if not lines:
        raise InputError(path, "holds no lines or polygons", "Check that it is the right layer")
    if not (np.abs(np.concatenate([line for _, line in lines])) <= (181, 91)).all():
        raise InputError(path, "coordinates are not degrees", "Save it in longitude and latitude")
    return lines


def _kind(attributes: Mapping[str, Any]) -> str:
    """A railway has no `type`: its `featurecla` says whether it is a ferry."""
    named = {name.lower(): str(value or "").lower() for name, value in attributes.items()}
    return named.get("type") or ("ferry" if "ferry" in named.get("featurecla", "") else "")


def _shapes(files: dict[str, Member]) -> Iterator[tuple[Any, Line]]:
    data = files[".shp"].data
    if 2 * struct.unpack(">i", data[24:28])[0] != len(data):
        raise ValueError("its length is not the one in its header")
    parts = {name[1:]: io.BytesIO(files[name].data) for name in (".shp", ".dbf") if name in files}
    with shapefile.Reader(encodingErrors="replace", **parts) as reader:
        names = [field.name for field in reader.fields] if "dbf" in parts else []
        fields = [name for name in names if name.lower() in ("type", "featurecla")]
        shapes = reader.shapes()
        records = reader.records(fields=fields) if fields else None
        kinds = [{}] * len(shapes) if records is None else [each.as_dict() for each in records]
        for kind, shape in zip(kinds, shapes, strict=True):
            if shape is not None and len(shape.points):
                points = np.array(shape.points, dtype=float)[:, :2]
                yield from ((kind, line) for line in np.split(points, list(shape.parts)[1:]))


def _features(file: Member) -> Iterator[tuple[Any, Line]]:
    for feature in json.loads(decode(file))["features"]:
        if feature["geometry"]:
            for line in _nested_lines(feature["geometry"]["coordinates"]):
                yield feature.get("properties") or {}, line


def _nested_lines(coordinates: list[Any]) -> Iterator[Line]:
    if not coordinates or not isinstance(coordinates[0], list):
        return
    if coordinates[0] and not isinstance(coordinates[0][0], list):
        yield np.array(coordinates, dtype=float)[:, :2]
    else:
        for part in coordinates:
            yield from _nested_lines(part)
