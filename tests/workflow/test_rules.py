"""What every rule declares, and what its job is held to."""

import csv
import json
import subprocess
import sys

import pytest
import yaml

from spatialeq.errors import SpatialeqError
from spatialeq.project import CONFIG, PROFILES
from spatialeq.workflow.hooks import require_accounting
from spatialeq.workflow.private_api import loaded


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


def test_slurms_requests_cover_the_measured_peaks_and_snakemakes_own_processes(tmp_path):
    profile = yaml.safe_load((PROFILES / "slurm/config.yaml").read_text())
    settings = {"data": "public", **dict(setting.split("=") for setting in profile["config"])}
    with (CONFIG / "timings.csv").open() as stream:
        peaks = {row["rule"]: int(row["peak_mb"]) for row in csv.DictReader(stream)}
    with loaded(settings, tmp_path, 8) as (_, workflow):
        rules = [rule for rule in workflow.rules if rule.name in peaks]
        asked = {r.name: r.resources["mem_mb"].evaluate(None, attempt=1).value for r in rules}
    assert len(asked) > 30
    assert asked["housing_responses"] > 872  # Its peak under Slurm, in MB.
    assert {name: mb for name, mb in asked.items() if mb < peaks[name] + 420} == {}


def test_a_cluster_without_accounting_is_told_which_flags_to_use(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    (sacct := tmp_path / "sacct").write_text("#!/bin/sh\n")
    sacct.chmod(0o755)
    require_accounting()
    sacct.write_text("#!/bin/sh\necho Slurm accounting storage is disabled >&2; exit 1\n")
    with pytest.raises(SpatialeqError, match=r"is disabled.*--slurm-status-command squeue"):
        require_accounting()


def test_small_rules_are_grouped_and_sweeps_are_not(rules):
    # The public attribute hides groups outside a cluster.
    assert rules["ingest"]._group
    assert rules["cities_panel"]._group
    assert rules["cities_bootstrap"]._group is None


def test_a_longer_sample_leaves_the_scored_rows_on_the_papers_years(tmp_path):
    latest = {**yaml.safe_load((CONFIG / "latest.yaml").read_text()), "data": "public"}
    with loaded(latest, tmp_path) as (_, workflow):
        rules = {rule.name: rule for rule in workflow.rules}
    for name in "housing_evaluation", "housing_choice", "cities_results", "cities_moving_costs":
        assert any("papers_years" in str(file) for file in rules[name].input), name
    assert "2013" in rules["cities_papers_panel"].input.flows[-1]
    assert rules["housing_choice"].params[0]["settings"]["calibration"]["window"] == [1990, 1999]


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
runner.was_edited = lambda files: False
step_params = dict(function="step", settings={}, packages={}, source_files={}, records="records")
params = Params([step_params])
files = dict(input={}, output={}, wildcards={}, log=[sys.argv[1]])
runner.run_job(SimpleNamespace(rule="a", threads=1, params=params, **files))
"""


def test_a_job_holds_blas_and_numba_to_its_threads(tmp_path, monkeypatch):
    for variable in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS":
        monkeypatch.setenv(variable, "2")
    printed = subprocess.check_output([sys.executable, "-c", JOB, tmp_path / "log"], cwd=tmp_path)
    assert set(json.loads(printed)) == {1}
    assert json.loads((tmp_path / "log").read_text())["peak_mb"] > 50
