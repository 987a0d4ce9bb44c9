"""Fill a mirror with the real files, for `run --mirror` on a machine without internet.

It keeps what the folder already has, so an interrupted fetch can simply be run again.
"""

import argparse
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path

from spatialeq import PAPERS, TARGETS
from spatialeq.errors import ConfigError, InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("papers", nargs="*", metavar="PAPER", help=f"any of {', '.join(PAPERS)} (default: all)")
    add("--to", type=Path, required=True, metavar="DIR", help="the mirror")
    add("--via", metavar="URL", help="ask URL/HOST/PATH for each https://HOST/PATH")
    add("--check", action="store_true", help="only verify what the mirror holds")
    add("--optional", action="store_true", help="also the files of `optional_downloads`")


def execute(arguments: argparse.Namespace) -> int:
    from spatialeq.retrieval import mirror
    from spatialeq.retrieval.registry import registry
    from spatialeq.retrieval.web import Client

    known = {*PAPERS, *(paper for entry in registry().values() for paper in entry.papers)}
    if unknown := [paper for paper in arguments.papers if paper not in known]:
        raise ConfigError(
            f"There is no paper {unknown[0]}. Choose from {', '.join(sorted(known))}."
        )
    if arguments.via and not arguments.via.startswith(("http://", "https://")):
        raise ConfigError(f"--via {arguments.via}: give an address that starts with http(s)://.")
    if not arguments.to.is_dir() and (arguments.check or arguments.to.exists()):
        raise InputError(arguments.to, "this is not a folder", "Give --to the mirror's folder")
    needs = ("required", "optional") if arguments.optional else ("required",)
    wanted = [
        entry
        for entry in registry().values()
        if entry.need in needs and (not arguments.papers or {*arguments.papers} & {*entry.papers})
    ]
    if arguments.check:
        outcomes = mirror.check(wanted, arguments.to)
    else:
        verify = _reader_check(arguments.to.resolve(), arguments.optional)
        outcomes = mirror.fill(wanted, arguments.to, client=Client(arguments.via), verify=verify)
    failed = any(outcome.lacking for outcome in outcomes)
    print(mirror.summary(outcomes, arguments.to), file=sys.stderr if failed else sys.stdout)
    return int(failed)


def _reader_check(folder: Path, optional: bool) -> Callable[[str], None]:
    """Tries a file with its reader. The rule files name it, and are loaded only on need."""

    @cache
    def check() -> Callable[[str], None]:
        from spatialeq.retrieval.shelves import find
        from spatialeq.workflow.ingest import reader_check
        from spatialeq.workflow.status import declared_tables

        settings = {"data": "public", "papers": list(TARGETS), "optional_downloads": optional}
        tables = declared_tables({**settings, "mirror": str(folder)})
        return reader_check(tables, lambda file: find(folder, file) or folder / file)

    return lambda file: check()(file)
