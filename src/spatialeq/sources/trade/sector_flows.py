"""Trade, migration and technology by region and sector in 2000, from two research data sets.

They are those of Rodríguez-Clare, Ulate and Vásquez (RUV) and of Caliendo, Dvorkin and Parro (CDP).
States come back as postal codes, and countries as the files name them.
"""

import io
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import FETCH_AGAIN, single
from spatialeq.sources.opening.grids import cell_text, grid
from spatialeq.sources.opening.numbers import parse_numbers
from spatialeq.sources.reading import Reading, compare_totals
from spatialeq.sources.states import STATES, state_fips
from spatialeq.sources.user.cells import body_rows
from spatialeq.sources.user.heads import column_name
from spatialeq.sources.user.tables import find_header, read_user_table, refuse_repeats

_RUN_TOGETHER = {name.replace(" ", ""): name for name in STATES["name"]}


def state_code(name: str) -> str | None:
    """The FIPS code of a state as these files spell it, like NewYork or Virginia and DC."""
    return state_fips(_RUN_TOGETHER.get(name, name).removesuffix(" and DC"))


def require(path: Path, values: pd.Series, valid: pd.Series, problem: str) -> None:
    """Refuse the first value that is not valid."""
    if not valid.all():
        row = valid.idxmin()
        place = f"row {row}, column {values.name}" if values.index.name == "row" else ""
        raise InputError(path, f"{str(values[row])!r} {problem}", FETCH_AGAIN, place)


def read_wide(path: Path, keys: Sequence[str]) -> pd.DataFrame:
    """A table whose first columns are `keys`, as text, and whose others hold numbers ≥ 0."""
    sheet, header = find_header([grid(path)], keys)
    names, body = sheet.rows[header], body_rows(sheet, header)
    if list(map(column_name, names[: len(keys)])) != list(keys):
        raise InputError(path, f"the first columns are not {', '.join(keys)}", FETCH_AGAIN)
    rows, columns = list(body), [cell_text(name) for name in names[len(keys) :]]
    if (again := pd.Index(columns).duplicated()).any():
        problem = f"the column {columns[again.argmax()]!r} stands twice"
        raise InputError(path, problem, FETCH_AGAIN, f"row {header + 1}")

    def place(i: int) -> str:
        return f"row {rows[i // len(columns)]}, column {columns[i % len(columns)]}"

    values = parse_numbers([x for row in body.values() for x in row[len(keys) :]], sheet, place)
    if (bad := np.flatnonzero(~(values >= 0))).size:
        raise InputError(path, "the value is missing or negative", FETCH_AGAIN, place(bad[0]))
    labels = [[cell_text(cell) for cell in row[: len(keys)]] for row in body.values()]
    index = pd.DataFrame(labels, rows, list(keys))
    refuse_repeats(index, keys, str(path))
    return pd.DataFrame(values.reshape(len(rows), -1), pd.MultiIndex.from_frame(index), columns)


def read_ruv_trade(path: Path, key: Path) -> Reading:
    """`code, sector, origin, destination, value`, in millions of dollars. Rows are importers."""
    wide = read_wide(path, ["importer", "sector"])
    table = wide.rename_axis(columns="origin").stack().rename("value").reset_index()
    table["code"] = pd.to_numeric(table["sector"], errors="coerce") % 100
    listed = read_user_table(key, text=["name"], numbers=["final_sector"], ignore_others=True)
    names = listed.groupby("final_sector")["name"].agg(
        lambda names: names.iloc[0] if names.nunique() == 1 else "Services"
    )
    require(path, table["sector"], table["code"].isin(names.index), f"is not a sector of {key}")
    table["sector"] = table["code"].map(names)
    table["code"] = table["code"].astype(int)
    table["origin"], table["destination"] = _regions(table["origin"]), _regions(table["importer"])
    _require_square(path, table)
    return Reading(table[["code", "sector", "origin", "destination", "value"]], len(wide))


