import numpy as np
import pandas as pd
import pytest

from spatialeq.housing import Economy, Parameters
from spatialeq.housing.model.economy import implied_log_productivity


def random_economy(seed, size=6, mobility=0.03, **parameters):
    random, p = np.random.default_rng(seed), Parameters(**parameters)
    names = pd.Index([f"R{number}" for number in range(size)], name="location")
    share = random.uniform(0.06, 0.55, size)
    regions = pd.DataFrame(
        {
            "land_share": share,
            "investment_cost": random.uniform(0.005, 0.03, size),
            "log_productivity": implied_log_productivity(p, random.uniform(2e4, 4e4, size), 1e6),
            "log_land": np.log(2e4) - (1 / share - 1) * np.log(random.uniform(1e5, 2e5, size)),
            "factor_loading": np.linspace(0.4, 1.6, size),
            "productivity_rho": random.uniform(0.4, 0.85, size),
            "productivity_sigma": random.uniform(0.01, 0.03, size),
            "land_rho": random.uniform(0.5, 0.9, size),
            "land_sigma": random.uniform(0.1, 0.5, size),
        },
        names,
    )
    costs = -np.log(mobility / size * random.uniform(0.2, 2, (size, size))) / p.migration_elasticity
    np.fill_diagonal(costs, 0)
    return Economy(p, regions, pd.DataFrame(costs, names, names), size * 1e6)


@pytest.fixture(scope="session")
def make_economy():
    return random_economy


@pytest.fixture(scope="session")
def economy():
    return random_economy(0)
