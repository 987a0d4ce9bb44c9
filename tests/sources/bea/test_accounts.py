"""BEA's accounts, the ACS tables and the Census geography."""

import numpy as np
import pandas as pd
import pytest

from spatialeq.demo.bea import write_bea
from spatialeq.demo.census import acs_rows, write_census
from spatialeq.demo.economy import economy
from spatialeq.demo.packing import xls_bytes
from spatialeq.errors import DataError, InputError
from spatialeq.sources import names
from spatialeq.sources.bea.accounts import by_area, by_state, read_bea, read_deflator, splice
from spatialeq.sources.census.acs import read_acs
from spatialeq.sources.census.counties import stable_fips
from spatialeq.sources.census.geography import great_circle_km, read_adjacency, read_centres
from spatialeq.sources.irs.interstate import state_matrix

SEED = 5
TABLE = (
    "GeoFIPS,GeoName,Region,TableName,LineCode,IndustryClassification,Description,Unit,2000,2001\n"
    ' "35000","New Mexico",6,CAINC4,20,"...","Population","Number of persons",30,50\n'
    ' "35013","Doña Ana, NM*",6,CAINC4,20,"...","Population","Number of persons",10,(D)\n'
    ' "35015","Invented, NM",6,CAINC4,20,"...","Population","Number of persons",20,25\n'
    '"Note: See the included footnote file."\n'
)


def saved(tmp_path, data):
    path = tmp_path / "table.csv"
    path.write_bytes(data if isinstance(data, bytes) else data.encode("latin-1"))
    return path


def test_a_bea_table_keeps_its_flags_and_checks_its_totals(tmp_path):
    reading = read_bea(saved(tmp_path, TABLE))
    row = reading.table.set_index(["area", "year"]).loc["35013", 2001]
    assert (row["name"], row["flag"], np.isnan(row["value"])) == ("Doña Ana, NM", "(D)", True)
    assert reading.suppressed == 1
    assert reading.totals.startswith("1 of 2 state totals")
    assert "7020" in reading.remarks[0]
    with pytest.raises(DataError, match="no line 7020"):
        by_area(reading.table, 7020)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TABLE[: TABLE.index(",25")], "row 4: .*truncated"),
        (TABLE.replace("(D)", "n.d."), "row 3, column 2001: 'n.d.' is not a number"),
        (TABLE.replace("35015", "35013"), "row 4: area 35013, line 20 is listed before"),
        ("a,b\n1,2\n", "no BEA layout"),
    ],
)
def test_bad_bea_tables_are_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_bea(saved(tmp_path, text))


def test_spliced_demo_accounts_give_back_the_economy(tmp_path):
    tables = ["SAGDP2S", "SAGDP2N"]
    write_bea([tmp_path / name for name in tables], tables, tmp_path / "deflator", SEED)
    early, late = (by_state(read_bea(tmp_path / name).table, 1) for name in tables)
    np.testing.assert_allclose(splice(early, late), economy(SEED).gdp.loc[:2021] / 1e6, rtol=1e-4)
    deflator = read_deflator(tmp_path / "deflator").table
    np.testing.assert_allclose(deflator["value"], 100 * economy(SEED).prices, atol=1e-3)
    cut = b"\n".join((tmp_path / "SAGDP2N").read_bytes().split(b"\n")[:300])
    with pytest.raises(InputError, match="truncated"):
        read_bea(saved(tmp_path, cut))


@pytest.mark.parametrize("year", [2005, 2012])
def test_acs_rows_are_destinations_and_early_stayers_are_unknown(tmp_path, year):
    matrix = state_matrix(read_acs(saved(tmp_path, xls_bytes({"T": acs_rows(year, SEED)}))).table)
    flows = economy(SEED).flows(year - 1)
    states = flows.index.str[:2]
    truth = np.array(flows.groupby(states).sum().T.groupby(states).sum().T.round())
    if year < 2010:
        np.fill_diagonal(truth, np.nan)
    np.testing.assert_array_equal(matrix, truth)


def test_a_cut_acs_table_is_refused(tmp_path):
    with pytest.raises(InputError, match="Wisconsin has no row"):
        read_acs(saved(tmp_path, xls_bytes({"T": acs_rows(2012, SEED)[:-2]})))


def test_geography(tmp_path):
    write_census(tmp_path / "centres", tmp_path / "adjacency", [], [], SEED)
    centres = read_centres(tmp_path / "centres").table
    np.testing.assert_allclose(centres[["lat", "lon"]], economy(SEED).centres)
    borders = set(read_adjacency(tmp_path / "adjacency").table.itertuples(index=False))
    assert len(borders) > 100
    assert borders == {(b, a) for a, b in borders}
    pole_to_equator = great_circle_km(pd.DataFrame({"lat": [90, 0], "lon": [0, 40]})).iloc[0, 1]
    assert pole_to_equator == pytest.approx(np.pi / 2 * 6371)
    assert list(stable_fips(["12025", "06037"])) == ["12086", "06037"]


@pytest.mark.parametrize("year", names.ACS_YEARS)
def test_real_acs_tables(mirror, year):
    reading = read_acs(mirror / names.acs_file(year))
    assert reading.table["persons"].notna().sum() == 51 * (51 if year >= 2010 else 50)
    assert year < 2010 or reading.totals == "All 51 totals of arrivals add up."


@pytest.mark.parametrize("name", ["SAGDP1", "SAGDP2S", "SAINC1"])
def test_real_states_add_up_to_the_nation(mirror, name):
    assert read_bea(mirror / names.BEA_FILES[name]).totals.startswith("All ")
