"""A study's file, its workflow, its reruns and its deposit."""

import os
import shutil
import subprocess
import sys
import zipfile
from unittest.mock import ANY

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from spatialeq import capital
from spatialeq.errors import SpatialeqError
from spatialeq.project import PROJECT
from spatialeq.study import StudyResult, run_study, steps
from spatialeq.study.file import read_study

FILE = "examples/studies/small.yaml"
pytestmark = pytest.mark.filterwarnings("ignore:Balancing trade")


def with_examples(folder):
    shutil.copytree(PROJECT / "docs/examples", folder / "examples")
    return folder / FILE


def edit(file, old, new):
    text = file.read_text()
    assert old in text
    file.write_text(text.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("hold:", "holds:", "line 8.*holds is no key.*Write hold"),
        ("trade_elasticity", "trade_elastcity", "line 7.*Write trade_elasticity"),
        ("[4, 8]", "[4, -8]", "line 7.*trade_elasticity"),
        ("[4, 8]", "[4, 4.0]", "share a folder"),
        ("[4, 8]", str(list(range(1, 2502))), "10,004 runs"),
        ("park: park.csv", "park: lark.csv", "line 4.*there is no"),
        ("both:", "park:", "line 5.*'park' is repeated"),
        ("migration]", "weather]", "line 8.*weather is no margin"),
        ("model: capital", "model: kapital", "line 1.*no model"),
        ("{trade:", "{trades:", "line 2.*Write trade"),
        ("model: capital\n", "", "it has no model"),
    ],
    ids=range(11),
)
def test_a_fault_in_the_file_is_named_by_its_line(tmp_path, old, new, message):
    edit(file := with_examples(tmp_path), old, new)
    with pytest.raises(SpatialeqError, match=message):
        read_study(file)


def test_numbers_are_read_as_in_a_config(tmp_path):
    edit(file := with_examples(tmp_path), "[4, 8]", "[010]\n  migration_years: 5e-1")
    assert read_study(file).parameters == {"trade_elasticity": [10], "migration_years": [0.5]}


def test_an_edit_to_any_part_of_a_shapefile_renews_the_runs(tmp_path, monkeypatch):
    edit(file := with_examples(tmp_path), "{trade:", "{map: towns.shp, trade:")
    parts = [file.with_name(f"towns.{suffix}") for suffix in ("shp", "dbf", "prj")]
    for part in parts:
        part.write_text("first")
    file.with_name("towns.csv").write_text("no part of the map")
    study = read_study(file)
    assert [x for x in study.files() if "towns" in x] == list(map(str, parts))

    monkeypatch.setattr(steps, "made_from", lambda folder: ANY)  # So nothing is solved.

    def keys():
        steps.run_batch(study, 0, "code", manifest := tmp_path / "batches/0.json")
        return {each["key"] for each in steps.read_outcomes([manifest]).values()}

    before = keys()
    assert keys() == before
    parts[1].write_text("second")
    assert keys().isdisjoint(before)


def test_lists_are_crossed_and_every_run_is_in_one_batch(tmp_path):
    edit(file := with_examples(tmp_path), "[4, 8]", str(list(range(1, 41))))
    study = read_study(file)
    assert [run for batch in study.batches() for run in batch] == study.runs()
    assert [len(batch) for batch in study.batches()] == [40] * 4


@pytest.mark.dag
def test_a_study_equals_single_solves_and_an_edit_renews_only_its_runs(workdir):
    folder = workdir("study")
    file, out = with_examples(folder.path), folder.path / "out"
    study = run_study(file, out, dir=folder.path)
    assert list(study.summary)[:6] == [
        *("scenario", "trade_elasticity", "hold", "quantity", "value", "unit")
    ]
    files = {name: file.parents[1] / f"capital/{name}.csv" for name in ("trade", "migration")}
    alone = capital.solve_scenario(None, file.with_name("park.csv"), trade_elasticity=8, **files)
    free, held = (
        study.result("park", trade_elasticity=8, hold=x) for x in ("nothing", "migration")
    )
    assert_allclose(free.arrays["welfare"], alone.arrays["welfare"], atol=1e-9)
    assert abs((free - held).arrays["population"]).max() > 0.1
    assert (out / "figures/against_trade_elasticity.pdf").exists()
    assert (out / "tables/totals.tex").exists()
    assert folder.call("status", FILE).endswith("Everything is up to date.\n")

    def written():
        return {x.parent.name: x.stat().st_mtime_ns for x in out.glob("runs/*/result.nc")}

    before = written()
    with file.parents[1].joinpath("capital/scenario.csv").open("a") as table:
        table.write("amenity,Coast" + "," * 9 + "\n")
    assert "scenario.csv" in folder.call("study", FILE, "--out", out, succeeds=False)
    file.parents[1].joinpath("capital/scenario.csv").write_text(
        "variable,location,value\nproductivity,Atlantis,0.1\n"
    )
    assert "line 5" in folder.call("study", FILE, "--out", out, succeeds=False)
    edit(file.parents[1] / "capital/scenario.csv", "Atlantis", "Coast")
    assert "up to date" not in folder.call("status", FILE)
    folder.call("study", FILE, "--out", out)
    renewed = {name for name, when in written().items() if when != before[name]}
    assert renewed == {name for name in before if name.startswith("both")}


