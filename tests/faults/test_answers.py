"""Answers that were once wrong in silence, or refused, each with its right value."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from spatialeq import capital, cities, growth, housing
from spatialeq.cli.main import main
from spatialeq.errors import ConfigError, DataError, InputError
from spatialeq.project import PROJECT
from spatialeq.sources.user.flows import read_flows
from spatialeq.toolkit import Baseline, aggregate_arrays, load_baseline, read_scenario
from spatialeq.toolkit.places import Places

RUNS, EX = Path(__file__).with_name("runs"), PROJECT / "docs/examples"
CAPITAL = load_baseline(trade=EX / "capital/trade.csv", migration=EX / "capital/migration.csv")
HOUSING = load_baseline(regions=EX / "housing/regions.csv", flows=EX / "housing/flows.csv")
GROWTH = load_baseline(cells=EX / "growth/cells.csv")
FLAGS = [f"--{name}={file}" for name, file in CAPITAL.files.items()]
SIDES = pd.DataFrame({"location": ["Coast", "Hills", "Plains", "Valley"], "side": list("ABAB")})
ESTIMATE = pd.DataFrame({"name": ["migration_elasticity"], "estimate": 0.2, "std_error": 0.06})
pytestmark = pytest.mark.filterwarnings("ignore:Balancing trade")


def row(**columns):
    return pd.DataFrame(
        [{"variable": "productivity", "location": "Coast", "value": 0.05} | columns]
    )


@pytest.fixture(scope="module")
def solvers():
    """From a scenario's dates and the years shown to a result, in each model."""
    state, towns = cities.steady_state(grid=cities.COARSE), SIDES.assign(population=[1, 20, 30, 40])
    world = growth.calibrate(growth.read_world(GROWTH.files["cells"]))
    return {
        "capital": lambda n, **when: capital.solve_scenario(CAPITAL, row(**when), periods=n // 5),
        "housing": lambda n, **when: housing.solve_scenario(HOUSING, row(**when), years=n),
        "random housing": lambda n, **when: housing.solve_scenario(
            HOUSING, row(**when), years=n, replications=2
        ),
        "growth": lambda n, **when: growth.solve_scenario(
            world, row(**when, location="Eastland"), n
        ),
        "cities": lambda n, **when: cities.solve_scenario(state, row(**when), n, places=towns),
    }


@pytest.mark.parametrize("model", ["capital", "housing", "random housing", "growth", "cities"])
@settings(max_examples=3, deadline=None, derandomize=True)
@given(start=st.integers(0, 12), length=st.integers(1, 8), shown=st.integers(1, 15))
def test_the_years_shown_only_trim_the_result(solvers, model, start, length, shown):
    when = {"start": 5 * start, "end": 5 * (start + length), "ramp": 7}
    short, long = (solvers[model](years, **when).arrays for years in (5 * shown, 650))
    assert "total_welfare" in short
    xr.testing.assert_allclose(short, long.sel(year=short["year"]), rtol=1e-5, atol=1e-5)


@pytest.mark.filterwarnings("error:Growth outruns")
@pytest.mark.parametrize(
    ("solve", "baseline", "file", "years", "worst"),
    [
        (growth.solve_scenario, GROWTH, "horizon-shorter-than-shock/growth.csv", 25, -0.69),
        (housing.solve_scenario, HOUSING, "horizon-shorter-than-shock/housing.csv", 20, -1.55),
    ],
)
def test_a_shock_that_outlasts_the_years_shown_still_ends(solve, baseline, file, years, worst):
    welfare = solve(baseline, RUNS / file, years=years).arrays["welfare"]
    assert welfare.min() == pytest.approx(worst, abs=0.01)


@pytest.mark.filterwarnings("error:Growth outruns")
@pytest.mark.usefixtures("undrawn")
def test_a_change_in_the_last_year_shown_is_not_growth_for_ever(solve_command, tmp_path):
    words = "--cells", GROWTH.files["cells"], "--years=100", "--scenario"
    solve_command("growth", tmp_path, *words, RUNS / "growth-last-year/scenario.csv")
    assert pd.read_csv(tmp_path / "gains.csv")["real_income"][1] == pytest.approx(-3.43, abs=0.01)
    assert pd.read_csv(tmp_path / "paths.csv")["year"].max() == 100
    solve_command("growth", tmp_path, *words, RUNS / "growth-last-year/ends-in-last-year.csv")


def test_a_groups_population_is_the_change_in_its_sum_along_the_baselines_path():
    result = capital.solve_scenario(CAPITAL, row(value=0.4), places=SIDES)
    economy = result.details.model.economy
    drift = result.details.model.convergence(20, "nonlinear")["population"].to_numpy()
    before = economy.migration.sum(axis=1) * np.exp(drift)
    after = before * np.exp(result.arrays["population"].to_numpy() / 100)
    side = result.by("side").arrays.sel(location="A")
    assert_allclose(side["baseline_population"], before[:, [0, 2]].sum(1), rtol=1e-6)
    assert_allclose(
        side["population"],
        100 * np.log(after[:, [0, 2]].sum(1) / before[:, [0, 2]].sum(1)),
        atol=1e-5,
    )
    totals = result.totals()["value"]
    assert totals["people_moved"] == pytest.approx(abs(after - before)[-1].sum() / 2, rel=1e-5)
    assert totals["welfare"] == pytest.approx(
        np.average(result.arrays["welfare"], weights=before[0])
    )


def test_a_groups_band_comes_from_the_groups_own_solutions():
    banded = capital.solve_scenario(
        CAPITAL, row(), places=SIDES, estimates=ESTIMATE.assign(period_years=5)
    )
    ends = [
        capital.solve_scenario(CAPITAL, row(), places=SIDES, migration_elasticity=0.2 + z * 0.06)
        for z in (-1.959964, 0, 1.959964)
    ]
    for name in "population", "welfare":
        each = xr.concat([end.by("side").arrays[name] for end in ends], "end")
        assert_allclose(banded.by("side").arrays[f"{name}_low"], each.min("end"), atol=1e-7)
        assert_allclose(banded.by("side").arrays[f"{name}_high"], each.max("end"), atol=1e-7)
    assert banded.totals().loc["welfare", "high"] == pytest.approx(
        max(e.totals()["value"]["welfare"] for e in ends)
    )


def test_a_released_results_band_is_dropped_and_a_blank_weight_is_refused():
    values = {name: ("location", [10.0, -10]) for name in ("population", "population_low")}
    old, groups = xr.Dataset(values, {"location": ["a", "b"]}), pd.Series("x", ["a", "b"])
    with pytest.warns(UserWarning, match="cannot be grouped"):
        grouped = aggregate_arrays(old, groups, pd.Series([1, 1], ["a", "b"]))
    assert list(grouped) == ["population"]
    assert grouped["population"].item() == pytest.approx(100 * np.log(np.cosh(0.1)))
    with pytest.raises(DataError, match="population of b is blank"):
        aggregate_arrays(old, groups, pd.Series([1, np.nan], ["a", "b"]))


@pytest.mark.parametrize(
    ("crosswalk", "places", "words"),
    [
        ("crosswalk", "tied-integers", "may or may not add up"),
        ("crosswalk", "blank-in-sum", "gdp is blank for Brill"),
        ("crosswalk-capital", "blank-weight", "population is blank for Coast"),
    ],
)
def test_aggregate_refuses_what_it_cannot_add_up(crosswalk, places, words, tmp_path, capsys):
    files = {"crosswalk": crosswalk, "places": places}
    flags = [f"--{name}={RUNS / 'aggregate-silent' / file}.csv" for name, file in files.items()]
    assert main(["aggregate", *flags, f"--out={tmp_path}"]) == 1
    assert words in capsys.readouterr().err


@pytest.mark.parametrize("deficits", [False, True])
def test_trade_is_fitted_to_gdp_and_keeps_its_frictions(deficits):
    places, observed = SIDES.assign(gdp=[900.0, 100, 300, 700]), read_flows(CAPITAL.files["trade"])
    result = capital.solve_scenario(CAPITAL, row(), places=places, deficits=deficits)
    assert_allclose(result.arrays["baseline_output"][0], places["gdp"], rtol=1e-7)
    factors = result.details.model.economy.trade[0] / observed.to_numpy()
    assert np.linalg.matrix_rank(factors, 1e-9) == 1
    as_in_the_paper = capital.solve_scenario(CAPITAL, row(), places=places, incomes="trade")
    assert_allclose(
        as_in_the_paper.arrays["welfare"], capital.solve_scenario(CAPITAL, row()).arrays["welfare"]
    )


def test_without_gdp_a_large_move_in_income_is_a_warning():
    trade = read_flows(CAPITAL.files["trade"])
    trade.loc["Hills", ["Coast", "Plains", "Valley"]] /= 10
    with pytest.warns(UserWarning, match=r"moves the income of Hills \(-"):
        capital.solve_scenario(CAPITAL, row(), trade=trade)


@pytest.mark.usefixtures("undrawn")
def test_two_scenarios_add_up_and_a_users_column_is_kept(solve_command, tmp_path):
    one, places = (
        RUNS / f"places-and-map/{n}.csv" for n in ("scenario", "blank-name-and-capital-column")
    )
    row(value=0.02, start=5).to_csv(tmp_path / "two.csv", index=False)
    solve_command(
        "capital",
        tmp_path / "o",
        *FLAGS,
        "--scenario",
        one,
        "--scenario",
        tmp_path / "two.csv",
        "--places",
        places,
    )
    table, both = (
        pd.read_csv(tmp_path / "o/locations.csv"),
        capital.solve_scenario(CAPITAL, row(value=0.07, start=5), places=places),
    )
    assert_allclose(table["welfare"], both.arrays["welfare"], atol=1e-8)
    assert table["capital_of_place"][0] == "Aton"
    assert " in Coast." in both.summary()


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"estimates": "estimates-misspelt-row/estimates"}, "row 2.*Write migration_elasticity"),
        ({"scenario": "scenario-extra-column/two-scenarios"}, "--select scenario.scenario=low"),
        ({"map": "nofile"}, "no such file"),
    ],
)
def test_a_fault_is_refused_before_the_flows_are_read(
    files, words, solve_command, tmp_path, monkeypatch
):
    monkeypatch.delattr("spatialeq.capital.reading.from_flows")
    with pytest.raises(InputError, match=words):
        solve_command(
            "capital", tmp_path, *FLAGS, *(f"--{n}={RUNS / f}.csv" for n, f in files.items())
        )
    with pytest.raises(InputError, match="The nearest: 'Coast'"):
        capital.solve_scenario(CAPITAL, row(location="Caost"), places=SIDES)


