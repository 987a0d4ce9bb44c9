import numpy as np
import pandas as pd
import pytest
import xarray as xr

from spatialeq.capital import (
    Agglomeration,
    Deficits,
    Housing,
    InputOutput,
    Model,
    Parameters,
    Portfolios,
    Shock,
    count_steady_states,
    from_flows,
    from_sector_flows,
    monopolistic,
    ricardian,
    uniqueness,
    with_participation,
)
from spatialeq.capital.model import nonlinear
from spatialeq.capital.model.shocks import as_changes
from spatialeq.capital.model.uniqueness import exponents
from spatialeq.errors import DataError


def linkages(economy, value_added=None):
    rng, (sectors, regions) = np.random.default_rng(1), economy.shape
    share = rng.uniform(0.4, 0.8, economy.shape) if value_added is None else value_added
    return InputOutput(share, rng.dirichlet(np.full(sectors, 9), (regions, sectors)))


def everything(economy):
    economy = economy.extend(linkages(economy), Agglomeration(0.05, -0.1), Housing(0.2))
    economy = economy.extend(Portfolios.following_trade(economy, 0.6, 3))
    return economy.extend(Deficits.observed(economy))


BY_SECTOR = {
    "labour_share": np.array([[0.5], [0.8]]) * np.ones(4),
    "trade_elasticity": np.array([[7.0], [3.0]]),
    "annual_depreciation": np.array([[0.1], [0.03]]),
}
ONE_SECTOR = {
    "costs": lambda e: e,
    "agglomeration": lambda e: e.extend(Agglomeration(0.1, 0.05)),
    "deficits": lambda e: e.extend(Deficits.observed(e)),
    "housing": lambda e: e.extend(Housing(0.25)),
    "portfolios": lambda e: e.extend(Portfolios.following_trade(e, 0.5, 4)),
    "participation": lambda e: with_participation(e, 0.1, 0.3),
    "ricardian": lambda e: ricardian(e, 8.28),
    "monopolistic": lambda e: monopolistic(e, 6),
}
MANY_SECTORS = {
    "sector capital": lambda e: e.replace(varying=BY_SECTOR),
    "regional capital": lambda e: e.replace(regional_capital=True, varying=BY_SECTOR),
    "input-output": lambda e: e.extend(linkages(e)),
    "everything": everything,
    "everything, regional capital": lambda e: everything(e.replace(regional_capital=True)),
}


@pytest.fixture(params=[*ONE_SECTOR, *MANY_SECTORS], scope="module")
def extended(request, flows, sectors):
    if request.param in ONE_SECTOR:
        base = from_flows(*flows(), Parameters(intertemporal_elasticity=0.7))
        return ONE_SECTOR[request.param](base)
    return MANY_SECTORS[request.param](sectors(intertemporal_elasticity=0.7))


def shock(economy, size):
    return Shock(
        productivity={("r0", economy.sectors[-1]): size},
        amenity={"r1": -size},
        trade_cost={("r0", "r2"): 2 * size},
        migration_cost={("r2", "r1"): 5 * size},
        spending={"r2": size * any(isinstance(e, Deficits) for e in economy.extensions)},
    )


def test_linearisation_is_the_finite_difference_of_the_nonlinear_model(extended):
    model = Model(Model(extended).steady_state(), tolerance=1e-12)
    up, down = (model.path([Shock(), shock(extended, s)], 12, "nonlinear") for s in (1e-4, -1e-4))
    linear = model.path([Shock(), shock(extended, 1)], 12)
    assert float(abs(linear.population).max()) > 0.1
    xr.testing.assert_allclose(linear, (up - down) / 2e-4, atol=2e-6)


def test_spending_equals_output_and_the_steady_state_stays_put(extended):
    """Walras' law: were it broken, the numéraire would absorb the difference."""
    model = Model(extended)
    rest = Model(model.steady_state(shock(extended, 0.1)))
    np.testing.assert_allclose(rest.linear.base.sum(), model.linear.base.sum(), rtol=1e-9)
    np.testing.assert_allclose(rest.linear.base, rest.economy.sales, rtol=1e-8)
    undone = rest.long_run(shock(extended, -0.1), "nonlinear")
    xr.testing.assert_allclose(
        undone, -model.long_run(shock(extended, 0.1), "nonlinear"), atol=1e-7
    )


def response(economy, method):
    return Model(economy).path(Shock(productivity={"r0": 0.1}, amenity={"r1": 0.1}), 10, method)


@pytest.mark.parametrize("method", ["linear", "nonlinear"])
@pytest.mark.parametrize(
    "switched_off",
    [
        lambda e: e.extend(Agglomeration(0, 0)),
        lambda e: e.extend(Housing(0)),
        lambda e: e.extend(Deficits(np.ones(5))),
        lambda e: e.extend(Portfolios.following_trade(e, 1, 4)),
        lambda e: e.extend(linkages(e, np.ones(e.shape))),
        lambda e: e.replace(regional_capital=True),
        lambda e: ricardian(e, 5),
    ],
)
def test_switched_off_it_is_the_baseline(flows, switched_off, method):
    economy = from_flows(*flows())
    xr.testing.assert_allclose(
        response(switched_off(economy), method), response(economy, method), atol=1e-8
    )


@pytest.mark.parametrize("method", ["linear", "nonlinear"])
def test_no_change_in_costs_is_the_baseline(flows, method):
    model = Model(from_flows(*flows()))
    nil = Shock({"r0": 0.1}, {"r1": 0.1}, {("r0", "r1"): 1e-300}, {("r0", "r1"): 1e-300})
    xr.testing.assert_allclose(model.path(nil, 10, method), response(model.economy, method))


