"""The scored numbers, on a panel from the model in levels, which is solved apart from ours."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
import xarray as xr

from spatialeq.capital import Model, Shock, steady_state
from spatialeq.capital.data.panel import economy_in
from spatialeq.capital.experiments import scores, states, variations

STATES = ["MI", "OH", "AZ", "CA", "TX", "GA", "MA", "WA"]
PAIR = ("origin", "destination")


def as_panel(path):
    """Period 0 is 1960. Years between periods are interpolated."""
    variables = {
        name: (("year", "location"), path[name][:13]) for name in ("population", "capital")
    }
    variables["gdp"] = ("year", "location"), path["income"][:13]
    variables["trade"] = ("year", *PAIR), path["trade"][:13]
    variables["migration"] = ("year", *PAIR), path["migration"][[0, *range(12)]]
    coords = {"year": range(1960, 2021, 5), **dict.fromkeys(("location", *PAIR), STATES)}
    panel = xr.Dataset(variables, coords, {"last_year": 2015, "period_years": 5})
    return panel.interp(year=range(1960, 2021))


def converging(world):
    rest = steady_state(world.fundamentals(), world.parameters).levels
    away = np.exp(0.05 * np.array([[2, 1, -2, -1, 0, 1, -1, 0], [1, 2, -1, 0, -2, 0, 1, -1]]))
    people = rest.population.values * away[0]
    return world.path(people / people.sum(), rest.capital.values * away[1], periods=90)


@pytest.fixture(scope="module")
def world(levels):
    return levels(seed=3, size=len(STATES), symmetric=True)


@pytest.fixture(scope="module")
def path(world):
    return converging(world)


@pytest.fixture(scope="module")
def panel(path):
    return as_panel(path)


def test_gaps_are_the_distance_to_where_the_path_ends(world, path, panel):
    found = scores.gaps(panel, world.parameters)
    for year, period in (1975, 3), (2015, 11):
        people = path["population"][period]
        gaps = 100 * np.log(people / path["population"][-1])
        for name, members in ("rust_belt", [0, 1]), ("sun_belt", [2, 3]):
            truth = np.average(gaps[members], weights=people[members])
            assert found[f"{name}_gap_{year}"] == pytest.approx(truth, rel=0.02)


def test_without_shocks_convergence_predicts_all_growth(world, panel):
    found = scores.predictions(panel, world.parameters, 5)
    for year in 1965, 1975:
        assert found[f"predicted_slope_{year}"] == pytest.approx(1, abs=0.02)
        assert found[f"predicted_r2_{year}"] > 0.999


def test_table_s6_1_agrees_with_statsmodels(world, panel):
    noise = np.random.default_rng(0).lognormal(0, 0.02, panel.population.shape)
    noisy = panel.assign(population=panel.population * noise)
    found = scores.predictions(noisy, world.parameters, 5)
    people, capital = noisy.population.to_pandas(), noisy.capital.to_pandas()
    table = pd.DataFrame(
        {
            "actual": np.log(people.loc[2015] / people.loc[1975]),
            "slope": states.growth_by_state(noisy, 1975, world.parameters, 5)["predicted"],
            "log_population": np.log(people.loc[1975]),
            "log_intensity": np.log(capital.loc[1975] / people.loc[1975]),
            "growth_rate": np.log(people.loc[1976] / people.loc[1975]),
        }
    )
    fit = smf.ols("actual ~ " + " + ".join(table.columns[1:]), table).fit()
    for name, value in {**fit.params.drop("Intercept"), "r2": fit.rsquared}.items():
        assert found[f"controlled_{name}_1975"] == pytest.approx(value)
    plain = smf.wls("actual ~ slope", table, weights=people.loc[1975]).fit()
    assert found["predicted_slope_1975"] == pytest.approx(plain.params["slope"])
    assert found["predicted_r2_1975"] == pytest.approx(plain.rsquared)


def test_the_inversion_finds_planted_shocks(world, panel):
    productivity, amenity = np.zeros((2, len(STATES)))
    productivity[[0, 4]] = np.log(0.85), -np.log(0.85)
    amenity[[2, 5]] = np.log(1.3), -np.log(1.3)
    changed = replace(world, z=world.z * np.exp(productivity), b=world.b * np.exp(amenity))
    later = as_panel(converging(changed)).sel(year=slice(2000, None))
    spliced = xr.concat([panel.sel(year=slice(1999)), later], "year")
    truth = {"michigan_productivity": -15, "arizona_amenity": 30}
    assert scores.shocks(spliced, world.parameters) == pytest.approx(truth, abs=1e-3)
    accuracy = scores.accuracy(
        spliced, world.parameters, states.resting_economy(spliced, 1990, world.parameters)
    )
    assert accuracy == pytest.approx({"linear_slope": 1, "linear_correlation": 1}, abs=0.05)


def test_the_longest_half_life_is_the_paths_last_rate_of_decay(world, path, panel):
    steps = np.linalg.norm(np.diff(np.log(path["population"]), axis=0), axis=1)
    found = scores.half_lives(panel, world.parameters)
    decay = 5 * np.log(2) / np.log(steps[45] / steps[46])
    assert found["half_life_max"] == pytest.approx(decay, rel=0.1)
    model = Model(economy_in(panel, 2000, world.parameters))
    roots = np.sort(np.abs(np.linalg.eigvals(model.transition)))[1:]
    mean = np.mean(5 * np.log(0.5) / np.log(roots))
    assert found["half_life_mean"] == pytest.approx(mean)
    summary = variations.half_life_summary(model.spectrum.table())
    assert summary == pytest.approx({"mean": mean, "max": found["half_life_max"]})


def test_figure_11_starts_where_the_path_ends(world, path, panel):
    start = states.resting_economy(panel, 1990, world.parameters)
    np.testing.assert_allclose(start.population, path["population"][-1], rtol=2e-3)


def test_the_slope_of_accuracy_is_linear_on_exact(world, panel):
    model = Model(states.resting_economy(panel, 1990, world.parameters))
    shock = Shock(productivity={"MI": 0.5})
    table = pd.DataFrame({m: model.long_run(shock, m).population for m in ("linear", "nonlinear")})
    fit = smf.ols("linear ~ nonlinear", table).fit()
    truth = fit.params["nonlinear"], np.sqrt(fit.rsquared)
    assert states.linear_accuracy(model, shock) == pytest.approx(truth)