def read_ruv_migration(path: Path) -> Reading:
    """`origin, origin_code, destination, destination_code, share`: annual rates above zero.

    The codes are those of the sectors; 0 is non-employment.
    """
    wide = read_wide(path, ["year", "state_ori", "sector_ori"]).droplevel("year")
    cells = pd.Series([f"{state}_{code.zfill(2)}" for state, code in wide.index])
    if sorted(cells) != sorted(wide.columns):
        raise InputError(path, "its rows and columns are not the same cells", FETCH_AGAIN)
    states, codes = _regions(cells.str[:-3]).to_numpy(), cells.str[-2:].astype(int).to_numpy()
    rates = wide[cells].to_numpy()
    i, g = np.nonzero(rates)
    ends = {"origin": states[i], "origin_code": codes[i]}
    ends |= {"destination": states[g], "destination_code": codes[g]}
    sums = pd.Series(rates.sum(axis=1))
    totals = compare_totals(sums, sums * 0 + 1, "rows of shares", 1e-6)
    return Reading(pd.DataFrame({**ends, "share": rates[i, g]}), len(wide), totals=totals)


def read_cdp_trade(path: Path, gross_output: Path) -> Reading:
    """`sector, origin, destination, value`, in millions of dollars."""
    table = read_parquet(path, ["sector", "source", "destination"])
    table = table.rename(columns={"source": "origin"})
    key = ["sector", "region"]
    output = read_parquet(gross_output, key).set_index(key)["value"]
    sales = table.groupby(["sector", "origin"])["value"].sum().rename_axis(key)
    for end in "origin", "destination":
        table[end] = _regions(table[end])
    _require_square(path, table)
    return Reading(table, len(table), totals=compare_totals(sales, output, "gross outputs"))


def read_cdp_technology(
    value_added: Path, inputs: Path, structures: Path, dispersion: Path
) -> Reading:
    """`quantity, region, sector, supplier, value`; a label that does not apply is empty.

    The quantities are `value_added` (share of output), `input` (a supplier's share of a sector's
    inputs, by country), `structures` (share of value added) and `dispersion` (1/θ).
    """
    roles = {"country": "region", "dest_sector": "sector", "source_sector": "supplier"}
    parts = {
        "value_added": read_parquet(value_added, ["region", "sector"]),
        "input": read_parquet(inputs, list(roles)).rename(columns=roles),
        "structures": read_parquet(structures, ["region"]),
        "dispersion": read_parquet(dispersion, ["sector"]),
    }
    table = pd.concat(parts, names=["quantity"]).reset_index("quantity").reset_index(drop=True)
    table = table[["quantity", "region", "sector", "supplier", "value"]].fillna("")
    sums = parts["input"].groupby(["region", "sector"])["value"].sum()
    totals = compare_totals(sums, sums * 0 + 1, "sets of input shares", 1e-5)
    return Reading(table.assign(region=_regions(table["region"])), len(table), totals=totals)


def read_parquet(path: Path, keys: list[str]) -> pd.DataFrame:
    """The columns `keys` and `value` of a Parquet file, checked."""
    data = single(path).data
    try:
        stored = pq.read_table(io.BytesIO(data))
        stored.validate(full=True)
        table: pd.DataFrame = stored.to_pandas()
    except (pa.ArrowException, OSError, ValueError, LookupError, TypeError):
        raise InputError(path, "it is not a whole Parquet file", FETCH_AGAIN) from None
    if lacking := [name for name in (*keys, "value") if name not in table]:
        raise InputError(path, f"there is no column {lacking[0]!r}", FETCH_AGAIN)
    table = table[[*keys, "value"]].set_axis(pd.RangeIndex(1, len(table) + 1, name="row"))
    value = pd.to_numeric(table["value"], errors="coerce")
    require(path, table["value"], value >= 0, "is not a number of 0 or more")
    refuse_repeats(table, keys, str(path))
    return table.assign(value=value).reset_index(drop=True)


def _regions(names: pd.Series) -> pd.Series:
    return names.map({n: STATES["postal"].get(state_code(n), n) for n in names.unique()})


def _require_square(path: Path, table: pd.DataFrame) -> None:
    regions = set(table["origin"]) | set(table["destination"])
    expected = table["sector"].nunique() * len(regions) ** 2
    if len(table) != expected:
        problem = f"it has {len(table):,} of the {expected:,} pairs of regions by sector"
        raise InputError(path, problem, FETCH_AGAIN)