@pytest.mark.parametrize("method", ["linear", "nonlinear"])
def test_with_no_exit_from_work_participation_is_the_baseline(at_rest, method):
    economy = at_rest()
    ours = response(with_participation(economy, 1e-8, 0.5), method).population[:, :5]
    np.testing.assert_allclose(ours, response(economy, method).population, atol=1e-6)


@pytest.mark.parametrize("method", ["linear", "nonlinear"])
@pytest.mark.parametrize("regional_capital", [False, True])
def test_identical_sectors_are_the_baseline(flows, regional_capital, method):
    trade, migration = flows()
    markets = pd.MultiIndex.from_product([trade.index, ["a", "b"]])
    split = pd.DataFrame(np.kron(migration, [[0.8, 0.2], [0.2, 0.8]]), markets, markets)
    economy = from_sector_flows({"a": trade, "b": trade}, split, regional_capital=regional_capital)
    ours, baseline = response(economy, method), response(from_flows(trade, migration), method)
    for name in "population", "capital":
        np.testing.assert_allclose(ours[name][:, -5:], baseline[name], atol=1e-8)


def test_great_substitutability_takes_the_scale_effect_out_of_monopolistic_competition(flows):
    economy = from_flows(*flows())
    ours, armington = (
        response(e, "linear") for e in (monopolistic(economy, 1e6), ricardian(economy, 1e6))
    )
    xr.testing.assert_allclose(ours, armington, atol=1e-5)


def periods_after(economy, change):
    """Prices and incomes along the response to a large shock."""
    model = Model(economy)
    before = nonlinear.unshocked_path(model.linear, 30, 1e-11)
    after = nonlinear.shocked_path(model.linear, before, as_changes(economy, [change], 30), 1e-11)
    return after.choices.period


def test_monopolistic_shares_are_those_of_eq_s_3_26(flows):
    economy, sigma = monopolistic(from_flows(*flows()), 4), 4
    period = periods_after(economy, Shock(amenity={"r0": 0.3}))
    people, intensity = period.employment, period.capital - period.employment
    expected = people + sigma * 0.35 * intensity + (1 - sigma) * period.wage
    np.testing.assert_allclose(np.log(period.competitiveness), expected, atol=1e-10)


def test_portfolios_clear_the_market_for_effective_capital(flows):
    """Eqs. S.4.310-S.4.312, in levels: hosts use Σ ζ^(1 − 1/ε) k, in units that start at r = 1."""
    economy = from_flows(*flows())
    extension = Portfolios.following_trade(economy, 0.4, 3)
    period = periods_after(economy.extend(extension), Shock(productivity={"r0": 0.3}))
    held = (0.35 * period.base[0, :, None] * extension.owners).T
    before = held / held.sum(axis=1, keepdims=True)
    rental, capital = np.exp(period.rental[4, 0]), np.exp(period.capital[4, 0])
    now = before * rental**3 / (before @ rental**3)[:, None]
    effective = (held * capital[:, None] * (now / before) ** (1 - 1 / 3)).sum(axis=0)
    np.testing.assert_allclose(rental * effective, 0.35 * period.revenue[4, 0])


def test_linkages_multiply_a_common_productivity_gain_only_through_capital(flows):
    economy = from_flows(*flows())
    change = Model(economy.extend(linkages(economy))).long_run(Shock(productivity=0.01))
    np.testing.assert_allclose(change.capital, 0.01 / 0.65)


def test_observed_deficits_make_observed_output_an_equilibrium(flows):
    economy = from_flows(*flows())
    assert not np.allclose(Model(economy).linear.base, economy.sales)
    np.testing.assert_allclose(
        Model(economy.extend(Deficits.observed(economy))).linear.base, economy.sales
    )
    with pytest.raises(DataError, match="needs the extension Deficits"):
        Model(economy).path(Shock(spending={"r0": 0.1}))


def test_uniqueness_has_the_supplements_exponents():
    p = Parameters(tradable_share=1)
    theta, mu, beta, e, z, b = 5, 0.65, p.discount_factor, 1 / 3, 0.1, 0.2
    left, right = exponents(p, Agglomeration(z, b))
    np.testing.assert_allclose(
        left,
        [
            [-theta, 0, 0, 0],
            [theta * (1 - mu), 1 + theta * mu, 1 - z * theta, 0],
            [e, -e, 1 - e * b, -beta],
            [0, 0, 0, 1],
        ],
    )
    np.testing.assert_allclose(
        right,
        [
            [-theta * (1 - mu), -theta * mu, z * theta, 0],
            [theta, 1, 1, 0],
            [0, 0, 1, -1],
            [-e, e, e * b, beta],
        ],
    )


def test_strong_agglomeration_is_neither_unique_nor_stable(at_rest):
    assert uniqueness(Parameters(), Agglomeration(0, -0.2)).assured
    assert count_steady_states(Model(at_rest().extend(Agglomeration(0, -0.2))), 10) == 1
    assert count_steady_states(Model(at_rest().extend(Agglomeration(0.6, 0.6))), 10) > 1
    assert not uniqueness(Parameters(), Agglomeration(0.6, 0.6)).assured
    with pytest.raises(DataError, match="unstable"):
        Model(at_rest().extend(Agglomeration(0.6, 0.6))).half_lives  # noqa: B018
