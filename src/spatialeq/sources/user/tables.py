"""Tables as people save them. Every way of saving gives one result; ambiguity is an error."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import single
from spatialeq.sources.opening.grids import Grid, cell_text, grids, is_stata, is_workbook
from spatialeq.sources.user import cells
from spatialeq.sources.user.cells import body_rows as body_rows
from spatialeq.sources.user.cells import label_text as label_text
from spatialeq.sources.user.choices import parts_to_sum, without_places
from spatialeq.sources.user.heads import HEADER_WITHIN as HEADER_WITHIN
from spatialeq.sources.user.heads import best_header, positions, resembles
from spatialeq.sources.user.heads import column_name as column_name
from spatialeq.sources.user.locations import one_spelling, told_apart
from spatialeq.sources.user.notes import listed, note, summary
from spatialeq.sources.user.source import (
    Page,
    Source,
    Table,
    as_table,
    only_sheet,
    open_pages,
    warn_of_code_page,
)

_REAL_KINDS = ["flow", "stayers"]
"""Of the rows that `spatialeq read` prints, those that are moves between places or within one."""
_ENDS = "origin", "destination"


@dataclass(frozen=True)
class Columns:
    """The selected rows of a table, by row number, before any is checked."""

    values: pd.DataFrame
    """The wanted columns. Text is categorical."""
    others: pd.DataFrame
    """The cells of the rest, under their own heads."""
    heads: dict[str, str]
    """The table's own head for each wanted column."""
    gaps: dict[str, pd.Series]
    """By numeric column, the cells that gave no number."""

    def taken(self) -> str:
        """The columns, with the table's own head where it is another."""
        return ", ".join(
            name if column_name(head) == name else f"{name} ({head})"
            for name, head in self.heads.items()
        )


def read_user_table(
    path: Source,
    text: Sequence[str] = (),
    numbers: Sequence[str] = (),
    optional: Sequence[str] = (),
    key: Sequence[str] = (),
    ignore_others: bool = False,
    may_be_blank: Collection[str] = (),
    has_default: Collection[str] = (),
    recurring: Iterable[Sequence[str]] = (),
) -> pd.DataFrame:
    """The named columns of a file, a DataFrame or a `Table`, indexed by row number.

    `optional` columns may be absent; they hold numbers unless they are also in `text`. Rows must
    differ in their `key` columns. A blank cell is an error outside the columns `may_be_blank`.
    Where a blank stands for a default (`has_default`), a failed value such as #DIV/0! does not.
    Names that recur in one set of `recurring` columns get one spelling there.
    Other columns are left out with a note, and listed in `attrs["ignored"]`.
    `ignore_others` is for agencies' tables: heads are exact, and blanks and other columns pass.
    """
    table = as_table(path)
    wanted = list(dict.fromkeys([*text, *numbers, *optional]))
    required = [name for name in wanted if name not in optional] or wanted[:1]
    pages = open_pages(table)
    if ignore_others:  # Their rows are ragged, so even a large file is read row by row.
        pages = [page.whole() for page in pages]
    elif len(text) == 1:
        pages = [_with_row_names(page, text[0], wanted, table) for page in pages]
    page, header = locate_header(table, pages, required, usual=not ignore_others)
    found = read_columns(table, page, header, wanted, text, lenient=ignore_others)
    if table.rows or table.stayers is not None:
        problem = "the direction of rows, and stayers, apply only to one table of flows"
        raise InputError(table, problem, "Leave that option out")
    for name in (name for name in has_default if name in found.gaps):
        text_of = cells.labels(found.gaps[name])
        if (failed := ~text_of.isin(["", "NA", "."])).any():
            problem = f"{text_of[failed].iloc[0]!r} is not a number"
            place = f"row {failed.idxmax()}, column {name}"
            raise InputError(page.label, problem, "Correct it, or leave the cell empty", place)
    values = found.values.astype({name: "str" for name in found.values if name in text})
    values = without_places(table, values)
    for name in () if ignore_others else values.columns.difference(list(may_be_blank), sort=False):
        refuse_blanks(values[name], page.label)
    for names in filter(None, ([name for name in each if name in values] for each in recurring)):
        rows = values[[name for name in values if name in (*text, *key)]]
        apart = told_apart(rows, names), values[key[0]] if list(key) == ["location"] else ()
        labels = pd.concat(values[name] for name in names).dropna()
        spelling = one_spelling(labels, page.label, *apart)
        values[names] = values[names].replace({a: b for a, b in spelling.items() if a != b})
    refuse_repeats(values, key, page.label, found.others.loc[values.index], table)
    if not ignore_others:
        note_others(found.others.columns, page.label)
        summary(page.label, f"{len(values):,} row{'s' * (len(values) != 1)} of {found.taken()}")
        values.attrs = {"ignored": list(found.others)} if len(found.others.columns) else {}
    return values


