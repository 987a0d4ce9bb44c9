import numpy as np
import pandas as pd
import pytest
from scipy.special import logsumexp, softmax

from spatialeq.capital import Parameters, estimate_migration
from spatialeq.capital.estimate.migration import Elasticity, estimate_elasticity
from spatialeq.errors import DataError

TRUTH, BETA, SIZE, YEARS = 0.4, 0.9, 20, 60


@pytest.fixture(scope="module")
def history():
    """Workers who foresee persistent wages, with the Bellman equation solved backwards."""
    rng = np.random.default_rng(0)
    utility = np.zeros((YEARS, SIZE))
    for t in range(1, YEARS):
        utility[t] = 0.9 * utility[t - 1] + rng.normal(0, 0.05, SIZE)
    costs = rng.uniform(3, 6, (SIZE, SIZE)) * (1 - np.eye(SIZE))
    amenity, value, flows = rng.normal(0, 0.2, SIZE), np.zeros(SIZE), {}
    for t in reversed(range(YEARS)):
        appeal = TRUTH * value - costs
        flows[t] = rng.uniform(1e5, 1e6, (SIZE, 1)) * softmax(appeal, axis=1)
        value = utility[t] + amenity + BETA / TRUTH * logsumexp(appeal, axis=1)
    return flows, pd.DataFrame(np.exp(utility))


def test_the_bellman_equation_gives_its_elasticity_exactly(history):
    flows, wages = history
    closed = {t: matrix.copy() for t, matrix in flows.items() if t != 30}
    fit = estimate_elasticity(closed, wages, BETA)
    assert fit.estimate == pytest.approx(TRUTH, rel=1e-8)
    assert fit.observations == (YEARS - 4) * SIZE * (SIZE - 1)


def test_the_instrument_removes_noise_in_wages(history):
    """The noise is as large as the signal, so least squares would give half the truth."""
    flows, wages = history
    noise = np.random.default_rng(1).lognormal(0, 0.1, wages.shape)
    fit = estimate_elasticity(flows, wages * noise, BETA)
    assert fit.estimate == pytest.approx(TRUTH, rel=0.15)
    assert 0.01 < fit.error < 0.08


def test_a_longer_period_keeps_the_response_to_a_lasting_wage_gap():
    assert Elasticity(0.2, 0, 0).for_period(Parameters()) == pytest.approx(
        0.2 * sum(0.95**year for year in range(5))
    )


def test_years_without_neighbours_are_refused(history):
    with pytest.raises(DataError, match="consecutive years"):
        estimate_elasticity({t: history[0][t] for t in (5, 7, 9)}, history[1], BETA)


def test_five_year_flows_are_discounted_by_five_years(history):
    flows, wages = history
    names = [f"r{i}" for i in range(SIZE)]
    pairs = pd.MultiIndex.from_product([names, names], names=["origin", "destination"])
    moves = pd.concat(
        pd.DataFrame({"year": 1900 + 5 * t, "value": flows[t].ravel()}, pairs) for t in range(9)
    )
    real = wages[:9].set_axis(range(1900, 1945, 5)).set_axis(names, axis=1).stack()
    real = real.rename_axis(["year", "location"]).rename("value").reset_index()
    found = estimate_migration(
        moves.reset_index(), real, period_years=5, annual_discount_factor=BETA**0.2
    )
    assert found["estimate"].item() == pytest.approx(TRUTH, rel=1e-6)
