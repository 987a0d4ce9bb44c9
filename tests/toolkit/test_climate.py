"""Warming and the sea, against the rows that they stand for."""

import numpy as np
import pandas as pd
import pytest
import shapely
from numpy.testing import assert_allclose

from spatialeq import capital, cities, growth, housing
from spatialeq.errors import SpatialeqError
from spatialeq.project import PROJECT
from spatialeq.sources.world.climate import BANDS, read_climate
from spatialeq.toolkit.run import Setup
from spatialeq.workflow.climate import _coast, _within

EX = PROJECT / "docs/examples"
FILES = {
    capital: {"trade": EX / "capital/trade.csv", "migration": EX / "capital/migration.csv"},
    housing: {"regions": EX / "housing/regions.csv", "flows": EX / "housing/flows.csv"},
    growth: {"cells": EX / "growth/cells.csv"},
    cities: {"panel": EX / "cities/synthetic_panel.csv", "calibration": "published"},
}
ONE_ROW = pd.DataFrame({"variable": ["temperature"], "value": 3, "ramp": 10})
pytestmark = pytest.mark.filterwarnings("ignore:Balancing trade", "ignore:.*overstates migration")


def places(model):
    table = Setup(model.SPEC, None, None, (), FILES[model]).places.table
    if model is cities:
        table = pd.read_csv(FILES[model]["panel"], index_col=0).groupby(level=0).size()
        table = table.rename_axis("location")
    rng = np.random.default_rng(0)
    climate = {"temperature": rng.uniform(0, 28, len(table))}
    return pd.DataFrame(climate | {"warming": rng.uniform(0.6, 1.8, len(table))}, table.index)


def solve(model, scenario, where=None, **settings):
    where = places(model) if where is None else where
    return model.solve_scenario(
        None, scenario, **FILES[model], places=where.reset_index(), **settings
    )


def log_tfp(degrees):
    k = 0.00327721 if degrees > 12.609 else 0.00362887
    return np.log(0.02 + 0.98 * np.exp(-k * (degrees - 12.609) ** 2))


@pytest.mark.parametrize(
    ("model", "step", "unit"),
    [(capital, 5, 1), (housing, 1, 1 / 0.67), (growth, 1, 1), (cities, 1, 1)],
)
def test_one_row_equals_the_productivity_rows_written_out(model, step, unit):
    hit = places(model)[: 1 if model is cities else None]
    rows = [
        ("productivity", place, year, unit * (log_tfp(then) - log_tfp(then - rise)))
        for place, (today, pace) in hit.iterrows()
        for year in range(step, 11, step)
        for then, rise in [(today + 0.3 * pace * year, 0.3 * pace * step)]
    ]
    written = solve(model, pd.DataFrame(rows, columns=["variable", "location", "start", "value"]))
    found = solve(model, ONE_ROW.assign(location=hit.index[0] if model is cities else ""))
    assert abs(found.arrays["population"]).max() > 0.1
    assert_allclose(found.arrays["population"], written.arrays["population"], atol=1e-6)
    assert_allclose(found.table()["local_warming"][hit.index], 3 * hit["warming"])
    assert any("one assumption among many" in note for note in found.notes)


def test_in_housing_a_unit_of_tfp_is_a_unit_of_output_at_given_inputs():
    """With no agglomeration, and before anyone moves, wages follow TFP one for one."""
    where = places(housing).assign(temperature=10, warming=1)
    line = pd.DataFrame({"temperature": [0, 20], "productivity": [0, -0.2]})
    result = solve(
        housing, ONE_ROW.assign(ramp=0), where, damages=line, agglomeration=0, hold="migration"
    )
    assert_allclose(result.arrays["wage"][0], -3, atol=1e-6)


def test_only_the_places_that_warm_need_a_climate():
    where = places(capital)
    where.loc["Hills"] = np.nan
    assert solve(capital, ONE_ROW.assign(location="Coast"), where).table().notna().all(axis=None)
    with pytest.raises(SpatialeqError, match="no climate for Hills"):
        solve(capital, ONE_ROW, where)


