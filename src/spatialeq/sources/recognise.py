"""Tell which agency published a file from its content, and read it."""

from dataclasses import replace
from os import PathLike
from pathlib import Path

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.bea.accounts import bea_header, read_bea
from spatialeq.sources.census.acs import acs_header, read_acs
from spatialeq.sources.irs.layouts import View, pages
from spatialeq.sources.irs.reader import Level, read_irs
from spatialeq.sources.opening.columnar import is_columnar
from spatialeq.sources.opening.files import Member, Unpacked, is_document, members
from spatialeq.sources.opening.grids import MAX_TABLE_BYTES, grids, is_stata, is_workbook
from spatialeq.sources.reading import Reading


def is_published(path: str | PathLike[str], view: View | None = None) -> bool:
    """Whether a file is for `read_any`. An archive of several files can be for nothing else."""
    files = list(members(path))
    return len(files) > 1 or bool(_agency(files[0], view))


def published_migration(path: str | PathLike[str]) -> pd.DataFrame | None:
    """The tidy table of an IRS or ACS file of migration, or None if this is no such file."""
    try:
        files = Unpacked(Path(path), tuple(members(path, limit=MAX_TABLE_BYTES)))
    except InputError:
        return None  # The reader of users' tables says what is wrong, if anything is.
    is_migration = any(_agency(file) in ("IRS", "ACS") for file in files.files)
    return read_any(files).table if is_migration else None


def _agency(member: Member, view: View | None = None) -> str:
    """Whose layout a file begins with, if anyone's."""
    if is_columnar(member):
        return ""
    if not (is_workbook(member) or is_stata(member)):  # The top of a text tells.
        end = member.data.find(b"\n", 2**15)
        if end > 0 and b"\0" not in member.data[:400]:
            member = replace(member, data=member.data[: end + 1])
    try:
        sheets = [] if is_document(member) else grids(member)
    except InputError:
        return ""
    try:
        if sheets and pages(member, view):
            return "IRS"
    except (LookupError, ValueError, TypeError):  # It begins like one, and its reader says more.
        return "IRS"
    if any(bea_header(sheet) is not None for sheet in sheets):
        return "BEA"
    return "ACS" if any(acs_header(sheet) is not None for sheet in sheets) else ""


def read_any(
    path: str | PathLike[str], view: View | None = None, level: Level | None = None
) -> Reading:
    """Read an IRS migration file, an ACS migration table or a BEA regional table."""
    path = Unpacked(Path(path), tuple(members(path)))
    for member in path.files:
        if is_document(member):
            continue
        if pages(member, view):
            return read_irs(path, view=view, level=level)
        sheets = grids(member)
        if any(bea_header(sheet) is not None for sheet in sheets):
            return read_bea(path)
        if any(acs_header(sheet) is not None for sheet in sheets):
            return read_acs(path)
    problem = "unknown layout: this is no IRS migration, ACS migration or BEA regional table"
    raise InputError(path, problem, "Give the file as its agency publishes it, with its header")