@pytest.mark.parametrize(
    ("file", "rows"),
    [
        ("end-inf", [row(start=10)]),
        ("source-column", [row()]),
        (
            "write_csv",
            [
                row(start=10),
                row(
                    variable="trade_cost",
                    location="",
                    origin="Coast",
                    destination="Hills",
                    value=0.1,
                ),
            ],
        ),
    ],
)
def test_a_scenario_from_r_is_read(file, rows):
    found, expected = (
        read_scenario(RUNS / f"scenario-from-r/{file}.csv"),
        read_scenario(pd.concat(rows, ignore_index=True)),
    )
    pd.testing.assert_frame_equal(found.shown(), expected.shown())


def test_a_ramp_equals_its_years_written_out():
    steps = pd.concat([row(value=0.05 / 4, start=t, end=9) for t in range(3, 7)], ignore_index=True)
    ramp, by_hand = (
        housing.solve_scenario(HOUSING, x) for x in (row(start=2, end=9, ramp=4), steps)
    )
    xr.testing.assert_allclose(ramp.arrays, by_hand.arrays, atol=1e-9)
    steps = pd.concat(
        [row(value=0.05 * share, start=t) for t, share in ((5, 5 / 7), (10, 2 / 7))],
        ignore_index=True,
    )
    ramp, by_hand = (capital.solve_scenario(CAPITAL, x, periods=9) for x in (row(ramp=7), steps))
    xr.testing.assert_allclose(ramp.arrays, by_hand.arrays, atol=1e-7)


