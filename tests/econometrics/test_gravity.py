import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm

from spatialeq.econometrics.gravity import fit_gravity
from spatialeq.errors import DataError


def world(seed, rows=12, columns=10):
    rng = np.random.default_rng(seed)
    x = {"distance": rng.normal(size=(rows, columns)), "border": rng.random((rows, columns)) < 0.3}
    effects = rng.normal(size=(rows, 1)) + rng.normal(size=columns)
    flows = rng.poisson(np.exp(1.5 + effects - 1.2 * x["distance"] + 0.4 * x["border"])) * 1.0
    np.fill_diagonal(flows, np.nan)
    return flows, x


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("method", ["ols", "ppml"])
def test_agrees_with_statsmodels_on_dummies(method, seed):
    flows, x = world(seed)
    i, n = np.indices(flows.shape).reshape(2, -1)
    design = np.column_stack([*(v.ravel() for v in x.values()), np.eye(12)[i], np.eye(10)[n, 1:]])
    y = flows.ravel()
    if method == "ols":
        used = y > 0
        other = sm.OLS(np.log(y[used]), design[used]).fit(cov_type="HC1")
    else:
        used = y >= 0
        other = sm.GLM(y[used], design[used], sm.families.Poisson()).fit(cov_type="HC0", tol=1e-12)
    fit = fit_gravity(flows, x, method)
    assert fit.observations == used.sum()
    np.testing.assert_allclose(fit.coefficients, other.params[:2], rtol=1e-8)
    np.testing.assert_allclose(fit.standard_errors, other.bse[:2], rtol=1e-6)
    np.testing.assert_allclose(fit.fitted.ravel(), np.exp(design @ other.params), rtol=1e-6)


@pytest.mark.parametrize("method", ["ols", "ppml"])
def test_a_location_without_flows_is_left_out(method):
    flows, x = world(0)
    flows[-1] = 0
    fit = fit_gravity(flows, x, method)
    without = fit_gravity(flows[:-1], {name: v[:-1] for name, v in x.items()}, method)
    np.testing.assert_allclose(fit.coefficients, without.coefficients)
    np.testing.assert_allclose(fit.standard_errors, without.standard_errors)
    assert np.isnan(fit.fitted[-1]).all()


def test_refuses_what_it_cannot_estimate():
    flows, x = world(0)
    with pytest.raises(DataError, match="collinear"):
        fit_gravity(flows, {"size": np.arange(12.0)[:, None] * np.ones(10)})
    with pytest.raises(DataError, match="negative"):
        fit_gravity(-flows, x)
    with pytest.raises(DataError, match="too few"):
        fit_gravity(0 * flows, x)


def labelled_world():
    random = np.random.default_rng(4)
    names = pd.Index(list("abcdefghijkl"))
    distance = pd.DataFrame(random.uniform(0, 1, (12, 12)), names, names)
    return np.exp(6 - 4 * distance + random.normal(0, 0.1, (12, 12))), distance


def test_regressors_are_matched_by_label():
    flows, distance = labelled_world()
    named = {"index": "origin", "columns": "destination"}
    expected = fit_gravity(flows.to_numpy(), {"d": distance.to_numpy()}).coefficients["d"]
    assert expected == pytest.approx(-4, abs=0.1)
    for other in distance.iloc[::-1], distance.iloc[:, ::-1], distance.rename_axis(**named).T:
        fit = fit_gravity(flows.rename_axis(**named), {"d": other})
        assert fit.coefficients["d"] == pytest.approx(expected)
    with pytest.raises(DataError, match="d lacks or repeats a"):
        fit_gravity(flows, {"d": distance.rename(index={"a": "z"})})


@pytest.mark.parametrize("hidden", [False, True])
def test_ppml_drops_the_zeros_that_a_regressor_predicts(hidden):
    flows, distance = (table.to_numpy().copy() for table in labelled_world())
    embargo = np.zeros((12, 12))
    embargo[[0, 3, 5], [1, 2, 9]] = 1
    flows[embargo == 1] = flows[7, 8] = 0
    second = embargo + hidden * (np.arange(12)[:, None] + 2 * distance)
    with pytest.warns(UserWarning, match="dropped 3 zero flows.*No estimate exists for embargo"):
        fit = fit_gravity(flows, {"d": distance, "embargo": second}, "ppml")
    by_hand = fit_gravity(np.where(embargo, np.nan, flows), {"d": distance}, "ppml")
    assert (fit.separated, fit.observations, fit.fitted[0, 1]) == (3, 141, 0)
    assert fit.coefficients["d"] == pytest.approx(by_hand.coefficients["d"])
    assert np.isnan(fit.coefficients["embargo"])
