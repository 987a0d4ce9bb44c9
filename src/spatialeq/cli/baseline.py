"""Build one real economy, as a folder of plain files that `solve --baseline` takes.

Only the rules and downloads that it needs are run. Without `--data public` it is synthetic.
"""

import argparse
import shutil
from pathlib import Path

from spatialeq import DECLARED
from spatialeq.cli.options import add_workflow_options, workflow_overrides
from spatialeq.cli.run import build
from spatialeq.errors import ConfigError, SpatialeqError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    names = dict.fromkeys(
        name for paper in DECLARED.values() for name in paper.get("baselines", ())
    )
    parser.add_argument("name", choices=list(names))
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where the files go")
    parser.add_argument("--year", type=int, help="of the data (default: the replication's own)")
    parser.add_argument(
        "--until", type=int, metavar="YEAR", help="for us-states: write the history from --year on"
    )
    add_workflow_options(parser, papers=False)


def execute(arguments: argparse.Namespace) -> int:
    from spatialeq.toolkit.baseline import RECORD, built_baseline
    from spatialeq.toolkit.folder import replacing

    name = arguments.name
    arguments.papers = [
        paper for paper, each in DECLARED.items() if name in each.get("baselines", ())
    ]
    years = str(arguments.year or "default")
    if arguments.until:
        if name != "us-states" or not arguments.year:
            raise ConfigError("--until goes with us-states and a --year.")
        arguments.papers, years = ["capital"], f"{years}-{arguments.until}"
    overrides = workflow_overrides(arguments)
    built = Path("data", overrides["data"], "baselines", name, years)
    with replacing(arguments.out, [], [RECORD], command="baseline") as staged:
        if build(overrides, arguments.dir, [(built / RECORD).as_posix()], must_finish=True):
            raise SpatialeqError(f"The baseline {name} could not be built.")
        baseline = built_baseline(arguments.dir / built / RECORD)
        for file in {arguments.dir / built / RECORD, *baseline.files.values()}:
            shutil.copyfile(file, staged / file.name)
    record = baseline.record
    kind = "synthetic demo data" if record["synthetic"] else "real data"
    files = ", ".join(sorted(set(record["files"].values())))
    print(
        *record["notes"],
        f"{name} in {record['year']}, from {kind}, is in {arguments.out}: {files}.",
        sep="\n",
    )
    return 0
