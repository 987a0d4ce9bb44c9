"""Stored files. Each is written whole or not at all, and is stamped with a format version."""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spatialeq.errors import InputError

if TYPE_CHECKING:  # Imported on use: most jobs need one of these, and some neither.
    import pandas as pd
    import xarray as xr

FORMAT_VERSION = 1
STAMP = "spatialeq_format"
SIDECARS = (".dbf", ".shx", ".prj", ".cpg")


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` only if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".partial-{os.getpid()}-{path.name}")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def sha256(path: Path) -> str:
    """The hash of a file, or of the names and contents of the files in a folder."""
    if path.is_dir():
        found = (f for f in path.rglob("*") if f.is_file() and f.name != ".snakemake_timestamp")
        names = sorted(file.relative_to(path).parts for file in found)
        listing = "".join(f"{sha256(path.joinpath(*name))} {'/'.join(name)}\n" for name in names)
        return hashlib.sha256(listing.encode()).hexdigest()
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def parts_of(path: Path) -> list[Path]:
    """A file, and for a shapefile the files beside it that hold its attributes and projection."""
    parts = [path]
    for suffix in SIDECARS if path.suffix.lower() == ".shp" else ():
        spellings = (path.with_suffix(each) for each in (suffix, suffix.upper()))
        parts += [each for each in spellings if each.is_file() and each.stat().st_size][:1]
    return parts


def write_text(text: str, path: Path) -> None:
    with atomic(path) as partial:
        partial.write_text(text, encoding="utf-8", newline="")


def write_record(record: Mapping[str, Any], path: Path) -> None:
    """Store a few named values as JSON. NumPy values become plain numbers and lists."""
    stamped = {STAMP: FORMAT_VERSION, **record}
    text = json.dumps(stamped, indent=1, ensure_ascii=False, default=lambda value: value.tolist())
    write_text(text + "\n", path)


def read_record(path: Path) -> dict[str, Any]:
    with _reading(path):
        record: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
    _check_version(record.pop(STAMP, None) if isinstance(record, dict) else None, path)
    return record


def write_table(table: pd.DataFrame, path: Path) -> None:
    """Store a table, with its index and `attrs`, as Parquet."""
    stamped = table.copy(deep=False)
    stamped.attrs = {**table.attrs, STAMP: FORMAT_VERSION}
    with atomic(path) as partial:
        stamped.to_parquet(partial)


def read_table(path: Path) -> pd.DataFrame:
    import pandas as pd

    with _reading(path):
        table = pd.read_parquet(path)
    _check_version(table.attrs.pop(STAMP, None), path)
    return table


def write_arrays(arrays: xr.Dataset, path: Path) -> None:
    """Store labelled arrays as netCDF."""
    with atomic(path) as partial:
        try:
            arrays.assign_attrs({STAMP: FORMAT_VERSION}).to_netcdf(partial, engine="netcdf4")
        except RuntimeError as error:  # netCDF's word for a write that the system refused.
            remedy = "Check that the disk has room, and that no quota is reached"
            raise InputError(path, f"it could not be written ({error})", remedy) from error


def read_arrays(path: Path) -> xr.Dataset:
    import xarray as xr

    with _reading(path):
        arrays = xr.load_dataset(path, engine="netcdf4")
    _check_version(arrays.attrs.pop(STAMP, None), path)
    return arrays


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (FileNotFoundError, PermissionError):
        raise
    except (ValueError, OSError) as error:
        problem = f"it is damaged, or of another kind ({error})"
        raise InputError(path, problem, "Move it away and run again") from error


def _check_version(version: int | None, path: Path) -> None:
    if version is None:
        raise InputError(path, "not written by spatialeq", "Move it away and run again")
    if version > FORMAT_VERSION:
        raise InputError(path, f"format {version} is newer than this release", "Upgrade spatialeq")
