"""From the synthetic raw files to the panel and its scores, against the economy behind them."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from spatialeq.demo import bea, census, housing, irs
from spatialeq.demo.economy import economy
from spatialeq.housing import Parameters
from spatialeq.housing.data.flows import yearly_matrices
from spatialeq.housing.data.panel import join_panel
from spatialeq.housing.estimate import routes
from spatialeq.housing.estimate.calibration import estimate
from spatialeq.housing.estimate.migration import Choices
from spatialeq.housing.experiments import evaluation, scores
from spatialeq.sources import names
from spatialeq.sources.bea.accounts import read_bea
from spatialeq.sources.census.geography import read_adjacency, read_centres
from spatialeq.sources.housing import amenities, cpi, house_prices, land_use, rents
from spatialeq.sources.irs.reader import read_irs
from spatialeq.sources.states import CONTIGUOUS

WORLD, GIVEN = economy(1), Parameters()


@pytest.fixture(scope="module")
def panel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("raw")

    def flows(year, level):
        paths = [folder / Path(f).name for f in getattr(names, f"irs_{level}_files")(year)]
        irs.write_irs(paths, [year], level, 1)
        return read_irs(*paths, year=year).table

    codes = ["SA51", "SAINC1", "SARPP"]
    files = [folder / Path(names.BEA_FILES[code]).name for code in codes]
    bea.write_bea(files, codes, folder / "deflator.csv", 1)
    readers = {
        "prices.csv": house_prices.read_price_index,
        "land_values.xls": house_prices.read_land_values,
        "rents.csv": rents.read_rents,
        "cpi.csv": cpi.read_cpi,
        "land_use.csv": land_use.read_land_use,
        "natural.xls": amenities.read_natural_amenities,
    }
    days = folder / "heating", folder / "cooling"
    housing.write_housing(*(folder / name for name in readers), *days, 1)
    census.write_census(folder / "centres.txt", folder / "adjacency.txt", [], [], 1)
    readers |= {"centres.txt": read_centres, "adjacency.txt": read_adjacency}
    tidy = {Path(name).stem: read(folder / name).table for name, read in readers.items()}
    tidy |= {code: read_bea(file).table for code, file in zip(codes, files, strict=True)}
    tidy["degree_days"] = amenities.read_degree_days(*days).table
    county = {year: flows(year, "county") for year in (2000, 2008)}
    matrices, _ = yearly_matrices(
        county, {year: flows(year, "state") for year in (2008, 2009, 2010)}
    )
    return join_panel(tidy, matrices, pd.RangeIndex(1976, 2011, name="year"), 2009)


def test_flows_are_the_economys_own(panel):
    truth = WORLD.state_flows(2009).loc[CONTIGUOUS, CONTIGUOUS]
    assert_allclose(panel["flows"].sel(year=2009), truth, rtol=1e-4, atol=10)
    rebuilt = panel["flows"].sel(year=2000).to_numpy()
    truth = WORLD.state_flows(2000).loc[CONTIGUOUS, CONTIGUOUS].to_numpy()
    assert rebuilt.sum() - rebuilt.trace() == pytest.approx(truth.sum() - truth.trace(), rel=0.01)


def test_incomes_rents_and_prices_are_deflated(panel):
    markets = housing.housing(1)
    nominal = {"income": WORLD.gdp / WORLD.state_population}
    for name, table in (nominal | {"rent": markets.rent, "price": markets.price}).items():
        real = table[CONTIGUOUS].div(WORLD.prices, axis=0)
        growth = panel[name].sel(year=2009) / panel[name].sel(year=1990)
        assert_allclose(growth, real.loc[2009] / real.loc[1990], rtol=0.01)


def test_the_elasticity_is_recovered_but_for_the_rebuilding_of_flows(panel):
    def elasticity(data, window):
        return scores.migration(data, GIVEN, Choices.of(data, GIVEN, window))["elasticity"]

    truth = housing.MIGRATION_ELASTICITY
    assert elasticity(panel, (2008, 2010)) == pytest.approx(truth, abs=0.03)
    counted = panel.copy(deep=True)
    counted["flows"].loc[2000] = WORLD.state_flows(2000).loc[CONTIGUOUS, CONTIGUOUS].values
    assert elasticity(counted, (2000, 2009)) == pytest.approx(truth, abs=0.01)
    assert elasticity(panel, (2000, 2009)) == pytest.approx(truth, rel=0.15)


def test_a_lead_takes_later_incomes_and_rents(panel):
    late = panel.assign(panel[["income", "rent"]].shift(year=1))
    led, plain = Choices.of(late, GIVEN, (2000, 2010), 1), Choices.of(panel, GIVEN, (2000, 2009))
    assert_allclose(led.slopes(), plain.slopes())


def test_table_a3_recovers_planted_costs(panel):
    choices, distance = Choices.of(panel, GIVEN, (2000, 2009)), panel["distance"].to_numpy()
    heating = panel["amenities"].sel(amenity="heating").to_numpy()
    colder_origin = heating[:, None] - heating[None, :]
    costs = 5 + 2 * distance - 0.5 * distance**2 - panel["adjacent"].values + 0.3 * colder_origin
    time = (choices.years - choices.middle)[:, None, None]
    odds = 0.8 * (choices.gain - costs) - 0.004 * time + 0 * choices.log_odds
    given = GIVEN.replace(migration_elasticity=0.8)
    found = scores.migration(panel, given, replace(choices, log_odds=odds))
    truth = {"elasticity": 0.8, "cost_trend": 0.004, "cost_r2": 1, "cost_heating": 0.3}
    truth |= {"cost_distance": 2, "cost_distance_squared": -0.5, "cost_adjacent": -1}
    planted = "heating", "distance", "distance_squared", "adjacent"
    truth |= {f"refit_{name}": truth[f"cost_{name}"] for name in planted}
    assert found == pytest.approx(dict.fromkeys(found, 0) | truth, abs=1e-6)

    fit = routes.explain_costs(pd.DataFrame(costs), panel, (2000, 2009))
    eq_65 = routes.amenity_costs(fit, routes.amenities(panel, (2000, 2009)))
    assert_allclose(eq_65, 0.3 * colder_origin, atol=1e-6)


def test_realised_amenities_move_route_costs_as_eq_65_says(panel):
    """Where density draws people, a state that grows denser gains arrivals."""
    fitted = estimate(panel, GIVEN, Choices.of(panel, GIVEN, (2000, 2009)), 0.001)
    fit = routes.explain_costs(fitted.economy.route_costs, panel, (2000, 2009))
    denser = panel.copy(deep=True)
    denser["total_land"].loc[2010, "OH"] *= np.exp(-np.sign(fit.coefficients["density"]))
    before, after = (
        evaluation.simulated(replace(fitted, panel=data))["population"].sel(
            year=2010, location="OH"
        )
        for data in (panel, denser)
    )
    assert after > 1.001 * before
