"""A result's page, in a browser."""

import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr

from spatialeq.toolkit import Result, load_baseline
from spatialeq.toolkit.baseline import write_baseline

COUNTIES, YEARS = 3100, 25


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    """As large as a result for all counties, with invented names and numbers."""
    folder, rng = tmp_path_factory.mktemp("page"), np.random.default_rng(0)
    codes = [f"c{i:04d}" for i in range(COUNTIES)]
    names = [f"County {i}, XY" for i in range(COUNTIES)]
    names[1234] = "Doña <Ana>, NM"
    places = pd.DataFrame({"location": codes, "name": names})
    squares = {
        c: shapely.box(i % 62, i // 62, i % 62 + 1, i // 62 + 1) for i, c in enumerate(codes)
    }
    write_baseline(folder / "base", {"places": places}, year=2010, boundaries=squares)
    welfare, paths = rng.uniform(-1, 1, COUNTIES), rng.uniform(-1, 1, (9, YEARS, COUNTIES))
    welfare[1234], paths[0, 0, 1234] = -3.21, 7.65
    arrays = {f"path_{k}": (("year", "location"), path) for k, path in enumerate(paths)}
    labelled = xr.Dataset(
        {"welfare": ("location", welfare), **arrays},
        {"year": 5 * np.arange(YEARS), "location": codes},
    )
    baseline = load_baseline(folder / "base")
    Result("capital", labelled, 1e-9, {}, baseline.places(codes), baseline).save(folder / "out")
    return folder / "out/report.html"


def test_a_county_is_found_by_name_and_its_value_is_read(report, open_page):
    assert report.stat().st_size < 8_000_000
    page = open_page(report)
    page.fill("#find", "dona <ana")
    assert page.locator("#places tbody tr:visible td").all_inner_texts()[:3] == [
        "Doña <Ana>, NM",
        "c1234",
        "−3.21",
    ]
    assert page.inner_text("#chosen h3") == "Doña <Ana>, NM. Welfare, log points: −3.21"
    assert page.locator("#chosen polyline").count() == 9
    page.fill("#find", "")
    page.click("#places th:nth-child(3) button")
    assert page.inner_text("#places tbody tr:first-child td:first-child") == "Doña <Ana>, NM"


def test_the_map_names_what_is_pointed_at_and_moves_through_the_years(report, open_page):
    page, shape = open_page(report), '#map [data-place="1234"]'
    assert page.get_attribute(shape, "fill") == "#b2182b"
    page.fill("#year", "0")
    page.hover(shape)
    assert page.inner_text("#pointed") == "Doña <Ana>, NM: 7.65 (Path 0, log points, in year 0)"
    assert page.get_attribute(shape, "fill") == "#2166ac"


def test_without_scripts_it_has_the_map_and_every_place(report, browser):
    page = browser.new_context(java_script_enabled=False, offline=True).new_page()
    page.goto(report.as_uri())
    assert page.locator("#places tbody tr").count() == page.locator("#map path").count() == COUNTIES
    assert not page.is_visible("#find")
