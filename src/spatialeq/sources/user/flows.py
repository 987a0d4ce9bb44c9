"""A user's table of flows between locations, long or square."""

from os import PathLike

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.grids import Grid
from spatialeq.sources.opening.numbers import parse_numbers
from spatialeq.sources.user.locations import restore_zeros
from spatialeq.sources.user.tables import (
    HEADER_WITHIN,
    body_rows,
    column_name,
    label_text,
    open_table,
    read_user_table,
    refuse_repeats,
)

MAX_LOCATIONS = 3_500
_PAIR = ["origin", "destination"]


def read_flows(path: str | PathLike[str]) -> pd.DataFrame:
    """A square table of flows, origins in rows, with sorted labels.

    The file has the columns `origin,destination,value`, where a pair that is left out is zero, or
    is a square table with origins down its side and destinations along its top.
    """
    sheets = open_table(path)
    heads = (set(map(column_name, row)) for sheet in sheets for row in sheet.rows[:HEADER_WITHIN])
    if any(len(head & {*_PAIR, "value"}) >= 2 for head in heads):
        flows = read_user_table(path, text=_PAIR, numbers=["value"])
    else:
        flows = _unstack(path, sheets)
    labels = restore_zeros([*flows["origin"], *flows["destination"]])
    flows["origin"], flows["destination"] = labels[: len(flows)], labels[len(flows) :]
    locations = sorted(set(labels))
    if len(locations) > MAX_LOCATIONS:
        problem = f"{len(locations):,} locations are more than the limit of {MAX_LOCATIONS:,}"
        raise InputError(path, problem, "Aggregate them")
    refuse_repeats(flows, _PAIR, str(path))
    if not (negative := flows[flows["value"] < 0]).empty:
        row, origin, destination, value = next(negative[[*_PAIR, "value"]].itertuples())
        problem = f"the flow from {origin} to {destination} is negative ({value:g})"
        raise InputError(path, problem, "Correct it, or use 0", f"row {row}")
    matrix = flows.pivot(index="origin", columns="destination", values="value")
    matrix = matrix.reindex(index=locations, columns=locations).fillna(0.0)
    mentions = pd.concat([flows["origin"], flows["destination"]]).drop_duplicates()
    matrix.attrs["rows"] = {label: int(row) for row, label in mentions.items()}
    return matrix


def _unstack(path: str | PathLike[str], sheets: list[Grid]) -> pd.DataFrame:
    """A square table in long form, indexed by the file's row numbers."""
    found = [(sheet, header) for sheet in sheets if (header := _square_header(sheet)) is not None]
    if len(found) != 1:
        problem = f"{len(found)} sheets hold a table" if found else "no table of flows was found"
        remedy = "Give one table: origin,destination,value, or a square one with labels"
        raise InputError(path, problem, remedy)
    sheet, header = found[0]
    body = body_rows(sheet, header)
    side = min(next(i for i, cell in enumerate(row) if label_text(cell)) for row in body.values())
    origins = pd.Series(restore_zeros(label_text(row[side]) for row in body.values()), list(body))
    width = len(next(iter(body.values())))
    destinations = restore_zeros(map(label_text, sheet.rows[header][side + 1 : width]))
    _check_labels(origins, destinations, sheet, header)
    index = pd.MultiIndex.from_product([list(body), destinations], names=["row", "destination"])

    def place(i: int) -> str:
        return "row {}, column {}".format(*index[i])

    cells = [cell for row in body.values() for cell in row[side + 1 :]]
    flows = pd.DataFrame({"value": parse_numbers(cells, sheet, place)}, index)
    if (blank := flows["value"].isna()).any():
        remedy = "Write 0 where there is no flow"
        raise InputError(sheet.label, "the value is missing", remedy, place(int(blank.argmax())))
    return flows.reset_index("destination").assign(origin=origins)


def _square_header(sheet: Grid) -> int | None:
    """The first row that is as wide as the table, its corner aside."""
    filled = [sum(1 for cell in row if label_text(cell)) for row in sheet.rows[:HEADER_WITHIN]]
    widest = max(filled, default=0)
    if widest < 3:
        return None
    return next(i for i, count in enumerate(filled) if count >= max(2, widest - 1))


def _check_labels(origins: pd.Series, destinations: list[str], sheet: Grid, header: int) -> None:
    refuse_repeats(origins.to_frame("origin"), ["origin"], sheet.label)
    remedy = (
        "Give a square table the same labels down its side and along its top, "
        "or give a long one the header origin,destination,value"
    )
    known = set(origins)
    for position, label in enumerate(destinations):
        if label not in known or label in destinations[:position]:
            problem = f"column {label!r} " + ("is repeated" if label in known else "has no row")
            raise InputError(sheet.label, problem, remedy, f"row {header + 1}")
    for row, label in origins[~origins.isin(destinations)].items():
        raise InputError(sheet.label, f"{label!r} has no column", remedy, f"row {row}")
