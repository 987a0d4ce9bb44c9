"""Recognise an IRS, ACS or BEA file by its content, and print it as tidy CSV.

FILE may also be an archive or a folder. The quality note goes to standard error.
"""

import argparse
import sys
from pathlib import Path


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE")
    add(
        "--level", choices=["county", "state"], help="for IRS workbooks with both (default: county)"
    )
    add("--view", choices=["inflow", "outflow"], help="for a renamed fixed-width IRS file")


def execute(arguments: argparse.Namespace) -> int:
    from spatialeq.report.tables import csv_text
    from spatialeq.sources.recognise import read_any

    reading = read_any(arguments.file, arguments.view, arguments.level)
    sys.stdout.buffer.write(csv_text(reading.table, digits=15).encode())
    sys.stdout.flush()
    counts = (
        f"{reading.rows_read:,} rows read, {reading.dropped:,} dropped, "
        f"{reading.suppressed:,} values suppressed."
    )
    print(counts, reading.totals, *reading.remarks, file=sys.stderr)
    return 0
