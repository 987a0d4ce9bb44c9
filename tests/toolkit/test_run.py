"""The driver: a model from outside the package, and the same arrays by command and by Python."""

import importlib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from spatialeq import capital, cities, growth
from spatialeq.cli.main import main
from spatialeq.errors import ConfigError, InputError
from spatialeq.project import PROJECT
from spatialeq.sources.user.source import Table
from spatialeq.toolkit import Baseline, Output, load_baseline, solve
from spatialeq.toolkit.baseline import write_baseline
from spatialeq.toolkit.estimates import Estimate, with_bands
from spatialeq.toolkit.folder import replacing
from spatialeq.toolkit.run import load_spec

EXAMPLES = PROJECT / "docs/examples"
CASES = {
    "capital": (
        {"trade": "trade.csv", "migration": "migration.csv"},
        {"periods": 6, "migration_years": 2.5, "method": "linear", "from_steady_state": True},
        {"trade_elasticity": 4, "housing_share": 0.1},
    ),
    "housing": (
        {"regions": "regions.csv", "flows": "flows.csv"},
        {"years": 15, "replications": 3, "seed": 2},
        {"migration_elasticity": 1.2},
    ),
    "growth": (
        {"cells": "cells.csv", "changes": "changes.csv"},
        {"years": 30, "initial_growth": 1.5, "frictions": 0.8, "years_apart": 4},
        {"congestion": 0.4},
    ),
    "cities": (
        {"panel": "synthetic_panel.csv"},
        {"years": 12, "ols": True},
        {"tfp_drift": -0.003},
    ),
}


@pytest.mark.usefixtures("undrawn")
@pytest.mark.parametrize("model", CASES)
def test_the_command_and_python_give_equal_arrays(model, solve_command, tmp_path, monkeypatch):
    monkeypatch.setattr("spatialeq.cities.spec.FINE", cities.COARSE)
    names, options, parameters = CASES[model]
    files = {name: EXAMPLES / model / file for name, file in names.items()}
    place = {"growth": "temperate"}.get(model, "Coast")
    if model == "cities":
        place = cities.read_panel(files["panel"])["city"].iloc[0]
    scenario = tmp_path / "scenario.csv"
    scenario.write_text(f'variable,location,value,start\nproductivity,"{place}",0.03,5\n')
    flags = [
        f"--{name.replace('_', '-')}" + ("" if value is True else f"={value}")
        for name, value in (files | options).items()
    ]
    solve_command(model, tmp_path / "out", f"--scenario={scenario}", *flags, **parameters)
    written = xr.load_dataset(tmp_path / "out/result.nc")
    solve = importlib.import_module(f"spatialeq.{model}").solve_scenario
    arrays = solve(load_baseline(**files), scenario, **options, **parameters).arrays
    xr.testing.assert_equal(written, arrays)
    assert abs(arrays["population"]).max() > 0.01
    assert [
        n for n, x in written.variables.items() if not {"units", "long_name"} <= set(x.attrs)
    ] == []


def test_a_model_outside_the_package_gets_a_command_a_result_and_maps(tmp_path, monkeypatch):
    monkeypatch.chdir(EXAMPLES / "own-model")
    files = [f"--{name}={name}.csv" for name in ("jobs", "places", "scenario")]
    assert (
        main(["solve", "towns.py", *files, "--years=4", "--set=speed=0.5", f"--out={tmp_path}"])
        == 0
    )
    jobs = xr.load_dataset(tmp_path / "result.nc")["employment"]
    assert_allclose(jobs.sel(location="Bray", sector="mills"), [0, 0, 0, 5, 7.5])
    assert not jobs.sel(sector="farms").any()
    today = pd.read_csv("jobs.csv").set_index(["location", "sector"])["jobs"]
    later = (today * np.exp(jobs[-1].to_series() / 100)).sum()
    total = pd.read_csv(tmp_path / "summary.csv")["value"].item()
    assert total == pytest.approx(100 * np.log(later / today.sum()), rel=1e-5)
    assert not jobs.sel(location="Cole").any()
    assert '<summary>mills</summary>\n<figure class="map"' in (tmp_path / "report.html").read_text()


