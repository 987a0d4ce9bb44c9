import pandas as pd
import pytest

from spatialeq.cities.data.panel import metro_panel
from spatialeq.cities.estimate import regressions
from spatialeq.demo import irs, metros
from spatialeq.demo.bea import write_bea
from spatialeq.demo.economy import TRUTH
from spatialeq.errors import DataError
from spatialeq.sources.bea.accounts import read_bea
from spatialeq.sources.census.metros import read_delineation
from spatialeq.sources.census.permits import read_permits
from spatialeq.sources.irs.reader import read_irs

# Miami has Dade's new code; Charlottesville's two counties are one area for BEA.
DELINEATION = pd.DataFrame(
    {"county": ["12086", "51003", "51540"], "metro": ["1", "2", "2"], "name": ["M", "C", "C"]}
)
ACCOUNTS = pd.DataFrame(
    [
        (area, line, year, value)
        for area in ("12086", "51901")
        for line, value in {20: 3000.0, 50: 80.0, 60: 20.0, 7020: 2000.0}.items()
        for year in (2000, 2001)
    ],
    columns=["area", "line", "year", "value"],
)
PERMITS = pd.DataFrame({"county": ["12025", "51003", "51540"], "year": 2000, "units": [7, 2, 3]})


def flows(*counties):
    rows = [("51003", "51540", "flow", 30), ("51540", "51003", "flow", 10)]
    for county in counties:
        rows += [(county, county, "stayers", 1000)]
        rows += [("97000", county, "total_us", 100), (county, "97000", "total_us", 50)]
    return pd.DataFrame(rows, columns=["origin", "destination", "kind", "persons"])


def test_moves_inside_a_city_are_stays_and_incomplete_years_are_dropped():
    years = {2000: flows("12025", "51003", "51540"), 2001: flows("12086", "51003")}
    panel = metro_panel(DELINEATION, years, ACCOUNTS, PERMITS, range(2000, 2002))
    panel = panel.set_index(["name", "year"])
    columns = ["arrivals", "departures", "start_population", "permits", "wage"]
    assert list(panel.loc[("C", 2000), columns]) == [160, 60, 2100, 5, 50]
    assert list(panel.loc[("M", 2000), columns]) == [100, 50, 1050, 7, 50]
    assert panel.loc[("C", 2001), "coverage"] == pytest.approx(1030 / 2040)
    assert list(panel.index[panel["arrivals"].isna()]) == [("C", 2001)]


def test_accounts_without_employment_point_to_the_pinned_vintage():
    with pytest.raises(DataError, match=r"7020.*November 2019"):
        metro_panel(DELINEATION, {}, ACCOUNTS.query("line != 7020"), PERMITS, range(2000, 2002))


def test_the_demos_raw_files_give_back_its_parameters(tmp_path):
    omb, permits, bea = (tmp_path / name for name in ("omb.xls", "bps.tar.xz", "CAINC4.tar.xz"))
    metros.write_metros(omb, permits, 2013, seed=2020)
    write_bea([bea], ["CAINC4"], tmp_path / "deflator.csv", seed=2020)
    years = {year: tmp_path / f"{year}.tar.xz" for year in (2003, 2006, 2009, 2012)}
    irs.write_irs(list(years.values()), list(years), "county", seed=2020)
    panel = metro_panel(
        read_delineation(omb).table,
        {year: read_irs(path, year=year).table for year, path in years.items()},
        read_bea(bea).table,
        read_permits(permits).table,
        range(1985, 2014),
    )
    fit, tfp = regressions.migration_slope(panel), regressions.measure_productivity(panel)
    assert fit.coefficients["net_rate"] == pytest.approx(TRUTH.migration_slope, abs=0.04)
    assert tfp.persistence == pytest.approx(TRUTH.tfp_rho, abs=0.05)
    assert tfp.volatility == pytest.approx(TRUTH.tfp_sigma, rel=0.05)


def test_permits_by_planning_region_leave_connecticuts_metro_areas_missing():
    codes = {"12086": "25027", "51003": "09015", "51540": "51540", "51901": "09015"}
    counties = DELINEATION[:2].assign(county=["25027", "09015"], metro="49340")
    accounts = ACCOUNTS.assign(area=ACCOUNTS["area"].map(codes))
    permits = pd.DataFrame(
        {"county": ["25027", "09015", "25027", "09150"], "year": [2000, 2000, 2001, 2001]}
    ).assign(units=[70, 5, 80, 6])
    years = dict.fromkeys((2000, 2001), flows("25027", "09015"))
    with pytest.warns(UserWarning, match="2001 are missing for the metro areas 49340"):
        panel = metro_panel(counties, years, accounts, permits, range(2000, 2002))
    assert panel["permits"].fillna(-1).tolist() == [75, -1]
