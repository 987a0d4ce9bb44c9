from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from spatialeq.errors import ConfigError, ConvergenceError, DataError
from spatialeq.housing import Parameters, balanced_path, transition
from spatialeq.housing.model.balanced import balanced_year
from spatialeq.housing.model.paths import LOGGED, Forcing, simulate, trends
from spatialeq.housing.model.responses import histories


def assert_the_papers_equations(economy, start, forcing):
    """Each equation as the paper prints it, in levels, for the first replication."""
    p, r = economy.parameters, economy.regions
    eta, delta, sigma = p.housing_share, p.depreciation, 1 / p.migration_elasticity
    alpha, theta, land_share = np.exp(economy.route_costs.values), r.investment_cost, r.land_share
    people, stock = np.exp(start.population), np.exp(start.stock)
    for t, year in enumerate(simulate(economy, start, forcing)):
        pop, w, q, price, x, h = (np.exp(getattr(year, name)[0]) for name in LOGGED)
        a, land = np.exp(forcing.log_productivity[t, 0]), np.exp(forcing.log_land[t, 0])
        odds = ((w / w[:, None]) * (q / q[:, None]) ** -eta / alpha) ** (1 / sigma)
        rho = odds / odds.sum(axis=1, keepdims=True)  # Eq. 12
        born = people * np.exp(forcing.growth[t])
        output = (a * pop) ** (p.labour_share / (1 - p.agglomeration))
        saving = p.discount * np.exp(p.population_growth) * (1 - theta)
        sides = {
            5: (pop, born @ rho),
            17: (w, p.labour_share * output / pop),
            22: (stock, eta * w * pop / q),
            24: (x, land * price ** ((1 - land_share) / land_share)),
            28: (h, (1 - delta) * stock + x),
            33: (price * h, saving * (q + (1 - delta) * price) * stock),
        }
        for number, (left, right) in sides.items():
            assert_allclose(left, right, rtol=1e-9, err_msg=f"eq. {number}, year {t + 1}")
        assert_allclose(year.net_migration[0], (pop - born) / pop, atol=1e-12)
        assert year.residual < 1e-10
        people, stock = pop, h


@pytest.mark.parametrize("seed", range(8))
def test_the_equilibrium_conditions_hold_in_every_period(make_economy, seed):
    random = np.random.default_rng(seed)
    economy = make_economy(
        seed,
        size=int(random.integers(2, 12)),
        mobility=random.choice([0.01, 0.1, 1.0]),
        migration_elasticity=random.choice([0.2, 0.812, 8.0]),
        depreciation=random.uniform(0.01, 0.1),
    )
    forcing = next(histories(economy, 25, 3, seed))
    growth = random.normal(0.01, 0.01, (25, len(economy.locations)))
    assert_the_papers_equations(economy, balanced_year(economy), replace(forcing, growth=growth))


def test_they_hold_where_landlords_save_more_than_their_wealth(economy):
    dear = replace(economy, regions=economy.regions.assign(investment_cost=-0.02))
    assert_the_papers_equations(dear, balanced_year(dear), next(histories(dear, 20, 2, 0)))


def test_without_shocks_the_economy_stays_on_its_balanced_path(economy):
    p, balanced = economy.parameters, balanced_path(economy)
    start = balanced[["population", "wage", "rent", "price"]].to_dataframe()
    path = transition(economy, start, 200)
    wage_growth = (0.67 * 0.02 - (1 - 0.67 - 0.06) * 0.01) / (1 - 0.06)
    for name in LOGGED:
        growth = wage_growth if name in ("wage", "rent", "price") else p.population_growth
        assert_allclose(path[name] / balanced[name] / np.exp(growth * path["year"]), 1, rtol=1e-8)
    assert_allclose(start["population"] @ balanced["migration"].values, start["population"])
    assert start["population"].sum() == pytest.approx(economy.population)


def test_it_reaches_the_balanced_path_from_elsewhere(make_economy):
    economy = make_economy(3, mobility=0.15)
    balanced = balanced_path(economy)
    start = balanced[["population", "wage", "rent", "price"]].to_dataframe()
    start *= np.random.default_rng(0).uniform(0.6, 1.6, start.shape)
    start["population"] *= economy.population / start["population"].sum()
    path = transition(economy, start, 600)
    for name, growth in ("population", 0.01), ("price", economy.parameters.wage_growth):
        gap = abs(np.log(path[name] / balanced[name]) - growth * path["year"]).max("location")
        assert gap[0] > 0.05
        assert gap[-1] < 1e-6


def test_a_region_that_nobody_leaves_is_named(economy):
    costs = economy.route_costs.copy()
    costs.loc["R2", costs.columns != "R2"] = np.inf
    with pytest.raises(DataError, match="to and from R2"):
        balanced_path(replace(economy, route_costs=costs))


def test_a_period_that_cannot_be_solved_raises(economy):
    trend = trends(economy, 1)
    broken = Forcing(trend.log_productivity, trend.log_land + 1e4, trend.growth)
    with pytest.raises(ConvergenceError, match="house price"):
        list(simulate(economy, balanced_year(economy), broken))


@pytest.mark.parametrize(
    "values", [{"agglomeration": 0.4}, {"discount": 0.999}, {"population_growth": -0.05}]
)
def test_parameters_without_a_balanced_path_are_refused(values):
    with pytest.raises(ConfigError, match=next(iter(values))):
        Parameters.checked(values)
