"""A user's table of flows between locations, long or square."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spatialeq.errors import InputError
from spatialeq.sources.user import cells, square
from spatialeq.sources.user.cells import label_text
from spatialeq.sources.user.choices import dropped_places
from spatialeq.sources.user.direction import is_turned, roles, said_by_axes
from spatialeq.sources.user.heads import best_header, column_name
from spatialeq.sources.user.labels import corresponding
from spatialeq.sources.user.locations import (
    align_locations,
    location_key,
    note_respelled,
    one_spelling,
    padded,
    told_apart,
)
from spatialeq.sources.user.margins import flow_margins, grand_total, is_no_place, is_total
from spatialeq.sources.user.meaning import amount
from spatialeq.sources.user.notes import listed, note, summary
from spatialeq.sources.user.source import Page, Source, Table, as_table, only_sheet, open_pages
from spatialeq.sources.user.spans import narrowed
from spatialeq.sources.user.tables import (
    locate_header,
    note_others,
    read_columns,
    read_user_table,
    refuse_blanks,
    refuse_repeats,
)

MAX_LOCATIONS = 3_500
_MOST_MARGINS = 20
_PAIR = ["origin", "destination"]
_LONG = [*_PAIR, "value"]
_CODED = ["category", "category", "float64"]


@dataclass(frozen=True)
class _Flows:
    """A square table as the file has it: with its margins, and NaN for its blanks."""

    values: NDArray[np.float64]
    names: list[str]
    label: str
    layout: str
    """A phrase on the columns or the direction in which it was read."""
    rows: dict[str, int]
    """The first row that names each location."""
    place: Callable[[int, int], str]
    one_sided: tuple[tuple[str, str, str], ...] = ()
    """The name, problem and place of each location that only one edge of the table has."""
    imputed: NDArray[np.float64] | None = None
    """The share of each flow that the table marks as imputed."""
    own_flows: str = "own flows"
    """What to call the own flows, which a table may leave blank."""


def read_flows(path: Source, pad: bool = True, whole: bool = True) -> pd.DataFrame:
    """A square table of flows, origins in rows, with sorted labels and without totals.

    The source has the columns `origin,destination,value`, where a pair that is left out is zero,
    or is square, with origins down its side unless its heads say otherwise.
    `attrs["margins"]` lists the totals that were dropped. FIPS codes get their zeros back if `pad`.
    Unless the table must be `whole`, own flows that are blank or suppressed are zero.
    """
    table = as_table(path, "The flows")
    return _checked(table, _read(table), pad, whole)[0]


def read_marked_flows(path: Source) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """The flows, and the part of each that a column `imputed` marks, by true or by a share."""
    flows = _read(table := as_table(path, "The flows"))
    matrix, order = _checked(table, flows, pad=True, whole=False)
    return matrix, None if flows.imputed is None else matrix * flows.imputed[np.ix_(order, order)]


def _checked(
    table: Table, flows: _Flows, pad: bool, whole: bool
) -> tuple[pd.DataFrame, list[np.intp]]:
    """The table without totals or dropped places, and where its locations stand in the file's."""
    names, values = flows.names, flows.values
    asked = dropped_places(table, names)
    margin = _margins(table, flows, asked)
    unwanted = np.array([name in asked for name in names]) & ~margin
    kept = np.flatnonzero(~margin & ~unwanted)
    if not len(kept):
        raise InputError(flows.label, "no location is left", "Check its labels, and drop fewer")
    _refuse_many(len(kept), flows.label, 0)
    faulty = ~(values >= 0) & ~(margin | unwanted) & ~(margin | unwanted)[:, None]
    blank = np.isnan(values.diagonal()) & faulty.diagonal()
    faulty[blank, blank] = False
    if table.blanks and (unknown := faulty & np.isnan(values)).any():
        note(flows.label, f"read {unknown.sum():,} blank or suppressed flows as 0")
        values, faulty = np.where(unknown, 0, values), faulty & ~unknown
    for i, n in np.argwhere(faulty)[:1]:
        problem = "the value is missing"
        remedy = f"Write 0 where there is no flow, or give {table.advice('blanks', 'zero')}"
        if values[i, n] < 0:
            problem = f"the flow from {names[i]} to {names[n]} is negative ({values[i, n]:g})"
            remedy = "Give gross flows in levels, not net flows or logs, and 0 where there is none"
        raise InputError(flows.label, problem, remedy, flows.place(i, n))
    if blank.any() and table.stayers is None:
        lacking = listed(names[i] for i in np.flatnonzero(blank))
        if whole:
            remedy = (
                "Fill them in. Stayers are the population less all who left, which "
                f"{table.advice('stayers', 'POPULATIONS.csv')} works out"
            )
            place = flows.place(int(blank.argmax()), int(blank.argmax()))
            problem = f"the {flows.own_flows} of {lacking} are missing"
            raise InputError(flows.label, problem, remedy, place)
        note(flows.label, f"the own flows of {lacking} are not given, and count as unlisted")
    if unwanted.any():
        total = np.nansum(values[np.ix_(~margin, ~margin)])
        lost = total - np.nansum(values[np.ix_(kept, kept)])
        gone = listed(names[i] for i in np.flatnonzero(unwanted))
        share = f"which are {lost / (total or 1):.1%} of all"
        note(flows.label, f"dropped {gone}, and so flows of {amount(lost)}, {share}")
    places = [names[i] for i in kept]
    spelled = dict(zip(padded(places, flows.label) if pad else places, kept, strict=True))
    locations = sorted(spelled)
    order = [spelled[name] for name in locations]
    inside = values[np.ix_(order, order)]
    inside[blank[order], blank[order]] = 0
    if table.stayers is not None:
        leaving = np.nansum(values[np.ix_(order, ~margin)], axis=1) - inside.diagonal()
        np.fill_diagonal(inside, _stayers(table, pd.Series(leaving, locations)))
    summary(flows.label, f"{flows.layout}; {_largest(inside, locations)}")
    matrix = pd.DataFrame(inside, *(pd.Index(locations, name=name) for name in _PAIR), copy=False)
    rows = {name: flows.rows[names[i]] for name, i in spelled.items() if names[i] in flows.rows}
    matrix.attrs = {"rows": rows, "margins": [names[i] for i in np.flatnonzero(margin)]}
    return matrix, order


