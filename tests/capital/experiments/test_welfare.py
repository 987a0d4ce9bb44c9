"""Proposition S.3's closed forms, against the path that the solver finds."""

import numpy as np
import pandas as pd
import pytest

from spatialeq.capital import Model, Parameters, Shock
from spatialeq.capital.experiments.welfare import split_welfare
from spatialeq.capital.model.build import from_squares


@pytest.mark.parametrize("seed", range(3))
def test_the_parts_add_up_to_the_solved_welfare(seed):
    random, names = np.random.default_rng(seed), list("ABCDE")
    trade, moves = (
        pd.DataFrame(random.uniform(1, 9, (5, 5)) + own * np.eye(5), names, names)
        for own in (30, 200)
    )
    model = Model(Model(from_squares(trade, moves, Parameters())).steady_state())
    shock = Shock(productivity={"A": 0.1, "D": -0.03}, amenity={"B": 0.05})
    mean, relative = split_welfare(model, shock)
    solved = model.path(shock, 1)["worker_welfare"].to_numpy()
    np.testing.assert_allclose(relative + mean.sum(), solved, atol=1e-7)
    assert model.economy.population @ relative == pytest.approx(0, abs=1e-9)
    assert abs(mean["capital"]) > 1e-4
