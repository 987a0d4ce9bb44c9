"""Recognise an IRS, ACS or BEA file by its content, and print it as tidy CSV.

FILE may also be an archive or a folder. The quality note goes to standard error.
"""

import argparse
import sys
from pathlib import Path

from spatialeq.errors import InputError, SpatialeqError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE")
    add(
        "--level", choices=["county", "state"], help="for IRS workbooks with both (default: county)"
    )
    add("--view", choices=["inflow", "outflow"], help="for a renamed fixed-width IRS file")


def execute(arguments: argparse.Namespace) -> int:
    from spatialeq.report.tables import csv_text
    from spatialeq.retrieval.contents import registered_part
    from spatialeq.sources.opening.files import Unpacked, members
    from spatialeq.sources.recognise import read_any

    whole = Unpacked(arguments.file, tuple(members(arguments.file)))
    part = registered_part(whole)
    try:
        reading = read_any(part, arguments.view, arguments.level)
    except SpatialeqError:
        raise
    except (LookupError, ValueError, TypeError) as error:
        problem = (
            f"unknown layout: it begins like an agency's file, but goes on otherwise ({error})"
        )
        raise InputError(arguments.file, problem, "Give it as its agency publishes it") from error
    if others := sorted({m.name for m in whole.files} - {m.name for m in part.files}):
        reading.remarks.append(f"Passed over, as the workflow does: {', '.join(others)}.")
    sys.stdout.buffer.write(csv_text(reading.table, digits=15).encode())
    sys.stdout.flush()
    counts = (
        f"{reading.rows_read:,} rows read, {reading.dropped:,} dropped, "
        f"{reading.suppressed:,} values suppressed."
    )
    print(counts, reading.totals, *reading.remarks, file=sys.stderr)
    return 0
