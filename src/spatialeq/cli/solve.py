"""Solve one model on your own files. `spatialeq solve MODEL --help` lists them."""

import argparse
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path

from spatialeq import PAPERS
from spatialeq.cli.inputs import add_reading_options, wrap_inputs
from spatialeq.cli.options import add_set_option, parse_assignments
from spatialeq.project import PACKAGE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model", choices=[p for p in PAPERS if (PACKAGE / p / "command.py").exists()]
    )
    parser.add_argument("options", nargs=argparse.REMAINDER, help="the model's files and options")


def execute(arguments: argparse.Namespace) -> int:
    from spatialeq.report.aside import aside
    from spatialeq.report.sheet import Sheet
    from spatialeq.sources.user.source import Table
    from spatialeq.toolkit.baseline import load_baseline
    from spatialeq.toolkit.folder import replacing
    from spatialeq.toolkit.result import FILES
    from spatialeq.toolkit.scenario import read_scenario

    command = import_module(f"spatialeq.{arguments.model}.command")
    parser = argparse.ArgumentParser(
        prog=f"spatialeq solve {arguments.model}",
        description=command.__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    command.add_arguments(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where results go")
    add = parser.add_argument
    add(
        "--baseline",
        metavar="DIR",
        help="a folder from `spatialeq baseline`; a flag overrides one of its files",
    )
    add(
        "--scenario",
        type=Path,
        metavar="FILE",
        help="variable,location,origin,destination,value,start,end",
    )
    add(
        "--places", type=Path, metavar="FILE", help="location, and any of name, lat, lon and groups"
    )
    add(
        "--map",
        type=Path,
        metavar="FILE",
        help="the locations' outlines, as GeoJSON or a shapefile",
    )
    add_set_option(parser, "a parameter of the model")
    add_reading_options(parser)
    options = parser.parse_args(arguments.options)
    overrides, out = parse_assignments(options.set), options.out
    baseline = load_baseline(options.baseline)
    for name, file in baseline.files.items():
        if getattr(options, name, file) is None:
            setattr(options, name, file)
    inputs = wrap_inputs(options)
    files = {name: file for name, file in vars(options).items() if isinstance(file, Table)}
    options.baseline = baseline.with_files(**{k: v for k, v in files.items() if k != "scenario"})
    always, sometimes = getattr(command, "RESULTS", ()), getattr(command, "OPTIONAL_RESULTS", ())
    with replacing(out, inputs, always, [*sometimes, *FILES]) as staged:
        options.out, options.checkpoints = staged, out / ".checkpoints"
        options.scenario = options.scenario and read_scenario(options.scenario)
        with ticking(f"Solving {arguments.model}"), aside() as start:
            sheet = Sheet(staged, bool(baseline.record.get("synthetic")), start=start)
            if result := command.run(options, overrides, sheet):
                result.write(staged, sheet.exhibits)
    if result:
        print(result.summary())
    print(f"The results are in {out}{': open report.html' * bool(result)}.")
    return 0


@contextmanager
def ticking(what: str) -> Iterator[None]:
    """After two seconds, show that work goes on: a clock on a terminal, else a line at times."""
    done, started = threading.Event(), time.monotonic()
    live = sys.stderr.isatty()

    def tick() -> None:
        wait = 2
        while not done.wait(wait):
            print(
                f"{what}: {time.monotonic() - started:.0f} s",
                end="\r" if live else "\n",
                file=sys.stderr,
            )
            wait = 1 if live else 20

    (clock := threading.Thread(target=tick, daemon=True)).start()
    try:
        yield
    finally:
        done.set()
        clock.join()
        print("\033[K" * live, end="", file=sys.stderr)
