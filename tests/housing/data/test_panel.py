import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from spatialeq.errors import ConfigError, DataError
from spatialeq.housing.data.flows import migration_panel
from spatialeq.housing.data.panel import _complete
from spatialeq.housing.data.prices import yearly_rents
from spatialeq.housing.settings import Sample
from spatialeq.sources.housing.cpi import AREAS
from spatialeq.sources.states import CONTIGUOUS

PLACES = ["A", "B"]


def test_population_follows_the_irs_and_gaps_are_filled():
    census = pd.DataFrame(1000.0, pd.RangeIndex(2008, 2014), PLACES)
    counts = {2009: [[780, 10], [20, 890]], 2011: [[1, 30], [40, 1]], 2013: [[800, 30], [40, 870]]}
    panel = migration_panel({y: pd.DataFrame(m, PLACES, PLACES) for y, m in counts.items()}, census)
    assert_allclose(panel["population"].sel(location="A"), [800, 800, 810, 820, 830, 840])
    assert_allclose(panel["flows"].sel(year=2009), counts[2009])
    assert_allclose(panel["flows"].sel(year=2011), [[780, 30], [40, 870]])
    assert panel["flows"].sel(year=2010, origin="A", destination="B") == pytest.approx(20)
    assert panel["observed"].values.tolist() == [False, True, False, True, False, True]
    assert panel["flows"].sel(year=2008).isnull().all()
    born = panel["population"].shift(year=1) * np.exp(panel["growth"])
    assert_allclose(born[1:], panel["flows"][1:].sum("destination"))


def test_rents_are_chained_across_a_change_of_percentile():
    years = [1998, 1999, 2000, 2001]
    cpi = pd.DataFrame(
        [
            (area, "shelter", y, 1.05 ** (y - 2000))
            for area in AREAS.values()
            for y in [1997, *years]
        ],
        columns=["area", "item", "year", "value"],
    )
    place = {"area": "0600199999", "state": "06", "population": 5.0}
    rents = pd.DataFrame(
        {"year": years, "rent": [700, 500, 550, 660], "percentile": [45, 40, 40, 40]}
    )
    chained = yearly_rents(rents.assign(**place), cpi)["06"] / 12
    assert_allclose(chained[years], [500 / 1.05, 500, 550, 660])


def test_a_hole_in_the_panel_is_named():
    table = pd.DataFrame(1.0, [2000, 2001], CONTIGUOUS)
    table.loc[2001, "48"] = np.nan
    with pytest.raises(DataError, match="rent for TX in 2001"):
        _complete("rent", table, table.index)


def test_the_sample_takes_only_the_irs_years_that_it_uses():
    years = {"first_year": 1976, "last_training_year": 1999, "last_year": 2016}
    sample = Sample(**years, irs_county_years=None, irs_state_years=None)
    assert (sample.county_years[0], sample.county_years[-1]) == (1990, 2010)
    assert sample.state_years == list(range(2008, 2017))
    with pytest.raises(ConfigError, match="last_year must be one of the IRS years"):
        sample.replace(irs_state_years=[2008, 2009])
