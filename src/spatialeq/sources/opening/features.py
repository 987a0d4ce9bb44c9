"""The features of a GeoJSON file or a shapefile, each with its attributes and its outline."""

import io
import json
import struct
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import Any

import shapefile
import shapely
from shapely.errors import ShapelyError

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import members
from spatialeq.sources.opening.text import decode

_BROKEN = (
    ValueError,
    LookupError,
    TypeError,
    AttributeError,
    struct.error,
    shapefile.ShapefileException,
    ShapelyError,
)


def read_features(path: str | PathLike[str]) -> list[tuple[dict[str, Any], shapely.Geometry]]:
    """A feature's own `id` is among its attributes. A shapefile may be zipped."""
    files, beside = list(members(path)), Path(path).with_suffix(".dbf")
    if Path(path).suffix.lower() == ".shp" and beside.exists():
        files += members(beside)
    parts = {PurePosixPath(file.name).suffix.lower()[1:]: io.BytesIO(file.data) for file in files}
    try:
        if "shp" in parts:
            with shapefile.Reader(
                shp=parts["shp"], dbf=parts["dbf"], encodingErrors="replace"
            ) as layer:
                collection = layer.__geo_interface__
        else:
            collection = json.loads(decode(files[0]))
        features = [
            (
                {"id": each.get("id", ""), **(each.get("properties") or {})},
                shapely.geometry.shape(each["geometry"]),
            )
            for each in collection["features"]
            if each.get("geometry")
        ]
    except InputError:
        raise
    except _BROKEN as error:
        problem = f"is not whole GeoJSON, or a shapefile with its .dbf ({error!r})"
        raise InputError(path, problem, "Save it again as GeoJSON") from None
    if not features:
        raise InputError(path, "holds no features", "Check that it is the right layer")
    if not (
        abs(shapely.total_bounds([shape for _, shape in features])) <= (361, 91, 361, 91)
    ).all():
        raise InputError(path, "coordinates are not degrees", "Save it in longitude and latitude")
    return features
