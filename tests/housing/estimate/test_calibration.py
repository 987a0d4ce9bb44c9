from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from statsmodels.api import OLS

from spatialeq.econometrics.linear import regress
from spatialeq.errors import DataError
from spatialeq.housing.estimate import processes
from spatialeq.housing.estimate.bootstrap import block_weights, resampled_economies
from spatialeq.housing.estimate.calibration import adopt, estimate
from spatialeq.housing.estimate.migration import Choices
from spatialeq.housing.experiments import evaluation, later, scores
from spatialeq.housing.model.balanced import balanced_year
from spatialeq.housing.model.economy import log_real_wage, migration_shares
from spatialeq.housing.model.paths import Forcing, in_levels, simulate
from spatialeq.housing.model.responses import histories

YEARS, TRAINING, TREND = 415, 400, 0.001


@pytest.fixture(scope="module")
def truth(make_economy):
    economy = make_economy(5, size=20, migration_elasticity=1.3, cost_trend=TREND)
    regions = economy.regions.assign(land_share=economy.regions["land_share"].clip(0.2))
    return replace(economy, regions=regions.assign(log_land=-20.0))


@pytest.fixture(scope="module")
def simulation(truth):
    """A panel that the model itself generates, with route costs as of the middle training year."""
    p, moves = truth.parameters, 1 - np.eye(len(truth.locations))
    drawn, years = next(histories(truth, YEARS, 2, seed=1)), np.arange(1, YEARS + 1)
    routes = [truth.routes * np.exp(-TREND * (t - (TRAINING + 1) / 2) * moves) for t in years]
    forcing = Forcing(drawn.log_productivity[:, 0], drawn.log_land[:, 0], drawn.growth, routes)
    path = in_levels(truth, simulate(truth, balanced_year(truth), forcing), years)
    appeal = p.migration_elasticity * log_real_wage(p, path["wage"], path["rent"]).values
    born = path["population"] * (1 - path["net_migration"])
    flows = born.values[:, :, None] * np.array(list(map(migration_shares, routes, appeal)))
    panel = path[["population", "rent", "price"]].assign(
        income=path["output"] / path["population"],
        growth=xr.full_like(born, p.population_growth),
        land_share=xr.ones_like(born) * truth.traits["land_share"],
        flows=(("year", "origin", "destination"), flows),
        observed=("year", np.ones(YEARS, bool)),
    )
    labels = {end: list(truth.locations) for end in ("origin", "destination")}
    return panel.assign_coords(labels).assign_attrs(last_training_year=TRAINING), forcing


@pytest.fixture(scope="module")
def fitted(truth, simulation):
    panel, given = simulation[0], truth.parameters.replace(migration_elasticity=0.5, cost_trend=0)
    return estimate(panel, given, Choices.of(panel, given, (1, TRAINING)))


def test_the_estimators_recover_a_simulated_economy(truth, fitted):
    p, ours, theirs = fitted.economy.parameters, fitted.economy.regions, truth.regions
    assert (p.migration_elasticity, p.cost_trend) == pytest.approx((1.3, TREND), rel=1e-7)
    assert_allclose(fitted.economy.route_costs, truth.route_costs, atol=1e-6)
    assert p.population_growth == pytest.approx(0.01)
    assert_allclose(ours["land_share"], theirs["land_share"])
    assert_allclose(ours["investment_cost"], theirs["investment_cost"], atol=5e-4)
    assert_allclose(ours["land_growth"], truth.land_growth, atol=0.006)
    assert_allclose(ours["land_rho"], theirs["land_rho"], atol=0.12)
    assert_allclose(ours["land_sigma"], theirs["land_sigma"], rtol=0.12)


def test_the_factor_model_recovers_productivity(truth, simulation):
    series = processes.log_productivity(simulation[0], truth.parameters)
    assert_allclose(series, simulation[1].log_productivity)
    local, factor = processes.factor_model(series, 0.02)
    assert factor.slope[0] == pytest.approx(0.92, abs=0.05)
    assert factor.sigma[0] == pytest.approx(0.03, rel=0.1)
    assert_allclose(local.explained.slope, truth.regions["factor_loading"], atol=0.2)
    assert_allclose(local.rest.slope, truth.regions["productivity_rho"], atol=0.13)
    assert_allclose(local.rest.sigma, truth.regions["productivity_sigma"], rtol=0.15)


