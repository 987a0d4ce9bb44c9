"""The solver against the paper's own conditions, none of which it uses in this form."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import gamma

from spatialeq.errors import ConvergenceError
from spatialeq.growth import (
    Accuracy,
    Parameters,
    Scenario,
    backcast,
    balanced_path,
    calibrate,
    gains,
    growth_rates,
    simulate,
    world_from_table,
)
from spatialeq.growth.model.dynamics import advance
from spatialeq.growth.model.long_run import step_back
from spatialeq.growth.model.period import Batch
from spatialeq.growth.parameters import UniquenessWarning
from spatialeq.numerics.compression import CompressedKernel


def assert_proportional(a, b, tolerance=1e-8):
    assert np.ptp(np.log(a / b)) < tolerance


def original_conditions(calibration, tau, density, wage):
    """Import shares (19) and real income (22), from rents (14), costs (17) and prices (20)."""
    p, cells = calibration.parameters, np.arange(len(tau))
    theta, mu, nu = p.trade_elasticity, p.labour_share, p.innovation_cost
    g1, xi = p.innovation_returns, p.innovation_curvature
    zeta = np.exp(calibration.distances.log(cells, cells)) ** p.distance_exponent
    rent = (xi - mu * xi - g1) / (mu * xi + g1) * wage * density
    cost = (g1 * rent / (wage * nu * (xi * (1 - mu) - g1))) ** (1 - mu - g1 / xi) * wage
    offers = tau * density**p.agglomeration * (cost * zeta) ** -theta
    price = offers.sum(axis=1) ** (-1 / theta)
    return offers / offers.sum(axis=1, keepdims=True), (wage + rent / density) / price


@pytest.mark.parametrize("seed", range(5))
def test_the_original_conditions_hold_at_the_solution(calibration, seed):
    random, world = np.random.default_rng(seed), calibration.world
    p = Parameters(
        congestion=random.uniform(0.1, 0.6),
        taste_dispersion=random.uniform(0.3, 0.9),
        agglomeration=random.uniform(0, 0.3),
        trade_elasticity=random.uniform(3, 9),
        labour_share=random.uniform(0.6, 0.9),
        distance_exponent=random.uniform(0.2, 0.6),
    )
    model = calibrate(world, p, calibration.accuracy, calibration.distances)
    economy = model.economy(frictions=random.uniform())
    log_tau = model.log("productivity") + random.normal(0, 2, len(world))
    state = Batch([economy], model.kernel).solve(log_tau[None], 1e-11)
    density, wage = np.exp(state.log_density[0]), state.wage[0]
    shares, income = original_conditions(model, np.exp(log_tau), density, wage)

    people = world["land"] * density
    assert_allclose(wage * people, (wage * people) @ shares, rtol=1e-8)  # (21)
    utility = model.fundamentals.amenity.to_numpy() * density**-p.congestion * income  # (22)
    assert_proportional(utility, np.exp(state.log_utility[0]))
    appeal = (utility / np.exp(economy.log_entry_cost)) ** (1 / p.taste_dispersion)
    assert_allclose(people, appeal / appeal.sum() * world["population"].sum(), rtol=1e-8)  # (7)


def test_the_data_of_year_0_meet_the_original_conditions(calibration):
    world, levels = calibration.world, calibration.fundamentals
    density, sales = world["population"] / world["land"], world["income"] * world["population"]
    tau = levels.productivity.to_numpy()
    shares, income = original_conditions(calibration, tau, density, world["income"])
    assert_allclose(sales, sales @ shares, rtol=1e-8)
    utility = levels.amenity.to_numpy() * density**-0.32 * income
    assert_proportional(utility, np.exp(1.8 * world["ladder"]))
    assert levels.entry_cost.min() == 1


def test_inverting_and_solving_again_returns_the_data(calibration):
    world = calibration.world
    first = simulate(calibration, {"same": Scenario()}, years=2).sel(map_year=1)
    people = np.exp(first.log_density[0]) * world["land"]
    assert_allclose(people, world["next_population"], rtol=1e-8)
    assert_allclose(growth_rates(first).real_income, calibration.fundamentals.initial_growth)


def test_world_averages_and_the_trade_share_follow_their_definitions(calibration):
    paths = simulate(calibration, {"half": Scenario(frictions=0.5)}, years=2).isel(scenario=0)
    world, state = calibration.world, paths.sel(year=1, map_year=1, when="start")
    economy, log_tau = calibration.economy(0.5), calibration.log("next_productivity")
    solved = Batch([economy], calibration.kernel).solve(log_tau[None], 1e-11)
    people, density = solved.population[0], np.exp(solved.log_density[0])
    utility, entry = np.exp(solved.log_utility[0]), np.exp(economy.log_entry_cost)
    expected = gamma(0.5) * entry * ((utility / entry) ** 2).sum() ** 0.5  # (4)
    assert_allclose(state.expected_utility, np.average(expected, weights=people))
    assert_allclose(state.utility, np.average(utility, weights=people))

    shares, income = original_conditions(calibration, np.exp(log_tau), density, solved.wage[0])
    country = world.cells["country"].to_numpy()
    imports = (shares * (country[:, None] != country)).sum(axis=1)
    assert_allclose(state.trade_share, np.average(imports, weights=income * people))


def test_technology_follows_equation_8(calibration):
    tau, world = calibration.fundamentals.productivity.to_numpy(), calibration.world
    phi = (0.319 * world["population"] / world["land"] / (0.15 * (0.319 + 0.8 * 125))) ** (1 / 125)
    following = phi ** (6.5 * 0.319) * tau.mean() ** (1 - 0.99246) * tau**0.99246
    assert_allclose(calibration.fundamentals.next_productivity, following)


def test_a_step_back_undoes_a_step_forward(calibration):
    batch = Batch([calibration.economy(0.3)], calibration.kernel)
    now = batch.solve(calibration.log("next_productivity")[None], 1e-11)
    again = step_back(batch, advance(batch, now, [None]), 1e-11)
    assert_allclose(again.log_technology, now.log_technology, atol=1e-8)
    assert_allclose(again.log_utility, now.log_utility, atol=1e-8)
    assert_allclose(again.population, now.population, rtol=1e-8)


def test_the_backcast_keeps_the_world_population(calibration):
    past = backcast(calibration, 20)
    assert_allclose(past.population.sum("cell"), calibration.world["population"].sum())
    assert past.residual.max() <= 1e-10


@pytest.mark.parametrize("frictions", [1, 0])
def test_the_simulation_approaches_the_balanced_path(calibration, frictions):
    quick = Parameters(persistence=0.98)
    model = calibrate(calibration.world, quick, Accuracy(tolerance=1e-7), calibration.distances)
    limit = balanced_path(model, frictions)
    paths = simulate(model, {"path": Scenario(frictions=frictions)}, 900, map_years=[300])
    gaps = abs(paths.log_density - limit.log_density).max("cell")[0].to_numpy()
    assert gaps[0] > 0.5 > gaps[1] > 1e-4 > gaps[2]
    assert_allclose(growth_rates(paths).real_income[0, -1], limit.growth, atol=1e-7)


def test_the_compressed_matrix_gives_the_dense_gains(table_of_cells):
    fast = calibrate(world_from_table(table_of_cells(3)))
    assert isinstance(fast.kernel, CompressedKernel)
    local = Scenario(frictions=0, parameters={"diffusion_decay": 0.0015})
    scenarios = {"same": Scenario(), "free": Scenario(frictions=0), "local": local}
    quick = gains(simulate(fast, scenarios, 25))
    exact = calibrate(fast.world, None, Accuracy(tolerance=1e-6, compression=0), fast.distances)
    assert_allclose(quick, gains(simulate(exact, scenarios, 25)), atol=0.01)


@pytest.mark.parametrize(
    ("change", "words"),
    [({"persistence": 0.999}, "balanced-growth path"), ({"agglomeration": 7}, "Lemma 3")],
)
def test_parameters_that_break_uniqueness_warn(change, words):
    with pytest.warns(UniquenessWarning) as caught:
        Parameters(**change).warn_unless_unique()
    assert words in str(caught[0].message)


def test_a_solver_that_fails_says_so(calibration):
    batch = Batch([calibration.economy()], calibration.kernel)
    with pytest.raises(ConvergenceError, match="residual"):
        batch.solve(calibration.log("productivity")[None], tolerance=1e-20)
