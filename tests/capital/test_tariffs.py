"""Sectors, inputs and tariffs: against a solver in levels, and on users' own tables."""

import runpy

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from spatialeq.capital import NON_EMPLOYMENT, Model, solve_scenario
from spatialeq.errors import DataError
from spatialeq.project import PROJECT
from spatialeq.toolkit import load_baseline

World = runpy.run_path(str(PROJECT / "benchmarks/trade_in_levels.py"))["World"]
EXAMPLE = PROJECT / "docs/examples/trade"
TABLES = {
    name: pd.read_csv(EXAMPLE / f"{name}.csv")
    for name in ("trade", "inputs", "sectors", "migration", "places")
}
REGIONS, SECTORS, PERIODS = ["a", "b", "far"], ["food", "tools"], 70
MARKETS = {
    "by sector": (
        [[0, 1, 5], [2, 3, 5]],
        [("a", "food"), ("b", "food"), ("a", "tools"), ("b", "tools"), ("a", NON_EMPLOYMENT)],
    ),
    "by place": ([[0, 1, 2], [0, 1, 2]], [("a",), ("b",)]),
}


def long(values, column, **axes):
    index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
    return pd.DataFrame({column: np.ravel(values)}, index).reset_index()


def solve(**changes):
    return solve_scenario(
        load_baseline(**TABLES), changes.pop("scenario", EXAMPLE / "scenario.csv"), **changes
    )


@pytest.mark.parametrize("markets", MARKETS)
def test_a_foreseen_tariff_agrees_with_the_model_in_levels(markets):
    rng, (market, labels) = np.random.default_rng(1), MARKETS[markets]
    count, abroad = len(labels) + 1, np.array([[0, 0, 1], [0, 0, 1], [1, 1, 0]])
    mobility = np.eye(count)
    mobility[:-1, :-1] += rng.uniform(0.05, 0.2, (count - 1,) * 2)
    inputs, final = rng.uniform(0.1, 0.3, (3, 2, 2)), rng.dirichlet([6, 4], 3).T
    openness = rng.uniform(0.1, 0.4, (2, 3, 3)) + np.eye(3)
    technology = np.array([3.0, 6.0]), 0.65, 1 - inputs.sum(2).T, inputs, final, openness
    beta, amenity = 0.95**5, rng.normal(-1, 0.05, count)
    world = World(
        *technology,
        np.array([0, 0, 1]),
        np.array(market),
        mobility,
        amenity,
        beta,
        3 * beta,
        1 - beta,
    )
    rates = rng.uniform(0, 0.2, (2, 3, 3)) * abroad
    steady = world.path(np.ones(count), np.ones((2, 3)), rates[None], 200, 1e-9)
    start = steady["people"][-1], steady["capital"][-1]
    tariffs = np.repeat(rates[None], PERIODS, 0)
    tariffs[2:, 1, 2, :2] += 0.3
    tariffs[1:4, :, 0, 2] -= 0.05
    after = world.path(*start, tariffs, PERIODS, 1e-8)

    moves = mobility * np.exp(steady["value"][-1] / 3)
    moves = (1e6 * start[0][:, None] * moves / moves.sum(1, keepdims=True))[:-1, :-1]
    heads = (
        ["origin", "destination"]
        if markets == "by place"
        else ["origin", "origin_sector", "destination", "destination_sector"]
    )
    migration = pd.DataFrame([(*i, *g) for i in labels for g in labels], columns=heads).assign(
        value=moves.ravel()
    )
    baseline = load_baseline(
        trade=long(
            steady["last_flows"], "value", sector=SECTORS, origin=REGIONS, destination=REGIONS
        ).assign(tariff=rates.ravel()),
        inputs=long(inputs, "share", location=REGIONS, sector=SECTORS, input=SECTORS),
        sectors=pd.DataFrame({"sector": SECTORS, "trade_elasticity": world.theta}),
        places=pd.DataFrame({"location": REGIONS, "country": ["Home", "Home", "Far"]}),
        migration=migration,
    )
    rows = [
        ("tariff", "far", "Home", "tools", 0.3, 10, None),
        ("tariff", "a", "far", None, -0.05, 5, 20),
    ]
    scenario = pd.DataFrame(
        rows, columns=["variable", "origin", "destination", "sector", "value", "start", "end"]
    )
    found = solve_scenario(baseline, scenario, periods=12, deficits=False).arrays

    def change(level):
        return 100 * np.log(level(after)[:13] / level(steady)[-1])

    real_wage = change(lambda x: x["wage"][:, market] / x["index"][:, None])
    assert abs(real_wage).max() > 1
    assert_allclose(found["real_wage"].sel(sector=SECTORS), real_wage.swapaxes(1, 2), atol=2e-4)
    assert_allclose(
        found["capital"], change(lambda x: (x["capital"] * steady["rent"][-1]).sum(1)), atol=2e-4
    )
    gain = 100 * (1 - beta) * (after["value"][0] - steady["value"][-1])
    assert_allclose(found["sector_welfare"].sel(sector=SECTORS), gain[market].T, atol=2e-4)
    if markets == "by sector":
        assert_allclose(
            found["employment"].sel(location="a"),
            change(lambda x: x["people"][:, [0, 2, 4]]),
            atol=2e-4,
        )
    else:
        assert_allclose(found["population"][:, :2], change(lambda x: x["people"][:, :2]), atol=2e-4)


