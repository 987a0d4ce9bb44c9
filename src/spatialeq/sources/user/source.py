"""Where a user's table is, and its sheets before their header is known."""

import codecs
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from typing import TypeAlias

import pandas as pd

from spatialeq.errors import ConfigError, InputError
from spatialeq.sources.opening import columnar
from spatialeq.sources.opening.files import Member, single
from spatialeq.sources.opening.grids import Grid, cell_text, delimited, grids, is_stata, is_workbook
from spatialeq.sources.opening.r_data import is_r_data, read_r_data
from spatialeq.sources.opening.text import encoding_of, recoded
from spatialeq.sources.user.notes import listed

MAX_BYTES = 1536 * 2**20
"""Room for every pair of 3,500 locations, with long names and all digits."""
LARGE_BYTES = 2**20
"""Text past this size is read through Arrow."""
_CHOICES = {"rows": ("origins", "destinations"), "decimal": ("point", "comma"), "blanks": ("zero",)}
_HEAD_ROWS, _HEAD_BYTES = 50, 2**19


@dataclass(frozen=True, eq=False)
class Table:
    """A file or a DataFrame, with what its reader cannot tell by itself."""

    source: str | PathLike[str] | pd.DataFrame
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    """From our name of a column to the table's. An empty head says that it has none."""
    select: Mapping[str, object] = field(default_factory=dict)
    """Only rows with these values in these columns are read."""
    option: str = ""
    """The command-line option that gave the file, for advice in its own words."""
    title: str = "The table"
    """What messages call a DataFrame."""
    rows: str | None = None
    """What the rows of a square table are: "origins" or "destinations"."""
    encoding: str | None = None
    """That of a text file or of a map's attributes, such as "gbk"."""
    sum_over: Sequence[str] = ()
    """Columns, such as sector or age, over whose values the flows are added up."""
    drop: Sequence[str] = ()
    """Places to leave out, with all their flows."""
    stayers: "Source | None" = None
    """A table of `location,population`. Stayers are then the population less all who leave."""
    agency: Callable[[], pd.DataFrame | None] | None = None
    """Gives the file as a tidy table of yearly moves if it is an agency's, and else None."""
    decimal: str | None = None
    """The decimal mark: "point" or "comma". The other then groups thousands."""
    blanks: str | None = None
    """With "zero", a blank or suppressed flow between two places counts as none."""

    def __post_init__(self) -> None:
        for name, known in _CHOICES.items():
            if (value := getattr(self, name)) not in (None, *known):
                choices = " or ".join(known)
                raise ConfigError(f"{self}: for {name}, write {choices} (got {value!r}).")
        try:
            codecs.lookup(self.encoding or "utf-8")
        except LookupError:
            problem = f"{self.encoding!r} is no encoding, as gbk, cp932 and cp1250 are"
            raise ConfigError(f"{self}: {problem}.") from None
        for name in "sum_over", "drop":
            if isinstance(one := getattr(self, name), str):
                object.__setattr__(self, name, [one])

    @property
    def options(self) -> list[str]:
        """The names of the options for reading that are given."""
        names = "sheet", "columns", "select", "encoding", "sum_over", "drop", *_CHOICES
        return [n for n in names if getattr(self, n)] + ["stayers"] * (self.stayers is not None)

    def published(self) -> pd.DataFrame | None:
        """The tidy table, if this is a file of migration as an agency publishes it."""
        return self.agency() if self.agency else None

    def __fspath__(self) -> str:
        if isinstance(self.source, pd.DataFrame):
            return self.title
        return str(self.source) + (f", sheet {self.sheet}" if self.sheet else "")

    __str__ = __fspath__

    def advice(self, kind: str, value: str, key: str = "") -> str:
        """How this user would give a field such as `sheet`, or a key of `columns` or `select`."""
        if not self.option:
            return f"Table(..., {kind}={ ({key: value} if key else value)!r})"
        word = f"{self.option}.{key}={value}" if key else f"{self.option}={value}"
        flag = "column" if kind == "columns" else kind.replace("_", "-")
        return f"--{flag} " + (f'"{word}"' if " " in word else word)


Source: TypeAlias = str | PathLike[str] | pd.DataFrame | Table


@dataclass(frozen=True, eq=False)
class Page(Grid):
    """A sheet. If it has a `frame` or a `text`, that is the whole, and `rows` only its top."""

    frame: pd.DataFrame | None = None
    text: bytes | None = None

    def whole(self) -> "Page":
        """The page with all the rows of its text."""
        if self.text is None:
            return self
        return replace(self, rows=grids(Member("", self.text, self.label))[0].rows, text=None)


def as_table(source: Source, title: str = "The table") -> Table:
    return source if isinstance(source, Table) else Table(source, title=title)