def _margins(table: Table, flows: _Flows, asked: set[str]) -> NDArray[np.bool_]:
    """Which labels are no places: totals, and those such as Abroad that only one edge has."""
    names, values = flows.names, flows.values
    aside = {name for name, *_ in flows.one_sided if name in asked or is_no_place(name)}
    if aside := aside | set(filter(is_total, asked)):
        aside |= set(filter(is_total, names))  # They may count what is set aside.
        note(flows.label, f"left out {listed(repr(x) for x in names if x in aside)}, as no places")
    margin = np.array([name in aside for name in names])
    if (rest := np.flatnonzero(~margin)).size:
        values = values[np.ix_(rest, rest)] if aside else values
        margin[rest] = flow_margins(values, [names[i] for i in rest], table, asked)
    for name, problem, place in flows.one_sided:
        if not margin[names.index(name)]:
            remedy = (
                "Give a square table the same labels down its side and along its top, or leave "
                f"this one out with {table.advice('drop', name)}"
            )
            raise InputError(flows.label, problem, remedy, place)
    return margin


def _stayers(table: Table, leaving: pd.Series) -> pd.Series:
    """Each location's population less those `leaving` it."""
    assert table.stayers is not None
    source = as_table(table.stayers, "The populations")
    rows = read_user_table(source, ["location"], ["population"], key=["location"])
    labels = {source: rows["location"], table: leaving.index}
    theirs, ours = align_locations(labels, [table]).values()
    stayers = rows["population"].set_axis(theirs)[ours].to_numpy() - leaving
    if (stayers <= 0).any():
        problem = f"no fewer leave {listed(stayers.index[stayers <= 0])} than {source} has there"
        raise InputError(table, problem, "Give both in persons, and populations before the moves")
    note(table, f"took as stayers the populations in {source}, less all who leave for its places")
    return stayers


def _largest(flows: NDArray[np.float64], names: list[str]) -> str:
    """The largest flow between two places, by which a user can check the table's direction."""
    own = flows.diagonal().copy()
    np.fill_diagonal(flows, 0)
    i, n = divmod(int(flows.argmax()), len(flows))
    largest = flows[i, n]
    np.fill_diagonal(flows, own)
    if not largest:
        return "nothing flows between places"
    return f"the largest flow between places is {amount(largest)} from {names[i]} to {names[n]}"


def is_square(frame: pd.DataFrame) -> bool:
    """Whether a frame holds only flows, with locations for its index and its columns."""
    down, top = ({location_key(label_text(x)) for x in a.get_level_values(-1)} for a in frame.axes)
    numeric = all(dtype.kind in "iuf" for dtype in frame.dtypes)
    return numeric and frame.index.nlevels == 1 and len(down & top) > min(len(down), len(top)) / 3


