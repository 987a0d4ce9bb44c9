from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from spatialeq.capital import solve_scenario
from spatialeq.errors import SpatialeqError
from spatialeq.toolkit import load_baseline

PERIODS = 130
COLUMNS = ["variable", "location", "origin", "destination", "value", "start", "end"]
ROWS = [
    ("productivity", "East", None, None, 0.05, 5, 20),
    ("productivity", "r0", None, None, -0.02, None, None),
    ("amenity", "r2", None, None, -0.1, 10, None),
    ("trade_cost", None, "r0", "r3", 0.2, 10, 30),
    ("migration_cost", None, "East", "r2", -0.5, 5, None),
    ("capital", "r1", None, None, -0.2, 15, None),
    ("capital", "r3", None, None, -0.1, None, None),
]


def scenario(*rows):
    return pd.DataFrame(rows, columns=COLUMNS)


@pytest.fixture
def baseline(flows):
    trade, migration = flows()
    return load_baseline(trade=trade, migration=migration)


@pytest.mark.parametrize("psi", [1, 0.6])
def test_every_variable_agrees_with_the_model_in_levels(levels, psi):
    world = levels(intertemporal_elasticity=psi)
    start, names = (np.array([0.2, 0.3, 0.25, 0.25]), np.full(4, 0.3)), world.names
    before = dict(world.path(*start, PERIODS))
    z, b, kept = np.zeros((3, PERIODS, 4))
    tau, kappa = np.zeros((2, PERIODS, 4, 4))
    z[1:4, :2] += 0.05
    z[:, 0] -= 0.02
    b[2:, 2] = -0.1
    tau[2:6, 0, 3] = 0.2
    kappa[1:, :2, 2] = -0.5
    kept[3, 1], kept[0, 3] = -0.2, -0.1
    logs = {"z": z, "b": b, "tau": tau, "kappa": kappa, "kept": kept}
    changed = replace(world, **{n: getattr(world, n) * np.exp(x) for n, x in logs.items()})
    after = changed.path(*start, PERIODS)

    capital = {"capital": before["capital"][0], "next_capital": before["capital"][1]}
    observed = load_baseline(
        trade=pd.DataFrame(1000 * before["trade"][0], names, names),
        migration=pd.DataFrame(1e6 * before["migration"][0], names, names),
        initial=pd.DataFrame({"location": names, **capital}),
        places=pd.DataFrame({"location": names, "side": ["East", "East", "West", "West"]}),
    )
    found = solve_scenario(observed, scenario(*ROWS), periods=20, intertemporal_elasticity=psi)
    assert found.residual < 1e-9
    assert list(found.arrays["year"][:3]) == [0, 5, 10]
    for name in "population", "capital":
        assert_allclose(
            found.arrays[name], 100 * np.log(after[name] / before[name])[:21], atol=1e-4
        )
    gain = (1 - world.parameters.discount_factor) * (after["value"] - before["value"])[0]
    assert_allclose(found.arrays["welfare"], 100 * gain, atol=1e-4)


@pytest.mark.parametrize("row", [row for row in ROWS if row[1] != "East" != row[2]])
def test_the_linear_solution_is_the_limit_of_small_changes(baseline, row):
    small = scenario((*row[:4], 1e-5, *row[5:]), ("migration_cost", "r1", None, None, 1e-5, 5, 15))
    exact, linear = (
        solve_scenario(
            baseline, small, method=m, from_steady_state=True, intertemporal_elasticity=2
        )
        for m in ("nonlinear", "linear")
    )
    for name in "population", "capital", "welfare", "landlord_welfare":
        size = abs(exact.arrays[name]).max().item()
        assert_allclose(linear.arrays[name], exact.arrays[name], atol=2e-3 * size)


def test_news_moves_people_before_the_change(baseline):
    found = solve_scenario(baseline, scenario(("amenity", "r1", None, None, -0.1, 20, None)))
    people = found.arrays["population"].sel(location="r1")
    assert people.sel(year=0) == 0
    assert people.sel(year=15) < people.sel(year=5) < -0.1


def test_a_yearly_estimate_is_converted_and_its_ends_bound_the_band(baseline):
    change = scenario(("amenity", "r1", None, None, -0.1, None, None))
    yearly = pd.DataFrame({"name": ["migration_elasticity"], "estimate": 0.1, "std_error": 0.01})
    found = solve_scenario(baseline, change, estimates=yearly).arrays.sel(location="r1")
    factor = sum(0.95**year for year in range(5))
    for name, value in ("", 0.1), ("_low", 0.1196), ("_high", 0.0804):
        direct = solve_scenario(baseline, change, migration_elasticity=factor * value).arrays
        assert_allclose(found[f"population{name}"], direct["population"].sel(location="r1"), 1e-4)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("land", "r0", None, None, 0.1, None, None), "capital has no land"),
        (("amenity", "r0", None, None, 0.1, 7, None), "multiples of 5"),
        (("capital", "r0", None, None, -0.1, 5, 20), "changes once"),
    ],
)
def test_what_the_model_cannot_do_is_refused(baseline, row, message):
    with pytest.raises(SpatialeqError, match=message):
        solve_scenario(baseline, scenario(row))


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"model": "housing"}, "--model capital"),
        ({"estimate": -0.2}, "must be positive"),
        ({"name": "log_distance"}, "no row named"),
    ],
)
def test_an_estimate_of_something_else_is_refused(baseline, columns, message):
    row = {"name": "migration_elasticity", "estimate": 0.1, "std_error": 0.01} | columns
    with pytest.raises(SpatialeqError, match=message):
        solve_scenario(baseline, estimates=pd.DataFrame([row]))
