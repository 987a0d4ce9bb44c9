"""Solve one model on your own files. `spatialeq solve MODEL --help` lists them."""

import argparse
from importlib import import_module
from pathlib import Path

from spatialeq import PAPERS
from spatialeq.cli.folder import replacing
from spatialeq.cli.inputs import add_reading_options, wrap_inputs
from spatialeq.cli.options import add_set_option, parse_assignments
from spatialeq.project import PACKAGE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "model", choices=[p for p in PAPERS if (PACKAGE / p / "command.py").exists()]
    )
    parser.add_argument("options", nargs=argparse.REMAINDER, help="the model's files and options")


def execute(arguments: argparse.Namespace) -> int:
    from spatialeq.report.sheet import Sheet

    command = import_module(f"spatialeq.{arguments.model}.command")
    parser = argparse.ArgumentParser(
        prog=f"spatialeq solve {arguments.model}",
        description=command.__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    command.add_arguments(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where results go")
    add_set_option(parser, "a parameter of the model")
    add_reading_options(parser)
    options = parser.parse_args(arguments.options)
    overrides, out = parse_assignments(options.set), options.out
    results = getattr(command, "RESULTS", ()), getattr(command, "OPTIONAL_RESULTS", ())
    with replacing(out, wrap_inputs(options), *results) as staged:
        options.out, options.checkpoints = staged, out / ".checkpoints"
        command.run(options, overrides, Sheet(staged))
    print(f"The results are in {out}.")
    return 0