def test_revenue_and_trade_are_the_sums_of_the_flows_and_each_country_has_its_rows():
    result = solve(with_flows=True, periods=3)
    then = result.arrays.sel(year=15)
    imported = (
        then["flows"].sel(sector="steel", origin="Abroad", destination=["East", "West"]).sum()
    )
    home = result.by("country").arrays.sel(location="Home", year=15)
    assert home["baseline_tariff_revenue"] + home["tariff_revenue"] == pytest.approx(
        0.27 * float(imported)
    )
    assert home["baseline_imports"] * np.exp(home["imports"] / 100) == pytest.approx(
        float(imported)
    )
    assert_allclose(then["baseline_flows"].sel(sector="care", origin="West"), [0, 0, 95], atol=3)
    totals = result.totals()
    assert totals.loc["welfare:Abroad", "value"] == pytest.approx(
        float(then["welfare"].sel(location="Abroad"))
    )
    assert totals.loc["imports:Home", "value"] < -10


def test_deficits_are_kept_unless_they_are_removed():
    def deficit(**settings):
        start = solve(**settings).by("country").arrays.sel(location="Home", year=0)
        return float(start["baseline_imports"] - start["baseline_exports"])

    assert deficit() == pytest.approx(25 - 17, abs=1e-6)
    assert deficit(deficits=False) == pytest.approx(0, abs=1e-8)


def test_the_linear_solution_is_the_limit_of_a_small_tariff():
    small = pd.read_csv(EXAMPLE / "scenario.csv").assign(value=1e-5)
    exact, linear = (
        solve(scenario=small, method=m, from_steady_state=True).arrays
        for m in ("nonlinear", "linear")
    )
    names = ["welfare", "real_wage", "employment", "imports", "tariff_revenue"]
    xr.testing.assert_allclose(linear[names], exact[names], rtol=2e-3, atol=1e-8)


def test_a_producer_without_output_a_steep_elasticity_and_labour_alone_solve():
    trade = TABLES["trade"].query(
        "not (sector == 'steel' and (origin == 'West' or origin == destination == 'East'))"
    )
    sold = pd.DataFrame([{"sector": "care", "origin": "West", "destination": "East", "value": 30}])
    trade = pd.concat([trade, sold], ignore_index=True)
    sectors = TABLES["sectors"].assign(trade_elasticity=[65, 4], labour_share=1)
    baseline = load_baseline(
        trade=trade, sectors=sectors, inputs=TABLES["inputs"], places=TABLES["places"]
    )
    result = solve_scenario(
        baseline, pd.read_csv(EXAMPLE / "scenario.csv").assign(value=0.05), deficits=False
    )
    assert result.residual < 1e-9
    assert "capital" not in result.arrays
    assert result.arrays["sector_output"].sel(location="West", sector="steel").isnull().all()
    assert not result.arrays["real_wage"].sel(year=0, location="East").round(7).any()
    assert_allclose(result.arrays["population"], 0, atol=1e-9)


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("inputs", lambda t: t.assign(share=3 * t["share"]), "shares of steel in .* sum to 1"),
        ("inputs", lambda t: t.query("sector == 'steel'"), "no row for care"),
        ("sectors", lambda t: t[:1], "it lacks care"),
        (
            "sectors",
            lambda t: t.replace("care", "cars"),
            "row 3: 'cars' is not in the table of trade",
        ),
        (
            "sectors",
            lambda t: t.rename(columns={"trade_elasticity": "armington"}),
            "=armington|'armington'",
        ),
        (
            "sectors",
            lambda t: t.drop(columns="labour_share").assign(wage_share=1),
            "may be labour_share",
        ),
        (
            "migration",
            lambda t: t.query("origin != destination"),
            "own flow for East and West|own flow for East, West",
        ),
        ("scenario", lambda t: pd.concat([t.assign(value=x) for x in (0.1, 10, 0.1)]), "per cent"),
        ("trade", lambda t: t.assign(tariff=100 * t["tariff"]), "looks like per cent"),
        ("trade", lambda t: t.assign(tariff=t["tariff"].fillna(0.1)), "within a country"),
        ("scenario", lambda t: t.assign(value=25), "row 2: the tariff of 25 looks like per cent"),
        ("scenario", lambda t: t.assign(origin="East", destination="West"), "within a country"),
        (
            "scenario",
            lambda t: t.assign(variable="amenity", origin="", destination=""),
            "one amenity",
        ),
    ],
)
def test_a_fault_in_a_table_is_named(name, change, words):
    with pytest.raises(DataError, match=words):
        solve(**{name: change(pd.read_csv(EXAMPLE / f"{name}.csv"))})


