"""Say what a run would rebuild, and why. Give it the options that you would give `run`."""

import argparse

from spatialeq.cli.options import add_workflow_options, workflow_overrides


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_workflow_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    from spatialeq.workflow.staleness import describe
    from spatialeq.workflow.status import folder_status

    overrides = workflow_overrides(arguments)
    status = folder_status(overrides, arguments.dir)
    print(describe(status.stale))
    if status.unread:
        heading = f"No rule reads these files in data/{overrides['data']}/raw:"
        print(heading, *status.unread, sep="\n  ")
    return 0
