import pandas as pd
import pytest

from spatialeq.cities.model.equilibrium import steady_state
from spatialeq.cities.parameters import COARSE, FINE, PUBLISHED
from spatialeq.demo.economy import economy


@pytest.fixture(scope="session")
def published():
    return steady_state(PUBLISHED, FINE, steady_state(PUBLISHED, COARSE))


@pytest.fixture(scope="session")
def panel():
    """The demo's metro areas, straight from its economy."""
    world = economy(2020)

    def total(counties):
        return counties.loc[1985:2013].T.groupby(world.counties["metro"]).sum().drop("").stack()

    names = ["population", "employment", "arrivals", "departures", "permits"]
    table = pd.DataFrame({name: total(getattr(world, name)) for name in names})
    table["wage"] = total(world.wage * world.employment) / table["employment"]
    table["start_population"] = table["population"]
    return table.rename_axis(["city", "year"]).reset_index()
