import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose

from spatialeq.demo import housing as demo
from spatialeq.demo.economy import economy
from spatialeq.errors import InputError
from spatialeq.housing import Parameters
from spatialeq.housing.data import prices
from spatialeq.housing.estimate.migration import Choices
from spatialeq.sources.housing.amenities import read_degree_days, read_natural_amenities
from spatialeq.sources.housing.cpi import read_cpi
from spatialeq.sources.housing.house_prices import annual, read_land_values, read_price_index
from spatialeq.sources.housing.land_use import read_land_use
from spatialeq.sources.housing.rents import read_rents

SEED = 2020
READERS = {
    "prices": read_price_index,
    "land_values": read_land_values,
    "rents": read_rents,
    "cpi": read_cpi,
    "land_use": read_land_use,
    "natural": read_natural_amenities,
    "heating": read_degree_days,
    "cooling": read_degree_days,
}
TEXT = ["prices", "rents", "cpi", "land_use", "heating"]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("housing")
    paths = {name: folder / name for name in READERS}
    demo.write_housing(**paths, seed=SEED)
    return paths


@pytest.fixture(scope="module")
def tables(files):
    return {name: read(files[name]).table for name, read in READERS.items()}


def test_the_demos_prices_rents_and_land_shares_come_back(tables):
    truth, years = demo.housing(SEED), slice(1985, 2012)
    price = prices.house_prices(tables["prices"], tables["land_values"])
    assert_allclose(price.loc[years], truth.price.loc[years], rtol=1e-3)
    rent = prices.yearly_rents(tables["rents"], tables["cpi"])
    assert_allclose(rent.loc[years], truth.rent.loc[years], rtol=5e-3)
    assert_allclose(annual(tables["land_values"], "land_share").mean(), truth.land_share)
    assert tables["heating"]["state"].nunique() == 48
    assert tables["natural"]["july_humidity"].between(20, 80).all()


def test_the_demos_migration_elasticity_is_recovered(tables):
    world, years = economy(SEED), list(range(1990, 2000))
    rent = prices.yearly_rents(tables["rents"], tables["cpi"]).loc[years]
    income = (world.gdp / world.state_population).loc[years]
    flows = np.array([world.state_flows(year) for year in years])
    panel = xr.Dataset(
        {
            "rent": (("year", "location"), rent),
            "income": (("year", "location"), income),
            "flows": (("year", "origin", "destination"), flows),
            "observed": ("year", [True] * 10),
        },
        {"year": years, "location": list(rent)},
    )
    elasticity = Choices.of(panel, Parameters(), (1990, 1999)).slopes()[0]
    assert elasticity == pytest.approx(demo.MIGRATION_ELASTICITY, rel=0.01)


@pytest.mark.parametrize("name", TEXT)
def test_a_truncated_file_is_refused(files, tmp_path, name):
    lines = files[name].read_bytes().splitlines(keepends=True)
    (cut := tmp_path / "cut").write_bytes(b"".join(lines[: 2 * len(lines) // 3]))
    with pytest.raises(InputError, match="cut"):
        READERS[name](cut)


@pytest.mark.parametrize("name", READERS)
def test_another_layout_or_an_error_page_is_refused(tmp_path, name):
    for text in "a,b,c,d\n1,2,3,4\n", "<!DOCTYPE html><html><body>Not found</body></html>":
        (other := tmp_path / "other").write_text(text)
        with pytest.raises(InputError, match="other"):
            READERS[name](other)


@pytest.mark.parametrize("name", TEXT)
def test_a_resaved_file_reads_the_same(files, tables, tmp_path, name):
    text = files[name].read_text().replace("\n", "\r\n")
    (saved := tmp_path / "saved").write_bytes(text.encode("utf-16"))
    pd.testing.assert_frame_equal(READERS[name](saved).table, tables[name])


def test_a_year_with_a_missing_month_or_quarter_is_missing(files, tables, tmp_path):
    first, *rest = files["heating"].read_text().splitlines()
    (partial := tmp_path / "partial").write_text("\n".join([first[:-7] + "-9999.", *rest]))
    assert read_degree_days(partial).suppressed == 1
    assert annual(tables["prices"][1:], "index").isna().sum(axis=None) == 1


def test_the_real_files(mirror):
    housing, amenities = mirror / "housing", mirror / "amenities"
    index = read_price_index(housing / "HPI_AT_state.csv").table
    assert index.query("year == 1980 and quarter == 1")["index"].tolist() == [100] * 51
    for year in 2013, 2016:
        land = read_land_values(housing / f"landdata-states-{year}q1.xls")
        assert land.totals.startswith("All")
        assert land.table["land_share"].between(0, 1).all()
    rents = read_rents(housing / "FMR_2Bed_1983_2022_rev.csv").table.query("year == 2000")
    assert rents["population"].sum() == pytest.approx(281.4e6, rel=1e-3)
    assert read_cpi(housing / "cpi_u_annual_by_area.csv").table["area"].nunique() == 5
    land = read_land_use(housing / "MajorLandUse.csv").table.query("year == 1997")
    assert land.set_index("state")["total"].nlargest(2).index.tolist() == ["02", "48"]
    heating = read_degree_days(amenities / "climdiv-hddcst-v1.0.0-20250905").table
    cold = heating.groupby("state")["degree_days"].mean()
    assert (cold.idxmin(), cold.idxmax()) == ("12", "38")  # Florida and North Dakota
    natural = read_natural_amenities(amenities / "natamenf_1_.xls").table.set_index("county")
    assert natural["january_sun"].idxmax()[:2] in ("04", "06")  # The desert Southwest