def _read(table: Table) -> _Flows:
    is_whole = not (table.select or table.sum_over)
    if is_whole and isinstance(table.source, pd.DataFrame) and is_square(table.source):
        return _from_frame(table.source, table)
    pages = open_pages(table)
    if len(pages) == 1 and not table.options and (written := _every_pair_in_order(pages[0])):
        return written
    hits = [best_header(page, _LONG, table.columns)[0] for page in pages]
    part = table.columns["value"] if list(table.columns) == ["value"] else ""
    layouts = [
        None if n == 3 else square.find_layout(narrowed(page, part))
        for page, n in zip(pages, hits, strict=True)
    ]
    only_sheet(table, [p for p, n, x in zip(pages, hits, layouts, strict=True) if n == 3 or x])
    for layout in filter(None, layouts):
        if table.columns and all(narrowed(page, part) is page for page in pages):
            problem = "a square table has no columns to map, unless each place has several"
            raise InputError(table, problem, "Leave the mapping out, or check its spelling")
        _refuse_many(layout.width, layout.page.label)
        return _from_wide(square.read_square(table, layout), layout.page.label, layout.header + 1)
    if max(hits, default=0) >= 2:
        return _from_long(table, *locate_header(table, pages, _LONG))
    if any(map(square.lacks_labels, pages)):
        remedy = "Name the locations down its side and along its top, with origin in the corner"
        raise InputError(table, "the matrix has no labels, or has them on one edge only", remedy)
    remedy = (
        "Give the columns origin,destination,value, or name your own, as in "
        f"{table.advice('columns', 'HEAD', 'origin')}; or give a square table the same labels "
        f"down its side and along its top. {square.name_the_part(table)}"
    )
    raise InputError(table, "no table of flows was found", remedy)


def _every_pair_in_order(page: Page) -> _Flows | None:
    """A table such as a baseline's Parquet file, whose values need only be reshaped."""
    frame = page.frame
    if frame is None or page.rows[0] != _LONG or list(frame.dtypes) != _CODED:
        return None
    origin, destination = (frame[end].cat for end in (0, 1))
    names, size = list(map(label_text, origin.categories)), len(origin.categories)
    if not (
        len(frame) == len(set(filter(None, map(location_key, names)))) ** 2 == size**2
        and origin.categories.equals(destination.categories)
        and (np.arange(size) == origin.codes.to_numpy().reshape(size, size).T).all()
        and (destination.codes.to_numpy().reshape(size, size) == np.arange(size)).all()
        and np.isfinite(values := frame[2].to_numpy().reshape(size, size)).all()
    ):
        return None
    rows = dict(zip(names, frame.index[:size], strict=True))
    layout = "the columns origin, destination, value"
    return _Flows(
        values, names, page.label, layout, rows, lambda i, n: f"row {frame.index[i * size + n]}"
    )


def _from_long(table: Table, page: Page, header: int) -> _Flows:
    if table.rows:
        remedy = f"Name its columns instead, as in {table.advice('columns', 'HEAD', 'origin')}"
        raise InputError(table, "only a square table's rows are origins or destinations", remedy)
    found = read_columns(table, page, header, _LONG, _PAIR, flows=True)
    flows, others, label = found.values, found.others, page.label
    if len(grand := grand_total(flows, label)):
        flows, others = flows.drop(grand), others.drop(grand)
    ends = [_used(flows[end]) for end in _PAIR]
    for end in ends:
        refuse_blanks(end, label)
    ends = _without_roles(ends, table)
    given = list(dict.fromkeys(name for end in ends for name in end.cat.categories))
    _refuse_many(len(set(map(location_key, given))), label)
    spelling = one_spelling(given, label, told_apart(pd.concat(ends, axis=1), _PAIR))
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
    for head in (head for head in others if column_name(head) == "year"):
        if len(years := cells.labels(cells.years(others[head])).unique()) > 1:
            note(label, f"its pairs are of different years ({listed(years)}), and are read as one")
    marks = _marks(others["imputed"]) if "imputed" in others else None
    note_others(others.columns.drop(["imputed"] * (marks is not None)), label)

    value, rows = flows["value"].to_numpy(), flows.index
    are_persons = column_name(found.heads["value"]) == "persons"
    if are_persons and (blank := np.isnan(value) & (origin != destination)).any():
        note(label, f"read {blank.sum():,} empty (suppressed) counts of persons as 0")
        value = np.where(blank, 0, value)
    values = np.zeros(size * size)
    values[pair] = value
    first = np.full(size, rows.max())
    for codes in origin, destination:
        np.minimum.at(first, codes, rows.to_numpy())

    def place(i: int, n: int) -> str:
        at = int(np.argmax(pair == i * size + n))
        return f"row {rows[at]}" + ", column value" * bool(np.isnan(value[at]))

    mentions = dict(zip(names, first.tolist(), strict=True))
    layout = f"the columns {found.taken()}"
    read = _Flows(values.reshape(size, size), list(names), label, layout, mentions, place)
    if are_persons:
        read = replace(read, own_flows="stayers")
    if marks is None:
        return read
    imputed = np.zeros(size * size)
    imputed[pair] = marks
    note(label, f"{np.nansum(values * imputed) / (np.nansum(values) or 1):.1%} of it is imputed")
    return replace(read, imputed=imputed.reshape(size, size))


