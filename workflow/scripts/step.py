"""The script of every rule. It hands Snakemake's job to the fork server, or else runs it."""

import sys
from pathlib import Path

job = globals()["snakemake"]
sys.path.append(str(Path(__file__).parents[2] / "src"))  # A conda environment lacks the package.

if __name__ == "__main__":
    from spatialeq.workflow.fork_server import hand_over

    hand_over(job)

    from spatialeq.workflow.runner import run_job

    run_job(job)
