"""The US file of World KLEMS (Jorgenson, Ho and Samuels): capital income by industry."""

from pathlib import Path

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import FETCH_AGAIN, single
from spatialeq.sources.opening.grids import grids
from spatialeq.sources.opening.numbers import parse_numbers
from spatialeq.sources.reading import Reading, compare_totals, refuse_rows
from spatialeq.sources.user.tables import body_rows, column_name, find_header, refuse_repeats

_ACCOUNTS = ["gross_output", "capital", "labor", "intermediate"]
_COLUMNS = ["year", "industry", *_ACCOUNTS, *_ACCOUNTS]


def read_klems(path: Path) -> Reading:
    """`year, industry, nominal, real`: capital income in millions of current and constant dollars.

    The sheet repeats its four accounts, first under "Nominal" and then under "Constant".
    """
    sheet, header = find_header(grids(single(path)), _COLUMNS)
    bands = [column_name(cell) for cell in sheet.rows[header - 1] if cell != ""] if header else []
    if list(map(column_name, sheet.rows[header])) != _COLUMNS or bands != ["nominal", "constant"]:
        problem = "the columns are not the nominal, then the constant, accounts of KLEMS"
        raise InputError(sheet.label, problem, FETCH_AGAIN, f"row {header + 1}")
    body = body_rows(sheet, header)
    rows, width = list(body), len(_COLUMNS)
    cells = [cell for row in body.values() for cell in row]
    values = parse_numbers(cells, sheet, lambda i: f"row {rows[i // width]}").reshape(-1, width)
    table = pd.DataFrame(values[:, [0, 1, 3, 7]], rows, ["year", "industry", "nominal", "real"])
    problem = "a year, industry or capital income is missing or not positive"
    refuse_rows(sheet.label, ~(table > 0).all(axis=1), problem, FETCH_AGAIN)
    table = table.astype({"year": int, "industry": int})
    refuse_repeats(table, ["year", "industry"], sheet.label)
    if len(table) != table["year"].nunique() * table["industry"].nunique():
        raise InputError(sheet.label, "some industries lack some years", FETCH_AGAIN)
    costs, output = pd.Series(values[:, 3:6].sum(axis=1)), pd.Series(values[:, 2])
    totals = compare_totals(costs, output, "industry-year accounts")
    return Reading(table.reset_index(drop=True), rows_read=len(rows), totals=totals)
