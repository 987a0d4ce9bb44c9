"""Synthetic economies of any size for the capital benchmarks, with flows that obey gravity."""

import numpy as np
import pandas as pd

from spatialeq.capital import Economy, from_sector_flows
from spatialeq.capital.model.networks import rescale, shares
from spatialeq.numerics.arrays import Array


def gravity_economy(states: int, countries: int = 0, sectors: int = 1) -> Economy:
    """Half of sales stay at home; each year 2.5% change state, and 15% change sector."""
    random = np.random.default_rng(2021)
    size = random.lognormal(0, 0.9, states + countries)
    places = random.random((len(size), 2))
    nearness = (np.linalg.norm(places[:, None] - places, axis=2) + 0.01) ** -1.3

    def flows(size: Array, own: float) -> Array:
        pull = (size * nearness[: len(size), : len(size)]) * (1 - np.eye(len(size)))
        away = shares(pull * random.lognormal(0, 0.4, pull.shape))
        return rescale(own * np.eye(len(size)) + (1 - own) * away, size, size)

    regions, names = [f"r{i}" for i in range(len(size))], [f"s{j}" for j in range(sectors)]
    trade = {
        name: pd.DataFrame(flows(size * random.lognormal(0, 0.4, len(size)), 0.5), regions, regions)
        for name in names
    }
    switching = 0.85 * np.eye(sectors) + 0.15 * random.dirichlet(np.full(sectors, 5), sectors)
    markets = pd.MultiIndex.from_product([regions[:states], names])
    migration = pd.DataFrame(np.kron(flows(size[:states], 0.975), switching), markets, markets)
    return from_sector_flows(trade, migration, migration_years=1)
