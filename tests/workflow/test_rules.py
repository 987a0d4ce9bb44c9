"""What every rule declares, and what its job is held to."""

import json
import subprocess
import sys

import pytest

from spatialeq.workflow.insides import loaded


@pytest.fixture(scope="module", params=["demo", "public"])
def rules(request, tmp_path_factory):
    with loaded({"data": request.param}, tmp_path_factory.mktemp("rules"), 8) as (_, workflow):
        return {rule.name: rule for rule in workflow.rules if rule.output}


def test_every_rule_asks_for_more_on_a_retry(rules):
    assert len(rules) > 30
    for rule in rules.values():
        for name in "mem_mb", "runtime":
            first, second = (rule.resources[name].evaluate(None, attempt=n).value for n in (1, 2))
            assert 0 < first < second, rule.name


def test_small_rules_are_grouped_and_sweeps_are_not(rules):
    # The public attribute hides groups outside a cluster.
    assert rules["ingest"]._group
    assert rules["cities_panel"]._group
    assert rules["cities_bootstrap"]._group is None


@pytest.mark.parametrize("runtime", ["attempt*10", "attempt", "2*input.size_mb", "90"])
def test_a_users_resources_do_not_upset_the_groups(tmp_path, runtime):
    words = ["run", "cities", "--dir", tmp_path, "--", "-n", "--set-resources"]
    command = [sys.executable, "-m", "spatialeq", *words, f"ingest:runtime={runtime}"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-2000:]


JOB = """
import json, sys
from types import SimpleNamespace
from snakemake.iocontainers import Params
from spatialeq.workflow import runner

def step():
    import numba, numpy, threadpoolctl
    pools = [pool["num_threads"] for pool in threadpoolctl.threadpool_info()]
    print(json.dumps([numba.get_num_threads(), *pools]))

runner.resolve = lambda name: step
params = Params([{"function": "step", "settings": {}}])
files = dict(input={}, output={}, wildcards={}, log=[sys.argv[1]])
runner.run_job(SimpleNamespace(rule="a", threads=1, params=params, **files))
"""


def test_a_job_holds_blas_and_numba_to_its_threads(tmp_path, monkeypatch):
    for variable in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS":
        monkeypatch.setenv(variable, "2")
    printed = subprocess.check_output([sys.executable, "-c", JOB, tmp_path / "log"], cwd=tmp_path)
    assert set(json.loads(printed)) == {1}
    assert json.loads((tmp_path / "log").read_text())["peak_mb"] > 50
