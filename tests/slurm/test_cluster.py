import os
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import pytest

from spatialeq.project import PROJECT

pytestmark = [pytest.mark.slurm, pytest.mark.xdist_group("cluster")]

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
        words = ["run", *targets, "--profile", "slurm", "--", *FLAGS[-2:]]
        assert " ".join(FLAGS[:3]) in queued.call(*words, succeeds=False)
        shutil.rmtree(state)
        assert queued.run(*targets, "--profile", "slurm", "--", *FLAGS) == jobs
        completed = Path(state, "completed.txt").read_text().count("JobState=COMPLETED")
    assert 4 < completed < len(jobs) / 2
    assert queued.differences(local) == []


def test_a_study_through_slurm_gives_the_numbers_of_a_local_one(workdir):
    words = ["study", PROJECT / "docs/examples/studies/small.yaml", "--out", "out"]
    (local := workdir("local")).call(*words)
    with TemporaryDirectory() as state:
        script = Path(__file__).with_name("with_cluster.sh")
        queued = workdir(
            "queued", command=["bash", script, state, sys.executable, "-m", "spatialeq"]
        )
        queued.call(*words, "--profile", "slurm", "--", *FLAGS)
        assert Path(state, "completed.txt").read_text().count("JobState=COMPLETED") >= 3
    ours, theirs = (pd.read_csv(each.path / "out/summary.csv") for each in (queued, local))
    assert ours["run"].nunique() == 8
    pd.testing.assert_frame_equal(ours, theirs, rtol=1e-9)
