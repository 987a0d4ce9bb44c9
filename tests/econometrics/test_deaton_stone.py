import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose

from spatialeq.econometrics.deaton_stone import estimate_ladder_slope, ladder_scale, log_utility
from spatialeq.errors import DataError


def panel(seed):
    random, country = np.random.default_rng(seed), np.repeat(np.arange(40), 12)
    wealth = random.normal(9, 1, 40)[country]
    income = wealth + random.normal(0, 0.3, len(country))
    ladder = 0.55 * income + 0.3 * (wealth - 9) + random.normal(0, 0.1, len(country))
    rows = pd.DataFrame({"country": country, "log_income": income, "ladder": ladder})
    return rows.sample(frac=0.8, random_state=seed)


@pytest.mark.parametrize("seed", range(3))
def test_the_slope_agrees_with_statsmodels_and_the_truth(seed):
    rows = panel(seed)
    fit = estimate_ladder_slope(rows)
    other = smf.ols("ladder ~ log_income + C(country)", rows).fit(
        cov_type="cluster", cov_kwds={"groups": rows["country"], "use_correction": False}
    )
    correction = np.sqrt(40 / 39 * (len(rows) - 1) / (len(rows) - 2))
    assert_allclose(fit.scale, 1 / other.params["log_income"])
    assert_allclose(fit.error, other.bse["log_income"] * correction)
    assert abs(fit.slope - 0.55) < 3 * fit.error
    assert estimate_ladder_slope(rows, effects=()).slope > 0.7


def test_utility_is_proportional_to_income():
    income = np.array([500, 1000, 30_000])
    utility = np.exp(log_utility(0.55 * np.log(income) + 1, ladder_scale(0.55)))
    assert_allclose(utility / utility[0], income / income[0])


def test_impossible_ladders_and_slopes_are_refused():
    with pytest.raises(DataError, match="55"):
        log_utility([5, 55], 1.8)
    with pytest.raises(DataError, match="must rise"):
        ladder_scale(-0.1)
