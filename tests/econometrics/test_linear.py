from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from linearmodels.iv import IV2SLS

from spatialeq.econometrics.linear import fixed_effects, regress
from spatialeq.errors import DataError

ERRORS = {
    "unadjusted": {},
    "robust": {"robust": True},
    "clustered": {"cluster": "region"},
}


@pytest.fixture
def panel():
    random = np.random.default_rng(1)
    data = pd.DataFrame({"city": random.integers(25, size=500)})
    for name, count in ("year", 8), ("sector", 4), ("region", 12):
        data[name] = random.integers(count, size=500)
    data["z"], data["z2"], data["w"], error = random.normal(size=(4, 500))
    data["x"] = data.z + 0.3 * data.z2 + error + 0.1 * data.city
    data["y"] = 0.7 * data.x - data.w + data.year + error * (1 + data.w**2)
    return data


def with_dummies(data, effects):
    dummies = [pd.get_dummies(data[e], prefix=e, drop_first=True, dtype=float) for e in effects]
    return pd.concat([data[["w"]].assign(constant=1.0), *dummies], axis=1)


@pytest.mark.parametrize("errors", ERRORS)
@pytest.mark.parametrize("effects", [[], ["city"], ["city", "year", "sector"]])
def test_ols_and_2sls_agree_with_linearmodels(panel, effects, errors):
    options = {"cov_type": errors, "debiased": True}
    if errors == "clustered":
        options["clusters"] = panel.region
    exogenous, z = with_dummies(panel, effects), ["z", "z2"]
    common = {"effects": effects, **ERRORS[errors]}
    ols = regress(panel, "y", ["x", "w"], **common)
    iv = regress(panel, "y", ["w"], endogenous=["x"], instruments=z, **common)
    pairs = [
        (ols, IV2SLS(panel.y, exogenous.join(panel.x), None, None).fit(**options)),
        (iv, IV2SLS(panel.y, exogenous, panel.x, panel[z]).fit(**options)),
    ]
    for ours, theirs in pairs:
        names = ours.coefficients.index
        np.testing.assert_allclose(ours.coefficients, theirs.params[names], rtol=1e-9)
        np.testing.assert_allclose(ours.errors, theirs.std_errors[names], rtol=1e-8)
        assert ours.r2 == pytest.approx(theirs.rsquared)
    stage = IV2SLS(panel.x, exogenous.join(panel[z]), None, None).fit(**options)
    wald = stage.wald_test(formula="z = z2 = 0").stat
    assert iv.first_stage_f["x"] == pytest.approx(wald / 2)


def test_effects_nested_in_clusters_cost_no_freedom(panel):
    fit = regress(panel, "y", ["x"], effects=["city"], cluster="city")
    within = panel[["y", "x"]] - panel.groupby("city")[["y", "x"]].transform("mean")
    theirs = IV2SLS(within.y, within[["x"]].assign(constant=1.0), None, None).fit(
        cov_type="clustered", clusters=panel.city, debiased=True
    )
    assert fit.errors["x"] == pytest.approx(theirs.std_errors["x"])
    assert fit.within_r2 == pytest.approx(theirs.rsquared)


def test_fixed_effects_are_recovered(panel):
    effects = fixed_effects(2.0 * panel.city + panel.year**2, panel[["city", "year"]])
    level = (panel.year**2).mean()
    np.testing.assert_allclose(effects["city"], 2.0 * np.arange(25) + level)
    np.testing.assert_allclose(effects["year"], np.arange(8) ** 2 - level)


def test_incomplete_rows_are_left_out(panel):
    panel.loc[3, "x"], panel.loc[4, "y"] = np.nan, -np.inf
    assert list(panel.index.difference(regress(panel, "y", ["x"]).residuals.index)) == [3, 4]


def test_what_cannot_be_estimated_is_named(panel):
    with pytest.raises(DataError, match="size: no variation"):
        regress(panel.assign(size=panel.city * 3.0), "y", ["x", "size"], effects=["city"])
    with pytest.raises(DataError, match="Too few"):
        regress(panel.head(2), "y", ["x"])
    with pytest.raises(DataError, match="instrument"):
        regress(panel, "y", endogenous=["x"])


def test_no_f_exists_with_fewer_clusters_than_instruments():
    data = pd.read_csv(Path(__file__).parents[1] / "faults/files/iv-f-few-clusters/data.csv")
    model = {"endogenous": ["x"], "instruments": [f"z{i}" for i in range(5)]}
    with pytest.warns(UserWarning, match="No F statistic exists"):
        assert np.isnan(regress(data, "y", cluster="group", **model).first_stage_f["x"])
    assert regress(data, "y", robust=True, **model).first_stage_f["x"] > 0


def test_singletons_are_kept_and_counted():
    data = pd.DataFrame(np.random.default_rng(0).normal(size=(14, 2)), columns=["y", "x"])
    data["group"] = [0] * 6 + [1] * 6 + [2, 3]
    whole, fewer = (regress(rows, "y", ["x"], effects=["group"]) for rows in (data, data[:12]))
    assert (whole.singletons, whole.observations, fewer.singletons) == (2, 14, 0)
    assert whole.coefficients["x"] == pytest.approx(fewer.coefficients["x"])
