import subprocess
import sys

import pytest

from spatialeq.errors import SpatialeqError
from spatialeq.storage import write_text
from spatialeq.toolkit.folder import replacing
from spatialeq.workflow import locks

JOB = "from spatialeq.workflow.locks import join_run; join_run(); print(flush=True); input()"


@pytest.fixture
def partial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_text("half", path := tmp_path / "data/demo/tidy/.partial-1-a")
    return path


def test_nothing_is_cleared_while_a_killed_runs_job_lives(partial):
    with subprocess.Popen([sys.executable, "-c", JOB], stdin=-1, stdout=-1) as job:
        job.stdout.readline()
        with pytest.raises(SpatialeqError, match="still writing"):
            locks.clear_after_kill()
        assert partial.exists()
        job.communicate(b"\n")
    locks.clear_after_kill()
    assert not partial.exists()


def test_nothing_is_cleared_while_its_jobs_are_in_slurms_queue(partial, tmp_path, monkeypatch):
    def answer(script):
        write_text(f"#!/bin/sh\n{script}\n", tmp_path / "squeue")
        (tmp_path / "squeue").chmod(0o755)

    write_text("", locks.SUBMITTED)
    monkeypatch.setenv("PATH", str(tmp_path))
    for script, message in (
        (f"echo 7 {tmp_path}; echo 8 /other", "scancel 7$"),
        ("exit 1", "cannot say"),
    ):
        answer(script)
        with pytest.raises(SpatialeqError, match=message):
            locks.clear_after_kill()
        assert partial.exists()
    answer("echo 8 /other")
    locks.clear_after_kill()
    assert not partial.exists()


def test_a_command_whose_out_lies_among_the_results_keeps_its_staged_files(partial, tmp_path):
    with replacing(out := tmp_path / "results/demo/metros", [], ["a.csv"]) as staged:
        locks.clear_after_kill()
        write_text("1", staged / "a.csv")
    assert (out / "a.csv").exists()
    assert not partial.exists()
