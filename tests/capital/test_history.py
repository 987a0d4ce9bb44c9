"""Counterfactuals around an observed path, against a simulation in levels."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from spatialeq import capital
from spatialeq.capital.model.policy.history import implied_fundamentals
from spatialeq.cli.main import main
from spatialeq.errors import SpatialeqError
from spatialeq.project import PROJECT

NAMES, YEARS, PERIODS = ["r0", "r1", "r2", "r3"], [1990, 1995, 2000, 2005], 130
PEOPLE, STOCKS = np.array([0.4, 0.1, 0.3, 0.2]), np.array([0.05, 0.03, 0.06, 0.02])
RISE = pd.DataFrame({"variable": ["productivity"], "location": "r1", "value": 0.1, "start": 2000})


def long(flows, years=YEARS, **more):
    axes = {"year": years, **more, "origin": NAMES, "destination": NAMES}
    index = pd.MultiIndex.from_product(axes.values(), names=axes)
    return pd.DataFrame({"value": np.ravel(flows)}, index).reset_index()


@pytest.fixture(scope="module")
def world(levels):
    """Every fundamental moves until the last observed period, and then stays."""
    still, rng = levels(seed=3, symmetric=True), np.random.default_rng(1)

    def walk(size, *shape):
        steps = rng.normal(0, size, (PERIODS, *shape))
        steps[len(YEARS) :] = 0
        if len(shape) == 2:
            steps = (steps + steps.swapaxes(1, 2)) * (1 - np.eye(4))
        return np.exp(steps.cumsum(axis=0))

    sizes = {"z": (0.08, 4), "b": (0.1, 4), "tau": (0.02, 4, 4), "kappa": (0.1, 4, 4)}
    return replace(still, **{n: getattr(still, n) * walk(*each) for n, each in sizes.items()})


@pytest.fixture(scope="module")
def seen(world):
    return world.path(PEOPLE, STOCKS)


@pytest.fixture
def files(seen):
    stocks = pd.DataFrame(seen["capital"][:5], [*YEARS, 2010], NAMES).stack()
    grown = 1e6 * 1.05 ** np.arange(4)[:, None, None]
    return {
        "trade_history": long(seen["trade"][:4] * grown**2).sample(frac=1, random_state=0),
        "migration_history": long(seen["migration"][:4] * grown).sample(frac=1, random_state=1),
        "capital_history": stocks.rename_axis(["year", "location"]).reset_index(name="capital"),
    }


def solve(scenario, files, **settings):
    return capital.solve_scenario(None, scenario, **files, periods=12, **settings)


def test_flows_alone_give_the_simulations_own_counterfactual(world, seen, files):
    z, tau, kappa = world.z.copy(), world.tau.copy(), world.kappa.copy()
    z[2:, 1] *= np.exp(0.1)
    tau[1:6, 0, 2] *= np.exp(0.2)
    kappa[1:, 3, 1] *= np.exp(-0.5)
    other = replace(world, z=z, tau=tau, kappa=kappa).path(PEOPLE, STOCKS)
    rows = {"variable": ["trade_cost", "migration_cost"], "value": [0.2, -0.5], "start": [5, 1995]}
    rows |= {"origin": ["r0", "r3"], "destination": ["r2", "r1"], "end": [2020, None]}
    found = solve([RISE, pd.DataFrame(rows)], files).arrays.sel(location=NAMES)
    for name in "population", "capital":
        assert_allclose(found[name] / 100, np.log(other[name] / seen[name])[:13], atol=1e-6)
    gain = (1 - 0.95**5) * (other["value"] - seen["value"])[0]
    assert_allclose(found["welfare"] / 100, gain, atol=1e-6)
    assert list(found["calendar_year"][:2]) == YEARS[:2]


def test_without_a_scenario_nothing_changes_and_the_people_are_the_datas(seen, files):
    result = solve(None, files)
    assert_allclose(result.arrays["population"], 0, atol=1e-9)
    people = files["migration_history"].pivot_table("value", "year", "origin", "sum")
    assert_allclose(result.arrays["baseline_population"].sel(location=NAMES)[:4], people, 1e-8)
    later = result.arrays["baseline_population"].sel(location=NAMES)[4:] / people.iloc[-1].sum()
    assert_allclose(later, seen["population"][4:13], 1e-6)
    assert any("+15.8%" in note for note in result.notes)


def test_the_implied_shocks_are_the_simulations_up_to_a_common_factor(world, files):
    implied = implied_fundamentals(solve(None, files).details.model.history)
    error = implied["productivity"].sel(location=NAMES) - np.log(world.z / world.z[0])[:4]
    assert_allclose(error - error.mean("location"), 0, atol=1e-6)
    assert_allclose(implied["trade_cost"], np.log(world.tau / world.tau[0])[:4], atol=1e-6)


@pytest.mark.parametrize("hold", ["nothing", "migration", "investment", "trade"])
@pytest.mark.parametrize("sectors", [["all"], ["food", "steel"]])
def test_a_history_that_stands_still_equals_a_single_year(hold, sectors):
    rng = np.random.default_rng(0)
    trade = rng.uniform(1, 9, (len(sectors), 4, 4)) + 30 * np.eye(4)
    moves = rng.uniform(1, 9, (4, 4)) + 90 * np.eye(4)
    same = {"hold": hold, "places": pd.DataFrame({"location": NAMES, "gdp": [9, 3, 5, 4]})}
    moves = moves + moves.T + 5 * np.roll(np.eye(4), 1, axis=1)  # A circle of net moves.
    tables = {"trade": long([trade] * 4, sector=sectors), "migration": long([moves] * 4)}
    rows = RISE.assign(start=10), pd.DataFrame({"variable": ["trade_cost"], "value": 0.1})
    found = solve(rows, {f"{name}_history": x for name, x in tables.items()}, **same).arrays
    first = {name: x.query("year == 1990").drop(columns="year") for name, x in tables.items()}
    expected = solve(rows, first, **same).arrays
    for name in "welfare", "population", "capital", "real_wage":
        assert_allclose(found[name], expected[name], atol=1e-6)


def test_a_history_with_inputs_and_deficits_gives_the_counterfactual_of_its_source():
    """The history is a single year's path under one shock, and the scenario adds another."""
    example = PROJECT / "docs/examples/trade"
    tables = {name: example / f"{name}.csv" for name in ("inputs", "sectors", "places")}
    tables["labour_share"] = 1  # A history gives no sector a stock of its own.
    single = {"trade": pd.read_csv(example / "trade.csv").drop(columns="tariff"), **tables}
    single |= {"migration": example / "migration.csv", "with_flows": True}
    past = pd.DataFrame({"variable": ["productivity"], "location": "East", "value": 0.2})
    past, tariff = past.assign(sector="steel", ramp=15), example / "scenario.csv"
    seen, other = solve(past, single), solve([past, tariff], single)

    path, years = seen.details.comparison.after, [2000, 2005, 2010, 2015]
    economy = path.economy
    leaving = economy.migration.sum(axis=1) * np.exp(path.period.workers) / path.options
    moves = leaving[:4, :, None] * economy.outmigration_shares * path.appeal[:4, None]
    ends = pd.MultiIndex.from_product(
        [years, *[economy.market_labels] * 2], names=["year", "origin", "destination"]
    )
    dated = seen.arrays.assign_coords(year=2000 + seen.arrays["year"])
    history = {
        "trade_history": dated["flows"][:4].to_series().reset_index(name="value")[::-1],
        "migration_history": pd.DataFrame({"value": moves.ravel()}, ends).reset_index(),
    }
    found = solve(tariff, history | tables, with_flows=True).arrays
    assert_allclose(
        found["baseline_flows"].sel(sector=seen.sectors)[:4], dated["flows"][:4], atol=1e-6
    )
    for name in "welfare", "population", "mean_real_wage":
        assert_allclose(found[name], (other - seen).arrays[name], atol=1e-4)


