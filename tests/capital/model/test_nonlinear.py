from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from spatialeq.capital import (
    Agglomeration,
    Housing,
    Model,
    Parameters,
    Shock,
    from_flows,
    invert,
    steady_state,
)
from spatialeq.errors import ConvergenceError, DataError

PEOPLE, CAPITAL = np.array([0.4, 0.3, 0.2, 0.1]), np.array([0.05, 0.12, 0.04, 0.03])


def scaled(size):
    return Shock(productivity={"r0": size, "r2": -size}, amenity={"r1": size})


@pytest.mark.parametrize(
    ("psi", "extras"), [(1, {}), (0.6, {}), (1.5, {"eta_z": 0.1, "eta_b": -0.2, "housing": 0.2})]
)
def test_hat_algebra_finds_the_path_of_a_model_solved_in_levels(levels, psi, extras):
    """Far from the steady state, with asymmetric costs and a large shock of every kind."""
    world = levels(intertemporal_elasticity=psi, extras=extras)
    old = world.path(PEOPLE, CAPITAL)
    tau, kappa = world.tau.copy(), world.kappa.copy()
    tau[0, 1] *= np.exp(0.2)
    kappa[2, 3] *= np.exp(-1)
    z, b = world.z * np.exp([0.2, 0, -0.2, 0]), world.b * np.exp([0, 0.2, 0, 0])
    new = replace(world, z=z, b=b, tau=tau, kappa=kappa).path(PEOPLE, CAPITAL)

    trade, migration = (
        pd.DataFrame(old[n][0], world.names, world.names) for n in ("trade", "migration")
    )
    growth = pd.Series(np.log(old["capital"][1] / CAPITAL), world.names)
    economy = from_flows(trade, migration, world.parameters, capital_growth=growth)
    if extras:
        economy = economy.extend(Agglomeration(0.1, -0.2), Housing(0.2))
    model = Model(economy)
    shock = replace(scaled(0.2), trade_cost={("r0", "r1"): 0.2}, migration_cost={("r2", "r3"): -1})
    path, drift, gaps = (
        model.path(shock, 30, "nonlinear"),
        model.convergence(30, "nonlinear"),
        model.gaps("nonlinear"),
    )
    assert path.residual < 1e-9
    for name in "population", "capital":
        np.testing.assert_allclose(drift[name], np.log(old[name] / old[name][0])[:31], atol=1e-6)
        np.testing.assert_allclose(path[name], np.log(new[name] / old[name])[:31], atol=1e-6)
        np.testing.assert_allclose(gaps[name], np.log(old[name][0] / old[name][-1]), atol=1e-5)

    beta = world.parameters.discount_factor
    weights, power = (1 - beta) * beta ** np.arange(130), 1 - 1 / psi or 1e-7
    worth = [np.log(weights @ run["consumption"] ** power) / power for run in (old, new)]
    np.testing.assert_allclose(path.landlord_welfare, worth[1] - worth[0], atol=1e-6)
    gain = (1 - beta) * (new["value"][0] - old["value"][0])
    np.testing.assert_allclose(path.worker_welfare, gain, atol=1e-6)


@pytest.mark.parametrize("psi", [0.3, 1, 2.5])
@pytest.mark.parametrize("delay", [0, 3])
def test_linear_and_nonlinear_paths_differ_at_second_order(at_rest, psi, delay):
    model = Model(at_rest(seed=delay, intertemporal_elasticity=psi), tolerance=1e-12)

    def error(size):
        shocks = [Shock()] * delay + [scaled(size)]
        return abs(model.path(shocks, 20, "nonlinear") - model.path(shocks, 20)).max()

    for name, ratio in (error(0.02) / error(0.01)).items():
        assert ratio == pytest.approx(4, rel=0.05), name


def test_distance_from_the_steady_state_agrees_to_second_order(at_rest):
    rest = at_rest()

    def error(size):
        tilt = np.exp(size * np.arange(5))
        model = Model(rest.replace(migration=rest.migration * tilt, capital_growth=size))
        both = [
            model.gaps(m).capital - model.convergence(9, m).population
            for m in ("linear", "nonlinear")
        ]
        return float(abs(both[1] - both[0]).max())

    assert error(0.004) / error(0.002) == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize("seed", range(3))
