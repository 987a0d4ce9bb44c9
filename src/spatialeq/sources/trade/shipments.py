"""State-to-state shipments from the Commodity Flow Survey (CFS), in three publishers' layouts.

Each reader gives `year, origin, destination, value`: two-digit FIPS codes, the exporter as origin,
and millions of dollars. A value that was withheld is NaN.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import FETCH_AGAIN
from spatialeq.sources.reading import Reading, compare_totals
from spatialeq.sources.states import STATES
from spatialeq.sources.trade.sector_flows import read_wide, require, state_code
from spatialeq.sources.user.tables import read_user_table, refuse_repeats

_KEY = ["year", "origin", "destination"]
_YEAR = "[0-9]{4}"
_ALL = "001"  # The Census Bureau's code both for all modes and for all destinations.


def read_shipments(
    census: Path, by_sector: Path, interstate: Path, interstate_year: int
) -> Reading:
    """All surveys in one table. For a year in two files, the Census Bureau's own table wins.

    The column `withheld` estimates what a value lacks: see `withheld_parts`.
    """
    readings = [
        read_census_shipments(census),
        read_sector_shipments(by_sector),
        read_interstate_shipments(interstate, interstate_year),
    ]
    both = pd.concat([reading.table for reading in readings], keys=range(3), names=["file", "row"])
    file = pd.Series(both.index.get_level_values("file"), both.index)
    table = both[file == file.groupby(both["year"]).transform("min")]
    table = table.merge(withheld_parts(readings[0].table, readings[1].table), "left", _KEY)
    return Reading(
        table.fillna({"withheld": 0.0}).sort_values(_KEY, ignore_index=True),
        rows_read=sum(reading.rows_read for reading in readings),
        dropped=sum(reading.dropped for reading in readings) + len(both) - len(table),
        suppressed=int(table["value"].isna().sum()),
        totals=readings[0].totals,
        remarks=[remark for reading in readings for remark in reading.remarks],
    )


def withheld_parts(census: pd.DataFrame, summed: pd.DataFrame) -> pd.DataFrame:
    """What the sums over commodities lack, in the years that the Census's table does not cover.

    Those sums count each withheld cell as zero. A year in both tables shows what that costs each
    pair of states, and that part is taken to grow with the sum over all pairs. Adding it is
    steadier than dividing by a pair's share, which is tiny for many.
    """
    sums = summed.pivot(index=_KEY[1:], columns="year", values="value")
    parts = pd.DataFrame(index=sums.index)
    for both in sorted(set(sums) & set(census["year"]))[-1:]:
        whole = census[census["year"] == both].set_index(_KEY[1:])["value"].reindex(sums.index)
        lacking = (whole - sums[both].fillna(0)).clip(lower=0)
        for year in sums.columns.difference(census["year"]):
            parts[year] = lacking * sums[year].sum() / sums[both].sum()
    long = parts.melt(var_name="year", value_name="withheld", ignore_index=False).reset_index()
    return long.astype({"year": int, "withheld": float})


def read_census_shipments(path: Path) -> Reading:
    """Table 00A21, all modes. `S` marks a withheld cell, and `Z` one that rounds to zero."""
    columns = ["GEO.id2", "DDESTGEO.id", "DMODE.id", "YEAR.id", "VAL"]
    rows = read_user_table(path, text=columns, ignore_others=True)
    rows = rows[rows["GEO.id2"].str.isdecimal()]  # The second header row holds descriptions.
    kept = rows[rows["DMODE.id"].str.lstrip("0") == "1"]
    text = kept["VAL"].str.replace(",", "").replace({"Z": "0"})
    value = pd.to_numeric(text, errors="coerce").astype(float)
    require(path, kept["VAL"], (value >= 0) | (text == "S"), "is not a value, S or Z")
    require(path, kept["YEAR.id"], kept["YEAR.id"].str.fullmatch(_YEAR), "is not a year")
    is_total = kept["DDESTGEO.id"].str.zfill(3) == _ALL
    destinations = kept["DDESTGEO.id"][~is_total].str.zfill(3).str[:2]
    table = _tidy(path, kept["YEAR.id"].astype(int), kept["GEO.id2"], destinations, value)
    flows, totals = table[~is_total], table[is_total].set_index("origin")["value"]
    sums = flows.groupby("origin")["value"].sum()
    return Reading(
        _checked(path, flows, len(STATES)),
        rows_read=len(rows),
        dropped=len(rows) - len(flows),
        suppressed=int(flows["value"].isna().sum()),
        totals=compare_totals(sums, totals, "Census origin totals, which count withheld cells,"),
    )


def read_sector_shipments(path: Path) -> Reading:
    """The Stata file of Rodríguez-Clare, Ulate and Vásquez, summed over its sectors.

    Its rows are importers, it lacks DC, and it writes withheld cells as zero.
    """
    wide = read_wide(path, ["year", "importer", "sector"])
    flows = wide.groupby(["year", "importer"]).sum().rename_axis(columns="exporter").stack()
    flows = flows.rename("value").reset_index()
    require(path, flows["year"], flows["year"].str.fullmatch(_YEAR), "is not a year")
    exporters, value = (
        flows["exporter"].str.removeprefix("trade"),
        flows["value"].replace(0, np.nan),
    )
    table = _tidy(path, flows["year"].astype(int), exporters, flows["importer"], value)
    return Reading(
        _checked(path, table, len(STATES) - 1),
        rows_read=len(wide),
        suppressed=int(table["value"].isna().sum()),
        remarks=["The file by sector lacks DC, and its zeros are read as withheld."],
    )


def read_interstate_shipments(path: Path, year: int) -> Reading:
    """Sums of the public-use file, in dollars, with no year and no shipments within a state."""
    rows = read_user_table(path, text=["origin", "destination"], numbers=["trade_value_usd"])
    value = rows["trade_value_usd"]
    require(path, value, value >= 0, "is negative")
    table = _tidy(path, year, rows["origin"], rows["destination"], value / 1e6)
    remark = f"The file for {year} has no shipments within a state."
    return Reading(_checked(path, table, len(STATES)), rows_read=len(rows), remarks=[remark])


def _tidy(
    path: Path, year: pd.Series | int, origin: pd.Series, destination: pd.Series, value: pd.Series
) -> pd.DataFrame:
    """The columns of every reader, with FIPS codes for the states however the file spells them."""
    ends = {}
    for end, names in ("origin", origin), ("destination", destination):
        ends[end] = names.map({name: state_code(name) for name in names.unique()})
        require(path, names, ends[end].notna(), "is not a state")
    return pd.DataFrame({"year": year, **ends, "value": value})


def _checked(path: Path, table: pd.DataFrame, states: int) -> pd.DataFrame:
    refuse_repeats(table, _KEY, str(path))
    counts = table.groupby("year")[["origin", "destination"]].nunique()
    if counts.empty or counts.min(axis=None) < states:
        raise InputError(path, f"it has fewer than {states} states, so is cut short", FETCH_AGAIN)
    return table.reset_index(drop=True)
