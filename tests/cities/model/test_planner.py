import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import minimize_scalar
from scipy.stats import norm

from spatialeq.cities.model import gross_flows
from spatialeq.cities.model.equilibrium import steady_state
from spatialeq.cities.model.linearised import linear_response, stable_root
from spatialeq.cities.model.responses import half_life, impulse_response, level_response
from spatialeq.cities.parameters import COARSE, PUBLISHED, Parameters
from spatialeq.errors import ConfigError


def moving_cost(p, x, population):
    """The costs of eq. 15, minimised by brute force over non-negative flows."""

    def cost(a):
        leaving = x + a + p.personal_moves * x - population
        attachment = p.attachment_shift * leaving - p.attachment_spread * leaving**2 / x
        return p.recruiting_cost * a**2 / x - attachment

    fewest = max(0, population - x - p.personal_moves * x)
    return min(
        cost(fewest), minimize_scalar(cost, bounds=(fewest, x), options={"xatol": 1e-12}).fun
    )


def derivative(function, x):
    return (function(x * (1 + 1e-5)) - function(x * (1 - 1e-5))) / (2e-5 * x)


def test_euler_errors_are_small_where_cities_are(published):
    mean, largest = published.euler_errors()
    assert mean < 1e-5
    assert largest < 1e-4


@pytest.mark.parametrize(
    ("gap", "level", "growth"), [(0.1, 0.0, -0.005), (-0.3, 0.1, 0.02), (1.3, 0.3, -0.02)]
)
def test_the_policy_meets_the_first_order_condition_of_eq_15(published, gap, level, growth):
    """From the primitives: at the barrier, while growing, and with recruiting at zero."""
    policy, p, tfp = published.policy, PUBLISHED, published.policy.process

    def choice(x, level, growth):
        scale = p.elasticity * level
        return np.exp(policy.choose([np.log(x) - scale], level, growth)[0][0] + scale)

    def saved(following):
        chosen = choice(size, following, following - level)
        return -derivative(lambda x: moving_cost(p, x, chosen), size)

    x = np.exp(gap + p.elasticity * level)
    size = choice(x, level, growth)
    shock = norm(level + tfp.drift + tfp.persistence * growth, tfp.volatility)
    ends = max(0, shock.ppf(1e-9)), shock.isf(1e-9)
    future = quad(lambda z: saved(z) * shock.pdf(z), *ends, epsabs=1e-6, epsrel=1e-6)[0]
    future += shock.cdf(0) * saved(0.0)
    gain = policy.surplus(np.log(size) - p.elasticity * level) - policy.resident_price
    cost = derivative(lambda population: moving_cost(p, x, population), size)
    assert gain + p.discount * future == pytest.approx(cost, abs=1e-4)


def test_arrivals_are_linear_in_net_migration_until_recruiting_stops(published):
    motion = published.distribution.motion
    arrivals, net = (
        gross_flows.arrivals(motion.value, PUBLISHED),
        np.expm1(motion.gap - motion.inherited),
    )
    interior = (motion.value > 0) & (motion.value < PUBLISHED.attachment_shift)
    line, squares, *_ = np.polyfit(net[interior], arrivals[interior], 1, full=True)
    assert line == pytest.approx([48.5 / (48.5 + 13.5), 0.054], abs=1e-6)
    assert squares[0] / interior.sum() < 1e-14
    assert (motion.value < 0).any()
    assert (arrivals[motion.value < 0] == PUBLISHED.personal_moves).all()


def test_far_from_the_barrier_the_response_is_the_linearised_one(published):
    policy = published.policy
    linear = linear_response(PUBLISHED, policy.process, policy.resting_surplus, 1e-3, 40)
    response = impulse_response(policy, 40, shock=1e-3)["population"]
    np.testing.assert_allclose(response, 100 * linear, rtol=0.03)
    root = stable_root(PUBLISHED, policy.resting_surplus)
    assert half_life(published.free_policy) == pytest.approx(np.log(0.5) / np.log(root), rel=0.05)


def test_with_tiny_shocks_the_linearisation_is_exact():
    calm = PUBLISHED.replace(tfp_volatility=1.29e-4, tfp_drift=-1.7e-5)
    policy = steady_state(calm, COARSE.replace(tolerance=1e-8)).policy
    linear = linear_response(calm, policy.process, calm.mean_surplus, 1.29e-4, 20)
    np.testing.assert_allclose(impulse_response(policy, 20)["population"], 100 * linear, rtol=1e-3)


def test_a_lasting_gain_ends_in_population_and_not_in_wages(published):
    end = level_response(published.free_policy, 200).iloc[-1]
    assert end["population"] == pytest.approx(1 / (1 - 0.64 - 0.175), rel=1e-4)
    assert abs(end["wage"]) < 1e-4


def test_responses_keep_to_the_firms_labour_demand(published):
    response = impulse_response(published.policy)
    measured = (1 - 0.175) * response["wage"] + (1 - 0.64 - 0.175) * response["employment"]
    np.testing.assert_allclose(measured, response["tfp"], atol=1e-9)


def test_parameters_without_a_steady_state_are_refused():
    with pytest.raises(ConfigError, match="sum to less than 1"):
        Parameters.checked({"labour_share": 0.9})
    with pytest.raises(ConfigError, match=r"tfp_drift.*too thick"):
        steady_state(PUBLISHED.replace(tfp_drift=-0.0003), COARSE)
