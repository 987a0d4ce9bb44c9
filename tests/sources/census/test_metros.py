import pandas as pd
import pytest

from spatialeq.demo.economy import economy
from spatialeq.demo.metros import delineation_rows, permit_rows
from spatialeq.demo.packing import csv_bytes, xls_bytes
from spatialeq.errors import InputError
from spatialeq.sources.bea.areas import bea_area
from spatialeq.sources.census.metros import read_delineation
from spatialeq.sources.census.permits import read_permits


@pytest.fixture
def saved(tmp_path):
    def save(data):
        (tmp_path / "file").write_bytes(data)
        return tmp_path / "file"

    return save


@pytest.mark.parametrize("vintage", [2009, 2013])
def test_both_delineations_keep_the_metropolitan_counties(saved, vintage):
    table = read_delineation(saved(xls_bytes({"List": delineation_rows(vintage, 1)}))).table
    metro = economy(1).counties["metro"]
    assert dict(zip(table["county"], table["metro"], strict=True)) == dict(metro[metro != ""])


def test_a_damaged_delineation_is_refused(saved):
    rows = delineation_rows(2013, 1)
    with pytest.raises(InputError, match=r"row 4.*listed twice"):
        read_delineation(saved(csv_bytes([*rows[:3], *rows[2:]])))
    with pytest.raises(InputError, match=r"row 3.*FIPS"):
        read_delineation(saved(csv_bytes([*rows[:2], rows[2][:3]])))
    with pytest.raises(InputError, match="no layout"):
        read_delineation(saved(csv_bytes(permit_rows(2000, 1))))


@pytest.mark.parametrize("year", [1990, 2014])
def test_permits_add_every_size_of_building_and_count_a_repeat_once(saved, year):
    rows = permit_rows(year, 1)
    reading = read_permits(saved(csv_bytes([*rows, rows[-1]])))
    assert list(reading.table["units"]) == list(economy(1).permits.loc[year])
    assert (set(reading.table["year"]), reading.dropped) == ({year}, 1)


def test_damaged_permits_are_refused(saved):
    rows = permit_rows(2000, 1)
    with pytest.raises(InputError, match=r"row 5.*damaged"):
        read_permits(saved(csv_bytes([*rows[:4], rows[4][:9]])))
    with pytest.raises(InputError, match="annual files"):
        read_permits(saved(csv_bytes([*rows[:3], [200001, *rows[3][1:]]])))
    with pytest.raises(InputError, match="other permits"):
        read_permits(saved(csv_bytes([*rows[:4], [*rows[3][:7], 1, *rows[3][8:]]])))


@pytest.mark.parametrize(("file", "count"), [("list1_feb2013", 381), ("list3_dec2009", 366)])
def test_real_delineations_keep_beas_merged_areas_whole(mirror, file, count):
    table = read_delineation(mirror / f"census/{file}.xls").table
    assert table["metro"].nunique() == count
    areas = pd.Series(bea_area(table["county"]), name="area")
    assert table.groupby(areas)["metro"].nunique().max() == 1
