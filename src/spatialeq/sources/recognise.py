"""Tell which agency published a file from its content, and read it."""

from os import PathLike
from pathlib import Path

from spatialeq.errors import InputError
from spatialeq.sources.bea.accounts import bea_header, read_bea
from spatialeq.sources.census.acs import acs_header, read_acs
from spatialeq.sources.irs.layouts import View, pages
from spatialeq.sources.irs.reader import Level, read_irs
from spatialeq.sources.opening.files import Unpacked, is_document, members
from spatialeq.sources.opening.grids import grids
from spatialeq.sources.reading import Reading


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