@pytest.mark.parametrize("elasticity", [5, 20])
def test_housing_solves_at_a_high_elasticity(elasticity):
    result = housing.solve_scenario(
        HOUSING, RUNS / "housing-diverges/scenario.csv", migration_elasticity=elasticity
    )
    assert result.residual < 1e-10
    assert result.table().loc["Coast", "population"] < -10


def test_owners_lose_from_cheaper_houses():
    table = (
        housing.solve_scenario(HOUSING, row(variable="amenity", value=-0.1)).table().loc["Coast"]
    )
    assert table["owners_wealth"] == pytest.approx(table["price"] + table["stock"])
    assert table["owners_welfare"] < 0


def test_the_calibration_in_use_is_said_and_can_be_chosen():
    record = {"options": {"housing": {"estimated": {"migration_elasticity": 0.3}}}}
    recorded = Baseline(HOUSING.files, record)
    for name, value, words in (
        ("published", 0.812, "the paper's"),
        ("estimated", 0.3, "estimated on"),
    ):
        result = housing.solve_scenario(recorded, row(), calibration=name)
        assert (result.parameters["migration_elasticity"], words in result.summary()) == (
            value,
            True,
        )
    with pytest.raises(ConfigError, match="no estimates for housing"):
        housing.solve_scenario(HOUSING, row(), calibration="estimated")
    state = cities.steady_state(grid=cities.COARSE)
    kept = cities.solve_scenario(
        state, panel=EX / "cities/synthetic_panel.csv", calibration="published"
    )
    assert kept.parameters["recruiting_cost"] == 13.5


