"""A user's table of flows between locations, long or square."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spatialeq.errors import InputError
from spatialeq.sources.user import cells, square
from spatialeq.sources.user.cells import label_text
from spatialeq.sources.user.heads import best_header, column_name
from spatialeq.sources.user.locations import location_key, one_spelling, padded
from spatialeq.sources.user.margins import flow_margins, grand_total
from spatialeq.sources.user.notes import listed, note
from spatialeq.sources.user.source import Page, Source, Table, as_table, only_sheet, open_pages
from spatialeq.sources.user.tables import (
    locate_header,
    note_others,
    read_columns,
    refuse_blanks,
    refuse_repeats,
)

MAX_LOCATIONS = 3_500
_MOST_MARGINS = 20
_PAIR = ["origin", "destination"]
_LONG = [*_PAIR, "value"]
_REAL_KINDS = ["flow", "stayers"]


@dataclass(frozen=True)
class _Flows:
    """A square table as the file has it: with its margins, and NaN for its blanks."""

    values: NDArray[np.float64]
    names: list[str]
    label: str
    rows: dict[str, int]
    """The first row that names each location."""
    place: Callable[[int, int], str] = lambda origin, destination: ""
    one_sided: tuple[tuple[str, str, str], ...] = ()
    """The name, problem and place of each location that only one edge of the table has."""
    imputed: NDArray[np.float64] | None = None
    """The share of each flow that the table marks as imputed."""


def read_flows(path: Source, pad: bool = True) -> pd.DataFrame:
    """A square table of flows, origins in rows, with sorted labels and without totals.

    The source has the columns `origin,destination,value`, where a pair that is left out is zero,
    or is square, with origins down its side unless its heads say otherwise.
    `attrs["margins"]` lists the totals that were dropped. FIPS codes get their zeros back if `pad`.
    """
    return _checked(_read(as_table(path, "The flows")), pad)[0]


def read_marked_flows(path: Source) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """The flows, and the part of each that a column `imputed` marks, by true or by a share."""
    flows = _read(as_table(path, "The flows"))
    matrix, order = _checked(flows, pad=True)
    return matrix, None if flows.imputed is None else matrix * flows.imputed[np.ix_(order, order)]


def _checked(flows: _Flows, pad: bool) -> tuple[pd.DataFrame, list[np.intp]]:
    """The table without totals, and where its locations stand in the file's."""
    names, values = flows.names, flows.values
    margin = flow_margins(np.nan_to_num(values), names, flows.label)
    dropped = [name for name, is_sum in zip(names, margin, strict=True) if is_sum]
    for name, problem, place in flows.one_sided:
        if name not in dropped:
            remedy = "Give a square table the same labels down its side and along its top"
            raise InputError(flows.label, problem, remedy, place)
    kept = np.flatnonzero(~margin)
    _refuse_many(len(kept), flows.label, 0)
    inside = ~margin & ~margin[:, None]
    for i, n in np.argwhere(~(values >= 0) & inside)[:1]:
        problem, remedy = "the value is missing", "Write 0 where there is no flow"
        if values[i, n] < 0:
            problem = f"the flow from {names[i]} to {names[n]} is negative ({values[i, n]:g})"
            remedy = "Give gross flows in levels, not net flows or logs, and 0 where there is none"
        raise InputError(flows.label, problem, remedy, flows.place(i, n))
    places = [names[i] for i in kept]
    spelled = dict(zip(padded(places, flows.label) if pad else places, kept, strict=True))
    locations = sorted(spelled)
    order = [spelled[name] for name in locations]
    axes = (pd.Index(locations, name=name) for name in _PAIR)
    matrix = pd.DataFrame(values[np.ix_(order, order)], *axes, copy=False)
    rows = {name: flows.rows[names[i]] for name, i in spelled.items() if names[i] in flows.rows}
    matrix.attrs = {"rows": rows, "margins": dropped}
    return matrix, order