def locate_header(
    table: Table, pages: Sequence[Page], required: Sequence[str], usual: bool = True
) -> tuple[Page, int]:
    """The one page, and the position of its first row, that holds all the `required` names."""
    found = [best_header(page, required, table.columns, usual) for page in pages]
    only_sheet(table, [page for hits, page, _ in found if hits == len(required)])
    if not found:
        raise InputError(table, "the workbook has no sheets", "Add the table")
    hits, page, header = max(found, key=lambda best: best[0])
    if hits == len(required):
        return page, header
    remedy = f"Give the table a header with the columns {', '.join(required)}"
    if not hits:
        if usual:
            remedy += f", or name its own, as in {table.advice('columns', 'HEAD', required[0])}"
        raise InputError(page.label, "no header was found", remedy)
    own = replace(table, columns={n: head for n, head in table.columns.items() if n in required})
    present = positions(own, page, header, required, usual)
    absent = next(name for name in required if name not in present)
    problem = f"there is no column {absent!r} among {listed(map(cell_text, page.rows[header]), 12)}"
    if usual:
        remedy = f"Add it, or say which it is, as in {table.advice('columns', 'HEAD', absent)}"
    raise InputError(page.label, problem, remedy, f"row {header + 1}")


def read_columns(
    table: Table,
    page: Page,
    header: int,
    wanted: Sequence[str],
    text: Collection[str],
    lenient: bool = False,
    flows: bool = False,
) -> Columns:
    """The columns under a header that has been found. Its numbers may all be `flows`."""
    head = [cell_text(cell) for cell in page.rows[header]]
    at = positions(table, page, header, wanted, usual=not lenient)
    rest = {name: i for i, name in enumerate(head) if name and i not in at.values()}
    absent = [name for name in wanted if name not in at and name not in table.columns]
    for other, name in ((o, n) for o in rest for n in absent if not lenient and resembles(o, n)):
        remedy = (
            f"Rename it, or give {table.advice('columns', other, name)} to read it "
            f"or {table.advice('columns', '', name)} to leave it out"
        )
        problem = f"unknown column {other!r} looks like {name!r}"
        raise InputError(page.label, problem, remedy, f"row {header + 1}")

    numeric = {name: i for name, i in at.items() if name not in text}
    rows = cells.body(page, header, set(numeric.values()), lenient)
    rows = selected(table, _unmerged(rows, at, page.label) if flows else rows, head)
    inside = pd.Series(dtype=str)
    if {"origin", "destination"} <= set(at) and "kind" in rest and not lenient:
        kinds = cells.labels(rows[rest["kind"]])
        if (real := kinds.isin(_REAL_KINDS)).any():
            inside = _states_moved_within(rows[kinds == "total_same_state"], at)
            if not (real := real | rows.index.isin(inside.index)).all():
                dropped = f"{(~real).sum():,} rows of totals, remainders and foreign moves"
                if kinds.cat.categories.str.startswith("remainder").any():
                    dropped += ". The remainders hold the moves on routes too small to be listed"
                    dropped += ", which between US counties can be over half of all"
                note(page.label, f"dropped {dropped}")
            rows, _ = rows[real], rest.pop("kind")
    dated = {name: cells.years(rows[i]) for name, i in numeric.items() if name == "year"}
    if dated and re.fullmatch(
        r"\d{4}[-–/]\d+", span := label_text(next(iter(rows[at["year"]]), ""))
    ):
        note(page.label, f"read a span such as {span} as its first year")
    parsed = cells.numbers(page, {name: rows[i] for name, i in numeric.items()} | dated, flows)
    columns = dict(zip(numeric, parsed, strict=True))
    values = {n: columns[n] if n in numeric else cells.labels(rows[i]) for n, i in at.items()}
    chosen = set(map(column_name, table.select))
    others = {name: rows[i] for name, i in rest.items() if column_name(name) not in chosen}
    found = Columns(
        pd.DataFrame(values, rows.index, copy=False),
        pd.DataFrame(others, rows.index, copy=False),
        {name: head[i] for name, i in at.items()},
        {name: rows[numeric[name]][pd.isna(x)] for name, x in columns.items() if pd.isna(x).any()},
    )
    key = [name for name in at if name in text or name == "year"]
    if len(inside):
        note(page.label, "counted those who moved within a state among its stayers")
        found = _added_to_stayers(found, inside, key)
    return _summed(table, found, key) if table.sum_over else found


