"""`spatialeq solve` on the manual's examples, against the last release."""

import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from harness import OURS, RELEASE, ROOT, publish, race, release, timed

EXAMPLES = {
    "capital": "capital --trade capital/trade.csv --migration capital/migration.csv "
    "--shock capital/shock.csv --set tradable_share=0.5",
    "cities": "cities --set recruiting_cost=20 --years 30",
    "cities, with a panel": "cities --panel cities/synthetic_panel.csv --bootstrap 5",
    "growth": "growth --cells growth/cells.csv --changes growth/changes.csv --years 200",
    "housing": "housing --regions housing/regions.csv --flows housing/flows.csv "
    "--shock housing/shock.csv --permanent --set migration_elasticity=1.2",
}
METHOD = (
    "The manual's small examples, from the command line to the tables, figures and page, after "
    "one run that compiles what they need."
)


def solve(tree: Path, words: str) -> float:
    with TemporaryDirectory() as out:
        run = partial(
            subprocess.run,
            [sys.executable, "-m", "spatialeq", "solve", *words.split(), "--out", out],
            cwd=tree / "docs/examples",
            env=os.environ | {"PYTHONPATH": str(tree / "src"), "PYTHONDONTWRITEBYTECODE": ""},
            capture_output=True,
            check=True,
        )
        return timed(run)[0]


def main() -> None:
    races, old = [], f"Release {RELEASE}"
    with release() as tree:
        for name, words in EXAMPLES.items():
            sides = {OURS: partial(solve, ROOT, words), old: partial(solve, tree, words)}
            for side in sides.values():
                side()
            races.append(race(f"`solve`, the example of {name}", sides, {old: 2}))
    publish("solve", "`solve` on the manual's examples", METHOD, [], races)


if __name__ == "__main__":
    main()
