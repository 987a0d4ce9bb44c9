"""Write the replication package that a journal asks for, as a zip.

It holds the code, the settings, the pinned versions, the results and a README, and no raw file.
Whatever is stale is rebuilt first.
"""

import argparse
from pathlib import Path

from spatialeq.cli.options import add_workflow_options, workflow_overrides
from spatialeq.cli.run import build
from spatialeq.errors import SpatialeqError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_workflow_options(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="FILE.zip")


def execute(arguments: argparse.Namespace) -> int:
    from spatialeq.deposit.package import refuse_foreign, write_deposit

    refuse_foreign(arguments.out)
    overrides = workflow_overrides(arguments)
    if build(overrides, arguments.dir):
        raise SpatialeqError("The run did not finish, so no deposit was written.")
    write_deposit(arguments.dir, overrides, arguments.out)
    print(f"The deposit is {arguments.out}. Unpacked, `make reproduce` rebuilds and checks it.")
    return 0
