"""The real files: no county loses its people, and the fill beats a naive one out of sample."""

import numpy as np
import pytest

from spatialeq.counties.experiment import years_to_half
from spatialeq.counties.migration import filers
from spatialeq.counties.places import POPULATION, county_table
from spatialeq.counties.validation import out_of_sample
from spatialeq.sources import names
from spatialeq.sources.bea.accounts import by_state, read_bea
from spatialeq.sources.census.county_places import read_county_centres, read_zones
from spatialeq.sources.census.outlines import read_outlines
from spatialeq.sources.irs.reader import read_irs
from spatialeq.sources.states import CONTIGUOUS


@pytest.fixture(scope="module")
def real(mirror):
    tidy = {name: read_bea(mirror / f"bea/{name}.zip").table for name in ("CAGDP1", "CAINC1")}
    tidy["outlines"] = read_outlines(mirror / names.OUTLINES).table
    tidy["county_centres"] = read_county_centres(mirror / "census/county_centers.csv").table
    tidy["zones"] = read_zones(mirror / "census/czlma903.xls").table
    return tidy, read_irs(*(mirror / f for f in names.irs_county_files(2010)), year=2010).table


@pytest.mark.parametrize("year", [1990, 2001, 2002, 2014])
def test_the_counties_hold_all_of_their_states_people(real, year):
    tidy, moves = real
    places = county_table(tidy, filers(moves), year)
    states = by_state(tidy["CAINC1"], POPULATION).loc[year, CONTIGUOUS]
    np.testing.assert_allclose(places["population"].groupby(lambda x: x[:2]).sum(), states)


def test_hidden_pairs_are_placed_better_than_by_population(real):
    tidy, moves = real
    errors = out_of_sample(moves, county_table(tidy, filers(moves), 2010), 25)
    gravity, naive = errors["Absolute error, % of their movers"]
    assert gravity < naive


def test_the_time_to_half_is_interpolated_and_blank_if_never_reached():
    path = np.array([[0, 0], [-1, 0.1], [-3, 0.2]])
    np.testing.assert_allclose(
        years_to_half(path, np.array([-4, 1]), np.array([0, 5, 10])), [7.5, np.nan]
    )
