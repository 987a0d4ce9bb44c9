"""`spatialeq estimate`, against pyfixest on regressions that the tests set up themselves."""

import numpy as np
import pandas as pd
import pyfixest as pf
import pytest
from numpy.testing import assert_allclose

from spatialeq.cli.main import main
from spatialeq.errors import SpatialeqError
from spatialeq.toolkit import estimate_gravity

pytestmark = pytest.mark.filterwarnings("ignore:The inplace keyword")  # Inside pyfixest.
NAMES, YEARS = [f"r{i:02}" for i in range(12)], range(2000, 2007)
TIGHT = {"iwls_tol": 1e-12, "iwls_maxiter": 100, "fixef_rm": "none"}


def grid():
    axes = pd.MultiIndex.from_product(
        [YEARS, NAMES, NAMES], names=["year", "origin", "destination"]
    )
    return axes.to_frame(index=False).assign(pair=lambda rows: rows["origin"] + rows["destination"])


@pytest.fixture(scope="module")
def trade():
    rows, rng = grid(), np.random.default_rng(0)
    rows["distance"] = np.tile(rng.normal(size=len(NAMES) ** 2), len(YEARS))
    rows["tariff"], rows["w"] = rng.uniform(0, 0.3, len(rows)), rng.uniform(0.5, 2, len(rows))
    size = rng.normal(size=len(NAMES))[pd.factorize(rows["origin"])[0]]
    mean = np.exp(3.5 + size - 0.5 * rows["distance"] - 4 * rows["tariff"])
    return rows.assign(value=rng.poisson(mean * rng.lognormal(0, 0.6, len(rows))))


def run(folder, kind, *words, **tables):
    for name, table in tables.items():
        table.to_csv(folder / f"{name}.csv", index=False)
        words += (f"--{name}", str(folder / f"{name}.csv"))
    assert main(["estimate", kind, *words, "--out", str(folder / "out")]) == 0
    return pd.read_csv(folder / "out/estimates.csv", index_col="name")


@pytest.mark.parametrize(
    ("words", "formula", "options"),
    [
        ("--regressors tariff,distance", "tariff + distance | origin + destination", {}),
        ("--regressors tariff,distance", "tariff + distance | origin^year + destination^year", {}),
        (
            "--regressors tariff --effects origin:year,destination:year,pair --cluster pair "
            "--weights w",
            "tariff | origin^year + destination^year + pair",
            {"vcov": {"CRV1": "pair"}, "weights": "w"},
        ),
        (
            "--regressors tariff --effects pair,year --cluster origin,destination",
            "tariff | pair + year",
            {"vcov": {"CRV1": "origin + destination"}},
        ),
    ],
)
@pytest.mark.parametrize("corrected", [False, True])
def test_gravity_agrees_with_pyfixest(tmp_path, trade, words, formula, options, corrected):
    words += " --small-sample" if corrected else ""
    one_year = "year" not in formula
    rows = trade[trade["year"] == 2000] if one_year else trade
    ours = run(tmp_path, "gravity", *words.split(), flows=rows.drop(columns=["year"] * one_year))
    small = pf.ssc() if corrected else pf.ssc(k_adj=False, G_adj="vcov" in options)
    theirs = pf.fepois(
        f"value ~ {formula}", rows, ssc=small, **{"vcov": "hetero"} | options, **TIGHT
    )
    assert_allclose(ours["estimate"], theirs.coef(), rtol=1e-6)
    assert_allclose(ours["std_error"], theirs.se(), rtol=1e-5)


@pytest.mark.parametrize("largest", [100, 5000])
def test_a_separating_regressor_may_have_large_values(trade, largest):
    rows = trade.assign(embargo=0.0)
    rows.loc[rows.index[5::40], "embargo"] = np.linspace(1, largest, len(rows.index[5::40]))
    rows.loc[rows["embargo"] > 0, "value"] = 0
    with pytest.warns(UserWarning, match="embargo: no variation"):
        found = estimate_gravity(rows, ["tariff", "embargo"])["estimate"]
    expected = estimate_gravity(rows[rows["embargo"] == 0], ["tariff"])["estimate"]
    assert_allclose(found, [expected[0], np.nan], rtol=1e-6)


def test_a_cost_gives_the_trade_elasticity(trade):
    found = estimate_gravity(trade, ["distance"], cost="tariff").set_index("name")
    estimate, error = found.loc["trade_elasticity"]
    assert abs(estimate - 4) < 3 * error < 2


def test_a_cost_in_per_cent_or_in_levels_is_not_taken_for_a_log(trade):
    with pytest.raises(SpatialeqError, match="looks like per cent"):
        estimate_gravity(trade.assign(tariff=100 * trade["tariff"]), cost="tariff")
    with pytest.warns(UserWarning, match="Give the log of the cost"):
        estimate_gravity(trade.assign(tariff=np.exp(trade["tariff"])), cost="tariff")


