import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr
from matplotlib.collections import PathCollection

from spatialeq import __version__, capital
from spatialeq.errors import InputError
from spatialeq.project import PROJECT
from spatialeq.schema import Frozen
from spatialeq.storage import sha256
from spatialeq.study.results import load_result
from spatialeq.toolkit import ModelSpec, Observed, Output, Result, Solution, load_baseline, solve
from spatialeq.toolkit.baseline import write_baseline
from spatialeq.toolkit.places import Places

NAMES = ["Avon", "Bray", "Cole <b>"]


@pytest.fixture
def result(tmp_path):
    places = pd.DataFrame(
        {"location": NAMES, "region": ["South", "South", "North"], "population": [1, 3, 2]}
    )
    squares = {name: shapely.box(x, 40, x + 1, 41) for x, name in reversed(list(enumerate(NAMES)))}
    write_baseline(tmp_path / "base", {"places": places}, year=2000, boundaries=squares)
    baseline = load_baseline(tmp_path / "base")
    arrays = {
        "welfare": ("location", [-4.0, 0, 2]),
        "population": (("year", "location"), np.eye(3)),
    }
    labelled = xr.Dataset(arrays, {"year": [0, 1, 2], "location": NAMES})
    return Result("housing", labelled, 1e-9, {"rho": 2}, baseline.places(NAMES), baseline)


def test_a_result_saves_its_arrays_its_record_and_a_page(result, tmp_path):
    result.save(tmp_path / "out")
    xr.testing.assert_equal(xr.load_dataset(tmp_path / "out/result.nc"), result.arrays)
    record = json.loads((tmp_path / "out/record.json").read_text())
    assert (record["spatialeq"], record["parameters"]) == (__version__, {"rho": 2})
    assert record["inputs"]["places"]["sha256"] == sha256(tmp_path / "base/places.csv")
    page = (tmp_path / "out/report.html").read_text()
    assert "Cole &lt;b&gt;" in page
    assert page.count("<path data-place") == 3


def test_a_map_gives_each_outline_its_own_value(result):
    (marks,) = (
        c for c in result.map("welfare").axes[0].collections if isinstance(c, PathCollection)
    )
    west = [path.vertices[:, 0].min() for path in marks.get_paths()]
    assert dict(zip(west, marks.get_array(), strict=True)) == {0: -4, 1: 0, 2: 2}


def test_a_groups_mean_is_weighted_by_people(result):
    assert result.by("region").table()["welfare"].to_dict() == {"North": 2, "South": -1}


def test_synthetic_data_are_labelled_in_every_file(result, tmp_path):
    synthetic = replace(result, baseline=replace(result.baseline, record={"synthetic": True}))
    synthetic.save(tmp_path / "out")
    assert "synthetic" in repr(synthetic).lower()
    assert xr.load_dataset(tmp_path / "out/result.nc").data_set == "synthetic"
    for name in "locations.csv", "record.json", "report.html":
        assert "synthetic" in (tmp_path / "out" / name).read_text().lower()


def test_a_folder_without_a_record_is_no_baseline(tmp_path):
    with pytest.raises(InputError, match="spatialeq baseline"):
        load_baseline(tmp_path)


def test_a_passing_shock_has_totals_while_it_lasts_and_rounding_is_not_shown():
    example = PROJECT / "docs/examples/trade"
    files = {name: example / f"{name}.csv" for name in ("trade", "inputs", "sectors")}
    tariff = {"variable": ["tariff"], "destination": "East", "value": 0.2, "end": 15}
    result = capital.solve_scenario(None, pd.DataFrame(tariff), **files)
    revenue = result.totals().loc["tariff_revenue_before_the_end"]
    assert revenue["value"] == pytest.approx(
        float(result.arrays["tariff_revenue"].sel(year=10).sum())
    )
    assert revenue["value"] > 1 and "in year 10" in revenue["description"]
    assert not result.plot().axes[0].get_title("left").startswith("Population")  # Nobody moves.
    assert not result.extremes().filter(like="Population").any(axis=None)


@pytest.mark.usefixtures("undrawn")
def test_a_stored_result_keeps_the_weights_of_its_places(tmp_path):
    places = pd.DataFrame({"population": [9, 1], "side": "left"}, ["a", "b"])
    arrays = xr.Dataset({"welfare": ("location", [0.0, 5.0])}, {"location": ["a", "b"]})
    spec = ModelSpec(
        *("own", "", Frozen, [], [], [], [Output("welfare", "Welfare", ("location",))]),
        read=lambda setup: Observed(None, places),
        build=lambda *_: None,
        solve=lambda *_: Solution({"welfare": arrays["welfare"]}, [0], 0.0),
    )
    solve(spec).save(tmp_path / "out")
    assert load_result(tmp_path / "out").by("side").table()["welfare"].item() == pytest.approx(0.5)
    with pytest.warns(UserWarning, match="all count alike"):
        Result("own", arrays, 0.0, {}, Places(places[["side"]])).by("side")
