"""Tables read by column: Parquet, Feather and Stata, and large text through Arrow."""

import io
import re
import warnings
from collections.abc import Callable, Collection, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from spatialeq.errors import InputError
from spatialeq.numerics.memory import require_bytes
from spatialeq.sources.opening.files import Member, parsing
from spatialeq.sources.opening.text import decode

MAX_CELLS = 150_000_000
_PARQUET, _FEATHER = b"PAR1", (b"ARROW1", b"FEA1")
_SPLIT = "Keep only the rows and columns that are needed"
_GROUPED = r"^[+-]?[1-9]\d{0,2}\.\d{3}$"


def is_columnar(member: Member) -> bool:
    return member.data.startswith((_PARQUET, *_FEATHER))


def read_frame(member: Member) -> pd.DataFrame:
    """A Parquet or Feather file, with the index that pandas stored in it."""
    from pyarrow import feather, parquet

    stream = pa.BufferReader(member.data)
    with parsing(member, "Parquet or Feather file"):
        if member.data.startswith(_PARQUET):
            about = parquet.read_metadata(stream)
            _require_room(about.num_rows * about.num_columns, member.label)
            table = parquet.ParquetFile(stream, read_dictionary=about.schema.names).read()
        else:
            table = feather.read_table(stream)
        table.validate(full=True)
        _require_room(table.num_rows * table.num_columns, member.label)
        nested = [column.name for column in table.schema if pa.types.is_nested(column.type)]
        return table.drop_columns(nested).to_pandas()


def read_stata(member: Member) -> pd.DataFrame:
    with parsing(member, "Stata file"), warnings.catch_warnings(action="ignore"):
        return pd.read_stata(io.BytesIO(member.data))


def as_utf8(member: Member) -> bytes:
    """The member's own bytes if they are UTF-8 with usual line ends, and else a copy that is."""
    data = member.data
    require_bytes(3 * len(data), f"The {len(data) / 1e6:,.0f} MB of {member.label}", _SPLIT)
    ends = pa.py_buffer(np.array([0, len(data)], np.int64))
    try:
        pa.LargeStringArray.from_buffers(1, ends, pa.py_buffer(data)).validate(full=True)
    except pa.ArrowInvalid:
        return decode(member).encode()
    return data if b"\n" in data[: 2**19] and b"\0" not in data else decode(member).encode()


def read_text(
    text: bytes,
    label: str,
    delimiter: str,
    skip: int,
    width: int,
    numeric: Collection[int],
    is_note: Callable[[str], bool],
) -> pd.DataFrame:
    """The rows after the first `skip`, by row number. Columns not `numeric` are categories."""
    from pyarrow import csv

    passed: list[int] = []
    odd: list[Any] = []

    def on_odd_row(row: Any) -> str:
        if not row.text.strip(f" {delimiter}\x1a") or is_note(row.text):
            passed.append(row.number)
            return "skip"
        odd.append(row)
        return "error"

    names = [str(position) for position in range(width)]
    coded = pa.dictionary(pa.int32(), pa.string())
    types = {name: pa.string() if int(name) in numeric else coded for name in names}
    try:
        table = csv.read_csv(
            pa.BufferReader(text),
            csv.ReadOptions(
                use_threads=False, block_size=2**25, column_names=names, skip_rows=skip
            ),
            csv.ParseOptions(
                delimiter=delimiter, ignore_empty_lines=False, invalid_row_handler=on_odd_row
            ),
            csv.ConvertOptions(column_types=types),
        )
    except pa.ArrowInvalid as error:
        remedy = "Check for a truncated file, or for a delimiter inside an unquoted value"
        for row in odd:
            problem = f"the row has {row.actual_columns} cells where the header has {width}"
            raise InputError(label, problem, remedy, f"row {row.number}") from None
        raise InputError(label, f"the text cannot be split into rows ({error})", remedy) from None
    rows = np.arange(skip + 1, skip + 1 + len(table) + len(passed))
    rows = np.delete(rows, np.array(passed, int) - skip - 1)
    frame = table.to_pandas(types_mapper={pa.string(): pd.ArrowDtype(pa.string())}.get)
    return frame.set_axis(range(width), axis=1).set_axis(rows)


def plain_numbers(columns: Sequence[pd.Series], delimiter: str) -> NDArray[np.float64] | None:
    """Columns of text as rows of numbers, if all are plain and their decimal mark is certain."""
    import pyarrow.compute as pc

    parts = (pa.chunked_array(pa.array(column)).chunks for column in columns)
    text = pa.chunked_array([chunk for chunks in parts for chunk in chunks])

    def has(mark: str) -> Any:
        return pc.match_substring(text, mark)

    if pc.any(has(" ")).as_py():
        text = pc.ascii_trim_whitespace(text)
    if delimiter != "," and pc.any(has(",")).as_py() and not pc.any(has(".")).as_py():
        text = pc.replace_substring(text, ",", ".")
    if pc.any(blank := pc.is_in(text, pa.array(["", "NA", "."]))).as_py():
        text = pc.if_else(blank, None, text)
    try:
        values = pc.cast(text, pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        return None
    marked = (chunk.filter(pc.match_substring(chunk, ".")) for chunk in text.chunks)
    sample = next((chunk[:10_000].to_pylist() for chunk in marked if len(chunk)), [""])
    if np.isinf(values).any() or all(re.match(_GROUPED, cell) for cell in sample):
        return None
    return np.asarray(values.reshape(len(columns), -1))


def _require_room(cells: int, label: str) -> None:
    if cells > MAX_CELLS:
        raise InputError(label, f"its {cells:,} cells pass the limit of {MAX_CELLS:,}", _SPLIT)
    require_bytes(30 * cells, f"The {cells:,} cells of {label}", _SPLIT)