def test_a_places_own_inputs_win_over_those_of_a_group_of_one():
    places = TABLES["places"].assign(
        coast=np.where(TABLES["places"]["location"] == "East", "sea", "")
    )
    common = TABLES["inputs"]
    own, group = (common[:1].assign(location=x, share=s) for x, s in (("East", 0.1), ("sea", 0.4)))
    welfare = [
        solve(inputs=pd.concat(rows, ignore_index=True), places=places).table()["welfare"]
        for rows in ([common, own, group], [common, own], [common, group])
    ]
    assert_allclose(welfare[0], welfare[1])
    assert abs(welfare[0] - welfare[2]).max() > 1e-3


def test_workers_in_a_sector_that_sells_nothing_are_refused():
    cells = [(place, sector) for place in ("East", "West") for sector in ("steel", "care")]
    heads = ["origin", "origin_sector", "destination", "destination_sector", "value"]
    moves = pd.DataFrame(
        [(*i, *g, 90 if i == g else 3) for i in cells for g in cells], columns=heads
    )
    trade = TABLES["trade"].query("not (sector == 'steel' and origin == 'West')")
    with pytest.raises(DataError, match="workers in steel in West, which sells nothing"):
        solve(trade=trade, migration=moves)


def flows_among(names, seed, own):
    values = np.random.default_rng(seed).uniform(1, 9, (len(names),) * 2) + own * np.eye(len(names))
    return long(values, "value", origin=names, destination=names)


GAIN = pd.DataFrame({"variable": ["productivity"], "location": "b", "value": 0.1})


def test_one_sector_without_migration_has_the_gains_of_arkolakis_and_others():
    trade = flows_among(list("abc"), 0, 20)
    found = solve_scenario(
        None, GAIN, trade=trade, labour_share=1, deficits=False, with_flows=True
    ).arrays.sel(year=0)
    before, after = (found[name].to_numpy().squeeze() for name in ("baseline_flows", "flows"))
    home = np.log(after.diagonal() / after.sum(0) / (before.diagonal() / before.sum(0)))
    assert_allclose(found["welfare"] / 100, [0, 0.1, 0] - home / 5, atol=1e-8)


def test_labour_alone_on_one_sector_is_the_limit_of_little_capital():
    files = {"trade": flows_among(list("abc"), 0, 20), "migration": flows_among(list("abc"), 1, 90)}
    none, little = (solve_scenario(None, GAIN, **files, labour_share=x) for x in (1, 1 - 1e-7))
    assert_allclose(none.table()["welfare"], little.table()["welfare"], atol=1e-4)


@pytest.mark.parametrize("solver", ["dense", "stacked"])
def test_two_countries_with_moves_inside_each_are_the_limit_of_a_closing_border(solver):
    names = list("abcde")
    moves, country = flows_among(names, 1, 90), dict(zip(names, "XXXYY", strict=True))
    abroad = moves["origin"].map(country) != moves["destination"].map(country)
    files = {
        "trade": flows_among(names, 0, 20).assign(tariff=0),
        "places": pd.DataFrame(country.items(), columns=["location", "country"]),
    }
    closed, ajar = (
        solve_scenario(None, GAIN, **files, migration=moves.assign(value=values), periods=8)
        for values in (moves["value"].mask(abroad, x) for x in (0, 1e-4))
    )
    assert_allclose(closed.by("country").arrays["population"], 0, atol=1e-8)
    model = Model(closed.details.model.economy, solver=solver)
    path = model.path(closed.details.shocks, 8, "nonlinear")
    assert_allclose(100 * path["population"], ajar.arrays["population"], atol=2e-3)
    assert_allclose(100 * path["worker_welfare"], ajar.arrays["welfare"], atol=2e-3)
