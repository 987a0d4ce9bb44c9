"""Write the replication package that a journal asks for, as a zip.

It holds the code, the settings, the pinned versions, the results and a README. Whatever is stale is
rebuilt first, and each result is verified against the record of its job.
"""

import argparse
from pathlib import Path

from spatialeq.cli.options import add_workflow_options, workflow_overrides
from spatialeq.cli.run import build
from spatialeq.cli.study import finish_study
from spatialeq.errors import SpatialeqError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_workflow_options(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="FILE.zip")
    parser.add_argument(
        "--with-data", action="store_true", help="also pack the raw files in the public domain"
    )


def execute(arguments: argparse.Namespace) -> int:
    from spatialeq.deposit.package import refuse_foreign, write_deposit
    from spatialeq.deposit.study import write_study_deposit
    from spatialeq.workflow.staleness import describe
    from spatialeq.workflow.status import folder_status

    refuse_foreign(arguments.out)
    overrides, study = workflow_overrides(arguments), None
    if overrides.get("study"):
        study, failed = finish_study(overrides, arguments.dir)
        if failed:
            raise SpatialeqError(f"No deposit was written, because a run failed: {failed[0]}")
    elif build(overrides, arguments.dir, must_finish=True):
        raise SpatialeqError("The run did not finish, so no deposit was written.")
    if stale := folder_status(overrides, arguments.dir).stale:  # The code has just been edited.
        raise SpatialeqError(f"No deposit was written, because {describe(stale)}")
    if study:
        write_study_deposit(arguments.dir, overrides, study, arguments.out, arguments.with_data)
    else:
        write_deposit(arguments.dir, overrides, arguments.out, arguments.with_data)
    print(f"The deposit is {arguments.out}. Unpacked, `make reproduce` rebuilds and checks it.")
    return 0
