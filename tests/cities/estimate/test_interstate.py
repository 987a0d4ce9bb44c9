import numpy as np
import pytest

from spatialeq.cities.estimate.interstate import Costs, Moments, estimate_costs, logit_economy
from spatialeq.errors import DataError

WAGES, STATES = np.linspace(20, 26, 12), np.arange(12) % 3
COSTS = Costs(40, 60, 12)


def test_values_choices_and_gains_agree_with_simulated_people():
    world = logit_economy(WAGES, STATES, COSTS)
    np.testing.assert_allclose(world.population @ world.choices, world.population)
    tastes = np.random.default_rng(0).gumbel(size=(200_000, 12))
    gains = []
    for home in range(12):
        cost = np.where(STATES[home] == STATES, 40, 60) * (np.arange(12) != home)
        flow = (WAGES[home] - cost) / 12 + tastes
        total = flow + 0.96 * world.values
        chosen, people = total.argmax(axis=1), np.arange(len(tastes))
        assert total.max(axis=1).mean() == pytest.approx(world.values[home], abs=0.01)
        gain = 12 * (flow[people, chosen] - flow[:, home]) / world.mean_wage
        gains.append([gain[chosen != home].mean(), gain[STATES[chosen] != STATES[home]].mean()])
    expected = world.moments.gain, world.interstate_gain
    assert world.population @ gains == pytest.approx(expected, rel=0.02)


def test_three_moments_identify_the_costs():
    moments = logit_economy(WAGES, STATES, COSTS).moments
    assert estimate_costs(WAGES, STATES, moments).costs == pytest.approx(COSTS, rel=1e-4)


def test_cities_must_share_states():
    with pytest.raises(DataError, match="within and across"):
        estimate_costs(WAGES, np.arange(12), Moments(0.05, 0.03, 1.9))