def is_square(frame: pd.DataFrame) -> bool:
    """Whether a frame holds only flows, with locations for its index and its columns."""
    down, top = ({location_key(label_text(x)) for x in a.get_level_values(-1)} for a in frame.axes)
    numeric = all(dtype.kind in "iuf" for dtype in frame.dtypes)
    return numeric and frame.index.nlevels == 1 and len(down & top) > min(len(down), len(top)) / 3


def _read(table: Table) -> _Flows:
    if isinstance(table.source, pd.DataFrame) and not table.select and is_square(table.source):
        return _from_frame(table.source, str(table))
    pages = open_pages(table)
    hits = [best_header(page, _LONG, table.columns)[0] for page in pages]
    layouts = [None if n == 3 else square.find_layout(p) for p, n in zip(pages, hits, strict=True)]
    only_sheet(table, [p for p, n, x in zip(pages, hits, layouts, strict=True) if n == 3 or x])
    for layout in filter(None, layouts):
        if table.columns:
            raise InputError(table, "a square table has no columns to map", "Leave the mapping out")
        _refuse_many(layout.width, layout.page.label)
        wide, rows, turned = square.read_square(table, layout)
        return _from_wide(wide, layout.page.label, turned, rows, layout.header + 1)
    if max(hits, default=0) >= 2:
        return _from_long(table, *locate_header(table, pages, _LONG))
    if any(map(square.lacks_labels, pages)):
        remedy = "Name the locations down its side and along its top, with origin in the corner"
        raise InputError(table, "the matrix has no labels, or has them on one edge only", remedy)
    remedy = (
        "Give the columns origin,destination,value, or name your own, as in "
        f"{table.advice('columns', 'HEAD', 'origin')}; or give a square table the same labels "
        "down its side and along its top"
    )
    raise InputError(table, "no table of flows was found", remedy)


def _from_long(table: Table, page: Page, header: int) -> _Flows:
    found = read_columns(table, page, header, _LONG, _PAIR)
    flows, others, label = found.values, found.others, page.label
    kinds = cells.labels(others["kind"]) if "kind" in others else None
    if kinds is not None and kinds.isin(_REAL_KINDS).any():  # As `spatialeq read` prints them.
        if not (real := kinds.isin(_REAL_KINDS)).all():
            note(label, f"dropped {(~real).sum():,} rows of totals, remainders and foreign moves")
        flows, others = flows[real], others[real].drop(columns="kind")
    if len(grand := grand_total(flows, label)):
        flows, others = flows.drop(grand), others.drop(grand)
    ends = [_used(flows[end]) for end in _PAIR]
    for end in ends:
        refuse_blanks(end, label)
    given = list(dict.fromkeys(name for end in ends for name in end.cat.categories))
    _refuse_many(len(set(map(location_key, given))), label)
    spelling = one_spelling(given, label)
    names = pd.Index(list(dict.fromkeys(spelling.values())))
    origin, destination = (
        names.get_indexer(end.cat.categories.map(spelling)).astype(np.int32)[end.cat.codes]
        for end in ends
    )
    pair, size = origin * len(names) + destination, len(names)
    if np.bincount(pair).max() > 1:
        coded = (pd.Categorical.from_codes(codes, names) for codes in (origin, destination))
        pairs = pd.DataFrame(dict(zip(_PAIR, coded, strict=True)), flows.index)
        refuse_repeats(pairs, _PAIR, label, others, table)
    marks = _marks(others["imputed"]) if "imputed" in others else None
    note_others(others.columns.drop(["imputed"] * (marks is not None)), label)

    value, rows = flows["value"].to_numpy(), flows.index
    if column_name(found.heads["value"]) == "persons" and (blank := np.isnan(value)).any():
        if (own := blank & (origin == destination)).any():
            problem = f"the stayers of {names[origin[own.argmax()]]} are missing"
            remedy = "Fill them in: the population less all who left"
            raise InputError(label, problem, remedy, f"row {rows[own.argmax()]}")
        note(label, f"read {blank.sum():,} empty (suppressed) counts of persons as 0")
        value = np.nan_to_num(value)
    values = np.zeros(size * size)
    values[pair] = value
    first = np.full(size, rows.max())
    for codes in origin, destination:
        np.minimum.at(first, codes, rows.to_numpy())

    def place(i: int, n: int) -> str:
        at = int(np.argmax(pair == i * size + n))
        return f"row {rows[at]}" + ", column value" * bool(np.isnan(value[at]))

    mentions = dict(zip(names, first.tolist(), strict=True))
    read = _Flows(values.reshape(size, size), list(names), label, mentions, place)
    if marks is None:
        return read
    imputed = np.zeros(size * size)
    imputed[pair] = marks
    note(label, f"{np.nansum(values * imputed) / (np.nansum(values) or 1):.1%} of it is imputed")
    return replace(read, imputed=imputed.reshape(size, size))