@pytest.mark.parametrize(
    ("column", "cells", "label", "members"),
    [
        ("state", ["MI", "OH", "MI"], "Michigan", [0, 2]),
        ("state", ["Ohio", "Michigan", "Georgia"], "MI", [1]),
        ("country", ["FRA#69", "DEU", "FRA#7"], "FRA", [0, 2]),
        ("country", ["FRA#69", "GEO", "RUS"], "Georgia", [1]),
        ("country", ["France", "Germany", "Russia"], "country:RUS", [2]),
        ("country", ["FRA", "NAM", "RUS"], "NA", [0, 1, 2]),
        ("country", ["FR", "NA", "RU"], "NA", [1]),
    ],
)
def test_states_and_countries_go_by_name_or_code(column, cells, label, members):
    assert list(Places(pd.DataFrame({column: cells}, ["a1", "b1", "c1"])).members(label)) == members


def test_an_absent_country_and_a_part_of_a_state_are_said():
    with pytest.raises(InputError, match="no place in Zimbabwe"):
        Places(pd.DataFrame({"country": ["FRA", "DEU"]}, ["a1", "b1"])).members("ZWE")
    record = {"options": {"places": {"coverage": {"state": {"VA": [0.7, 0.05]}}}}}
    places = pd.DataFrame(
        {"location": ["Coast", "Lakes", "Plains", "Sunbelt"], "state": ["VA", "VA", "MD", "MD"]}
    )
    result = housing.solve_scenario(
        Baseline(HOUSING.files, record), row(location="Virginia"), places=places
    )
    assert "hold 70% of Virginia's people" in result.summary()
    in_turn = housing.solve_scenario(
        Baseline(HOUSING.files, record), row(location=""), places=places, each="state"
    )
    assert "1 of the 2 groups differ from their state. The group VA" in in_turn.summary()


def test_blank_coordinates_give_no_map_and_a_paper_gets_its_files(tmp_path):
    capital.solve_scenario(
        CAPITAL, row(), places=RUNS / "places-and-map/blank-coordinates.csv"
    ).save(tmp_path)
    assert [file.name for file in (tmp_path / "figures").iterdir()] == ["paths.pdf"]
    assert "Coast &" in (tmp_path / "tables/locations.tex").read_text()
    assert list(pd.read_csv(tmp_path / "summary.csv"))[:3] == ["quantity", "value", "unit"]
    assert (
        json.loads((tmp_path / "record.json").read_text())["parameters"]["calibration"]
        == "published"
    )


@pytest.mark.filterwarnings("ignore:No installed font", "ignore:Glyph")
@pytest.mark.parametrize("case", "AB")
def test_a_legend_names_six_places_and_stays_on_the_page(case):
    folder = RUNS / "figure-labels" / case
    baseline = load_baseline(regions=folder / "regions.csv", flows=folder / "mig.csv")
    figure = housing.solve_scenario(baseline, folder / "s.csv", years=10).plot()
    figure.draw_without_rendering()
    (legend,) = figure.legends
    assert len(legend.get_texts()) == 6
    assert 0 <= legend.get_window_extent().x0 < legend.get_window_extent().x1 <= figure.bbox.x1
