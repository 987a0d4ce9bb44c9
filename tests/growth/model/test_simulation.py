import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from spatialeq.errors import ConfigError, DataError
from spatialeq.growth import (
    Change,
    Parameters,
    Scenario,
    gains,
    growth_rates,
    least_cost_distances,
    present_values,
    simulate,
)
from spatialeq.growth.experiments.scenarios import (
    liberalisations,
    robustness_table,
    sensitivity_table,
    sweep,
)
from spatialeq.growth.model import dynamics, memory
from spatialeq.growth.settings import scenario_groups
from spatialeq.workflow.config import load_config

BOTH = {"same": Scenario(), "free": Scenario(frictions=0)}


def test_a_scenario_does_not_depend_on_its_batch(calibration):
    other = Scenario(frictions=0.4, parameters={"congestion": 0.4, "taste_dispersion": 0.6})
    costly = Scenario(parameters={"distance_exponent": 0.5})
    together = simulate(calibration, {"costly": costly, **BOTH, "other": other}, 10)
    alone = simulate(calibration, {"other": other}, 10)
    assert_allclose(together.utility.sel(scenario="other"), alone.utility[0], rtol=1e-8)
    assert together.trade_share[0, 0] < together.trade_share[1, 0]


def test_removed_land_is_the_limit_of_shrinking_land(calibration):
    def north(land):
        return Scenario(changes=[Change(south=40, land=land)])

    paths = simulate(calibration, {"same": Scenario(), "gone": north(0), "tiny": north(1e-25)}, 2)
    density, world = paths.log_density.sel(map_year=1), calibration.world
    flooded = world["lat"] >= 40
    assert (density.sel(scenario="gone").isnull() == flooded).all()
    people = (np.exp(density.sel(scenario="gone")) * world["land"]).sum()
    assert_allclose(people, world["population"].sum())
    assert_allclose(density[1, ~flooded], density[2, ~flooded], atol=1e-4)
    assert paths.utility[1, 0] < paths.utility[0, 0]


def test_new_railways_shorten_trips_and_raise_income(calibration):
    change = Change(west=150, east=-60, rail=1)
    changed, cells = calibration.world.changed([change]), np.arange(len(calibration.world))
    assert set(changed.grid.lon[changed.network["rail"][0] == 1]) == {
        lon for lon in changed.grid.lon if lon >= 150 or lon <= -60
    }
    shorter = least_cost_distances(changed, Parameters()).log(cells, cells)
    assert (shorter <= calibration.distances.log(cells, cells) + 1e-3).all()
    paths = simulate(calibration, {"same": Scenario(), "rail": Scenario(changes=[change])}, 20)
    assert gains(paths).loc["rail", "real_income"] > 1


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (Change(land=0), "remove all land"),
        (Change(south=-90, north=-70, land=0), "no land cell"),
        (Change(south=1, north=2, rail=1), "no cell's centre"),
        (Change(major_road=0.7, other_road=0.7), "major and other roads"),
    ],
)
def test_impossible_changes_are_refused(world, change, words):
    with pytest.raises(DataError, match=words):
        world.changed([change])


@pytest.mark.parametrize("changed", [{"persistence": 0.98}, {"diffusion_decay": 0.001}])
def test_initial_growth_can_be_held(calibration, changed):
    held = Scenario(parameters=changed, hold_initial_growth=True)
    paths = simulate(calibration, {"held": held, "not": Scenario(parameters=changed)}, 2)
    gaps = abs(growth_rates(paths).real_income[:, 0] - calibration.fundamentals.initial_growth)
    assert gaps[0] < 1e-9 < 1e-4 < gaps[1]


def test_local_diffusion_without_decay_is_global(calibration):
    nearly = Scenario(parameters={"diffusion_decay": 1e-12})
    paths = simulate(calibration, {"same": Scenario(), "nearly": nearly}, 10)
    assert_allclose(paths.real_income[0], paths.real_income[1], rtol=1e-8)