def test_an_output_is_matched_by_its_labels_and_never_reshaped():
    output, labels = Output("x", "X"), {"year": [0, 1], "location": ["A", "B", "C"]}
    right = pd.DataFrame([[1, 2, 3], [4, 5, 6]], columns=labels["location"])
    turned = xr.DataArray(right[["B", "C", "A"]], dims=list(labels)).T
    for given in right.to_numpy(), right[["C", "A", "B"]], turned:
        assert_allclose(output.on(labels, given), right)
    with pytest.raises(ConfigError, match=r"shape \(3, 2\).*\(year, location\) have \(2, 3\)"):
        output.on(labels, right.to_numpy().T)
    with pytest.raises(ConfigError, match="adds_up is mean, total or sum"):
        Output("x", "X", adds_up="totals")


def test_a_slip_in_an_own_model_is_refused(monkeypatch):
    monkeypatch.chdir(EXAMPLES / "own-model")
    towns = load_spec("towns.py")
    misspelt = replace(towns, solve=lambda setup, jobs, changes: changes.at("subsidies", 0))
    with pytest.raises(ConfigError, match=r"'subsidies' is not declared\. Use subsidy"):
        solve(misspelt, jobs="jobs.csv")
    with pytest.raises(InputError, match="own reader cannot apply drop"):
        solve(towns, jobs=Table("jobs.csv", drop="Bray"))
    assert "are the model's defaults" in solve(towns, jobs="jobs.csv").summary()


def test_a_baselines_notes_are_withdrawn_for_a_file_that_is_replaced():
    baseline = Baseline({"trade": "a.csv", "migration": "b.csv"}, {"notes": ["Moves of 1995."]})
    other = baseline.with_files(trade=Table("a.csv", drop="X"), migration="c.csv", map="d.json")
    assert other.notes("capital")[1:] == [
        "The baseline's notes do not hold for your own migration."
    ]


def test_an_edited_baseline_says_so(tmp_path):
    with replacing(tmp_path, [], ["baseline.json"], command="baseline") as staged:
        tables = {name: pd.DataFrame({"value": [1]}) for name in ("trade", "migration")}
        write_baseline(staged, tables, year=2000)
    assert load_baseline(tmp_path).notes("capital") == []
    (tmp_path / "trade.csv").write_text("value\n2\n")
    assert load_baseline(tmp_path).notes("capital") == [
        "Edited since the baseline was written: trade.csv."
    ]


def test_an_economy_gives_what_its_files_give():
    cells, scenario = EXAMPLES / "growth/cells.csv", EXAMPLES / "growth/warming.csv"
    calibration = growth.calibrate(growth.read_world(cells), growth.Parameters(congestion=0.4))
    by_files = growth.solve_scenario(load_baseline(cells=cells), scenario, 150, congestion=0.4)
    xr.testing.assert_equal(
        growth.solve_scenario(calibration, scenario, 150).arrays, by_files.arrays
    )
    with pytest.raises(ConfigError, match=r"Housing.* is no hook"):
        growth.solve_scenario(calibration, scenario, extensions=[capital.Housing(0.2)])


def test_the_table_has_the_last_year_and_landlords_have_their_own_welfare(tmp_path):
    economy = capital.from_flows(EXAMPLES / "capital/trade.csv", EXAMPLES / "capital/migration.csv")
    scenario = pd.DataFrame([{"variable": "productivity", "location": "Coast", "value": 0.05}])
    capital.solve_scenario(economy, scenario, periods=7).save(tmp_path)
    table = pd.read_csv(tmp_path / "locations.csv")
    path = capital.Model(economy).path(capital.Shock({"Coast": 0.05}), 7, "nonlinear")
    assert_allclose(table["population"], 100 * path["population"][7], atol=1e-4)
    assert_allclose(table["welfare"], 100 * path["worker_welfare"], atol=1e-4)
    consumed = capital.Model(economy).path(capital.Shock({"Coast": 0.05}), 80, "nonlinear")
    weights = economy.parameters.discount_factor ** np.arange(81)
    landlords = weights @ consumed["landlord_consumption"].to_numpy() / weights.sum()
    assert_allclose(table["landlord_welfare"], 100 * landlords, atol=1e-4)


def test_two_estimates_add_in_squares():
    def solve_at(values):
        x = 3 * values.get("a", 10) - 4 * values.get("b", 20)
        return xr.Dataset({"x": ("location", [x])}, attrs={"residual": 0})

    estimates = {"a": Estimate(10, 1 / 1.959964), "b": Estimate(20, 1 / 1.959964)}
    found = with_bands(solve_at({}), estimates, solve_at)
    assert_allclose([found["x_low"], found["x_high"]], [[-55], [-45]])
