import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from spatialeq.cities import PUBLISHED as P
from spatialeq.cities import solve_scenario
from spatialeq.cities.model import gross_flows
from spatialeq.cities.model.foresight import foreseen_response
from spatialeq.cities.model.planner import resident_price
from spatialeq.errors import InputError
from spatialeq.toolkit import load_baseline

SURPLUS = P.mean_surplus
PLACES = pd.DataFrame({"location": ["Avon", "Bray", "Cole"], "population": [1e4, 1e6, 1e6]})


@pytest.mark.parametrize("size", [0.01, -0.1])
def test_the_path_maximises_the_planners_objective(size):
    """Over arrivals and departures directly, with no Euler equation."""
    years, chi, rest = 120, resident_price(P, SURPLUS), np.array(gross_flows.resting_value(P))
    tfp = size * ((np.arange(years) >= 4) & (np.arange(years) < 15))
    weight = P.discount ** np.arange(years)

    def people(arriving, leaving):
        return np.cumprod(1 + P.personal_moves + arriving - leaving)

    def value(x):
        arriving, leaving = np.split(x / np.tile(weight**0.5, 2), 2)
        p = people(arriving, leaving)
        made = SURPLUS * p * (p / np.exp(P.elasticity * tfp)) ** -P.crowding / (1 - P.crowding)
        cost = P.recruiting_cost * arriving**2 + P.attachment_spread * leaving**2
        cost = np.r_[1, p[:-1]] * (cost - P.attachment_shift * leaving)
        last = P.discount * weight[-1] * p[-1] * gross_flows.incumbent_value(rest, P)
        return weight @ (made - chi * p - cost) + last

    def slope(x):
        return np.array([-value(x + 1e-20j * e).imag * 1e20 for e in np.eye(len(x))])

    start = np.outer(
        [gross_flows.recruits(rest, P), gross_flows.departures(rest, P)], weight**0.5
    ).ravel()
    options = {"ftol": 1e-15, "gtol": 1e-8}
    best = minimize(
        lambda x: -value(x), start, jac=slope, bounds=[(0, 0.3)] * len(start), options=options
    ).x
    expected = 100 * np.log(people(*np.split(best / np.tile(weight**0.5, 2), 2)))
    path, residual = foreseen_response(P, SURPLUS, tfp)
    assert residual < 1e-9
    assert_allclose(path["population"][:40], expected[:40], atol=1e-3 * abs(expected).max())


@pytest.mark.parametrize("size", [-1, -0.3, 0.002, 0.3, 1])
def test_a_lasting_change_moves_population_by_its_elasticity(size):
    path, _ = foreseen_response(P, SURPLUS, np.full(900, size))
    assert path["population"].iloc[-1] == pytest.approx(100 * P.elasticity * size, rel=1e-5)


def test_news_moves_people_before_the_shock_in_that_city_alone():
    scenario = pd.DataFrame(
        {"variable": ["productivity"], "location": "avon", "value": 0.02, "start": 5}
    )
    arrays = solve_scenario(load_baseline(places=PLACES), scenario).arrays
    before = arrays.sel(location="Avon", year=slice(4))
    assert (before.tfp == 0).all()
    assert (before.population.diff("year") > 0.01).all()
    assert abs(arrays.population.drop_sel(location="Avon")).max() < 1e-9


@pytest.mark.parametrize(
    ("row", "words"), [({"variable": "amenity"}, "cities has no .?amenity"), ({}, "every city")]
)
def test_what_the_model_cannot_do_is_refused(row, words):
    scenario = pd.DataFrame([{"variable": "productivity", "value": 0.02} | row])
    with pytest.raises(InputError, match=words):
        solve_scenario(load_baseline(places=PLACES), scenario)
