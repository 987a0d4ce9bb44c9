"""Write rows as the agencies do: CSV, Excel workbooks, archives. The bytes are reproducible."""

import csv
import io
import json
import lzma
import re
import tarfile
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import openpyxl
import pandas as pd
import xlwt

from spatialeq.numerics.arrays import Array
from spatialeq.storage import atomic

Rows = Iterable[Sequence[Any]]


def csv_bytes(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


def geojson_bytes(features: Iterable[Mapping[str, Any]]) -> bytes:
    """Each feature has its `properties` and its `geometry`, and may have an `id`."""
    typed = [{"type": "Feature", **feature} for feature in features]
    return json.dumps({"type": "FeatureCollection", "features": typed}).encode()


def parquet_bytes(values: Array, **axes: list[str]) -> bytes:
    """An array as a long table, with a column for each of its `axes` and one for the `value`."""
    index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    return bytes(pd.DataFrame({"value": values.ravel()}, index).reset_index().to_parquet())


def xls_bytes(sheets: Mapping[str, Rows]) -> bytes:
    book, stream = xlwt.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, cells in enumerate(rows):
            row = sheet.row(number)
            for column, cell in enumerate(cells):
                if cell != "":
                    row.write(column, cell)
    book.save(stream)
    return stream.getvalue()


def tar_bytes(files: Mapping[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w") as archive:
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return stream.getvalue()


def save(data: bytes, path: Path) -> None:
    """Write `data`, compressed if the name ends in .xz."""
    with atomic(path) as partial:
        partial.write_bytes(lzma.compress(data, preset=0) if path.suffix == ".xz" else data)


def zip_bytes(files: Mapping[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def xlsx_bytes(sheets: Mapping[str, Rows]) -> bytes:
    book, stream = openpyxl.Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream)
    with zipfile.ZipFile(stream) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    dated = "docProps/core.xml"
    parts[dated] = re.sub(rb"[\d-]+T[\d:]+Z", b"2000-01-01T00:00:00Z", parts[dated])
    return zip_bytes(parts)