def test_unbalanced_trade_without_gdp_brings_a_warning(files):
    trade = scaled("value", "year == 2000 and destination == 'r1' != origin", 6)
    with pytest.warns(UserWarning, match="Balancing trade moves the income of r1"):
        solve(RISE, files | {"trade_history": trade(files["trade_history"])})


def test_a_held_margin_keeps_the_historys_own_moves(files):
    assert_allclose(solve(RISE, files, hold="migration").arrays["population"], 0, atol=1e-6)


def test_the_command_undoes_a_table_and_draws_people(files, tmp_path):
    words = ["solve", "capital", "--out", str(tmp_path / "out"), "--periods", "12"]
    for name, table in (files | {"without": RISE}).items():
        table.to_csv(tmp_path / f"{name}.csv", index=False)
        words += [f"--{name.replace('_', '-')}", str(tmp_path / f"{name}.csv")]
    assert main(words) == 0
    fall = solve(RISE.assign(value=-0.1, start=10), files).arrays.sel(location="r1", year=15)
    people = pd.read_csv(tmp_path / "out/figures/people.csv")
    row = people.query("location == 'r1' and calendar_year == 2005").iloc[0]
    assert 100 * np.log(row["counterfactual"] / row["baseline"]) == pytest.approx(
        float(fall["population"]), abs=1e-3
    )
    page = (tmp_path / "out/report.html").read_text()
    assert "from year 2000" in page and "in year 2050" in page and "in year 2100" in page


def scaled(column, where, factor):
    return lambda x: x.assign(**{column: x[column].mask(x.eval(where), factor * x[column])})


@pytest.mark.parametrize(
    ("name", "spoil", "words"),
    [
        ("trade_history", lambda x: x[x["year"] != 1995], "lacks 1995"),
        ("migration_history", lambda x: x.replace({"year": {1995: 1996}}), "1996 is no whole"),
        (
            "migration_history",
            scaled("value", "year == 2000 and origin == 'r2'", 1.5),
            "r2 in 2000",
        ),
        (
            "trade_history",
            lambda x: x.assign(tariff=0.1 * x.eval("origin > destination")),
            "tariffs in",
        ),
        ("capital_history", lambda x: x[x["year"] < 2010], "lacks 2010"),
        ("capital_history", scaled("capital", "year == 2000", 0.2), "1995.*falls faster"),
    ],
)
def test_a_broken_history_is_refused(files, name, spoil, words):
    with pytest.raises(SpatialeqError, match=words):
        solve(RISE, files | {name: spoil(files[name])})


def test_a_small_gap_is_closed_and_reported(files):
    moves = scaled("value", "year == 2005 and origin == 'r1'", 1.01)(files["migration_history"])
    notes = " ".join(solve(RISE, files | {"migration_history": moves}).notes)
    assert "for r1 in 2005" in notes


@pytest.mark.parametrize(
    ("settings", "words"),
    [({"method": "linear"}, "exactly"), ({"intertemporal_elasticity": 2}, "elasticity=1")],
)
def test_what_a_history_cannot_do_is_refused(files, settings, words):
    with pytest.raises(SpatialeqError, match=words):
        solve(RISE, files, **settings)


def test_a_history_of_capital_alone_is_refused(files):
    single = {x: files[f"{x}_history"].query("year == 1990") for x in ("trade", "migration")}
    with pytest.raises(SpatialeqError, match="goes with --trade-history"):
        solve(None, single | {"capital_history": files["capital_history"]})
