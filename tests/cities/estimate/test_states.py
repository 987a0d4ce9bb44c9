import numpy as np
import pandas as pd
import pytest

from spatialeq.cities.estimate.states import state_linearity


def test_the_slope_is_one_where_only_arrivals_vary():
    """Each state loses 3% of its people a year, to destinations that change."""
    random, matrices = np.random.default_rng(1), {}
    for year in range(2000, 2005):
        moves = random.uniform(1, 5, (6, 6)) * (1 - np.eye(6))
        shares = 0.03 * moves / moves.sum(axis=1, keepdims=True) + 0.97 * np.eye(6)
        matrices[year] = pd.DataFrame(shares * np.arange(1, 7)[:, None])
    found = state_linearity(matrices)
    assert (found["Slope"], found["Within R²"]) == pytest.approx((1, 1))