def test_the_true_model_fits_its_evaluation_years_exactly(truth, simulation, fitted):
    exact = replace(fitted, economy=truth)
    land, floored = exact.land_supply()
    assert_allclose(land, simulation[1].log_land, atol=1e-6)
    assert not floored
    model, data = evaluation.simulated(exact, new_amenities=False), evaluation.realised(exact)
    assert evaluation.fit_statistics(model, data)["RMSE"].max() < 1e-7
    more = evaluation.simulated(exact, {"R0": 0.1}, new_amenities=False)
    change = evaluation.summary(more, "R0") - evaluation.summary(model, "R0")
    assert (change[["price", "rent", "outflow"]] < 0).all()
    assert (change[["population", "output"]] > 0).all()


def test_eq_63_agrees_with_a_regression_on_route_effects(truth, simulation):
    random, panel = np.random.default_rng(0), simulation[0].isel(year=slice(6))
    noise = random.lognormal(0, 0.05, panel["flows"].shape)
    noise[:3, 2, 7] = noise[:, 4, 1] = 0
    choices = Choices.of(panel.assign(flows=panel["flows"] * noise), truth.parameters, (1, 6))
    year, origin, destination = np.indices(noise.shape).reshape(3, -1)
    data = pd.DataFrame({"odds": choices.log_odds.ravel(), "gain": choices.gain.ravel()})
    data = data.assign(fall=-year, route=100 * origin + destination)
    fit = regress(data, "odds", ["gain", "fall"], effects=["route"])
    assert_allclose(choices.table()[["estimate", "error"]].T, [fit.coefficients, fit.errors])
    rest = regress(
        data[(origin > 0) & (destination > 0)], "odds", ["gain", "fall"], effects=["route"]
    )
    assert_allclose(choices.slopes(np.arange(20).clip(0, 1) * 1.0), rest.coefficients)
    assert choices.route_costs(truth.parameters).loc["R4", "R1"] == np.inf


def test_published_parameters_rescale_rents_and_keep_the_flows(truth, fitted):
    states = truth.regions.assign(investment_cost=np.linspace(0.01, 0.03, 20))
    adopted = adopt(fitted.panel, truth.parameters, states, fitted.choices)
    refitted = Choices.of(adopted.panel, truth.parameters, (1, TRAINING))
    assert_allclose(adopted.economy.route_costs, refitted.route_costs(truth.parameters), atol=1e-9)
    again = estimate(adopted.panel, truth.parameters, refitted).economy.regions
    assert_allclose(again["investment_cost"], states["investment_cost"])


def test_a_negative_land_supply_names_the_state_and_year(fitted):
    panel = fitted.panel.copy(deep=True)
    panel["price"].loc[{"location": "R3", "year": 410}] *= 20
    with pytest.raises(DataError, match="negative supply of land for R3 in 410"):
        replace(fitted, panel=panel).land_supply()
    land, floored = replace(fitted, panel=panel, floor=0.001).land_supply()
    assert np.isfinite(land).all()
    assert floored == ["R3 in 410"]


def test_new_land_adds_up_to_the_growth_of_urban_land():
    acres, urban = np.random.default_rng(0).uniform(5, 9, (15, 2)), np.full((15, 2), 100.0)
    for t in range(1, 15):
        urban[t] = acres[t] + 0.98 * urban[t - 1]
    assert_allclose(processes.log_land_scale(np.log(acres) - 150, urban, 0.02), -150)


def test_the_bootstrap_spreads_as_the_standard_errors_say(fitted):
    draws = list(resampled_economies(fitted, range(40), seed=0))
    spread = np.std([economy.regions["land_rho"] for economy in draws], axis=0)
    assert np.mean(spread / fitted.economy.regions["land_rho_error"]) == pytest.approx(1, abs=0.2)
    (alone,) = resampled_economies(fitted, [17], seed=0)
    assert alone.regions.equals(draws[17].regions)
    assert block_weights(23, np.random.default_rng(0)).sum() == 23


