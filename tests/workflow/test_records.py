"""No result is stale in silence, and no edit is lost. The manual's small paper keeps this quick."""

import json
import os
import shutil
import signal
import time
import zipfile

import pytest

from spatialeq.project import PROJECT

pytestmark = pytest.mark.dag

TABLE = "results/demo/zipf/tables/sizes.csv"
OTHER_YEAR = ["--set", "zipf.year=1990"]


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    copy = tmp_path_factory.mktemp("project")
    for name in "src", "config", "workflow":
        shutil.copytree(PROJECT / name, copy / name)
    for name in "Snakefile", "environment.yml", "pyproject.toml", "constraints.txt":
        shutil.copy(PROJECT / name, copy)
    for name in "LICENSE", "CITATION.cff":
        shutil.copy(PROJECT / name, copy)
    shutil.copytree(PROJECT / "docs/examples/fifth", copy, dirs_exist_ok=True)
    return copy


@pytest.fixture(scope="module")
def built(workdir, project):
    folder = workdir("zipf")
    folder.environment["PYTHONPATH"] = str(project / "src")
    folder.printed = folder.call("run", "zipf")
    return folder


@pytest.fixture
def folder(built, workdir):
    """A copy without `.snakemake`, with new dates, under a name that has braces."""
    copy = workdir("a{b}")
    copy.path = copy.path / "c{d}"
    copy.environment = dict(built.environment)
    ignore = shutil.ignore_patterns(".snakemake")
    shutil.copytree(built.path, copy.path, ignore=ignore, copy_function=shutil.copyfile)
    return copy


def test_progress_comes_from_the_logger_plugin(built):
    assert "data 2/2, zipf 1/1, report 6/6" in built.printed


def test_a_copy_is_current_and_follows_its_settings_and_raw_files(folder):
    assert folder.call("run", "zipf").startswith("Nothing to be done")
    assert "setting year changed from 2000 to 1990" in folder.call("status", "zipf", *OTHER_YEAR)
    before = (folder.path / TABLE).read_text()
    folder.call("deposit", "zipf", *OTHER_YEAR, "--out", "a.zip")
    with zipfile.ZipFile(folder.path / "a.zip") as deposit:
        assert json.loads(deposit.read("deposited/provenance.json"))["config"]["zipf"] == {
            "year": 1990
        }
        assert deposit.read("deposited/zipf/tables/sizes.csv").decode() != before
        assert deposit.read("README.pdf").startswith(b"%PDF")
        assert b"`src/spatialeq/zipf/steps.py`, `show_slope`" in deposit.read("README.md")

    accounts = "bea/SAINC1__ALL_AREAS_1929_2024.csv"
    for name in accounts, "irs/state/stateinflow2122.csv":
        (path := folder.path / "data/demo/raw" / name).parent.mkdir(parents=True)
        path.write_text("garbage")
    status, _, unread = folder.call("status", "zipf", *OTHER_YEAR).partition("No rule reads")
    assert f"the content of {accounts} changed" in status
    assert "stateinflow2122.csv: to read it, put 2021 in" in unread
    assert accounts not in unread


def test_edited_and_empty_files_are_set_aside_and_never_deposited(built, folder):
    edits = {TABLE: b"9.99", "results/demo/report.html": b""}
    edits["results/demo/summary/figures/all_numbers.pdf"] = b""
    for name, content in (edits | {"data/demo/last_scorecard.parquet": b""}).items():
        (folder.path / name).write_bytes(content)
        os.utime(folder.path / name, (1e9, 1e9))
    status = folder.call("status", "zipf")
    assert all(f"{name} was edited" in status for name in edits)
    printed = folder.call("deposit", "zipf", "--out", "a.zip")
    assert "last_scorecard.parquet cannot be read" in printed
    (aside,) = (folder.path / "set-aside").iterdir()
    assert f"Moved to {aside}" in printed
    kept = (path for path in aside.rglob("*") if path.is_file())
    assert {path.relative_to(aside).as_posix(): path.read_bytes() for path in kept} == edits
    with zipfile.ZipFile(folder.path / "a.zip") as deposit:
        assert deposit.read("deposited/zipf/tables/sizes.csv") == (built.path / TABLE).read_bytes()
        assert all(deposit.read(name.replace("results/demo", "deposited")) for name in edits)


def test_a_figure_that_one_run_leaves_behind_is_not_taken_for_an_edit(folder):
    folder.call("run", "zipf", "housing")
    folder.call("run", "zipf")
    assert "Moved to" not in folder.call("run", "zipf", "housing")


def test_code_that_was_edited_during_a_run_and_restored_leaves_its_job_stale(
    built, folder, project
):
    module = project / "src/spatialeq/zipf/steps.py"
    original = module.read_text()
    # It is restored as soon as the job has imported it, so it is the same before and after.
    edited = original.replace("line=2", "line=1") + f"Path(__file__).write_text({original!r})\n"
    shutil.rmtree(folder.path / "data/demo/fetched")  # Two jobs come before this module's.
    (log := folder.path / "logs/snakemake.log").unlink()
    run = folder.start("run", "zipf", "--", TABLE)
    while not (log.exists() and "rule demo_bea" in log.read_text()):
        assert run.poll() is None, run.communicate()[0]
        time.sleep(0.01)
    module.write_text(edited)
    assert "zipf_slope: its code changed while it ran" in run.communicate()[0]
    assert run.returncode == 1
    assert module.read_text() == original
    assert (folder.path / TABLE).read_text() != (built.path / TABLE).read_text()
    assert folder.run("zipf", "--", TABLE) == {"zipf_slope"}
    assert (folder.path / TABLE).read_text() == (built.path / TABLE).read_text()


def test_a_profile_that_only_plans_finishes_nothing(folder):
    (folder.path / "dry").mkdir()
    (folder.path / "dry/config.yaml").write_text("dry-run: true\ncores: 1\n")
    assert "Nothing to be done" not in folder.call("run", "zipf", *OTHER_YEAR, "--profile", "dry")
    folder.environment["SNAKEMAKE_PROFILE"] = str(folder.path / "dry")
    words = ["deposit", "zipf", *OTHER_YEAR, "--out", "a.zip"]
    assert "no deposit was written" in folder.call(*words, succeeds=False)


def test_files_without_a_record_as_a_release_left_them_are_kept_and_rebuilt(built, folder):
    shutil.rmtree(folder.path / "data/demo/records")
    (folder.path / TABLE).write_text("mine")
    folder.environment["SPATIALEQ_FORK_SERVER"] = "0"
    assert "has no record" in folder.call("run", "zipf", "--", TABLE)
    assert next(folder.path.glob(f"set-aside/*/{TABLE}")).read_text() == "mine"
    assert (folder.path / TABLE).read_text() == (built.path / TABLE).read_text()
    assert "Without a record of how their files were made:\n  report" in folder.call(
        "status", "zipf"
    )


def test_ctrl_c_ends_a_run_with_one_line(folder):
    (log := folder.path / "logs/snakemake.log").unlink()
    run = folder.start("run", "zipf", *OTHER_YEAR)
    while not (log.exists() and "rule zipf_slope" in log.read_text()):
        assert run.poll() is None, run.communicate()[0]
        time.sleep(0.01)
    time.sleep(0.1)
    os.killpg(run.pid, signal.SIGINT)
    said = [line for line in run.communicate()[0].splitlines() if " gone" not in line]
    assert said == ["spatialeq: interrupted. The same command takes up the work again."]
    assert run.returncode == 130