def _unmerged(rows: pd.DataFrame, at: Mapping[str, int], label: str) -> pd.DataFrame:
    """If an end of the flows is printed once for each block of rows, fill it and its left down."""
    end = min(_ENDS, key=lambda end: at[end])
    opening = cells.labels(rows[at[end]].iloc[:2]).eq("").tolist()
    if opening == [False, True] and cells.labels(rows[at[end]]).eq("").mean() >= 0.5:
        note(label, f"took each blank {end} for the one above it, as in merged cells")
        for i in {*range(at[end])} - {*at.values()} | {at[end]}:
            rows[i] = cells.filled_down(rows[i])
    return rows


def _states_moved_within(rows: pd.DataFrame, at: Mapping[str, int]) -> pd.Series:
    """By row of the IRS's totals of moves within a state: that state, unless it is a county's."""
    origin, destination = (cells.labels(rows[at[end]]).astype(str) for end in _ENDS)
    return origin.mask(origin == "97", destination)[origin.eq("97") | destination.eq("97")]


def _added_to_stayers(found: Columns, inside: pd.Series, key: list[str]) -> Columns:
    """The rows `inside` become part of their state's own row. Both views list them alike."""
    values = found.values.drop(inside.index)
    moved = found.values.loc[inside.index].assign(**dict.fromkeys(_ENDS, inside))
    by = [name for name in key if name in (*_ENDS, "year")]
    moved = moved.drop_duplicates(by).set_index(by)[values.columns.drop(key)]
    more = moved.reindex(pd.MultiIndex.from_frame(values[by])).fillna(0).set_axis(values.index)
    values[more.columns] += more
    return replace(found, values=values, others=found.others.drop(inside.index))


def _summed(table: Table, found: Columns, key: list[str]) -> Columns:
    """One row for each `key`: the sum over the columns that the user has named."""
    values, others = found.values, found.others
    amounts = values.columns.drop(key)
    if list(amounts) not in (["value"], ["population"]):
        problem = f"only flows and populations can be summed, and it has {listed(amounts)}"
        raise InputError(table, problem, "Add it up first")
    amount = values[amounts[0]]
    parts = parts_to_sum(table, others, values[amounts], values[key])
    whole = values[key].join(parts)
    refuse_repeats(whole, list(whole), str(table), others.drop(columns=list(parts)), table)
    for row in amount.index[amount < 0][:1]:
        raise InputError(table, "the value is negative", "Give gross flows", f"row {row}")
    if amount.isna().any():
        note(table, f"{amount.isna().sum():,} empty cells add nothing to the sums")
    sums = amount.groupby([values[name] for name in key], observed=True).transform("sum")
    first = ~values.duplicated(key)
    values = values.assign(**{amounts[0]: sums})
    return replace(found, values=values[first], others=others.loc[first, []])


def selected(table: Table, rows: pd.DataFrame, head: Sequence[str]) -> pd.DataFrame:
    """The rows that `table` selects."""
    where = {column_name(name): i for i, name in enumerate(head) if name}
    for name, value in table.select.items():
        if column_name(name) not in where:
            problem = f"there is no column {name!r} to select by, among {listed(head, 12)}"
            raise InputError(table, problem, "Check its spelling")
        column = rows[where[column_name(name)]]
        found = cells.labels(column)
        if column_name(name) == "year" and label_text(value) not in found.cat.categories:
            found = cells.labels(cells.years(column))
        known = list(found.cat.categories)
        kept = [x for x in known if x.casefold() == label_text(value).casefold()]
        if not kept:
            raise InputError(table, f"no row has {name} {value}", f"Select one of {listed(known)}")
        chosen = found.isin(kept)
        note(table, f"read the {chosen.sum():,} of {len(rows):,} rows with {name} {value}")
        rows = rows[chosen]
    return rows


