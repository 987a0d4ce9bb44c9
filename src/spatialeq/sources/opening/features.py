"""The features of a map, each with its attributes and its outline in longitude and latitude.

GDAL reads them, through pyogrio. It sees only a copy of the files that `members` has unpacked.
"""

import json
import re
import tempfile
import warnings
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import Any

import numpy as np
import pandas as pd
import shapely

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import Member, members
from spatialeq.sources.opening.text import decode, encoding_of, recoded
from spatialeq.storage import SIDECARS, parts_of

FORMATS = "GeoJSON, TopoJSON, a GeoPackage or a shapefile"
_NO_CODE_PAGE = (b"\x00", b"\x57")
"""What byte 29 of a .dbf holds if its writer named no code page."""


def read_features(
    path: str | PathLike[str],
    layer: str | None = None,
    encoding: str | None = None,
    choose: str = "Keep one",
) -> list[tuple[dict[str, Any], shapely.Geometry]]:
    """The attributes and outline of each feature. A feature's own `id` is among its attributes.

    The file may be zipped or projected. One with several layers needs a `layer`, and `choose` says
    how to give it. `encoding` overrides the code page that the file declares.
    """
    import pyogrio
    from pyogrio.errors import DataLayerError, DataSourceError

    files = [file for part in parts_of(Path(path)) for file in members(part)]
    pyogrio.set_gdal_config_options({"SHAPE_RESTORE_SHX": True})
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # GDAL's remarks on what it mends.
        try:
            layers = []
            for number, file in enumerate(files):
                if copy := _copy(file, files, Path(folder, str(number)), encoding):
                    inside = [name for name, kind in pyogrio.list_layers(copy) if kind]
                    stem = PurePosixPath(file.name).stem
                    layers += [(x if len(inside) > 1 else stem, copy, x) for x in inside]
            copy, name = _chosen(layers, layer, path, choose)
            about, ids, shapes, columns = pyogrio.raw.read(
                copy,
                layer=name,
                encoding=(encoding or _undeclared(copy)) if copy.suffix == ".shp" else None,
                force_2d=True,
                return_fids=True,
                datetime_as_string=True,
            )
        except (DataSourceError, DataLayerError, UnicodeError) as error:
            cause = str(error).replace(folder, "").partition(";")[0]
            problem = f"is not whole, or not in the encoding that it is read in ({cause})"
            raise InputError(path, problem, f"Save it again as {FORMATS}") from None
        table = dict(zip(about["fields"], map(list, columns), strict=True))
        if copy.suffix == ".json" and b'"id"' in copy.read_bytes():
            table.setdefault("id", ids.tolist())
    outlines = shapely.from_wkb(shapes, on_invalid="fix")
    drawn = np.flatnonzero(~shapely.is_missing(outlines) & ~shapely.is_empty(outlines))
    if not len(drawn):
        raise InputError(path, "holds no features", "Check that it is the right layer")
    outlines = _in_degrees(outlines[drawn], about["crs"], path)
    return [
        ({name: _plain(cells[i]) for name, cells in table.items()}, outline)
        for i, outline in zip(drawn, outlines, strict=True)
    ]


def _plain(cell: Any) -> Any:
    if isinstance(cell, np.ndarray | np.generic):
        cell = cell.tolist()
    return "" if pd.isna(cell) is True else cell


def _copy(file: Member, files: list[Member], stem: Path, encoding: str | None) -> Path | None:
    """Write a file for GDAL if it is a map, which is told by its content."""
    name = PurePosixPath(file.name)
    if file.data.startswith(b"SQLite format 3"):
        parts = {".gpkg": file.data}
    elif name.suffix.lower() == ".shp":
        parts = {".shp": file.data}
        for other in files:
            beside = PurePosixPath(other.name)
            if beside.with_suffix("") == name.with_suffix("") and beside.suffix.lower() in SIDECARS:
                parts[beside.suffix.lower()] = other.data
        if ".dbf" not in parts:
            raise InputError(file.label, "the shapefile has no .dbf", "Put that file beside it")
    elif re.match(r"\ufeff?\s*\{", file.data[:400].decode(encoding_of(file.data[:400]), "ignore")):
        text = _typed(decode(recoded(file, encoding)))
        parts = {".json": text.encode()} if re.search('"(Feature|Topology)', text) else {}
    else:
        return None
    for suffix, data in parts.items():
        stem.with_suffix(suffix).write_bytes(data)
    return stem.with_suffix(next(iter(parts))) if parts else None


def _typed(text: str) -> str:
    """GeoJSON in which every feature says that it is one. GDAL would skip those that do not."""
    if '"FeatureCollection"' in text and text.count('"Feature"') >= text.count('"geometry"'):
        return text
    try:
        features = [{"type": "Feature", **each} for each in json.loads(text)["features"]]
    except (ValueError, LookupError, TypeError):
        return text
    return json.dumps(json.loads(text) | {"type": "FeatureCollection", "features": features})


def _chosen(
    layers: list[tuple[str, Path, str]], wanted: str | None, path: str | PathLike[str], choose: str
) -> tuple[Path, str]:
    """The file and inner name of the one layer, or of the one that is `wanted`."""
    if not layers:
        raise InputError(path, "holds no map", f"Give {FORMATS}")
    found = [each for each in layers if not wanted or each[0].casefold() == wanted.casefold()]
    if len(found) != 1:
        names = ", ".join(name for name, *_ in layers)
        problem = f"its layers are {names}" + (f", and not just one is {wanted}" if wanted else "")
        raise InputError(path, problem, choose)
    return found[0][1:]


def _undeclared(shapefile: Path) -> str | None:
    """The encoding that a shapefile's attributes fit, unless it declares one."""
    table = shapefile.with_suffix(".dbf").read_bytes()
    if shapefile.with_suffix(".cpg").exists() or table[29:30] not in _NO_CODE_PAGE:
        return None
    records = table[int.from_bytes(table[8:10], "little") :]
    return "UTF-8" if encoding_of(records) == "utf-8" else "CP1252"


def _in_degrees(outlines: Any, system: str | None, path: str | PathLike[str]) -> Any:
    remedy = "Give it with its projection, such as a .prj, or save it in longitude and latitude"
    if system and system != "EPSG:4326":
        from pyproj import CRS, Transformer
        from pyproj.exceptions import ProjError

        try:
            if CRS(system).is_projected:
                turn = Transformer.from_crs(system, "EPSG:4326", always_xy=True).transform
                outlines = shapely.transform(outlines, turn, interleaved=False)
        except ProjError as error:
            raise InputError(path, f"its projection is unknown ({error})", remedy) from None
    if not (abs(shapely.total_bounds(outlines)) <= (361, 91, 361, 91)).all():
        raise InputError(path, "coordinates are not degrees", remedy)
    return outlines
