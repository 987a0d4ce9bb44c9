import numpy as np
import pytest
from scipy.stats import skew

from spatialeq.cities.model.equilibrium import steady_state
from spatialeq.cities.model.responses import average_response, follow, impulse_response
from spatialeq.cities.parameters import COARSE, PUBLISHED


def simulate(process, shocks):
    level = np.zeros_like(shocks)
    level[:2] = 1 / process.tail_index
    for t in range(2, len(level)):
        growth = process.drift + process.persistence * (level[t - 1] - level[t - 2])
        level[t] = np.maximum(level[t - 1] + growth + shocks[t], 0)
    return level


@pytest.fixture(scope="module")
def shocks(published):
    return np.random.default_rng(0).normal(0, published.policy.process.volatility, (600, 1500))


def population(policy, level):
    return follow(policy, level, np.diff(level, axis=0, prepend=level[:1]))["population"] / 100


def test_the_reflected_process_gives_the_regression_of_eq_27(published, shocks):
    growth = np.diff(simulate(published.policy.process, shocks)[200:], axis=0)
    now, before = growth[1:].ravel(), growth[:-1].ravel()
    slope = now @ before / (before @ before)
    assert slope == pytest.approx(PUBLISHED.tfp_persistence, abs=0.005)
    assert np.std(now - slope * before) == pytest.approx(PUBLISHED.tfp_volatility, rel=0.005)


def test_the_distribution_agrees_with_a_simulation(published, shocks):
    policy, cities = published.policy, published.distribution
    level = simulate(policy.process, shocks)
    size = population(policy, level)
    growth = (size[210:] - size[200:-10]).ravel()
    sd, skewness = cities.growth_moments(10)
    assert growth.std() == pytest.approx(sd, rel=0.02)
    assert skew(growth) == pytest.approx(skewness, abs=0.05)
    reflection = policy.process.reflection(cities.motion.level, cities.motion.growth)[..., None]
    assert (level[200:] == 0).mean() == pytest.approx(cities.over_cities(reflection), abs=0.01)

    pushed = shocks.copy()
    pushed[590] += policy.process.volatility
    raised = simulate(policy.process, pushed)
    response = (population(policy, raised[450:]) - size[450:])[-10:].mean(axis=1)
    response *= 100 * PUBLISHED.tfp_volatility / (raised - level)[590].mean()
    np.testing.assert_allclose(response, average_response(cities)["population"], rtol=0.04)


def test_markets_clear(published):
    goods, migrants = published.market_errors()
    assert abs(goods) < 1e-5
    assert abs(migrants) < 1e-4
    cities = published.distribution
    assert cities.mass.sum() == pytest.approx(1)
    rate = published.employment_rate(cities.motion.gap)
    assert cities.over_people(rate, movers_in=True) == pytest.approx(PUBLISHED.employment_rate)
    # Eq. 21, when the mean person's city has no net migration.
    assert published.personal_move_cost == pytest.approx(2 * 13.5 * (0.054 - 0.003), rel=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_any_economy_clears_and_draws_people_to_a_good_shock(seed):
    slope, cost, arrivals, discount, nu = np.random.default_rng(seed).uniform(
        [0.4, 1, 0.02, 0.9, 2], [0.95, 40, 0.1, 0.98, 8]
    )
    base = PUBLISHED.replace(discount=discount, work_curvature=nu, tfp_drift=-0.003)
    state = steady_state(base.with_migration(slope, cost, arrivals), COARSE)
    assert np.abs(state.market_errors()).max() < 1e-3
    response = impulse_response(state.free_policy)
    assert (np.diff(response["population"], prepend=0) > 0).all()
    assert (response["departure_rate"] < 0).all()