def test_population_is_conserved(flows, at_rest, seed):
    model = Model(from_flows(*flows(seed)))
    change = model.convergence(20, "nonlinear") + model.path(scaled(0.5), 20, "nonlinear")
    np.testing.assert_allclose(np.exp(change.population.values) @ model.economy.population, 1)
    rest = at_rest(seed)
    linear = Model(rest).path(scaled(0.5), 20).population.values
    np.testing.assert_allclose(linear @ rest.population, 0, atol=1e-10)


@pytest.mark.parametrize("method", ["linear", "nonlinear"])
def test_relabelling_and_units_change_nothing(flows, method):
    trade, migration = flows()
    order = ["r3", "r0", "r4", "r2", "r1"]
    one = Model(from_flows(trade, migration))
    other = Model(
        from_flows(1e9 * trade.loc[order, order[::-1]], 1e-3 * migration.loc[order[::-1]])
    )
    np.testing.assert_allclose(one.half_lives, other.half_lives)
    paths = [model.path(scaled(0.1), 10, method).sel(location=order) for model in (one, other)]
    xr.testing.assert_allclose(*paths, atol=1e-8)


@pytest.mark.parametrize("seed", range(3))
def test_steady_state_in_levels_meets_the_papers_conditions(levels, seed):
    world = levels(seed, size=6)
    rest = steady_state(world.fundamentals(), world.parameters)
    people, capital, value = (rest.levels[n].values for n in ("population", "capital", "value"))
    wage, price, rental, sales = world.markets(people, capital)
    shares, option = world.moves(value)
    np.testing.assert_allclose(people @ shares, people)
    np.testing.assert_allclose(value, world.utility(people, wage, price, rental) + option)
    np.testing.assert_allclose(
        world.gross_return(price, rental), 1 / world.parameters.discount_factor
    )
    np.testing.assert_allclose(rest.levels.wage / rest.levels.price_index, wage / price)
    np.testing.assert_allclose(
        rest.economy.trade[0] / rest.economy.trade.sum(), sales / sales.sum()
    )
    np.testing.assert_allclose(rest.economy.outmigration_shares, shares)


def test_inversion_recovers_the_fundamentals_of_a_simulated_economy(levels):
    world = levels(symmetric=True)
    run, pair, t = world.path(PEOPLE, CAPITAL), ("origin", "destination"), 2
    observed = xr.Dataset(
        {
            **{name: ("location", run[name][t]) for name in ("income", "population", "capital")},
            "trade": (pair, run["trade"][t]),
            "arrivals": (pair, run["migration"][t - 1]),
            "departures": (pair, run["migration"][t]),
        },
        dict.fromkeys(("location", *pair), world.names),
    )
    truth = world.fundamentals()
    for name in "productivity", "amenity":
        truth[name] = truth[name] / np.exp(np.log(truth[name]).mean())
    xr.testing.assert_allclose(invert(observed, world.parameters), truth, rtol=1e-7)


def test_a_solver_that_falls_short_raises_with_its_residual(at_rest):
    with pytest.raises(ConvergenceError, match="non-linear path did not converge: residual"):
        Model(at_rest()).path(Shock(trade_cost=-500), 5, "nonlinear")


@pytest.mark.parametrize("kind", [0, 1])
def test_bad_flows_are_named(flows, kind):
    def fails(message, *edits):
        tables = list(flows())
        for where, value in edits:
            tables[kind].loc[where] = value
        with pytest.raises(DataError, match=f"{['Trade', 'Migration'][kind]}.*{message}"):
            from_flows(*tables, Parameters())

    fails("from r1 to r2 is negative", (("r1", "r2"), -1))
    fails("r1 and r2 is infinite", (("r1", "r2"), np.inf))
    fails("has no own flow for r3", (("r3", "r3"), 0))
    fails("is disconnected.* r3, r4 and", ((["r3", "r4"], ["r0", "r1", "r2"]), 0))


def test_mismatched_labels_and_impossible_investment_are_named(flows):
    trade, migration = flows()
    with pytest.raises(DataError, match="'r4': here, but not in Migration"):
        from_flows(trade, migration.iloc[:4, :4])
    growth = pd.Series([0, 0, -0.9, 0, 0], trade.index)
    with pytest.raises(DataError, match="Capital falls faster in r2"):
        Model(from_flows(trade, migration, capital_growth=growth)).gaps("nonlinear")
