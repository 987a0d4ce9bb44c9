import os
import subprocess
import sys
from types import SimpleNamespace

import pytest

from spatialeq.workflow import fork_server, hooks, private_api
from spatialeq.workflow.plan import Plan

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has the server")

# The run starts a server whose jobs burn processor time, and a process that hands one over.
RUN = """
import subprocess, sys
from spatialeq.workflow import fork_server

fork_server._SERVE = '''
import time
from spatialeq.workflow import fork_server
def burn(job):
    print("served", job.rule)
    while time.process_time() < 2:
        sum(range(100_000))
    raise SystemExit("failed")
fork_server._STACK = ""
fork_server.serve(burn)
'''
fork_server.start()
sys.exit(subprocess.call([sys.executable, "-c", '''
from types import SimpleNamespace
from spatialeq.workflow.fork_server import hand_over
hand_over(SimpleNamespace(rule="a", threads=1))
print("ran alone")
''']))
"""


def run(**variables):
    environment = os.environ | variables
    return subprocess.run([sys.executable, "-c", RUN], env=environment, capture_output=True)


def test_a_served_job_gives_its_output_its_status_and_its_processor_time_to_the_run():
    before = os.times()
    done, after = run(), os.times()
    assert (done.stdout, done.stderr, done.returncode) == (b"served a\n", b"failed\n", 1)
    assert sum(after[2:4]) - sum(before[2:4]) > 1.95


def test_the_switch_turns_it_off():
    assert run(SPATIALEQ_FORK_SERVER="0").stdout == b"ran alone\n"


@pytest.mark.parametrize(("methods", "starts"), [([], [True]), (["conda"], [])])
def test_it_does_not_stand_in_for_a_conda_environment(tmp_path, monkeypatch, methods, starts):
    started = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(fork_server, "start", lambda: started.append(True))
    monkeypatch.setattr(private_api, "pending_jobs", lambda _: [])
    workflow = SimpleNamespace(
        deployment_settings=SimpleNamespace(deployment_method=methods),
        executor_settings=None,
        non_local_exec=False,
        scheduler=SimpleNamespace(),
    )
    hooks.before_jobs(workflow, Plan({"data": "demo"}), {})
    assert started == starts
