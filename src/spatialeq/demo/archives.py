"""Zip archives and Excel workbooks whose bytes do not depend on when they were written."""

import io
import re
import zipfile
from collections.abc import Mapping

import openpyxl

from spatialeq.demo.packing import Rows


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