@pytest.mark.dag
def test_a_run_that_fails_loses_no_other(workdir):
    folder = workdir("failing")
    file = with_examples(folder.path)
    edit(file, "trade_elasticity: [4, 8]", "calibration: [published, estimated]")
    assert "4 of its runs failed" in folder.call("study", FILE, "--out", "out", succeeds=False)
    assert set(StudyResult(folder.path / "out").summary["calibration"]) == {"published"}
    assert "calibration=estimated" in (folder.path / "out/report.html").read_text()


@pytest.mark.dag
def test_an_own_model_may_fail_and_leaves_another_study_current(workdir):
    folder = workdir("own")
    own = with_examples(folder.path).parents[1] / "own-model"
    (own / "failing.py").write_text(
        (own / "towns.py").read_text()
        + "\nfrom dataclasses import replace\nsolve_it = SPEC.solve\n"
        "def refusing(setup, economy, changes):\n"
        "    if 'bad' in setup.scenario.source:\n        raise RuntimeError('no solution')\n"
        "    return solve_it(setup, economy, changes)\n"
        "SPEC = replace(SPEC, solve=refusing)\n"
    )
    shutil.copy(own / "scenario.csv", own / "bad.csv")
    start = "model: failing.py\nbaseline: {jobs: jobs.csv, places: places.csv}\nscenarios: "
    (own / "one.yaml").write_text(start + "{NA: scenario.csv}")
    (own / "two.yaml").write_text(start + "{NA: scenario.csv, bad: bad.csv}")
    folder.call("study", own / "one.yaml", "--out", "one")
    assert "no solution" in folder.call("study", own / "two.yaml", "--out", "two", succeeds=False)
    assert folder.call("status", own / "one.yaml").endswith("Everything is up to date.\n")
    assert StudyResult(folder.path / "two").result("NA").residual < 1e-9


@pytest.mark.dag
@pytest.mark.parametrize(
    ("model", "baseline", "scenario"),
    [
        ("growth", "{cells: ../growth/cells.csv}", "../growth/warming.csv"),
        (
            "housing",
            "{regions: ../housing/regions.csv, flows: ../housing/flows.csv}",
            "../housing/scenario.csv",
        ),
        ("cities", "us-metros", "state.csv"),
    ],
)
def test_each_model_runs_in_a_study(workdir, model, baseline, scenario):
    folder = workdir(model)
    file = with_examples(folder.path)
    file.with_name("state.csv").write_text("variable,location,value\nproductivity,Michigan,0.02\n")
    file.write_text(
        f"model: {model}\nbaseline: {baseline}\nscenarios: {{a: {scenario}}}\n"
        "hold: [nothing, migration]\n"
    )
    summary = run_study(file, folder.path / "out", dir=folder.path).summary
    moved = summary.query("quantity == 'people_moved'").set_index("hold")["value"]
    assert moved["nothing"] > 100 * moved["migration"] >= 0


@pytest.mark.install
def test_a_studys_deposit_rebuilds_in_a_fresh_environment(workdir, tmp_path):
    folder = workdir("deposited")
    with_examples(folder.path)
    folder.call("deposit", FILE, "--out", tmp_path / "study.zip")
    with zipfile.ZipFile(tmp_path / "study.zip") as deposit:
        deposit.extractall(unpacked := tmp_path / "empty")
    shutil.rmtree(folder.path / "examples")
    ours = "PYTHONPATH", "MAKEFLAGS", "MIRROR"
    done = subprocess.run(
        ["make", "reproduce", f"PYTHON={sys.executable}"],
        cwd=unpacked,
        env={name: value for name, value in os.environ.items() if name not in ours},
        capture_output=True,
        text=True,
    )
    assert "tables agree with the deposit" in done.stdout, done.stderr[-2000:]
    assert pd.read_csv(unpacked / "results/study/summary.csv")["run"].nunique() == 8


@pytest.mark.dag
def test_a_baselines_history_and_its_climate_work_in_a_study(workdir):
    folder = workdir("history")
    folder.call("baseline", "us-states", "--year", 1990, "--until", 2005, "--out", "history")
    shocks = pd.read_csv(folder.path / "history/shocks.csv")
    chosen = shocks.query("variable == 'productivity' and location == 'MI'")
    chosen.to_csv(folder.path / "michigan.csv", index=False)
    chosen.assign(value=-chosen["value"]).to_csv(folder.path / "negated.csv", index=False)
    (folder.path / "warm.csv").write_text("variable,value,ramp\ntemperature,3,100\n")
    (file := folder.path / "study.yaml").write_text(
        "model: capital\nbaseline: {name: us-states, year: 1990, until: 2005}\n"
        "scenarios: {undone: {without: michigan.csv}, negated: negated.csv, warm: warm.csv}\n"
    )
    study = run_study(file, folder.path / "out", dir=folder.path)
    undone, negated, warm = (study.result(x).arrays for x in ("undone", "negated", "warm"))
    assert abs(undone["population"].sel(location="MI")).max() > 0.01
    assert_allclose(undone["population"], negated["population"], atol=1e-7)
    damage = warm["productivity_damage"]
    assert damage.sel(location="FL") < damage.sel(location="MN")
