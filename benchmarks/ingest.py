"""Ingest IRS county years, against pandas with calamine on the same archives."""

import argparse
import io
import lzma
import tarfile
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from harness import (
    OURS,
    Limit,
    Measure,
    publish,
    race,
    stopwatch,
    timed,
)

from spatialeq.sources import names
from spatialeq.sources.irs.reader import read_irs

METHOD = (
    "Both sides unpack a year of each layout (1991, 1994, 1999, 2006, 2012 and 2014) and parse all "
    "of its files, on one core. The baseline "
    "uses `read_excel` with calamine, `read_fwf` or `read_csv`, then `to_numeric`; it does not "
    "join the two views or check totals, which spatialeq's time includes. Their stayers must "
    "agree."
)
YEARS = 1991, 1994, 1999, 2006, 2012, 2014
TEXT_COLUMNS = [(0, 36), (36, 46), (53, 63)]


def frames(path: Path) -> Iterator[pd.DataFrame]:
    """Each table of a file: four codes, then returns and persons."""
    data = io.BytesIO(lzma.decompress(path.read_bytes()))
    if path.name.endswith(".csv.xz"):
        yield pd.read_csv(data, encoding="latin-1").iloc[:, [0, 1, 2, 3, 6, 7]]
        return
    with tarfile.open(fileobj=data) as archive:
        for entry in archive:
            name, stream = entry.name.lower(), archive.extractfile(entry)
            if name.endswith(".xls"):
                sheets = pd.read_excel(stream, sheet_name=None, header=None, engine="calamine")
                wide = (sheet for sheet in sheets.values() if sheet.shape[1] >= 9)
                yield from (sheet.iloc[:, [0, 1, 2, 3, 6, 7]] for sheet in wide)
            elif name.endswith(("i.txt", "o.txt")):
                lines = pd.read_fwf(stream, colspecs=TEXT_COLUMNS, header=None, encoding="latin-1")
                codes = lines[0].str.extract(r"^(\d\d) (\d{3})")
                own = codes.where(lines[0].str.contains("Non-Migrants"))
                yield pd.concat([own, codes, lines[[1, 2]]], axis=1)


def baseline_stayers(paths: list[Path]) -> float:
    rows = pd.concat(frame.set_axis(range(6), axis=1) for path in paths for frame in frames(path))
    rows = rows.apply(pd.to_numeric, errors="coerce")
    stays = (rows[0].eq(rows[2]) & rows[1].eq(rows[3])) | (rows[2].eq(63) & rows[3].eq(50))
    return float(rows[stays & (rows[0] < 57) & (rows[4] > 0)].drop_duplicates([0, 1])[4].sum())


def our_stayers(paths: list[Path]) -> float:
    table = read_irs(*paths).table
    return float(table["returns"][table["kind"] == "stayers"].sum())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mirror", type=Path, required=True)
    mirror = parser.parse_args().mirror
    years = [[mirror / file for file in names.irs_county_files(year)] for year in YEARS]
    stayers = {}
    sides = {
        name: stopwatch(
            lambda name=name, count=count: stayers.update({name: list(map(count, years))})
        )
        for name, count in {OURS: our_stayers, "pandas with calamine": baseline_stayers}.items()
    }
    unpacking = timed(lambda: [lzma.decompress(p.read_bytes()) for paths in years for p in paths])
    limit = Limit(unpacking[0], "decompression alone")
    found = race("IRS ingestion", sides, {"pandas with calamine": 3}, limit)
    gap = max(abs(ours / theirs - 1) for ours, theirs in zip(*stayers.values(), strict=True))
    check = Measure("Largest relative gap in a year's stayers", gap, "", at_most=1e-3)
    publish("ingest", "Reading the IRS county files", METHOD, [check], [found])


if __name__ == "__main__":
    main()
