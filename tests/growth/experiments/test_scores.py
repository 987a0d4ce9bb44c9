"""The scored numbers, against planted truths and arithmetic by other means."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from spatialeq.growth import Parameters, World, simulate
from spatialeq.growth.estimate.estimators import TechnologyFit, distance_elasticity
from spatialeq.growth.experiments import choices, scenarios
from spatialeq.growth.experiments.validation import density_income_table, productivity_growth
from spatialeq.growth.model.outcomes import movers
from spatialeq.growth.model.trade_costs import local_diffusion
from spatialeq.growth.parameters import Scenario


def steady_paths(levels):
    """Each scenario grows at 1% a year from its level."""
    path = np.outer(list(levels.values()), 1.01 ** np.arange(20))
    series = ["real_income", "utility", "expected_utility", "productivity", "density_income"]
    arrays = {name: (("scenario", "year"), path ** (1 + (name == "utility"))) for name in series}
    arrays |= {"movers": ("scenario", np.arange(len(levels)) / 10), "discount_factor": 0.9}
    return xr.Dataset(arrays, {"scenario": list(levels), "year": np.arange(1, 21)})


def test_table_a4_takes_each_gain_on_the_scenarios_own_base():
    paths = steady_paths({"benchmark": 1, "benchmark/free": 2, "other": 0.5, "other/free": 1.5})
    row = scenarios.robustness_table(paths).loc["other"]
    assert_allclose([row[at] for at in scenarios.A4_COLUMNS.values()], [-50, 200, 800])
    assert_allclose(list(scenarios.main_results(paths).values()), [300, 100, 10, 1.01**19])


def test_equation_28_maps_back_to_the_parameters_that_give_it():
    p = Parameters()
    slope = (1 - p.persistence) / p.trade_elasticity
    power = (
        p.trade_elasticity * p.innovation_returns / ((1 - p.persistence) * p.innovation_curvature)
    )
    fit = TechnologyFit(slope, power, 0, 0, 0, pd.DataFrame())
    assert (fit.innovation_returns(p), fit.persistence(p)) == pytest.approx((0.319, 0.99246))


def test_gravity_tells_pairs_within_a_country_from_the_others():
    distance, domestic = np.linspace(5, 9, 40), np.arange(40) % 2 == 0
    trade = pd.DataFrame(
        {"distance": distance, "domestic": domestic, "trade": distance * np.where(domestic, -2, -1)}
    )
    found = [
        distance_elasticity(trade, "no_controls", among) for among in ("domestic", "international")
    ]
    assert_allclose(found, [-2, -1])


@pytest.mark.parametrize("by_route", [False, True])
def test_local_diffusion_decays_at_its_rate_for_each_kilometre(calibration, by_route):
    world, distances = calibration.world, calibration.distances
    lat, lon = np.radians(world["lat"]), np.radians(world["lon"])
    haversine = (
        np.sin((lat - lat[3]) / 2) ** 2
        + np.cos(lat) * np.cos(lat[3]) * np.sin((lon - lon[3]) / 2) ** 2
    )
    km = 2 * 6371 * np.arcsin(np.sqrt(haversine))
    if by_route:
        km = np.exp(distances.log_between(np.array(3), np.arange(len(world))))
    p = Parameters(diffusion_decay=2e-4, diffusion_by_route=by_route)
    weights = local_diffusion(distances, p, 0)(np.eye(len(world))[[3]])[0]
    assert_allclose(weights, np.exp(-2e-4 * km), rtol=5e-3)


def test_table_a2_splits_the_world_and_each_country(calibration):
    world, count = calibration.world, len(calibration.world)
    density = np.log(world["population"] / world["land"])
    sign = np.where(np.arange(count) < count // 2, -1, 1)
    income = 20 * sign + sign * density / 2
    cells = world.cells.assign(country=np.where(sign > 0, "USA", "NGA"))
    planted = World(world.grid, cells.assign(iso=cells["country"]), world.network)
    found = density_income_table(planted, xr.Dataset({"real_income": ("cell", np.exp(income))}))[
        "Correlation"
    ]
    assert_allclose(
        found[["Africa", "North America", "Richer half of the world's cells"]], [-1, 1, 1]
    )
    assert found["Within countries"] == pytest.approx(sign.mean())
    assert found["All cells of the world"] == pytest.approx(np.corrcoef(density, income)[0, 1])


def test_the_default_of_a_choice_is_the_scenario_itself(calibration):
    local = Scenario(parameters={"diffusion_decay": 3e-4}, hold_initial_growth=True)
    pairs = scenarios.with_free_migration({"benchmark": Scenario(), "local": local})
    solved = simulate(calibration, pairs, 30).drop_dims(["cell", "map_year"])
    found = choices.by_diffusion_distance(calibration, local, solved)
    row = scenarios.robustness_table(solved).loc["local"]
    levels = [values["growth.robust_local_level"] for values in found.values()]
    assert levels[0] == pytest.approx(row["real_income", "level"], abs=1e-4)
    assert len(set(np.round(levels, 4))) == 3


def test_each_mover_between_countries_counts_once(world):
    people, country = world["population"], world.cells["country"].to_numpy()
    home = np.flatnonzero(country == world.cells["country"].mode()[0])
    moved, share = people.copy(), people[home[0]] / 4
    moved[[home[0], home[1], np.flatnonzero(country != country[home[0]])[0]]] += [
        -2 * share,
        share,
        share,
    ]
    assert movers(world, moved[None]) == pytest.approx([share / people.sum()])


def test_gains_that_outrun_discounting_take_the_lower_factor():
    paths = steady_paths({"benchmark": 1, "benchmark/free": 2})
    assert scenarios.finite_results(paths, 0.5)[1] is False
    paths = paths.assign(discount_factor=0.995)
    results, is_lower = scenarios.finite_results(paths, 0.5)
    assert is_lower
    assert results["growth.income_0"] == pytest.approx(100)


def test_the_ports_productivity_is_the_sum_that_it_writes(world):
    random, theta, alpha = np.random.default_rng(0), 6.5, 0.06
    technology, density = random.uniform(1, 9, (2, 2, len(world)))
    logs = {"log_density": np.log(density)}
    logs["log_productivity"] = np.log(technology * density**alpha) / theta
    maps = xr.Dataset({k: (("map_year", "cell"), x) for k, x in logs.items()}, {"map_year": [1, 5]})
    first, last = ((technology * world["land"] * density ** (1 + alpha)) ** (1 / theta)).sum(axis=1)
    found = productivity_growth(world, maps, theta)["port"].item()
    assert found == pytest.approx(100 * ((last / first) ** 0.25 - 1))
