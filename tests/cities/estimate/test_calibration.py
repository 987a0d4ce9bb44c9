import numpy as np
import pandas as pd
import pytest

from spatialeq.cities.estimate import calibration, regressions
from spatialeq.cities.estimate.city_types import fit_types, permanent_traits
from spatialeq.cities.estimate.recruiting import fit_migration, moving_cost_ratio
from spatialeq.cities.estimate.resampling import bootstrap, resample
from spatialeq.cities.experiments.decline import urban_decline
from spatialeq.cities.model.responses import average_response, follow
from spatialeq.cities.parameters import COARSE, PUBLISHED
from spatialeq.errors import DataError

QUICK = COARSE.replace(gaps=14, levels=8, growths=3, tail=1e-2, tolerance=1e-4)


@pytest.fixture(scope="module")
def simulated(published):
    """A panel that the published model itself generates."""
    tfp, random = published.policy.process, np.random.default_rng(1)
    level = np.full((330, 600), 0.05)
    for t in range(2, len(level)):
        mean = tfp.expected_level(level[t - 1], level[t - 1] - level[t - 2])
        level[t] = np.maximum(random.normal(mean, tfp.volatility), 0)
    paths = follow(published.policy, level, np.diff(level, axis=0, prepend=level[:1]))
    columns = {name: np.exp(paths[name] / 100) for name in regressions.LEVELS}
    start = columns["start_population"] = np.roll(columns["population"], 1, axis=0)
    for name in "arrival", "departure":
        columns[f"{name}s"] = start * paths[f"{name}_rate"] / 100
    table = pd.DataFrame({name: pd.DataFrame(v[-40:]).stack() for name, v in columns.items()})
    return table.rename_axis(["year", "city"]).reset_index()


def test_the_calibration_recovers_the_model_from_its_own_data(published, simulated):
    wrong = PUBLISHED.replace(recruiting_cost=30, work_curvature=2, tfp_drift=-0.004)
    found = calibration.calibrate(simulated, wrong, moving_cost_ratio=published.moving_cost_ratio)
    assert found.slope == pytest.approx(PUBLISHED.slope, abs=1e-3)
    assert found.work_curvature == pytest.approx(3.7)
    for name in "recruiting_cost", "attachment_spread", "attachment_shift", "tfp_volatility":
        assert getattr(found, name) == pytest.approx(getattr(PUBLISHED, name), rel=0.02)
    assert found.tfp_persistence == pytest.approx(PUBLISHED.tfp_persistence, abs=0.02)
    assert found.tfp_drift == pytest.approx(PUBLISHED.tfp_drift, abs=5e-4)


def test_each_variant_meets_its_own_target(panel):
    same = calibration.without_heterogeneity(PUBLISHED, -1.5, QUICK)
    assert same.moving_cost_ratio == pytest.approx(-1.5, rel=0.01)
    slower = calibration.matching_impact(PUBLISHED, 0.3, QUICK)
    assert average_response(slower.distribution)["population"][0] == pytest.approx(0.3, rel=0.01)
    low = calibration.lower_slope(panel, fit_migration(panel, 0.8, PUBLISHED, -1.9), 0.7)
    assert (low.slope, moving_cost_ratio(panel, low)) == pytest.approx((0.7, -1.9))


def test_a_slope_above_one_is_refused(panel):
    with pytest.raises(DataError, match="between 0 and 1"):
        calibration.calibrate(panel, slope=1.1)


def test_types_give_cities_their_sizes_and_effects(panel):
    traits = permanent_traits(panel, PUBLISHED)
    types = fit_types(traits, PUBLISHED.replace(tfp_drift=-0.003), QUICK, nodes=3, checks=2)
    size, effect = types.errors
    assert size < 0.01
    assert effect < 0.02
    assert types.cities["attachment_shift"].corr(traits["effect"]) > 0.99


def test_the_model_predicts_the_decline_of_its_own_cities(published, simulated):
    tfp = regressions.measure_productivity(simulated)
    paths = urban_decline(simulated, tfp, {"Model": published.policy}, 20, since=25)
    assert paths["Population"].iloc[-1] < -0.1
    assert paths["Model"].iloc[-1] == pytest.approx(paths["Population"].iloc[-1], rel=0.35)


def test_resampling_keeps_cities_whole(panel):
    drawn = resample(panel, np.random.default_rng(0))
    assert set(drawn.groupby("city").size()) == {29}
    assert drawn.groupby("city")["wage"].sum().duplicated().any()


def test_a_draw_does_not_depend_on_its_batch(panel):
    options = {"fixed": {"tfp_drift": -0.003}, "grid": QUICK}
    both = bootstrap(panel, PUBLISHED, [0, 1], **options)
    pd.testing.assert_frame_equal(both.loc[[1]], bootstrap(panel, PUBLISHED, [1], **options))
    assert both.loc[(0, 0), "slope"] != both.loc[(1, 0), "slope"]
