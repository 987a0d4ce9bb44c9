"""The options that say how to read a command's files: which sheet, columns, rows and places."""

import argparse
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any

from spatialeq.errors import ConfigError

_OPTIONS = {
    "sheet": ("FILE=SHEET", "the sheet of a workbook or the layer of a map, as in trade=2017"),
    "column": ("FILE.NAME=HEAD", "your own head for a column, as in trade.value=usd"),
    "select": ("FILE.HEAD=VALUE", "read only these rows, as in migration.year=2015"),
    "rows": ("FILE=END", "what a square table's rows are: origins or destinations"),
    "encoding": ("FILE=NAME", "that of a text file or a map, as in migration=gbk"),
    "decimal": ("FILE=MARK", "the decimal mark, point or comma; the other groups thousands"),
    "blanks": ("FILE=zero", "take blank or suppressed flows between places as none"),
    "sum-over": ("FILE=HEAD", "add flows up over a column, as in trade=sector"),
    "drop": ("FILE=PLACE", "leave out a place and its flows, as in migration=Alaska"),
    "stayers": ("FILE=POPULATIONS", "take stayers from a table of location,population"),
}
_FLOWS = ("trade", "migration", "flows")
_BY_PLACE = ("initial", "regions", "wages", "places", "crosswalk")


def add_reading_options(parser: argparse.ArgumentParser, one_file: bool = False) -> None:
    """Add the options. A command that has just `one_file` calls it `flows`."""
    name = "flows" if one_file else "a file's option without its dashes"
    group = parser.add_argument_group("reading", f"FILE is {name}.")
    for name, (form, text) in _OPTIONS.items():
        group.add_argument(f"--{name}", action="append", default=[], metavar=form, help=text)
    if not one_file:
        common = "keep only the places that all files have"
        group.add_argument("--common-places", action="store_true", help=common)


def wrap_inputs(options: argparse.Namespace) -> list[Path]:
    """Turn each path among `options`, but `out`, into a `Table`. Returns those paths."""
    paths = {n: p for n, p in vars(options).items() if isinstance(p, Path) and n != "out"}
    vars(options).update(as_tables(paths, options))
    return list(paths.values())


def as_tables(paths: dict[str, Any], options: argparse.Namespace) -> dict[str, Any]:
    """Each file as a `Table`, which carries what the reading options say of it."""
    from spatialeq.sources.user.source import Table

    how: dict[str, dict[str, Any]] = {name: {} for name in paths}
    if getattr(options, "stayers", ()):
        how["stayers"] = {}
    for flag, (form, _) in _OPTIONS.items():
        field = "columns" if flag == "column" else flag.replace("-", "_")
        for word in getattr(options, flag.replace("-", "_"), ()):
            left, equals, value = word.partition("=")
            file, _, key = left.partition(".")
            if file not in how or not equals or bool(key) != ("." in form):
                files = " or ".join(how) or "a file's option, and none was given"
                raise ConfigError(f"--{flag} {word}: write {form}, where FILE is {files}.")
            if flag in ("sum-over", "drop"):
                how[file].setdefault(field, []).append(value)
            elif flag == "sheet":
                how[file][field] = value
            else:
                given = how[file].setdefault(field, {}) if key else how[file]
                if given.setdefault(key or field, value) != value:
                    raise ConfigError(f"--{flag} {left}: give it one value.")
    for given in (how[name] for name in paths if "stayers" in how[name]):
        given["stayers"] = Table(given["stayers"], option="stayers", **how["stayers"])
    for name in paths.keys() & {"migration", "flows"}:
        if not how[name].keys() & {"sheet", "columns", "select", "encoding"}:
            how[name]["agency"] = cache(partial(_published, paths[name]))
    tables = {name: Table(path, option=name, **how[name]) for name, path in paths.items()}
    return _with_common_places(tables) if getattr(options, "common_places", False) else tables


def _published(path: Path) -> Any:
    from spatialeq.sources.recognise import published_migration

    return published_migration(path)


def _with_common_places(tables: dict[str, Any]) -> dict[str, Any]:
    """The tables, each set to drop the places that another lacks."""
    from spatialeq.sources.user.choices import unshared_places
    from spatialeq.sources.user.flows import read_flows
    from spatialeq.sources.user.notes import unreported
    from spatialeq.sources.user.tables import heads_of, read_user_table

    places = {}
    with unreported():
        for name, table in tables.items():
            if name in _FLOWS and not heads_of(table) & {"year", "sector", "origin_sector"}:
                places[name] = list(read_flows(table, pad=False, whole=False).index)
            elif name in (*_FLOWS, *_BY_PLACE):
                ends = ["origin", "destination"] if name in _FLOWS else ["location"]
                columns = {end: head for end, head in table.columns.items() if end in ends}
                labels = replace(table, columns=columns, sum_over=(), stayers=None)
                places[name] = list(read_user_table(labels, ends).stack().unique())
    if len(places) < 2:
        raise ConfigError("--common-places needs two or more files that list places.")
    return tables | {
        name: replace(tables[name], drop=[*tables[name].drop, *unshared])
        for name, unshared in unshared_places(places).items()
    }
