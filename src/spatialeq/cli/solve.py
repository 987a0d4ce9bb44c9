"""Solve one model on your own files. `spatialeq solve MODEL --help` lists them."""

import argparse
from importlib import import_module
from pathlib import Path

from spatialeq import PAPERS
from spatialeq.cli.options import add_set_option, parse_assignments
from spatialeq.errors import InputError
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
    options = parser.parse_args(arguments.options)
    if options.out.exists() and not options.out.is_dir():
        raise InputError(options.out, "this is a file", "Give --out a folder")
    command.run(options, parse_assignments(options.set), Sheet(options.out))
    print(f"The results are in {options.out}.")
    return 0