def refuse_blanks(column: pd.Series, label: str) -> None:
    blank = column.isna() if column.dtype.kind == "f" else column.eq("")
    if blank.any():
        place = f"row {blank.idxmax()}, column {column.name}"
        raise InputError(label, "the value is missing", "Fill it in", place)


def note_others(heads: Collection[str], label: str) -> None:
    if len(heads):
        note(label, f"ignored the column{'s' * (len(heads) > 1)} {listed(heads)}")


def refuse_repeats(
    table: pd.DataFrame,
    key: Sequence[str],
    label: str,
    others: pd.DataFrame | None = None,
    source: Table | None = None,
) -> None:
    """Refuse rows alike in `key`. If one of the `others` tells them apart, say how to select."""
    if not key or not (repeated := table.duplicated(list(key))).any():
        return
    values = table[list(key)].iloc[second := int(repeated.argmax())]
    first = int(table[list(key)].eq(values).all(axis=1).argmax())
    problem = f"{', '.join(map(cell_text, values))} is repeated from row {table.index[first]}"
    remedy = f"Keep one row for each {' and '.join(key)}"
    if others is not None and source is not None:
        columns: Mapping[str, pd.Series] = {str(n): cells.labels(c) for n, c in others.items()}
        apart = [name for name, c in columns.items() if c.iloc[first] != c.iloc[second]]
        if name := min(apart, key=lambda name: columns[name].nunique(), default=""):
            problem += f", as the column {name!r} holds {listed(columns[name].unique(), 4)}"
            advice = source.advice("select", columns[name].iloc[first], name)
            summed = source.advice("sum_over", name)
            remedy = f"Select one, as in {advice}, or add them up with {summed}"
    raise InputError(label, problem, remedy, f"row {table.index[second]}")


def open_table(path: str | PathLike[str]) -> list[Grid]:
    """Every cell of an agency's table."""
    member = single(path)
    found = grids(member)
    if not (is_workbook(member) or is_stata(member)):
        warn_of_code_page(member)
    return found


def find_header(sheets: Sequence[Grid], required: Sequence[str]) -> tuple[Grid, int]:
    """`locate_header` for an agency's sheets, whose heads are exact."""
    pages = [Page(sheet.rows, sheet.label, sheet.name, sheet.delimiter) for sheet in sheets]
    table = Table(sheets[0].label if sheets else "The workbook")
    return locate_header(table, pages, list(dict.fromkeys(required)), usual=False)


def _with_row_names(page: Page, name: str, wanted: Sequence[str], table: Table) -> Page:
    """R and pandas leave a column of row names without a head. If they are words, it is `name`."""
    head, *rows = page.rows or [[]]
    if not head or cell_text(head[0]) or best_header(page, [name], table.columns)[0]:
        return page
    words = [row for row in rows if row and not label_text(row[0]).isdecimal()]
    if words and set(map(column_name, head)) & set(wanted):
        return replace(page, rows=[[name, *head[1:]], *rows])
    return page


def own_heads(table: Table, required: Sequence[str], wanted: Sequence[str] = ()) -> dict[str, str]:
    """For each of a table's heads, the name under which it is read, which may be its own."""
    page, header = locate_header(table, open_pages(table), required)
    names = list(dict.fromkeys([*required, *wanted, *table.columns]))
    ours = {i: name for name, i in positions(table, page, header, names, usual=True).items()}
    heads = enumerate(map(column_name, page.rows[header]))
    return {head: ours.get(i, head) for i, head in heads if head}


def heads_of(table: Table, required: Sequence[str] = ("origin", "destination")) -> set[str]:
    """The names of a table's columns, if it has a header with the `required` ones.

    A column that is summed over is not among them.
    """
    gone = {"", *map(column_name, table.sum_over)}
    if isinstance(table.source, str | Path) and str(table.source).endswith(".parquet"):
        from pyarrow import ArrowException, parquet

        with suppress(ArrowException, OSError):  # The schema spares the reading of its rows.
            heads = parquet.read_schema(table.source).names
            return {*map(column_name, heads), *table.columns} - gone
    for sheet in open_pages(table):
        hits, page, header = best_header(sheet, required, table.columns)
        if hits == len(required):
            return {*map(column_name, page.rows[header]), *table.columns} - gone
    return set()
