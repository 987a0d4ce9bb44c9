import numpy as np
import pandas as pd
import pytest

from spatialeq.capital.data import accounts, flows
from spatialeq.capital.estimate.regressions import fit_growth
from spatialeq.capital.exhibits.network import communities
from spatialeq.capital.model.networks import compound, rescale
from spatialeq.capital.settings import Settings
from spatialeq.errors import ConfigError
from spatialeq.sources.states import STATES
from spatialeq.workflow.config import load_config


def test_years_between_and_beyond_the_surveys():
    surveyed = {2000: np.ones((2, 2)), 2004: np.full((2, 2), 5.0)}
    gdp = pd.DataFrame([[1.0, 3.0], [2.0, 2.0], [9.0, 1.0]], [1990, 2000, 2001])
    statuses = [flows.status(year, surveyed) for year in (1990, 2000, 2001, 2005)]
    assert statuses == ["extrapolated", "observed", "interpolated", "extrapolated"]
    np.testing.assert_allclose(flows.trade_in(2001, surveyed, gdp), 2)
    np.testing.assert_allclose(
        flows.trade_in(1990, surveyed, gdp), np.outer([0.5, 1.5], [0.5, 1.5])
    )


def test_gaps_in_the_surveys_are_filled_exactly_when_gravity_holds():
    rng = np.random.default_rng(0)
    distance = rng.uniform(1, 9, (8, 8))
    gdp = pd.DataFrame(rng.uniform(1, 3, (3, 8)), [2002, 2007, 2017])
    truth = {year: np.outer(size, size) / distance**1.5 for year, size in gdp.iterrows()}
    reported = {year: matrix.copy() for year, matrix in truth.items()}
    reported[2007][1, 2] = np.nan
    reported[2002][0] = reported[2002][:, 0] = np.nan
    np.fill_diagonal(reported[2017], np.nan)
    for year, matrix in flows.complete_trade(reported, distance, gdp).items():
        np.testing.assert_allclose(matrix, truth[year])


@pytest.mark.parametrize("seed", range(3))
def test_scaling_meets_both_populations_and_keeps_the_frictions(seed):
    rng = np.random.default_rng(seed)
    moves, (before, after) = rng.random((6, 6)) + 40 * np.eye(6), rng.dirichlet(np.full(6, 50), 2)
    scaled = rescale(moves, before, after)
    np.testing.assert_allclose([scaled.sum(axis=1), scaled.sum(axis=0)], [before, after])
    assert np.linalg.matrix_rank(scaled / moves) == 1


def test_half_a_span_moves_half_the_movers():
    np.testing.assert_allclose(compound(np.array([[80.0, 20], [10, 40]]), 0.5), [[90, 10], [5, 45]])


def test_unreported_stayers_are_those_who_did_not_arrive():
    rates = flows.annual_rates(np.array([[np.nan, 10], [20, np.nan]]), np.array([110, 90]))
    np.testing.assert_allclose(rates, [[0.9, 0.1], [0.2, 0.8]])


def test_capital_deflates_each_industry_by_its_own_price_and_is_spliced():
    def table(years, lines):
        index = pd.MultiIndex.from_product([STATES.index + "000", years], names=["area", "year"])
        parts = {line: pd.Series(value, index, name="value") for line, value in lines.items()}
        return pd.concat(parts, names=["line"]).reset_index()

    years = [1996, 1997, 2012]
    prices = {1: [0.25, 0.5, 1], 7: [1, 2, 1]}  # Farms and construction.
    rows = [(y, i, 10 * p[t], 10) for i, p in prices.items() for t, y in enumerate(years)]
    klems = pd.DataFrame(rows, columns=["year", "industry", "nominal", "real"])
    bea = {"deflator": pd.DataFrame({"year": [*years, 2013], "value": [1, 1, 1, 2.0]})}
    for code, span, level in ("S", years[:2], 0.9), ("N", [1997, 2012, 2013], 1):
        bea[f"SAGDP2{code}"] = table(span, {1: 50 * level, 3: 20 * level, 11: 30 * level})
        bea[f"SAGDP4{code}"] = table(span, {1: 2e4 * level, 3: 1e4 * level, 11: 1e4 * level})
    capital = accounts.real_capital(bea, klems)["06"]
    np.testing.assert_allclose(capital, [10 / 0.25 + 20, 10 / 0.5 + 20 / 2, 30, 15])


def test_each_klems_industry_is_counted_once():
    for lines in accounts.SIC, accounts.NAICS:
        assert sorted(i for group in lines.values() for i in group) == list(range(1, 66))


def test_weighted_growth_regression_agrees_with_statsmodels():
    import statsmodels.formula.api as smf

    states = pd.DataFrame(
        np.random.default_rng(0).random((30, 3)), columns=["actual", "predicted", "population"]
    )
    other = smf.wls("actual ~ predicted", states, weights=states["population"]).fit(cov_type="HC1")
    ours = fit_growth(states, weighted=True)
    assert ours.r2 == pytest.approx(other.rsquared)
    assert ours.coefficients["predicted"] == pytest.approx(other.params["predicted"])
    assert ours.errors["predicted"] == pytest.approx(other.bse["predicted"])


def test_communities_are_the_planted_ones():
    planted = np.array([1, 0, 0, 1, 2, 0, 2, 1, 0])
    weights = np.where(planted[:, None] == planted, 1, 0.05) * (1 - np.eye(9))
    np.testing.assert_array_equal(communities(weights), planted)


def test_config_has_the_published_parameters():
    settings = Settings.checked(load_config({"data": "public", "papers": ["capital"]})["capital"])
    assert settings.parameters == type(settings.parameters)()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"sweeps": {"labour_share": [0.5, 2]}}, "labour_share"),
        ({"sample": {"irs_state_years": [2010]}}, "each year to one source"),
        ({"variations": [{"name": "a", "label": "A", "linkages": False}]}, "needs economy"),
        ({"variations": [{"name": "a", "label": "A", "parameters": {"theta": 1}}]}, "theta"),
    ],
)
def test_bad_settings_are_named(changes, message):
    with pytest.raises(ConfigError, match=message):
        load_config({"papers": ["capital"], "capital": changes})
