"""Say what a run would rebuild, and why. Give it the options that you would give `run`."""

import argparse

from spatialeq.cli.options import add_workflow_options, workflow_overrides


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_workflow_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    from spatialeq.workflow.staleness import describe, stale_jobs

    print(describe(stale_jobs(workflow_overrides(arguments), arguments.dir.resolve())))
    return 0
