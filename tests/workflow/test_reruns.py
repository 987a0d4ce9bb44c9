"""The demo DAG, and exactly which jobs each kind of change reruns.

The tests change one folder in turn. The last one builds what they have made of it from scratch.
"""

import json
import os
import shutil

import pandas as pd
import pytest
import scipy
import xarray as xr

from spatialeq import PAPERS
from spatialeq.demo.irs import county_files
from spatialeq.demo.packing import save
from spatialeq.project import PROJECT
from spatialeq.report.scorecard import read_targets
from spatialeq.sources.names import irs_county_files
from spatialeq.workflow.config import load_config, merge

pytestmark = pytest.mark.dag

DEFAULTS = load_config({"papers": ["cities"]})
OPTIONS = ["--config", "settings.json"]
ENDING = {
    "report_findings",
    "report_comparison",
    "report_scorecard",
    "report_summary",
    "report_provenance",
    "report",
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """A copy of the project, whose code the tests may edit."""
    copy = tmp_path_factory.mktemp("project")
    for name in "src", "config", "workflow":
        shutil.copytree(PROJECT / name, copy / name)
    for name in "Snakefile", "environment.yml":
        shutil.copy2(PROJECT / name, copy / name)
    return copy


@pytest.fixture(scope="module")
def new_folder(workdir, project):
    def make():
        folder = workdir("demo")
        folder.environment["PYTHONPATH"] = str(project / "src")
        (folder.path / "settings.json").write_text("{}")
        return folder

    return make


@pytest.fixture(scope="module")
def built(new_folder, demo_folder):
    """A copy of the finished demo. Its records say that it is current here too."""
    folder = new_folder()
    shutil.copytree(demo_folder.path, folder.path, dirs_exist_ok=True)
    folder.jobs = demo_folder.jobs
    return folder


def change_settings(folder, changes):
    path = folder.path / "settings.json"
    path.write_text(json.dumps(merge(json.loads(path.read_text()), changes)))


def place_irs_year(folder, year, seed):
    for name, data in zip(irs_county_files(year), county_files(year, seed), strict=True):
        save(data, path := folder.path / "data/demo/raw" / name)
        os.utime(path, (1e9, 1e9))


def families(jobs):
    return {job.replace("/", "_").partition("_")[0] for job in jobs - ENDING}


def test_the_demo_writes_what_users_rely_on(built):
    results = built.path / "results/demo"
    scorecard = pd.read_csv(results / "scorecard.csv")
    assert list(scorecard["id"]) == list(read_targets()["id"])
    assert ",".join(scorecard).startswith(
        "id,where,quantity,published,replicated,tolerance,status,note,kind"
    )
    status = scorecard.set_index("id")["status"]
    assert (status["cities.half_life"], status["cities.slope_ols"]) == ("match", "no-data")
    for paper in PAPERS:
        figures = list((results / paper / "figures").glob("*.png"))
        assert figures
        assert all(f.with_suffix(s).exists() for f in figures for s in (".pdf", ".csv"))
    assert all("synthetic" in text for text in built.tables().values())
    fundamentals = xr.load_dataset(results / "growth/fundamentals.nc")
    for name in "amenity", "productivity", "entry_cost":
        assert fundamentals[name].dims == ("lat", "lon")
    assert len(json.loads((results / "provenance.json").read_text())["inputs"]) > 30


def test_touching_every_file_reruns_nothing(built, project):
    assert built.run(*OPTIONS) == set()
    for folder in project, built.path / "results", built.path / "data":
        for path in sorted(folder.rglob("*"), reverse=True):
            if "__pycache__" not in path.parts:
                path.touch()
    assert built.call("status", *OPTIONS) == "Everything is up to date.\n"
    assert built.run(*OPTIONS) == set()


def test_the_findings_need_no_sweep_and_are_those_of_the_whole_report(built):
    results, sweep = built.path / "results/demo", built.path / "data/demo/cities/bootstrap"
    sweep.rename(aside := built.path / "aside")
    (results / "findings.txt").unlink()
    assert built.run("--findings", *OPTIONS) == {"report_findings"}
    assert "findings.html" in built.call("run", "--findings", *OPTIONS)
    aside.rename(sweep)
    early = (results / "findings.txt").read_text().strip()
    assert early == (results / "summary.txt").read_text().strip()
    assert early.count("No verdict") == len(pd.read_csv(results / "summary/tables/findings.csv"))
    assert built.run(*OPTIONS) <= {"report"}


def test_a_deleted_figure_comes_back(built):
    (figure := built.path / "results/demo/comparison/figures/one_shock.pdf").unlink()
    assert built.run(*OPTIONS) - ENDING == set()
    assert figure.exists()


def test_a_failed_job_leaves_the_results_stale_until_it_succeeds(built):
    year = DEFAULTS["cities"]["sample"]["irs_years"][-1]
    path = built.path / "data/demo/raw" / irs_county_files(year)[0]
    save(b"<html>Not found</html>", path)
    os.utime(path, (1e9, 1e9))
    for _ in range(2):
        assert "this is an HTML page" in built.call("run", *OPTIONS, succeeds=False)
    page = (built.path / "results/demo/report.html").read_text()
    assert "is missing from this report.</strong> The job ingest irs/county" in page
    assert '<h2 id="growth">' in page
    assert '<h2 id="cities">' not in page
    path.unlink()
    assert f"ingest irs/county_{year}" in built.call("status", *OPTIONS)


def test_a_replaced_irs_year_with_an_older_date_reruns_its_users_alone(built):
    year = DEFAULTS["cities"]["sample"]["irs_years"][-1]
    place_irs_year(built, year, seed=DEFAULTS["seed"])
    built.run(*OPTIONS, "--", f"data/demo/tidy/irs/county_{year}.parquet")
    place_irs_year(built, year, seed=1)  # The same path and date as before, and other numbers.
    status = built.call("status", *OPTIONS)
    assert f"ingest irs/county_{year}: the content of {irs_county_files(year)[0]} changed" in status
    before = built.tables()
    jobs = built.run(*OPTIONS)
    assert {job for job in jobs if job.startswith("ingest")} == {f"ingest/irs/county_{year}"}
    assert {"cities"} <= families(jobs) - {"ingest"} <= {"cities", "capital", "housing"}
    assert built.tables() != before


def test_a_new_year_is_the_only_one_read(built):
    place_irs_year(built, 2015, seed=DEFAULTS["seed"])
    assert built.run(*OPTIONS) == set()
    years = [*DEFAULTS["cities"]["sample"]["irs_years"], 2015]
    change_settings(built, {"cities": {"sample": {"last_year": 2015, "irs_years": years}}})
    jobs = built.run(*OPTIONS)
    assert {job for job in jobs if job.startswith("ingest")} == {"ingest/irs/county_2015"}
    assert families(jobs) == {"ingest", "cities"}


def test_a_parameter_reruns_its_rules_and_the_report_shows_what_moved(built):
    change_settings(built, {"cities": {"published": {"recruiting_cost": 15.0}}})
    assert "recruiting_cost changed from 13.5 to 15.0" in built.call("status", *OPTIONS)
    jobs = built.run(*OPTIONS)
    assert families(jobs) == {"cities"}
    assert "cities_panel" in built.jobs - jobs
    page = (built.path / "results/demo/report.html").read_text()
    moved = page.partition('id="moved"')[2].partition("<h2")[0]
    assert "cities.half_life" in moved
    assert "cities.gamma" not in moved
    for name in "report.html", "findings.html":
        above = (built.path / "results/demo" / name).read_text().partition('id="findings"')[0]
        assert "cities.published.recruiting_cost = 15.0" in above


def test_an_edited_module_reruns_the_rules_that_import_it(built, project):
    comparison = project / "src/spatialeq/report/comparison.py"
    comparison.write_text(comparison.read_text().replace("YEARS_SHOWN = 100", "YEARS_SHOWN = 80"))
    assert "the code of report.comparison.compare_models changed" in built.call("status", *OPTIONS)
    assert built.run(*OPTIONS) == ENDING - {"report_provenance", "report_findings"}

    with (project / "src/spatialeq/econometrics/deaton_stone.py").open("a") as module:
        module.write("\nEDITED = True\n")
    jobs = built.run(*OPTIONS)
    assert families(jobs) == {"growth"}
    assert "growth_trade_costs" in built.jobs - jobs


def test_a_new_version_of_a_numerical_package_is_noticed(built, tmp_path):
    (tmp_path / "scipy-99.dist-info").mkdir()
    (tmp_path / "scipy-99.dist-info/METADATA").write_text("Name: scipy\nVersion: 99\n")
    usual = built.environment["PYTHONPATH"]
    built.environment["PYTHONPATH"] = f"{usual}:{tmp_path}"
    try:
        status = built.call("status", *OPTIONS)
    finally:
        built.environment["PYTHONPATH"] = usual
    assert status.count(f"scipy went from {scipy.__version__} to 99") == 1


def test_the_result_equals_a_clean_build(built, new_folder):
    clean = new_folder()
    shutil.copy(built.path / "settings.json", clean.path)
    if (built.path / "data/demo/raw").exists():
        shutil.copytree(built.path / "data/demo/raw", clean.path / "data/demo/raw")
    clean.run(*OPTIONS)
    assert built.differences(clean) == []