def _marks(column: pd.Series) -> NDArray[np.float64] | None:
    """True, false and shares as numbers. None if the column holds anything else."""
    texts = cells.labels(column)
    words = texts.cat.categories.str.lower().to_series().replace({"true": "1", "false": "0"})
    shares = pd.to_numeric(words, errors="coerce").to_numpy(float)
    return shares[texts.cat.codes] if ((shares >= 0) & (shares <= 1)).all() else None


def _used(labels: pd.Series) -> pd.Series:
    """Without unused categories, which pandas would find by sorting every row."""
    counts = np.bincount(
        labels.cat.codes.astype(np.intp) + 1, minlength=len(labels.cat.categories) + 1
    )
    return labels if counts[1:].all() else labels.cat.remove_unused_categories()


def _from_frame(frame: pd.DataFrame, label: str) -> _Flows:
    """A frame as `pivot` gives it, in which a pair or a whole row that was left out is zero."""
    _refuse_many(max(frame.shape), label)
    turned = square.axes_turned(frame.index.name, frame.columns.names[-1], label)
    values = frame.to_numpy(float, na_value=np.nan)
    down, top = ([label_text(x) for x in axis.get_level_values(-1)] for axis in frame.axes)
    for i, n in np.argwhere(np.isinf(values))[:1]:
        raise InputError(label, f"the flow of {down[i]} and {top[n]} is infinite", "Correct it")
    if blanks := int(np.isnan(values).sum()):
        note(label, f"read {blanks:,} missing pairs as 0")
    flows = _from_wide(pd.DataFrame(np.nan_to_num(values), down, top), label, turned, [], 0)
    return replace(flows, one_sided=())


def _from_wide(
    wide: pd.DataFrame, label: str, turned: bool, rows: list[int], header: int
) -> _Flows:
    _refuse_many(len(wide), label)
    spelling = one_spelling([*wide.index, *wide.columns], label)
    down, top = (pd.Index([spelling[name] for name in axis]) for axis in wide.axes)
    for axis in down, top:
        if len(twice := axis[axis.duplicated()]):
            problem = f"it repeats {listed(twice)}, in one spelling or another"
            raise InputError(label, problem, "Give each location one row and one column")
    names = down.append(top).unique()
    values = np.zeros((len(names), len(names)))
    values[np.ix_(names.get_indexer(down), names.get_indexer(top))] = wide.to_numpy()
    row_of = dict(zip(down, rows, strict=False))
    one_sided = [(x, f"column {x!r} has no row", f"row {header}") for x in top[~top.isin(down)]]
    one_sided += [
        (x, f"{x!r} has no column", f"row {row_of.get(x)}") for x in down[~down.isin(top)]
    ]
    if turned:
        note(label, "turned the table, as its heads say that its rows are destinations")

    def place(i: int, n: int) -> str:
        row, column = (names[n], names[i]) if turned else (names[i], names[n])
        return f"row {row_of.get(row, row)}, column {column}"

    return _Flows(values.T if turned else values, list(names), label, row_of, place, (*one_sided,))


def _refuse_many(count: int, label: str, margins: int = _MOST_MARGINS) -> None:
    if count > MAX_LOCATIONS + margins:
        problem = f"{count:,} locations are more than the limit of {MAX_LOCATIONS:,}"
        raise InputError(label, problem, "Aggregate them")