def test_a_users_curve_joins_its_rows_and_may_change_amenities(tmp_path):
    where = places(capital).assign(temperature=[4, 9, 14, 19], warming=1, lat=range(4), lon=0)
    curve = pd.DataFrame({"temperature": [30, 0, 10], "amenity": [-0.3, 0, 0.1]})
    result = solve(capital, ONE_ROW, where, damages=curve)
    assert_allclose(result.table()["amenity_damage"], [3, -3, -6, -6])
    assert "productivity_damage" not in result.arrays
    result.save(tmp_path)
    assert "The direct effects, and the outcome" in (tmp_path / "report.html").read_text()


@pytest.mark.parametrize(
    ("spoil", "settings", "words"),
    [
        (lambda x: x.drop(columns="warming").assign(zone="a"), {}, "Give --places the columns"),
        (lambda x: x.assign(temperature=1.8 * x["temperature"] + 32), {}, "Fahrenheit"),
        (lambda x: x.assign(temperature=x["temperature"] + 273), {}, "Kelvin"),
        (lambda x: x, {"temperature": [5, 15], "productivity": [0, -0.1]}, "runs from 5 to 15"),
        (lambda x: x, {"temperature": [32, 95], "productivity": [0, -0.1]}, "Fahrenheit"),
        (lambda x: x, {"temperature": [-9, 40], "productivity": [0, -30]}, "per cent"),
    ],
)
def test_a_wrong_climate_or_curve_is_refused(spoil, settings, words):
    with pytest.raises(SpatialeqError, match=words):
        solve(
            capital,
            ONE_ROW,
            spoil(places(capital)),
            damages=pd.DataFrame(settings) if settings else None,
        )


@pytest.mark.filterwarnings("ignore:.*a factor of 7.4")
def test_the_sea_takes_each_metres_land_up_to_a_cap():
    low, flat = places(growth).index[[0, 5]]
    coast = pd.DataFrame(
        [(low, 1000, 1, 100), (low, 1000, 2, 40), (low, 1000, 3, 300), (flat, 50, 1, 80)],
        columns=["location", "land", "metres", "area"],
    )
    rise = pd.DataFrame({"variable": ["sea_level"], "value": 1.5})
    found = solve(growth, rise, coast=coast)
    rows = {"variable": "land", "location": [low, flat], "value": np.log([0.88, 0.1]).clip(-2)}
    rows = pd.DataFrame(rows)
    rest = rows[1:].assign(value=np.log(0.1) + 2)
    written = solve(growth, pd.concat([rows, rest], ignore_index=True))
    assert_allclose(found.arrays["welfare"], written.arrays["welfare"], atol=1e-6)
    assert found.totals().loc["land_lost", "value"] == pytest.approx(120 + 45)
    assert any("spares 35 km² in 1 of the cells" in note for note in found.notes)
    with pytest.raises(SpatialeqError, match="0 to 15 metres"):
        solve(growth, rise.assign(value=16), coast=coast)


def test_a_cells_climate_follows_from_its_coefficients(tmp_path):
    (before := tmp_path / "a.txt").write_text("-0.5 10 25 1\n59.5 20 2 0.5\n59.5 20 2 0.5\n")
    (slopes := tmp_path / "b.txt").write_text(
        "# Column 1\n-0.5 10 0.001 0 0\n59.5 20 0.004 0 0\n59.5 20 0.004 0 0\n"
    )
    cells = read_climate(before, slopes).table
    assert_allclose(cells, [[0, 10.5, 25.279, 0.5], [60, 20.5, 3.116, 2]])


def test_an_outline_takes_the_climate_of_its_people_and_a_segment_its_nearest_cell():
    cells = pd.DataFrame({"lat": [0.5, 1.5], "lon": 0.5, "land": [1, 0.5]})
    grid = cells.assign(temperature=[10, 20], warming=1)
    outline = pd.Series([shapely.box(0, 0, 1, 1.5)])
    found = _within(outline, grid, cells.assign(population_2000=[100, 300]))
    assert found["temperature"][0] == pytest.approx((100 * 10 + 300 * 20) / 400)
    segments = pd.DataFrame({"lat": [1.9, 40], "lon": 0.4, **dict.fromkeys(BANDS, 0.0)})
    rows, note = _coast(cells.set_axis(["south", "north"]), segments.assign(area2=7.0))
    assert rows.to_numpy().tolist() == [["north", pytest.approx(6180, rel=1e-3), 2, 7]]
    assert "1 of 2 segments" in note
