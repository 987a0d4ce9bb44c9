"""Write rows as the agencies do: CSV, old Excel workbooks, archives. The bytes are reproducible."""

import csv
import io
import lzma
import tarfile
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import xlwt

from spatialeq.storage import atomic

Rows = Iterable[Sequence[Any]]


def csv_bytes(rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue().encode()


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
