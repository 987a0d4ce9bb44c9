import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from spatialeq.errors import DataError
from spatialeq.housing import Shock, impulse_responses, long_run_response, response_time
from spatialeq.housing.exhibits.maps import TILES
from spatialeq.housing.model.balanced import balanced_year
from spatialeq.housing.model.paths import simulate
from spatialeq.housing.model.responses import histories
from spatialeq.housing.settings import _STATES
from spatialeq.sources.states import CONTIGUOUS, STATES

SHOCKS = {"productivity": Shock(productivity={"R1": 0.01}), "land": Shock(land={"R1": 0.1})}


def test_responses_have_the_papers_signs(economy):
    early = impulse_responses(economy, SHOCKS, 5, 20)["response"].sel(year=5)
    own, others = early.sel(location="R1"), early.drop_sel(location="R1")
    assert (
        own.sel(shock="productivity").drop_sel(variable=["price_to_income", "net_migration"]) > 0
    ).all()
    assert (own.sel(shock="land", variable=["price", "rent", "wage"]) < 0).all()
    assert (own.sel(shock="land", variable=["population", "stock"]) > 0).all()
    assert (others.sel(variable="population") < 0).all()


def test_the_mean_and_its_error_are_those_of_the_replications(economy):
    solved = impulse_responses(economy, SHOCKS, 6, 30, seed=4).sel(shock="land", variable="price")
    (plain,) = histories(economy, 6, 30, seed=4)
    land = plain.log_land.copy()
    land[:, :, 1] += 0.1 * economy.regions["land_rho"]["R1"] ** np.arange(6)[:, None]
    before, after = (
        np.array([year.price for year in simulate(economy, balanced_year(economy), forcing)])
        for forcing in (plain, replace(plain, log_land=land))
    )
    gaps = 100 * (after - before)
    assert_allclose(solved["response"], gaps.mean(axis=1), atol=1e-9)
    assert_allclose(solved["error"], gaps.std(axis=1, ddof=1) / np.sqrt(30), atol=1e-8)
    unpaired = 100 * np.sqrt(2 / 30) * before[-1, :, 1].std()
    assert solved["error"][-1, 1] < unpaired / 20


def test_a_permanent_shock_leads_to_the_new_balanced_path(make_economy):
    economy, shock = make_economy(1, mobility=0.15), Shock({"R0": 0.01}, {"R3": 0.2}, True)
    last = impulse_responses(economy, {"both": shock}, 500)["response"][0].sel(year=500)
    assert abs(last).max() > 1
    assert_allclose(last, long_run_response(economy, shock), atol=1e-4)


def test_the_response_time_of_a_geometric_decay():
    years = np.arange(1, 400)
    assert response_time(xr.DataArray(-(0.9**years), {"year": years})) == pytest.approx(10)


def test_a_seed_gives_the_same_result_on_any_number_of_threads():
    script = (
        "import hashlib, sys; from conftest import random_economy;"
        "from spatialeq.housing import Shock, impulse_responses;"
        "shocks = {'land': Shock(land={'R1': 0.1})};"
        "r = impulse_responses(random_economy(0, 49), shocks, 4, 250, int(sys.argv[1]));"
        "print(hashlib.sha256(r.to_array().values.tobytes()).hexdigest())"
    )

    def digest(threads, seed):
        limits = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], str(threads))
        command = [sys.executable, "-c", script, str(seed)]
        return subprocess.check_output(
            command, cwd=Path(__file__).parents[1], env=os.environ | limits
        )

    assert digest(1, 7) == digest(4, 7) != digest(1, 8)


def test_an_explosive_process_is_named_with_its_year(economy):
    regions = economy.regions.copy()
    regions.loc["R4", ["land_rho", "land_sigma"]] = 1.05, 0.2
    explosive = replace(economy, regions=regions)
    with pytest.warns(UserWarning, match=r"Land supply in R4 is explosive.*in year 10\."):
        assert np.isfinite(impulse_responses(explosive, SHOCKS, 10, 2)["response"]).all()
    with pytest.raises(DataError, match=r"R4 is explosive.*in year 76\."):
        impulse_responses(explosive, SHOCKS, 100, 2)
    with pytest.raises(DataError, match=r"land shock in R4 passes.*in year 115"):
        impulse_responses(explosive, {"own": Shock(land={"R4": 0.1})}, 120)


def test_a_shock_to_an_unknown_location_is_refused(economy):
    with pytest.raises(DataError, match="Atlantis"):
        impulse_responses(economy, {"lost": Shock(land={"Atlantis": 0.1})}, 2)


def test_the_map_and_the_settings_have_every_state():
    assert set(TILES) == set(_STATES.split()) == set(STATES["postal"][CONTIGUOUS])
