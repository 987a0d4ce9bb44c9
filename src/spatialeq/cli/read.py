"""Print an IRS, ACS or BEA file, or any table of flows, as tidy CSV.

An agency's file is recognised by its content, and may also be an archive or a folder. What was
read, and the quality note, go to standard error.
"""

import argparse
import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING

from spatialeq.cli.inputs import add_reading_options, as_tables
from spatialeq.errors import InputError, SpatialeqError

if TYPE_CHECKING:
    from spatialeq.sources.user.source import Table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="FILE")
    add(
        "--level", choices=["county", "state"], help="for IRS workbooks with both (default: county)"
    )
    add("--view", choices=["inflow", "outflow"], help="for a renamed fixed-width IRS file")
    add_reading_options(parser, one_file=True)


def execute(arguments: argparse.Namespace) -> int:
    from spatialeq.sources.recognise import is_published

    table = as_tables({"flows": arguments.file}, arguments)["flows"]
    if not table.options and is_published(arguments.file, arguments.view):
        return _print_published(arguments)
    return _print_flows(table)


def _print_flows(table: "Table") -> int:
    from spatialeq.report.tables import csv_text
    from spatialeq.sources.user.flows import read_flows
    from spatialeq.toolkit.completion import long_flows

    try:
        with redirect_stdout(sys.stderr):
            flows = long_flows(read_flows(table, whole=False))
    except InputError as error:
        if not error.problem.startswith(("no table of flows", "the matrix has no labels")):
            raise
        problem = (
            "unknown layout: no table of flows was found, and no IRS, ACS or BEA file, which is "
            "recognised only without --sheet, --column, --select and --encoding"
        )
        raise InputError(error.file, problem, error.remedy) from None
    sys.stdout.buffer.write(csv_text(flows.query("value > 0"), digits=15).encode())
    sys.stdout.flush()
    return 0


def _print_published(arguments: argparse.Namespace) -> int:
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
