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
from spatialeq.storage import read_record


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
    from spatialeq.toolkit.baseline import RECORD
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
        record = read_record(arguments.dir / built / RECORD)
        shutil.copyfile(arguments.dir / built / RECORD, staged / RECORD)
        for file in record["files"].values():
            copies = (arguments.dir / built / part / file for part in record["parts"])
            shutil.copyfile(next(filter(Path.exists, copies)), staged / file)
    kind = "synthetic demo data" if record["synthetic"] else "real data"
    files = ", ".join(sorted(set(record["files"].values())))
    print(
        *record["notes"],
        f"{name} in {record['year']}, from {kind}, is in {arguments.out}: {files}.",
        sep="\n",
    )
    return 0