def test_the_scored_means_and_eq_a57_are_the_simulated_economys(truth, fitted):
    regulation = pd.Series(2 - 20 * truth.land_growth, truth.locations)
    found = scores.processes(fitted, regulation.drop("R0"))
    for name in "land_share", "investment_cost", "land_rho", "land_sigma":
        assert found[name] == pytest.approx(truth.regions[name].mean(), rel=0.04), name
    assert found["land_growth"] == pytest.approx(truth.land_growth.mean(), abs=0.001)
    assert (found["wri_slope"], found["wri_r2"]) == pytest.approx((-0.05, 1), rel=0.03)


def test_the_scored_productivity_rows_follow_appendix_a3_2(truth, simulation, fitted):
    """Table A4 detrends by the growth of income a head, not by the true trend."""
    panel, time = simulation[0].isel(year=slice(TRAINING)), np.arange(TRAINING)[:, None]
    income = np.log(panel["income"].weighted(panel["population"]).mean("location").values)
    series = simulation[1].log_productivity[:TRAINING] - np.diff(income).mean() * time
    series = series - series[1:].mean(axis=0)
    factor = series.mean(axis=1)

    def autoregression(x):
        fit = OLS(x[1:], x[:-1]).fit()
        return fit.params[0], np.sqrt(fit.scale)

    local = np.mean([autoregression(OLS(x, factor).fit().resid) for x in series.T], axis=0)
    found = scores.processes(fitted, truth.regions["land_share"])
    assert (found["factor_rho"], found["factor_sigma"]) == pytest.approx(autoregression(factor))
    assert (found["productivity_rho"], found["productivity_sigma"]) == pytest.approx(local)


def test_table_s1_is_the_true_model_run_again_with_more_land(truth, simulation, fitted):
    forcing, years = simulation[1], np.arange(1, YEARS + 1)
    extra = np.log(1.1) * np.outer(years > TRAINING, truth.locations == "R0")

    def outcomes(land):
        periods = simulate(truth, balanced_year(truth), replace(forcing, log_land=land))
        path = in_levels(truth, periods, years).sel(location="R0")
        outflow = -(path["net_migration"] * path["population"])[TRAINING:].sum()
        last = path.isel(year=-1).assign(outflow=outflow)
        names = "price", "rent", "population", "output", "outflow"
        return pd.Series({f"california_{name}": float(last[name]) for name in names})

    changes = 100 * (outcomes(forcing.log_land + extra) / outcomes(forcing.log_land) - 1)
    found = scores.more_land(replace(fitted, economy=truth), 0.1, False, "R0")
    assert found == pytest.approx(changes.to_dict(), rel=1e-4)


def test_table_a3_is_refitted_and_not_rescaled(fitted):
    """A cost is the gain in real wages plus σ times the rest, and only the rest scales."""
    p, choices = fitted.economy.parameters, fitted.choices
    ours, other = (
        choices.route_costs(p.replace(migration_elasticity=x)).to_numpy() for x in (1.3, 2.6)
    )
    gain = choices.gain.mean(axis=0)
    assert_allclose(other - gain, (ours - gain) / 2, atol=1e-9)
    assert not np.allclose(other, ours / 2, atol=1e-3)


def test_frozen_flows_keep_their_rates_and_the_datas_growth(fitted):
    frozen = evaluation.frozen_flows(fitted)
    rates = (frozen["flows"] / frozen["flows"].sum("destination")).to_numpy()
    assert_allclose(rates[1], rates[-1])
    data = evaluation.realised(fitted)
    assert_allclose(frozen["population"].sum("location"), data["population"].sum("location"))
    assert not np.allclose(frozen["population"][-1], data["population"][-1], rtol=1e-4)


def test_a_later_span_starts_from_the_data_of_the_year_before(fitted):
    again = later.restarted(fitted, (TRAINING + 6, TRAINING + 9))
    path = evaluation.simulated(again, new_amenities=False)
    assert list(path["year"]) == list(range(TRAINING + 5, TRAINING + 10))
    assert_allclose(path["population"][0], fitted.panel["population"].sel(year=TRAINING + 5))
