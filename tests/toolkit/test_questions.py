"""Holding a margin, splitting welfare, transfers, and each place in turn."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from spatialeq import capital, cities, growth, housing
from spatialeq.errors import ConfigError
from spatialeq.project import PROJECT
from spatialeq.toolkit import load_baseline, questions

EX = PROJECT / "docs/examples"
CAPITAL = load_baseline(trade=EX / "capital/trade.csv", migration=EX / "capital/migration.csv")
HOUSING = load_baseline(regions=EX / "housing/regions.csv", flows=EX / "housing/flows.csv")
GROWTH = load_baseline(cells=EX / "growth/cells.csv")
SECTORS = load_baseline(
    **{n: EX / f"trade/{n}.csv" for n in ("trade", "inputs", "sectors", "migration", "places")}
)
COLUMNS = ["variable", "location", "origin", "destination", "value", "start"]
MIXED = [
    ("productivity", "Coast", None, None, 0.1, 5),
    ("amenity", "Hills", None, None, -0.05, 0),
    ("trade_cost", None, "Plains", "Coast", 0.2, 10),
    ("migration_cost", None, "Valley", "Hills", 0.5, 5),
    ("transfer", "Plains", None, None, 0.08, 0),
]
pytestmark = pytest.mark.filterwarnings("ignore:Balancing trade")


def table(*rows, scale=1):
    return pd.DataFrame(rows, columns=COLUMNS).assign(value=lambda x: scale * x["value"])


def test_held_migration_keeps_the_people_and_averages_utility_over_the_baselines_moves():
    result = capital.solve_scenario(CAPITAL, table(*MIXED), hold="migration", periods=80)
    assert_allclose(result.arrays["population"], 0, atol=1e-7)
    before, beta = result.details.comparison.before, 0.95**5
    cost, where, welfare = np.zeros((4, 4)), np.eye(4), 0
    cost[3, 1] = 0.5
    for t in range(80):
        moves = before.economy.outmigration_shares * before.appeal[t]
        moves /= moves.sum(axis=1, keepdims=True)
        paid = 100 * (moves * cost).sum(axis=1) * (t >= 1)
        welfare += (1 - beta) * beta**t * where @ (result.arrays["flow_utility"][t].values - paid)
        where = where @ moves
    assert_allclose(result.arrays["welfare"], welfare, atol=1e-5)


def test_held_investment_never_rebuilds_a_loss():
    rows = table(MIXED[0], ("capital", "Hills", None, None, -0.2, 5))
    stocks = capital.solve_scenario(CAPITAL, rows, hold="investment").arrays["capital"]
    assert_allclose(stocks[1:], np.broadcast_to([0, -20, 0, 0], stocks[1:].shape), atol=1e-6)


@pytest.mark.parametrize("baseline", [CAPITAL, SECTORS])
def test_held_trade_keeps_the_baselines_shares_and_prices_are_their_means(baseline):
    rows = table(*MIXED[:3]) if baseline is CAPITAL else EX / "trade/scenario.csv"
    compared = capital.solve_scenario(baseline, rows, hold="trade").details.comparison
    old, new = compared.before.period, compared.after.period
    economy, dearer = old.economy, np.zeros(old.economy.trade.shape)
    rates = 0 if economy.tariffs is None else economy.tariffs
    if baseline is CAPITAL:
        dearer[0, 2, 0], taxed = 0.2, 1
    else:
        dearer[0, 0, 1:] = np.log(1.27 / 1.02)
        taxed = np.exp(dearer)
    spent = old.flows(4) * (1 + rates), new.flows(4) * (1 + rates) * taxed
    shares = [x / x.sum(axis=1, keepdims=True) for x in spent]
    assert_allclose(shares[1], shares[0], atol=1e-10)
    cost, traded = (new.unit_cost - old.unit_cost)[4], economy.parameters.tradable_share
    mean = (shares[0] * (cost[..., None] + dearer)).sum(axis=1)
    assert_allclose(
        (new.sector_price - old.sector_price)[4], traded * mean + (1 - traded) * cost, atol=1e-10
    )


@pytest.mark.parametrize(
    "hold", ["migration", "investment", "trade", ["migration", "investment", "trade"]]
)
def test_a_held_linear_solution_is_the_limit_of_small_changes(hold):
    settings = {"hold": hold, "from_steady_state": True}
    exact, linear = (
        capital.solve_scenario(CAPITAL, table(*MIXED, scale=1e-4), method=m, **settings).arrays
        for m in ("nonlinear", "linear")
    )
    names = ["welfare", "landlord_welfare", "population", "capital"]
    xr.testing.assert_allclose(linear[names], exact[names], atol=3e-7)


@pytest.mark.parametrize(
    ("solve", "baseline", "hold", "fixed"),
    [
        (housing.solve_scenario, HOUSING, "migration", "population"),
        (housing.solve_scenario, HOUSING, "investment", "stock"),
        (growth.solve_scenario, GROWTH, "migration", "population"),
        (growth.solve_scenario, GROWTH, ["migration", "trade"], "population"),
    ],
)
def test_a_held_margin_does_not_move_and_changes_nothing_without_a_shock(
    solve, baseline, hold, fixed
):
    row = table(
        ("productivity", "Coast" if baseline is HOUSING else "Eastland", None, None, 0.1, 3)
    )
    held, free = (solve(baseline, row, years=20, hold=each).arrays for each in (hold, "nothing"))
    assert abs(held[fixed]).max() < 1e-6 < 0.01 < abs(free[fixed]).max()
    assert held["welfare"].max() > 1
    assert_allclose(
        solve(baseline, row.assign(value=0), years=20, hold=hold).arrays["welfare"], 0, atol=2e-3
    )


def test_in_housing_choosing_where_to_live_is_worth_a_second_order_gain():
    def gain(size):
        rows = table(
            ("amenity", "Coast", None, None, size, 0),
            ("migration_cost", "Lakes", None, None, size, 0),
        )
        held, free = (
            housing.solve_scenario(HOUSING, rows, hold=x).arrays["expected_utility"][0]
            for x in ("migration", None)
        )
        return float(abs(free - held).max() / abs(free).max())

    assert gain(0.01) < 0.05


def test_in_growth_held_trade_and_innovation_follow_their_definitions():
    world = growth.calibrate(
        growth.read_world(GROWTH.files["cells"]), accuracy=growth.Accuracy(tolerance=1e-9)
    )
    p, everywhere, row = (
        world.parameters,
        np.arange(len(world.world)),
        table(("productivity", "Eastland", None, None, 0.1, 0)),
    )
    struck = 10.0 * world.world.cells["country"].eq("Eastland").to_numpy()
    held = growth.solve_scenario(world, row, 5, hold="investment").arrays
    assert_allclose(
        held["productivity"] - p.agglomeration / p.trade_elasticity * held["population"],
        np.tile(struck, (5, 1)),
        atol=1e-6,
    )

    result = growth.solve_scenario(world, row, 2, hold="trade")
    first, before = result.arrays.sel(year=1), result.details.sel(scenario="baseline", map_year=1)
    reach, people = (
        np.exp(-p.trade_decay * world.distances.log(everywhere, everywhere)),
        first["baseline_population"].values,
    )
    supply = np.ones(len(people))
    for _ in range(5000):  # Real income is w Φ^(1/θ), and wHL = xΦ.
        access = reach @ supply
        supply = (
            supply
            * np.exp(before["log_income"].values)
            * people
            / access ** (1 + 1 / p.trade_elasticity)
        ) ** 0.5
    shares, moved = reach * supply / access[:, None], first["population"].values
    land = 1 - p.labour_share - p.innovation_share - p.agglomeration / p.trade_elasticity
    assert_allclose(
        first["real_income"], -moved - shares @ (-moved - struck + land * moved), atol=1e-3
    )
    assert np.ptp(first["utility"].values - p.taste_dispersion * moved) < 1e-5


def test_a_city_that_holds_migration_pays_more_and_a_missing_margin_is_refused():
    state, row = (
        cities.steady_state(grid=cities.COARSE),
        table(("productivity", "Avon", None, None, 0.02, 0)),
    )
    held, free = (
        cities.solve_scenario(state, row, hold=x).table().loc["Avon"] for x in ("migration", None)
    )
    assert held["population"] == pytest.approx(0, abs=1e-9)
    assert held["wage"] > free["wage"] > 0
    with pytest.raises(ConfigError, match="housing has no such margin"):
        housing.solve_scenario(HOUSING, row, hold="trade")


@pytest.mark.parametrize(
    ("baseline", "rows"), [(CAPITAL, table(*MIXED)), (SECTORS, EX / "trade/scenario.csv")]
)
def test_the_parts_of_welfare_add_up(baseline, rows):
    arrays = capital.solve_scenario(baseline, rows, decompose=True).arrays
    causes = [
        arrays[f"welfare_{x}"]
        for x in ("wages", "prices", "amenities", "transfers", "option_to_move")
    ]
    assert_allclose(sum(causes), arrays["welfare"], atol=1e-6)
    if baseline is CAPITAL:
        assert_allclose(causes[2], [0, -5, 0, 0], atol=1e-9)
        alone = capital.solve_scenario(CAPITAL, table(MIXED[2])).arrays["welfare"]
        assert_allclose(arrays["welfare_from_trade_cost"], alone, atol=1e-5)
        parts = sum(arrays[f"welfare_from_{row[0]}"] for row in MIXED)
        assert_allclose(parts + arrays["welfare_interaction"], arrays["welfare"])


def test_transfers_balance_the_budget_and_one_for_all_changes_nothing():
    after = capital.solve_scenario(CAPITAL, table(MIXED[-1])).details.comparison.after.period
    assert_allclose((after.transfer * after.wage_bill(after.revenue)).sum(axis=1), 0, atol=1e-10)
    assert_allclose(after.transfer[:, 2] - after.transfer[:, 0], 0.08)
    assert_allclose(after.demand, after.revenue, rtol=1e-8)
    even = capital.solve_scenario(CAPITAL, table(("transfer", None, None, None, 0.2, 5))).arrays
    assert abs(even[["welfare", "population"]].to_array()).max() < 1e-8


@pytest.mark.parametrize("variable", ["productivity", "transfer", "trade_cost"])
def test_each_place_in_turn_equals_a_solution_for_each_by_either_method(variable):
    row = table((variable, None, None, None, 0.02, 10)).assign(end=30)
    gains = {}
    for method in "nonlinear", "linear":
        options = {"method": method, "intertemporal_elasticity": 0.5}
        result = capital.solve_scenario(CAPITAL, row, each="location", **options)
        gains[method] = result.table()["national_welfare"], result.totals()["value"]["linear_gap"]
        for place, gain in gains[method][0].items():
            alone = capital.solve_scenario(CAPITAL, row.assign(location=place), **options)
            assert gain == pytest.approx(alone.totals()["value"]["welfare"], rel=1e-4, abs=1e-8)
    (exact, gap), (linear, _) = gains.values()
    assert gap == pytest.approx((exact - linear).abs().max())
    assert "the non-linear solution gives" in result.summary()
    assert result.arrays["gain_per_unit"].units.endswith(
        "spent" if variable == "transfer" else variable
    )


def test_each_group_in_turn_in_a_model_without_a_linear_solution():
    places = pd.DataFrame(
        {"location": ["Coast", "Lakes", "Plains", "Sunbelt"], "side": list("ABAB")}
    )
    row = table(("land", None, None, None, 0.1, 0))
    each = housing.solve_scenario(HOUSING, row, each="side", places=places).table()
    alone = housing.solve_scenario(HOUSING, row.assign(location="B"), places=places).totals()
    assert each.loc["B", "gain_per_unit"] == pytest.approx(alone["value"]["welfare"] / 10)


def test_two_results_subtract_and_their_groups_do_too():
    places = pd.DataFrame(
        {"location": ["Coast", "Hills", "Plains", "Valley"], "side": list("ABAB")}
    )
    one, other = (
        capital.solve_scenario(CAPITAL, table(row), places=places, periods=9) for row in MIXED[:2]
    )
    for name in "welfare", "population":
        expected = one.by("side").arrays[name] - other.by("side").arrays[name]
        assert_allclose((one - other).by("side").arrays[name], expected, atol=1e-10)


def test_a_tariff_that_is_cut_below_zero_is_called_a_subsidy():
    cut = pd.read_csv(EX / "trade/scenario.csv").query("variable == 'tariff'").assign(value=-0.3)
    with pytest.warns(UserWarning, match="subsidises imports"):
        assert "subsidises imports" in " ".join(capital.solve_scenario(SECTORS, cut).notes)


def test_linear_gains_that_are_far_from_the_exact_ones_bring_a_warning(monkeypatch):
    monkeypatch.setattr(questions, "MOST_EXACT", 3)
    with pytest.warns(UserWarning, match="may have the wrong sign"):
        capital.solve_scenario(
            CAPITAL, table(("transfer", None, None, None, 0.3, 0)), each="location"
        )


def test_each_place_in_turn_is_for_the_whole_size_and_checked_by_the_exact_solution(monkeypatch):
    monkeypatch.setattr(questions, "MOST_EXACT", 3)
    row = table(("productivity", None, None, None, 0.2, 0))
    halves = pd.concat([row.assign(value=0.1)] * 2, ignore_index=True)
    one = capital.solve_scenario(CAPITAL, row, each="location")
    two = capital.solve_scenario(CAPITAL, halves, each="location", method="linear")
    assert_allclose(two.table(), one.table())
    assert_allclose(two.totals()["value"], one.totals()["value"])
    mixed = pd.concat([row, table(MIXED[1])], ignore_index=True)
    gains = capital.solve_scenario(CAPITAL, mixed, each="location").table()
    fixed = capital.solve_scenario(CAPITAL, table(MIXED[1]), method="linear").totals()["value"]
    assert list(gains) == ["national_welfare"]
    added = gains["national_welfare"] - one.table()["national_welfare"]
    assert_allclose(added, fixed["welfare"], rtol=1e-4)


def test_gains_over_several_countries_are_not_called_the_nations():
    row, trade = table(("productivity", None, None, None, 0.02, 0)), SECTORS.files["trade"]
    home = capital.solve_scenario(SECTORS, row, each="location")
    world = capital.solve_scenario(
        None, row, each="location", trade=trade, places=SECTORS.files["places"]
    )
    assert home.arrays["national_welfare"].long_name == "The nation's welfare"
    assert world.arrays["national_welfare"].long_name == "All countries' welfare"


def test_a_steady_state_keeps_the_number_of_people():
    people = pd.read_csv(CAPITAL.files["migration"])["value"].sum()
    result = capital.solve_scenario(CAPITAL, table(MIXED[0]), from_steady_state=True)
    assert_allclose(result.arrays["baseline_population"].sum("location"), people)


def test_a_warmed_city_is_mapped_and_its_welfare_is_split(tmp_path):
    places = pd.DataFrame({"location": ["Avon", "Bay", "Cove"], "population": [1, 20, 30]})
    places = places.assign(lat=[40, 41, 44], lon=[3, 5, 4], temperature=24.0, warming=1.2)
    rows = table(
        *((x, "Avon", None, None, v, 0) for x, v in (("temperature", 2), ("productivity", 0.01)))
    )
    state = cities.steady_state(grid=cities.COARSE)
    result = cities.solve_scenario(state, rows, places=places, decompose=True)
    totals = result.totals()["value"]
    parts = ["welfare_from_temperature", "welfare_from_productivity"]
    assert totals[parts[0]] < 0 < totals[parts[1]]
    assert totals[parts].sum() == pytest.approx(totals["welfare"])
    result.save(tmp_path / "out")
    assert list(pd.read_csv(tmp_path / "out/figures/climate.csv"))[-1] == "population"


def test_damage_to_amenities_where_nobody_moves_is_said_to_be_left_out():
    places = pd.read_csv(SECTORS.files["places"]).assign(temperature=20.0, warming=1.0)
    damages = pd.DataFrame({"temperature": [0, 40], "amenity": [0, -0.4]})
    row = table(("temperature", None, None, None, 2, 0))
    with pytest.warns(UserWarning, match="amenity is left out in Abroad"):
        result = capital.solve_scenario(SECTORS, row, places=places, damages=damages)
    assert_allclose(result.table()["amenity_damage"], [np.nan, -2, -2])


def test_na_is_everywhere_by_name_too_with_a_warning_if_it_could_be_namibia():
    row = table(("productivity", "NA", None, None, 0.02, 0)).assign(end=10, ramp=50)
    asked = capital.solve_scenario(CAPITAL, row).asked[0]
    assert "everywhere" in asked and "ends before it reaches" in asked
    places = pd.DataFrame({"location": ["Coast", "Hills", "Plains", "Valley"]})
    with pytest.warns(UserWarning, match="For Namibia, write NAM"):
        capital.solve_scenario(CAPITAL, row, places=places.assign(country=["NAM", "ZAF"] * 2))