def test_a_sweep_keeps_the_data_and_passes_through_the_benchmark(calibration):
    p = calibration.parameters
    points = sweep(p, "taste_dispersion", [0.5000001, 0.7]) | sweep(p, "trade_elasticity", [5.0])
    paths = simulate(calibration, liberalisations([1, 0]) | points, 15)
    assert_allclose(paths.movers[::2], paths.movers[0].item())
    table = sensitivity_table(paths, p)["utility"]
    benchmark = robustness_table(paths).loc["benchmark", ("utility", "gain")]
    assert_allclose(table["taste_dispersion"].iloc[:2], benchmark, rtol=1e-5)
    assert table["taste_dispersion", 0.7] < benchmark
    assert list(table["trade_elasticity"].index) == [5, 6.5]


def test_present_values_sum_a_geometric_series_for_ever():
    rates = xr.DataArray([0.02, 0.05], coords={"scenario": ["slow", "fast"]})
    level = (1 + rates) ** (xr.DataArray(range(30), coords={"year": range(1, 31)}))
    names = "real_income", "utility", "expected_utility", "productivity"
    paths = xr.Dataset({**dict.fromkeys(names, level), "discount_factor": 0.965 + 0 * rates})
    with pytest.warns(RuntimeWarning, match="outruns discounting in fast"):
        values = present_values(paths)
    assert_allclose(values.loc["slow"], 1 / (1 - 0.965 * 1.02))
    assert values.loc["fast"].isna().all()


def test_an_interrupted_run_resumes_to_the_same_result(calibration, tmp_path, monkeypatch):
    whole, advance, calls = simulate(calibration, BOTH, 12), dynamics.advance, []

    def interrupted(*arguments):
        calls.append(1)
        if len(calls) in (8, 21):
            raise KeyboardInterrupt
        return advance(*arguments)

    monkeypatch.setattr(dynamics, "CHECKPOINT_SECONDS", 0)
    monkeypatch.setattr(dynamics, "advance", interrupted)
    with pytest.raises(KeyboardInterrupt):
        simulate(calibration, BOTH, 12, checkpoints=tmp_path / "saved")
    xr.testing.assert_identical(
        simulate(calibration, BOTH, 12, checkpoints=tmp_path / "saved"), whole
    )
    assert len(calls) == 8 + 5
    assert not (tmp_path / "saved").exists()

    with pytest.raises(KeyboardInterrupt):
        simulate(calibration, BOTH, 12, checkpoints=tmp_path / "saved")
    others = {**BOTH, "free": Scenario(frictions=0.5)}
    simulate(calibration, others, 12, checkpoints=tmp_path / "saved")
    assert len(calls) == 21 + 12


def test_a_grid_that_will_not_fit_is_refused(world, monkeypatch):
    with pytest.raises(DataError, match="5,000,000 cells need about"):
        memory.require_memory(5_000_000)
    monkeypatch.setattr("spatialeq.numerics.memory.bytes_free", lambda: 10_000)
    monkeypatch.setattr("spatialeq.numerics.memory.SMALL", 0)
    with pytest.raises(DataError, match="Use larger cells"):
        least_cost_distances(world, Parameters())


def test_the_config_holds_the_published_parameters_and_groups_scenarios():
    config = load_config({"papers": "growth", "data": "public"})["growth"]
    assert Parameters(**config["parameters"]) == Parameters()
    groups = scenario_groups(config["scenarios"])
    assert {name: len(group) for name, group in groups.items()} == {
        "omega": 6,
        "trade20": 1,
        "trade40": 1,
    }


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"frictions": [1, 0.5]}, "growth.frictions"),
        ({"scenarios": {"mine": {"parameters": {"lamda": 0.3}}}}, "lamda"),
        ({"scenarios": {"mine": {"changes": [{"south": 10}]}}}, "new share"),
        ({"sensitivity": {"taste_dispersion": [1.5]}}, "taste_dispersion"),
    ],
)
def test_bad_settings_name_their_key(settings, words):
    with pytest.raises(ConfigError, match=words):
        load_config({"papers": "growth", "growth": settings})


def test_threads_give_the_same_paths(calibration):
    scenarios = {str(power): Scenario(frictions=power) for power in (1, 0.5, 0)}
    one, two = (simulate(calibration, scenarios, 8, threads=n).real_income for n in (1, 2))
    np.testing.assert_allclose(one, two, rtol=1e-8)
