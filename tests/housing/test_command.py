from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from spatialeq import housing
from spatialeq.errors import SpatialeqError

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "housing"


@pytest.fixture
def solve(solve_command):
    def run(out, *words, regions=EXAMPLE / "regions.csv", flows=EXAMPLE / "flows.csv", **overrides):
        words = ["--regions", regions, "--flows", flows, "--years", 12, *words]
        solve_command("housing", out, *words, **overrides)
        return pd.read_csv(out / "responses.csv", index_col=["location", "year"])

    return run


def test_the_command_writes_what_the_library_gives(solve, tmp_path):
    words = "--shock", EXAMPLE / "shock.csv", "--replications", 4, "--seed", 3, "--permanent"
    written = solve(tmp_path, *words, depreciation=0.015)
    tables = housing.read_regions(EXAMPLE / "regions.csv", EXAMPLE / "flows.csv")
    economy = housing.calibrate(*tables, housing.Parameters(depreciation=0.015))
    shock = housing.Shock(land={"Coast": 0.1}, permanent=True)
    direct = housing.impulse_responses(economy, {"land": shock}, 12, 4, 3)["response"][0]
    assert_allclose(written.loc["Coast", "price"], direct.sel(location="Coast", variable="price"))
    assert (written.loc["Coast", "price"] < 0).all()
    for name in "calibration", "balanced_path", "transition", "response_errors":
        assert pd.read_csv(tmp_path / f"{name}.csv").notna().all(axis=None)
    assert (tmp_path / "figures" / "responses.png").exists()


def test_balanced_flows_make_the_data_the_balanced_path():
    regions, flows = housing.read_regions(EXAMPLE / "regions.csv", EXAMPLE / "flows.csv")
    flows = flows + flows.T
    balanced = housing.balanced_path(housing.calibrate(regions, flows.iloc[::-1]))
    for name in "wage", "rent", "price":
        assert_allclose(balanced[name], regions[name], rtol=1e-9)
    assert_allclose(balanced["migration"], flows.div(flows.sum(axis=1), axis=0), rtol=1e-8)


def test_files_as_people_save_them_give_the_same_result(solve, tmp_path):
    regions = pd.read_csv(EXAMPLE / "regions.csv").iloc[::-1].rename(columns=str.upper)
    regions.to_csv(tmp_path / "r.csv", sep=";", decimal=",", index=False, encoding="utf-16")
    flows = pd.read_csv(EXAMPLE / "flows.csv").melt("origin", var_name="destination")
    flows.sample(frac=1, random_state=0).to_stata(tmp_path / "f.dta", write_index=False)
    messy = solve(tmp_path / "a", regions=tmp_path / "r.csv", flows=tmp_path / "f.dta")
    assert messy.equals(solve(tmp_path / "b"))
    assert np.isfinite(messy).all(axis=None)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("regions", "Lakes,48000,11500", "Lakes,48000,958", "row 3: rent over price"),
        ("regions", "0.08", "8", "row 4: land_share"),
        ("regions", "62000", "-1", "row 2: wage is not positive"),
        ("regions", "Plains", "Prairie", "row 4: 'Prairie'"),
        ("flows", "8750000", "0", "from Lakes must include its stayers"),
        ("flows", "35000,50000,3850000,65000", "0,0,3850000,0", "to and from Plains"),
        ("shock", "Coast", "Moon", "row 2: 'Moon'"),
        ("shock", "0.1", "10", "row 2: a change is above 2"),
        ("shock", "0.1", "0", "there is no shock"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(solve, tmp_path, file, old, new, message):
    files = {name: EXAMPLE / f"{name}.csv" for name in ("regions", "flows", "shock")}
    (bad := tmp_path / "bad.csv").write_text(files[file].read_text().replace(old, new))
    files[file] = bad
    with pytest.raises(SpatialeqError, match=message):
        solve(tmp_path / "out", "--shock", files.pop("shock"), **files)
    assert not (tmp_path / "out").exists()