def test_zeros_that_a_regressor_predicts_are_dropped(trade):
    banned = (trade.index % 17 == 0) * 1.0
    rows = trade.assign(ban=banned, value=trade["value"] * (1 - banned))
    with pytest.warns(UserWarning, match="ban: no variation"):
        found = estimate_gravity(rows, ["tariff", "ban"]).set_index("name")
    rest = estimate_gravity(rows[banned == 0], ["tariff"]).set_index("name")
    assert_allclose(found.loc["tariff"], rest.loc["tariff"], rtol=1e-7)
    assert found.loc["ban"].isna().all()


def test_gravity_refuses_what_it_cannot_estimate(trade):
    with pytest.raises(SpatialeqError, match="distance: no variation"):
        estimate_gravity(trade, ["tariff", "distance"], effects=["pair"])
    with pytest.raises(SpatialeqError, match="repeats"):
        estimate_gravity(trade.drop(columns="year"), ["tariff"])


@pytest.fixture(scope="module")
def moves():
    rows, rng = grid(), np.random.default_rng(1)
    axes = pd.MultiIndex.from_product([range(1999, 2008), NAMES], names=["year", "location"])
    utility = pd.Series(rng.normal(0, 0.1, (9, len(NAMES))).cumsum(axis=0).ravel(), axes)
    for name, lead in ("gain", 0), ("next_gain", 1), ("last_gain", -1):
        there, here = (
            utility[zip(rows["year"] + lead, rows[end], strict=True)].to_numpy()
            for end in ("destination", "origin")
        )
        rows[name] = there - here
    stay = rows["origin"] == rows["destination"]
    rows["value"] = np.exp(5 + 6 * stay + 0.8 * rows["gain"] + rng.normal(0, 0.05, len(rows)))
    return rows, (4e4 * np.exp(utility)).rename("value").reset_index()


def estimated(folder, moves, model):
    flows = moves[0][["origin", "destination", "year", "value"]].sample(frac=1, random_state=0)
    found = run(folder, "migration", "--model", model, flows=flows, wages=moves[1][::-1])
    return found.loc["migration_elasticity"]


def test_the_elasticity_of_housing_agrees_with_pyfixest(tmp_path, moves):
    rows = moves[0]
    stayers = rows.query("origin == destination").set_index(["year", "origin"])["value"]
    rows = rows.join(stayers.rename("stayers"), ["year", "origin"]).query("origin != destination")
    rows = rows.assign(odds=np.log(rows["value"] / rows["stayers"]))

    def slope(without):
        others = rows[(rows["origin"] != without) & (rows["destination"] != without)]
        return pf.feols("odds ~ gain + year | pair", others).coef()["gain"]

    ours = estimated(tmp_path, moves, "housing")
    assert ours["estimate"] == pytest.approx(slope(None), 1e-7)
    assert ours["std_error"] == pytest.approx(np.sqrt(11 * np.var([*map(slope, NAMES)])), 1e-5)


def test_the_elasticity_of_capital_agrees_with_pyfixest(tmp_path, moves):
    rows = moves[0].query("origin != destination and year < 2006")
    counts = moves[0].set_index(["year", "origin", "destination"])["value"]
    share = np.log(counts / counts.groupby(["year", "origin"]).transform("sum"))
    odds = [
        share[t, i, g] - share[t, i, i] - 0.95 * (share[t + 1, i, g] - share[t + 1, g, g])
        for t, i, g in rows[["year", "origin", "destination"]].to_numpy()
    ]
    fits = [
        pf.feols(
            "odds ~ 1 | pair + year | next_gain ~ last_gain", rows.assign(odds=odds), {"CRV1": by}
        )
        for by in ("origin", "destination", "pair")
    ]
    first, second, both = (fit.se()["next_gain"] ** 2 for fit in fits)
    ours = estimated(tmp_path, moves, "capital")
    assert ours["estimate"] == pytest.approx(fits[0].coef()["next_gain"], 1e-6)
    assert ours["std_error"] ** 2 == pytest.approx(max(first + second - both, first, second), 1e-4)


@pytest.mark.parametrize("column", ["origin", "destination", "pair"])
def test_another_spelling_gets_no_effect_of_its_own(trade, column):
    options = {"effects": ["origin:year", "destination:year"], "cluster": ["route"]}
    slipped = trade.copy()
    slipped.loc[5, column] = slipped.loc[5, column].upper() + "."
    clean, found = (
        estimate_gravity(each.rename(columns={"pair": "route"}), ["tariff"], **options)
        for each in (trade, slipped)
    )
    pd.testing.assert_frame_equal(clean, found)
