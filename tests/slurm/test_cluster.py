import os
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

pytestmark = pytest.mark.slurm

# The test cluster has no accounts and no accounting database, and answers at once.
FLAGS = ["--slurm-no-account", "--slurm-status-command", "squeue"]
FLAGS += ["--slurm-init-seconds-before-status-checks", 2, "--seconds-between-status-checks", 2]
FLAGS += ["--default-resources", "slurm_partition=test"]


def test_the_demo_through_slurm_gives_the_numbers_of_a_local_run(workdir):
    targets = os.environ.get("SPATIALEQ_SLURM_TARGETS", "counties").split()
    local = workdir("local")
    jobs = local.run(*targets)
    with TemporaryDirectory() as state:  # A short path: it holds a socket.
        script = Path(__file__).with_name("with_cluster.sh")
        queued = workdir(
            "queued", command=["bash", script, state, sys.executable, "-m", "spatialeq"]
        )
        assert queued.run(*targets, "--profile", "slurm", "--", *FLAGS) == jobs
        completed = Path(state, "completed.txt").read_text().count("JobState=COMPLETED")
    assert 4 < completed < len(jobs) / 2
    assert queued.differences(local) == []
