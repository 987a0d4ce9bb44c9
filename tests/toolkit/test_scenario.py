import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from spatialeq.capital import SPEC
from spatialeq.errors import InputError
from spatialeq.toolkit import read_scenario
from spatialeq.toolkit.changes import compile_scenario
from spatialeq.toolkit.places import Places

TABLE = {
    "location": ["01", "02", "03"],
    "name": ["Avon", "Bray", "Cole"],
    "region": ["South", "South", "Cole"],
}
PLACES = Places.of(TABLE["location"], pd.DataFrame(TABLE))
VARIABLES = SPEC.declared("variables")
HEAD = "variable,location,origin,destination,value,start,end\n"


@pytest.fixture
def read(tmp_path):
    def from_text(rows, head=HEAD):
        (tmp_path / "s.csv").write_text(head + rows)
        return read_scenario(tmp_path / "s.csv")

    return from_text


def test_rows_add_up_and_hold_from_their_start_until_their_end(read):
    scenario = read("amenity,south,,,0.1,2,4\namenity,Bray,,,0.2,3,\namenity,,,,-0.01,,\n")
    change = scenario.by_location("amenity", PLACES)
    expected = [[0, 0, 0], [0.1, 0.1, 0], [0.1, 0.3, 0], [0, 0.2, 0]]
    assert_allclose([change(year) for year in (1, 2, 3, 4)], np.array(expected) - 0.01)
    assert not scenario.by_location("land", PLACES)(3).any()


def test_a_route_runs_from_origin_to_destination_and_a_location_is_all_its_routes(read):
    scenario = read("trade_cost,,South,03,0.1,,\nmigration_cost,Avon,,,0.2,,\n")
    assert_allclose(
        scenario.by_route("trade_cost", PLACES, 0), [[0, 0, 0.1], [0, 0, 0.1], [0, 0, 0]]
    )
    assert_allclose(
        scenario.by_route("migration_cost", PLACES, 0), [[0, 0.2, 0.2], [0.2, 0, 0], [0.2, 0, 0]]
    )


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("amenty,,,,0.1,,", "Write amenity"),
        ("amenity,,Avon,,0.1,,", "only costs have routes"),
        ("trade_cost,Avon,Bray,,0.1,,", "both a location and a route"),
        ("amenity,,,,5,,", "per cent"),
        ("amenity,,,,0.1,2030,", "calendar year"),
        ("amenity,,,,0.1,1.5,", "whole year"),
        ("amenity,,,,0.1,5,5", "ends before"),
        ("amenity,Suoth,,,0.1,,", "nearest: 'South'"),
    ],
)
def test_a_bad_row_is_named(read, row, words):
    with pytest.raises(InputError, match=words) as error:
        compile_scenario(read(f"amenity,,,,0.1,,\n{row}\n"), "capital", VARIABLES, PLACES)
    assert "s.csv" in str(error.value)
    assert "row 3" in str(error.value)


def test_a_misspelt_column_does_not_make_a_change_worldwide(read):
    with pytest.raises(InputError, match="plase"):
        read("amenity,Avon,0.1\n", "variable,plase,value\n")
