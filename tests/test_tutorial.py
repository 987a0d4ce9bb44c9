"""The tutorial, from top to bottom, on the demo's data."""

import re
import shlex
import shutil

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from spatialeq import capital, housing
from spatialeq.capital.data.panel import economy_in
from spatialeq.housing.settings import CalibrationSettings
from spatialeq.housing.steps.solve import load
from spatialeq.project import CONFIG, PROJECT
from spatialeq.storage import read_arrays
from spatialeq.toolkit import load_baseline
from spatialeq.workflow.config import load_config

pytestmark = pytest.mark.dag


def lines(language):
    page = (PROJECT / "docs/tutorial.md").read_text()
    return "".join(re.findall(rf"^```{language}\n(.*?)^```", page, re.M | re.S))


@pytest.fixture(scope="module")
def folder(workdir):
    folder = workdir("tutorial")
    shutil.copytree(PROJECT / "docs/examples", folder.path / "docs/examples")
    for line in lines("sh").splitlines():
        folder.call(*shlex.split(line)[1:])
    return folder


def test_the_south_loses_most_and_leaves_early_only_if_it_looks_ahead(folder):
    for name, early in ("warming", True), ("warming-housing", False):
        table = pd.read_csv(folder.path / f"results/{name}/locations.csv", index_col="location")
        assert table.groupby("region")["welfare"].mean().idxmin() == "South"
        people = read_arrays(folder.path / f"results/{name}/result.nc")["population"]
        assert (people.sel(location="GA", year=15).item() < 0) == early


@pytest.mark.parametrize("width", [360, 1280])
def test_the_report_has_a_map_and_a_band_and_says_synthetic(folder, open_page, width):
    page = open_page(folder.path / "results/warming-band/report.html", width)
    assert page.get_by_role("img", name="A map").is_visible()
    text = page.inner_text("body")
    assert "synthetic" in text.lower()
    assert "Bands span migration_elasticity" in text


def test_the_python_runs(folder, monkeypatch):
    monkeypatch.chdir(folder.path)
    exec(lines("python"), {})
    assert (folder.path / "results/from-python/report.html").exists()


def test_with_incomes_from_trade_a_baseline_gives_the_replications_own_numbers(folder):
    folder.call("baseline", "us-states", "--out", "own")
    baseline, data = load_baseline(folder.path / "own"), folder.path / "data/demo"
    gain = pd.DataFrame({"variable": ["productivity"], "location": "CA", "value": 0.01})

    ours = capital.solve_scenario(baseline, gain, periods=10, incomes="trade")
    economy = economy_in(read_arrays(data / "capital/panel.nc"), 2000, capital.Parameters())
    theirs = capital.Model(economy).path(capital.Shock({"CA": 0.01}), 10, "nonlinear")
    people = ours.arrays["population"].sel(location=theirs["location"])
    assert_allclose(people, 100 * theirs["population"], atol=1e-6)

    settings = CalibrationSettings(**load_config({"data": "demo"})["housing"]["calibration"])
    fitted = load("published", data / "housing/panel.nc", CONFIG / "housing-states.csv", settings)
    shocks = {"gain": housing.Shock({"CA": 0.01}, permanent=True)}
    ours = housing.solve_scenario(baseline, gain, years=10)
    theirs = housing.impulse_responses(fitted.economy, shocks, 10)["response"][0]
    prices = ours.arrays["price"].sel(location=theirs["location"])
    assert_allclose(prices, theirs.sel(variable="price"), atol=1e-7)