def _without_roles(ends: list[pd.Series], table: Table) -> list[pd.Series]:
    """Origins and destinations, less the roles or codes that keep them from corresponding."""
    given = [list(end.cat.categories) for end in ends]
    edges = corresponding(*given)
    said = [list(roles([edge.added])) for edge in edges]
    before, after = _shared(*given), _shared(*(edge.places.values() for edge in edges))
    if not any(said) and after <= max(1, 2 * before):
        if not before:
            note(table, "no origin is also a destination. Check that both are spelled alike")
        return ends
    if "destination" in said[0] or "origin" in said[1]:
        remedy = f"Swap the two columns, as in {table.advice('columns', 'HEAD', 'origin')}"
        raise InputError(table, "its labels say that its origins are destinations", remedy)
    note_respelled(edges[0].places | edges[1].places, table)
    return [end.map(edge.places).astype("category") for end, edge in zip(ends, edges, strict=True)]


def _shared(first: Iterable[str], second: Iterable[str]) -> int:
    """How many places two lists of labels have in common."""
    return len(set(map(location_key, first)) & set(map(location_key, second)))


def _marks(column: pd.Series) -> NDArray[np.float64] | None:
    """True, false and shares as numbers. None if the column holds anything else."""
    texts = cells.labels(column)
    words = texts.cat.categories.str.lower().to_series().replace({"true": "1", "false": "0"})
    shares = pd.to_numeric(words, errors="coerce").to_numpy(float)
    return shares[texts.cat.codes] if ((shares >= 0) & (shares <= 1)).all() else None


def _used(labels: pd.Series) -> pd.Series:
    """Without unused categories, which pandas would find by sorting every row."""
    codes = labels.cat.codes.astype(np.intp) + 1
    counts = np.bincount(codes, minlength=len(labels.cat.categories) + 1)
    return labels if counts[1:].all() else labels.cat.remove_unused_categories()


def _from_frame(frame: pd.DataFrame, table: Table) -> _Flows:
    """A frame as `pivot` gives it, in which a pair or a whole row that was left out is zero."""
    _refuse_many(max(frame.shape), label := str(table))
    said = said_by_axes(frame.index.name, frame.columns.names[-1])
    values = frame.to_numpy(float, na_value=np.nan)
    down, top = ([label_text(x) for x in axis.get_level_values(-1)] for axis in frame.axes)
    for i, n in np.argwhere(np.isinf(values))[:1]:
        raise InputError(label, f"the flow of {down[i]} and {top[n]} is infinite", "Correct it")
    if blanks := int(np.isnan(values).sum()):
        note(label, f"read {blanks:,} missing pairs as 0")
    wide = pd.DataFrame(np.nan_to_num(values), down, top)
    block = square.Block(wide, [], *is_turned(table, said))
    return replace(_from_wide(block, label, 0), one_sided=())


def _from_wide(block: square.Block, label: str, header: int) -> _Flows:
    wide, rows, turned = block.values, block.rows, block.turned
    _refuse_many(len(wide), label)
    spelling = one_spelling([*wide.index, *wide.columns], label, wide.index, wide.columns)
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

    def place(i: int, n: int) -> str:
        row, column = (names[n], names[i]) if turned else (names[i], names[n])
        return f"row {row_of.get(row, row)}, column {column}"

    layout, values = f"a square table whose {block.direction}", values.T if turned else values
    return _Flows(values, list(names), label, layout, row_of, place, tuple(one_sided))


def _refuse_many(count: int, label: str, margins: int = _MOST_MARGINS) -> None:
    if count > MAX_LOCATIONS + margins:
        problem = f"{count:,} locations are more than the limit of {MAX_LOCATIONS:,}"
        raise InputError(label, problem, "Aggregate them")
