"""The options that say how to read a command's files: which sheet, which columns, which rows."""

import argparse
from pathlib import Path
from typing import Any

from spatialeq.errors import ConfigError

_OPTIONS = {
    "sheet": ("FILE=SHEET", "the sheet of a workbook, as in trade=2017"),
    "column": ("FILE.NAME=HEAD", "your own head for a column, as in trade.value=usd"),
    "select": ("FILE.HEAD=VALUE", "read only these rows, as in migration.year=2015"),
}


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading", "FILE is a file's option without its dashes.")
    for name, (form, text) in _OPTIONS.items():
        group.add_argument(f"--{name}", action="append", default=[], metavar=form, help=text)


def wrap_inputs(options: argparse.Namespace) -> list[Path]:
    """Turn each path among `options`, but `out`, into a `Table`. Returns those paths."""
    from spatialeq.sources.user.source import Table

    paths = {n: p for n, p in vars(options).items() if isinstance(p, Path) and n != "out"}
    how: dict[str, dict[str, Any]] = {name: {"columns": {}, "select": {}} for name in paths}
    for flag, (form, _) in _OPTIONS.items():
        for word in getattr(options, flag):
            left, equals, value = word.partition("=")
            file, _, key = left.partition(".")
            if file not in paths or not equals or bool(key) == (flag == "sheet"):
                files = " or ".join(paths) or "a file's option, and none was given"
                raise ConfigError(f"--{flag} {word}: write {form}, where FILE is {files}.")
            if flag == "sheet":
                how[file]["sheet"] = value
            elif how[file]["columns" if flag == "column" else flag].setdefault(key, value) != value:
                raise ConfigError(f"--{flag} {left}: give it one value.")
    for name, path in paths.items():
        setattr(options, name, Table(path, option=name, **how[name]))
    return list(paths.values())
