import numpy as np
import pandas as pd
import pytest
from statsmodels.formula.api import ols

from spatialeq.econometrics.dynamics import autoregression, local_projections


@pytest.fixture
def growth():
    values = np.random.default_rng(0).normal(size=(30, 200))
    for t in range(1, 30):
        values[t] += 0.5 * values[t - 1]
    return pd.DataFrame(values, index=range(1990, 2020))


def test_an_autoregression_does_not_bridge_a_missing_year(growth):
    fit, innovations = autoregression(growth.drop(2000))
    assert fit.coefficients["lag"] == pytest.approx(0.5, abs=0.03)
    assert list(innovations.index[innovations[0].isna()]) == [1990, 2001]


def test_projections_recover_a_known_response(growth):
    shock = (growth - 0.5 * growth.shift()).dropna()
    found = local_projections(growth.cumsum(), shock, 4, cumulative=True)
    assert (abs(found["response"] - np.cumsum(0.5 ** np.arange(5))) < 3 * found["error"]).all()
    assert len(local_projections(growth, shock, 40)) == 28


def test_projections_agree_with_statsmodels(growth):
    shock = autoregression(growth)[1]
    ours = local_projections(growth, shock, 2, effects=["period"]).loc[2]
    data = pd.DataFrame({"y": growth.shift(-2).stack(), "x": shock.stack()}).dropna()
    data = data.rename_axis(["year", "unit"]).reset_index()
    theirs = ols("y ~ x + C(year)", data).fit(cov_type="cluster", cov_kwds={"groups": data["unit"]})
    assert (ours["response"], ours["error"]) == pytest.approx((theirs.params["x"], theirs.bse["x"]))
