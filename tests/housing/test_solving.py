from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import root

from spatialeq import housing
from spatialeq.errors import SpatialeqError
from spatialeq.toolkit import load_baseline

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "housing"
BASELINE = load_baseline(regions=EXAMPLE / "regions.csv", flows=EXAMPLE / "flows.csv")
COLUMNS = ["variable", "location", "origin", "destination", "value", "start", "end"]
YEARS = 12


def scenario(*rows):
    return pd.DataFrame(rows, columns=COLUMNS)


def in_levels(economy, productivity, land, amenity, cost):
    """Log population, price and expected utility, from the paper's equations and a root finder."""
    p, traits, start = economy.parameters, economy.regions, housing.balanced_path(economy)
    people, price, stock = (start[name].to_numpy() for name in ("population", "price", "stock"))
    share, theta = traits["land_share"].to_numpy(), traits["investment_cost"].to_numpy()

    def year(guess, t, born, stock):
        people, price = np.exp(guess.reshape(2, -1))
        a = traits["log_productivity"].to_numpy() + p.productivity_growth * (t + 1)
        wage = p.labour_share * np.exp(a + productivity[t]) ** p.wage_to_productivity
        wage = wage / people**p.wage_to_crowding
        rent = p.housing_share * wage * people / stock
        utility = np.log(wage / rent**p.housing_share) + amenity[t]
        odds = np.exp(p.migration_elasticity * (utility - economy.route_costs.values - cost[t]))
        plots = traits["log_land"].to_numpy() + economy.land_growth * (t + 1) + land[t]
        after = (1 - p.depreciation) * stock + np.exp(plots) * price ** (1 / share - 1)
        bought = p.patience * (1 - theta) * (rent / price + 1 - p.depreciation) * stock
        gaps = np.log(np.append(born / odds.sum(1) @ odds / people, after / bought))
        return gaps, after, np.log(odds.sum(1)) / p.migration_elasticity

    path = []
    for t in range(YEARS):
        given = t, people * np.exp(p.population_growth), stock
        guess = np.log(np.append(people, price))
        found = root(lambda *point: year(*point)[0], guess, given, tol=1e-13).x
        _, stock, expected = year(found, *given)
        people, price = np.exp(found.reshape(2, -1))
        path.append([np.log(people), np.log(price), expected])
    return np.array(path)


def test_every_variable_agrees_with_the_equations_in_levels():
    table = scenario(
        ("productivity", "Coast", None, None, 0.05, None, 4),
        ("land", None, None, None, 0.2, 2, None),
        ("amenity", "Lakes", None, None, -0.1, 3, 9),
        ("migration_cost", None, "Coast", "Plains", -0.7, 5, None),
    )
    found = housing.solve_scenario(BASELINE, table, years=YEARS)
    economy = found.details.economy
    coast, lakes, plains = economy.locations.get_indexer(["Coast", "Lakes", "Plains"])
    changes = *np.zeros((3, YEARS, 4)), np.zeros((YEARS, 4, 4))
    before = in_levels(economy, *changes)
    changes[0][:4, coast], changes[1][2:], changes[2][3:9, lakes] = 0.05, 0.2, -0.1
    changes[3][5:, coast, plains] = -0.7
    moved = 100 * (in_levels(economy, *changes) - before)
    for i, name in enumerate(["population", "price", "expected_utility"]):
        assert_allclose(found.arrays[name], moved[:, i], atol=1e-7)
    utility = housing.solve_scenario(BASELINE, table, years=1000).arrays["expected_utility"]
    assert_allclose(
        found.arrays["welfare"], 0.02 * 0.98 ** np.arange(1000) @ utility.values, atol=1e-4
    )


@pytest.mark.parametrize("variable", ["productivity", "amenity", "migration_cost"])
def test_news_moves_nobody_before_the_change(variable):
    table = scenario((variable, "Coast", None, None, 0.2, 6, None))
    people = housing.solve_scenario(BASELINE, table, years=YEARS).arrays["population"]
    assert (people.sel(year=slice(0, 5)) == 0).all()
    assert abs(people.sel(year=6)).max() > 1e-5


def test_an_amenity_everywhere_moves_nobody_and_is_worth_itself():
    found = housing.solve_scenario(BASELINE, scenario(("amenity", None, None, None, 0.03, 0, None)))
    assert_allclose(found.arrays["population"], 0, atol=1e-8)
    assert_allclose(found.arrays["welfare"], 3)


def test_a_band_runs_between_the_solutions_at_the_ends_of_the_interval():
    table = scenario(("amenity", "Coast", None, None, 0.1, None, None))
    estimates = pd.DataFrame({"name": ["migration_elasticity"], "estimate": 1.0, "std_error": 0.1})
    found = housing.solve_scenario(BASELINE, table, estimates=estimates).table().loc["Coast"]
    for side, value in ("low", 0.804), ("high", 1.196):
        direct = housing.solve_scenario(BASELINE, table, migration_elasticity=value).table()
        assert found[f"population_{side}"] == pytest.approx(direct.loc["Coast", "population"], 1e-4)


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("trade_cost", None, None, None, 0.1, None, None), "housing has no trade_cost"),
    ],
)
def test_what_the_model_cannot_do_is_refused(row, message):
    with pytest.raises(SpatialeqError, match=message):
        housing.solve_scenario(BASELINE, scenario(row))
