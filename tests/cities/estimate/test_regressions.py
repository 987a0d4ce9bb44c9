"""Each estimate, on a panel in which its truth is planted."""

import numpy as np
import pandas as pd
import pytest

from spatialeq.cities.estimate import regressions
from spatialeq.cities.estimate.calibration import capital_share
from spatialeq.cities.estimate.interstate import first_year_moments
from spatialeq.cities.estimate.recruiting import common_cost
from spatialeq.cities.experiments import choices
from spatialeq.cities.parameters import PUBLISHED

SLOPE, CITIES, YEARS = 0.8, 400, 24
EFFECTS = np.linspace(8, 3, CITIES)


@pytest.fixture(scope="module")
def planted():
    """Next year's permits move net migration, and an error in arrivals biases least squares.

    A TFP innovation raises net migration by 0.2 points, with a persistence of 0.9.
    """
    random = np.random.default_rng(0)
    builders, error, shocks = random.normal(size=(3, YEARS + 1, CITIES))
    lasting = np.array([0.9 ** np.arange(t, -1, -1) @ shocks[: t + 1] for t in range(YEARS + 1)])
    net = 0.4 * builders + 0.3 * error + 0.2 * lasting
    arriving = EFFECTS + SLOPE * net - 0.15 * error
    people = np.broadcast_to(1e5 * np.exp(np.linspace(0, 3, CITIES)), net.shape)
    columns = {
        "start_population": people,
        "population": people,
        "employment": people / 2,
        "wage": np.exp(0.01 * shocks.cumsum(axis=0)),
        "arrivals": arriving * people / 100,
        "departures": (arriving - net) * people / 100,
        "permits": np.exp(np.roll(builders, 1, axis=0)),
    }
    table = pd.DataFrame(
        {name: pd.DataFrame(x, range(1989, 2014)).stack() for name, x in columns.items()}
    )
    return table.rename_axis(["year", "city"]).reset_index()


def test_permits_of_the_right_year_recover_the_slope_that_least_squares_misses(planted):
    fits = {lead: regressions.migration_slope(planted, lead) for lead in regressions.ESTIMATORS}
    ols, before, _, after = regressions.slope_table(planted, fits).to_dict("records")
    assert after["Slope"] == pytest.approx(SLOPE, abs=0.015)
    assert ols["Slope"] < SLOPE - 0.1
    assert before["First-stage F"] < 15 < 1000 < after["First-stage F"]
    assert choices.slope_scores(planted, 1)["cities.slope_2sls"] == after["Slope"]
    within = (
        planted.assign(rate=100 * planted["arrivals"] / planted["population"])
        .groupby("city")["rate"]
        .var()
        .mean()
    )
    assert after["Within-city R²"] == pytest.approx(1 - 0.15**2 / within, abs=0.02)


def test_the_levels_of_arrivals_are_recovered(planted):
    levels = regressions.arrival_levels(planted, SLOPE)
    truth = {"mean": 5.5, "smallest": EFFECTS[:10].mean(), "largest": EFFECTS[-10:].mean()}
    assert levels == pytest.approx(truth, abs=0.04)


def test_a_lasting_response_of_migration_is_not_absorbed(planted):
    tfp = regressions.measure_productivity(planted)
    assert tfp.volatility == pytest.approx(0.01 * (1 - PUBLISHED.capital_share), rel=0.02)
    found = regressions.data_responses(planted, tfp, 8, regressions.RATES, SLOPE)["response"]
    net = found["arrival_rate"] - found["departure_rate"]
    assert net.sum() == pytest.approx((0.2 * 0.9 ** np.arange(9)).sum(), rel=0.15)
    assert found["departure_rate"].sum() == pytest.approx((SLOPE - 1) * net.sum(), abs=0.04)


def test_the_spread_of_growth_is_that_of_ten_steps(planted):
    walk = planted.assign(population=planted["wage"])
    assert regressions.population_growth_sd(walk) == pytest.approx(0.01 * np.sqrt(10), rel=0.06)


def test_a_window_uses_its_own_years_alone(planted):
    later = planted["year"] > 2000
    extra = later * (planted["arrivals"] - planted["departures"]) * 0.1
    steeper = planted.assign(
        arrivals=planted["arrivals"] + extra, departures=planted["departures"] + extra
    )
    steeper["employment"] *= steeper["wage"] ** 0.5
    found = choices.by_window(steeper, 1, PUBLISHED)
    assert found["To 2000"]["cities.slope_2sls"] == pytest.approx(SLOPE, abs=0.02)
    assert found["From 2000"]["cities.slope_2sls"] == pytest.approx(SLOPE + 0.1, abs=0.03)
    assert found["To 2000"]["cities.nu"] == pytest.approx(3)


def test_the_common_cost_is_the_marginal_cost_of_the_mean_recruit(planted):
    recruits = planted["arrivals"].sum() / planted["population"].sum() - PUBLISHED.personal_moves
    tau = 2 * PUBLISHED.recruiting_cost * recruits
    assert common_cost(planted, SLOPE, PUBLISHED) == pytest.approx((tau, tau / CITIES))


def test_capital_earns_its_share():
    assert capital_share(PUBLISHED.replace(discount=0.8, depreciation=0.05), 2) == pytest.approx(
        0.6
    )


def test_appendix_e_takes_the_first_year_with_migration(planted):
    panel = planted.assign(
        interstate_departures=(planted["departures"] / 4).where(planted["year"] > 1990)
    )
    cities, moments = first_year_moments(panel, 1.9)
    assert set(cities["year"]) == {1991}
    assert moments.moves == pytest.approx(4 * moments.interstate_moves)
    assert moments.moves == pytest.approx(
        np.average(EFFECTS, weights=cities["population"]) / 100, rel=0.02
    )