def open_pages(table: Table) -> list[Page]:
    """The sheets of a table, or the one that it names."""
    if isinstance(table.source, pd.DataFrame):
        pages = [_typed(table.source, str(table))]
    elif (published := table.published()) is not None:
        pages = [_typed(published, str(table))]
    else:
        pages = _pages(single(table.source, MAX_BYTES), table)
    mark = {"point": ".", "comma": ","}.get(str(table.decimal), "")
    advice = f"Name the decimal mark, as in {table.advice('decimal', 'comma')}"
    pages = [replace(page, decimal=mark, name_decimal=advice) for page in pages]
    if table.sheet is None:
        return pages
    wanted = str(table.sheet).strip().casefold()
    if named := [page for page in pages if page.name.strip().casefold() == wanted]:
        return named
    names = listed(page.name for page in pages)
    remedy = f"Its sheets are {names}" if names else "Only a workbook has sheets"
    raise InputError(table, "there is no such sheet", remedy)


def only_sheet(table: Table, pages: list[Page]) -> None:
    """Refuse a workbook in which several sheets could be the table."""
    if len(pages) > 1:
        problem = f"the sheets {listed(page.name for page in pages)} each hold such a table"
        raise InputError(table, problem, f"Name one, as in {table.advice('sheet', pages[0].name)}")


def warn_of_code_page(member: Member, table: Table | None = None) -> None:
    if "utf" not in encoding_of(member.data):
        problem = f"{member.label} is not Unicode: read as Windows-1252"
        option = f", or name its encoding, as in {table.advice('encoding', 'gbk')}" if table else ""
        warnings.warn(f"{problem}. Save it as UTF-8 if names look odd{option}.", stacklevel=1)


def _pages(member: Member, table: Table) -> list[Page]:
    if is_r_data(member):
        found = read_r_data(member)
        return [replace(_typed(frame, member.label), name=name) for name, frame in found.items()]
    if columnar.is_columnar(member):
        return [_typed(columnar.read_frame(member), member.label)]
    if is_stata(member):
        return [_typed(columnar.read_stata(member), member.label)]
    if is_workbook(member):
        return [Page(sheet.rows, sheet.label, sheet.name) for sheet in grids(member)]
    member = recoded(member, table.encoding)
    if re.match(rb'\s*(\[\s*)?\{\s*"', member.data):
        problem = "this is JSON, which spatialeq cannot read as a table"
        raise InputError(member.label, problem, "Export the table as CSV")
    text, top = None, member
    if len(member.data) > LARGE_BYTES:
        text = columnar.as_utf8(member)
        top = replace(member, data=text[: text.find(b"\n", _HEAD_BYTES) + 1 or None])
    sheet = grids(top)[0]
    if text is not member.data:
        warn_of_code_page(member, table)
    filled = [row for row in sheet.rows[:_HEAD_ROWS] if row]
    spaced = [row for row in filled if len(row) == 1 and re.search(r" [-\d]", row[0])]
    if len(spaced) > len(filled) / 2:
        sheet = delimited(top, " ")  # R's write.table
    _add_corner(sheet, quoted=member.data.startswith(b'"'))
    return [Page(sheet.rows, sheet.label, delimiter=sheet.delimiter, text=text)]


def _add_corner(sheet: Grid, quoted: bool) -> None:
    """R gives its column of row names no head, so that its header is one cell short."""
    head, *body = [row for row in sheet.rows[:_HEAD_ROWS] if row] or [[]]
    names = [row[0] for row in body]
    if not body or len(set(names)) < len(names):
        return
    if all(len(row) == len(head) + 1 and cell_text(row[-1]) for row in body):
        # Among commas, the cell too many could also be half of a number.
        counted = names == [str(number + 1) for number in range(len(names))]
        if sheet.delimiter != "," or quoted or counted or names[0] in head:
            head.insert(0, "")


def _typed(frame: pd.DataFrame, label: str) -> Page:
    """A frame's index becomes its first columns, unless it only counts the rows."""
    heads = list(frame.columns.get_level_values(-1))
    index = frame.index
    frame = frame.set_axis(range(len(heads)), axis=1)
    counts = index.names == [None] and pd.api.types.is_integer_dtype(index)
    if not counts or set(map(str, index[:_HEAD_ROWS])) & set(map(str, heads)):
        heads = [name or "" for name in index.names] + heads
        frame = frame.rename_axis([f"level {i}" for i in range(index.nlevels)]).reset_index()
    frame = frame.set_axis(range(len(heads)), axis=1).set_axis(pd.RangeIndex(2, len(frame) + 2))
    top = frame.head(_HEAD_ROWS).astype(object)
    return Page([heads, *top.where(top.notna(), "").to_numpy().tolist()], label, frame=frame)
