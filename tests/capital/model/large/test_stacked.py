"""The stacked solver, against the dense one and against an economy that is split into parts."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from spatialeq.capital import Agglomeration, Deficits, Model, Parameters, Shock, from_flows
from spatialeq.capital.model.build import from_squares, with_participation
from spatialeq.capital.model.extensions import Portfolios
from spatialeq.capital.model.large.stacked import SLOWEST
from spatialeq.capital.model.shocks import as_changes
from spatialeq.errors import DataError
from spatialeq.numerics import cache

METHODS = ["linear", "nonlinear"]
NEWS = [
    Shock(productivity={"r1": 0.05}, capital={"r5": -0.2}),
    Shock(trade_cost={("r0", "r2"): 0.2}, migration_cost={("r3", "r1"): -0.5}),
    Shock(amenity={"r2": -0.1}, trade_cost=0.03, migration_cost={("r3", "r1"): -0.5}),
]
LASTING = Shock({"r1": 0.1}, {"r4": -0.05}, {("r0", "r2"): 0.2}, 0.1)
VARIATIONS = {
    "plain": lambda economy: economy,
    "landlords look ahead": lambda economy: economy.with_parameters(intertemporal_elasticity=0.5),
    "deficits": lambda e: e.extend(Deficits.observed(e), Agglomeration(0.05, -0.1)),
    "portfolios": lambda e: e.extend(Portfolios.following_trade(e, 0.7, 3.0)),
    "participation": lambda economy: with_participation(economy, 0.1, 0.3),
}


def close(one, other):
    xr.testing.assert_allclose(one, other, rtol=0, atol=1e-6)


@pytest.fixture(scope="module")
def economy(flows):
    growth = pd.Series(np.linspace(-0.03, 0.05, 40), [f"r{i}" for i in range(40)])
    return from_flows(*flows(3, 40), Parameters(), capital_growth=growth)


@pytest.mark.parametrize("variation", VARIATIONS)
@pytest.mark.parametrize("method", METHODS)
def test_it_agrees_with_the_dense_solver(economy, method, variation):
    dense, stacked = (Model(VARIATIONS[variation](economy), solver=s) for s in ("dense", "stacked"))
    close(stacked.path(NEWS, 8, method), dense.path(NEWS, 8, method))
    close(stacked.long_run(LASTING, method), dense.long_run(LASTING, method))
    close(stacked.convergence(8, method), dense.convergence(8, method))
    close(stacked.gaps(method), dense.gaps(method))
    assert "linear" not in vars(stacked), "P was formed"


def test_the_steady_state_and_the_first_step_agree(economy):
    dense, stacked = (Model(economy, solver=s) for s in ("dense", "stacked"))
    ours, theirs = stacked.steady_state(LASTING), dense.steady_state(LASTING)
    np.testing.assert_allclose(ours.trade, theirs.trade, rtol=1e-6)
    np.testing.assert_allclose(ours.migration, theirs.migration, rtol=1e-6)
    np.testing.assert_allclose(stacked.first_step(LASTING), dense.first_step(LASTING), atol=1e-6)


@pytest.mark.parametrize("variation", ["plain", "landlords look ahead", "participation"])
def test_the_slowest_roots_are_those_of_the_full_spectrum(economy, variation):
    model = Model(VARIATIONS[variation](economy), solver="stacked")
    slowest, count = model.spectrum, len(model.half_lives)
    assert count >= SLOWEST
    np.testing.assert_allclose(slowest.roots, model.full_spectrum.roots[:count], atol=1e-7)
    moved = model.transition.to_numpy() @ slowest.vectors
    np.testing.assert_allclose(moved, slowest.vectors * slowest.roots, atol=1e-6)
    with pytest.raises(DataError, match="full_spectrum"):
        slowest.loadings(model.economy.first_step)


@pytest.mark.parametrize("method", METHODS)
def test_equal_parts_follow_the_path_of_their_whole(flows, method):
    parts, rng = 62, np.random.default_rng(0)
    names = [f"r{i}.{part}" for i in range(10) for part in range(parts)]

    def split(whole):
        def block():
            return 0.6 * np.eye(parts) + 0.2 * (rng.permutation(np.eye(parts)) + 1 / parts)

        blocks = [[value * block() / parts for value in row] for row in whole.to_numpy()]
        return pd.DataFrame(np.block(blocks), names, names)

    trade, migration = flows(1, 10)
    model = Model(from_squares(split(trade), split(migration)))
    assert model.stacked, "the size did not choose the solver"
    path = model.path(Shock(productivity=dict.fromkeys(names[:parts], 0.1)), 5, method)
    whole = Model(from_squares(trade, migration)).path(Shock({"r0": 0.1}), 5, method)
    close(path, whole.isel(location=np.arange(10).repeat(parts)).assign_coords(location=names))


def test_a_dated_route_shock_stays_sparse(economy):
    shocks = [Shock()] * 30 + [Shock(trade_cost={("r0", "r2"): 0.2}) for _ in range(30)]
    changes = as_changes(economy, shocks, 100)
    assert [cost.nnz for cost in changes.trade_cost.costs] == [0, 1]
    assert changes.migration_cost is None


@pytest.mark.parametrize("psi", [1, 0.5])
@pytest.mark.parametrize("method", METHODS)
def test_uneven_labour_markets_agree_with_the_dense_solver(sectors, method, psi):
    shock = [Shock({("r1", "goods"): 0.1}), Shock(trade_cost={("abroad", "r0", "services"): 0.2})]
    economy = sectors(intertemporal_elasticity=psi)
    dense, stacked = (Model(economy, solver=s) for s in ("dense", "stacked"))
    close(stacked.path(shock, 8, method), dense.path(shock, 8, method))
    close(stacked.long_run(shock[1], method), dense.long_run(shock[1], method))


def test_at_200_regions_paths_are_stacked_and_every_root_is_found(flows):
    model = Model(from_squares(*flows(0, 200)))
    model.path(Shock({"r1": 0.05}), 3)
    assert "linear" not in vars(model), "P was formed for a path"
    assert len(model.half_lives) == 2 * 200 - 1


def test_the_cache_spares_a_second_solve_and_never_serves_another_economy(
    economy, tmp_path, monkeypatch
):
    def solved(economy):
        model = Model(economy, solver="stacked")
        return model.path(NEWS, 8, "nonlinear").assign(half_life=model.half_lives.max())

    others = [economy.with_parameters(trade_elasticity=4.9), VARIATIONS["deficits"](economy)]
    expected = [solved(each) for each in [economy, *others]]
    monkeypatch.setenv(cache.VARIABLE, str(tmp_path))
    monkeypatch.setattr(cache, "WORTH_SECONDS", 0)
    for each, right in zip([economy, *others], expected, strict=True):
        close(solved(each), right)
    kept = set(tmp_path.iterdir())
    monkeypatch.setattr("spatialeq.capital.model.large.stacked.slowest_roots", None)
    close(solved(economy), expected[0])
    assert set(tmp_path.iterdir()) == kept
