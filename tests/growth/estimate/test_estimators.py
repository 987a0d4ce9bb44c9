"""The demo's raw files, through the readers, give back the parameters that made them."""

import numpy as np
import pytest
import statsmodels.formula.api as smf
import xarray as xr
from linearmodels import IV2SLS
from numpy.testing import assert_allclose
from scipy.optimize import least_squares

from spatialeq.demo.planet import TRUTH, planet
from spatialeq.demo.world import write_world
from spatialeq.econometrics.deaton_stone import estimate_ladder_slope
from spatialeq.growth import calibrate
from spatialeq.growth.data.cells import build_world, with_panel_ladder
from spatialeq.growth.estimate import estimators
from spatialeq.growth.estimate.amenities import metro_amenities
from spatialeq.growth.experiments import validation
from spatialeq.sources.world import countries, dnrh, gecon, natural_earth
from spatialeq.sources.world.metro_accounts import read_metro_accounts
from spatialeq.sources.world.names import WORLD_FILES

SEED, SIZE = 7, 6


def write(folder):
    files = {table: [folder / name for name in names] for table, names in WORLD_FILES.items()}
    write_world([path for paths in files.values() for path in paths], SEED, SIZE)
    return files


def read_world(files, size=1, cap=51_100):
    return build_world(
        dnrh.read_cells(*files["dnrh/cells"]).table,
        gecon.read_product(*files["gecon/product"]).table,
        gecon.read_countries(*files["gecon/countries"]).table,
        natural_earth.read_network(*files["natural-earth/network"], size=size).table,
        cap,
    )


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return write(tmp_path_factory.mktemp("raw"))


@pytest.fixture(scope="module")
def demo(files):
    return calibrate(read_world(files, SIZE, cap=np.inf))


def test_the_files_are_the_same_every_time(files, tmp_path):
    for table, paths in write(tmp_path).items():
        assert [p.read_bytes() for p in paths] == [p.read_bytes() for p in files[table]]


def test_the_readers_put_each_value_in_its_cell(demo):
    truth, world = planet(SEED, SIZE).cells, demo.world
    assert list(world.cells["country"]) == list(truth["iso"])
    assert_allclose(world["income"], truth["product_2000"] / truth["population_2000"], rtol=1e-6)
    assert_allclose(world["next_population"].sum(), world["population"].sum())
    assert world["first_distance"][np.lexsort(world.places)[0]] == pytest.approx(100, abs=0.01)
    assert (world.network["water"][world.places] >= 1 - world["land"] - 0.051).all()
    assert world.network["water"][0].min() == 1


def test_technology_is_recovered_from_the_grids_and_the_master_table(demo, files):
    for cells in demo.world.cells, gecon.read_master(*files["gecon/master"]).table:
        fit = estimators.estimate_technology(cells, min_cells=5)
        assert_allclose([fit.slope, fit.power], [TRUTH["alpha2"], TRUTH["alpha3"]], rtol=0.03)
        assert abs(fit.power - TRUTH["alpha3"]) < 4 * fit.power_error < 0.2


def test_technology_agrees_with_joint_least_squares(demo):
    cells, fit = demo.world.cells, estimators.estimate_technology(demo.world.cells, min_cells=5)
    groups = [cells[cells["country"] == name] for name in fit.countries.index]
    years = ["population_1990", "population_1995", "population_2000"]
    densities = [group[years].to_numpy() / group[["land"]].to_numpy() for group in groups]

    def errors(a):
        measure = np.array([np.log((d ** a[2]).mean(axis=0)).mean() for d in densities])
        return 1e4 * (fit.countries["growth"] - a[0] - a[1] * measure)

    joint = least_squares(errors, [0, 0.001, 1.5], x_scale=[0.01, 0.001, 1]).x
    assert_allclose([fit.slope, fit.power], joint[1:], rtol=1e-4)


def test_congestion_and_the_ladder_are_recovered(files):
    metros = dnrh.read_metros(*files["dnrh/metros"]).table
    fit, logs = estimators.estimate_congestion(metros), np.log(metros.drop(columns="metro"))
    other = IV2SLS.from_formula("amenity ~ 1 + [population ~ productivity]", logs).fit()
    assert_allclose(fit.coefficients["population"], other.params["population"])
    assert -fit.coefficients["population"] == pytest.approx(TRUTH["congestion"], abs=0.02)
    ladder = estimate_ladder_slope(countries.read_happiness(*files["world/happiness"]).table)
    assert ladder.slope == pytest.approx(TRUTH["ladder_slope"], abs=0.04)


def test_congestion_is_recovered_from_the_metro_accounts(files):
    reading = read_metro_accounts(*files["dnrh/accounts"])
    assert (reading.rows_read, reading.dropped) == (200, 8)
    fit = estimators.estimate_congestion(metro_amenities(reading.table, agglomeration=0))
    assert -fit.coefficients["population"] == pytest.approx(TRUTH["congestion"], abs=0.01)


def test_the_panel_replaces_the_ladder_where_it_has_the_country(demo, files):
    panel = countries.read_happiness(*files["world/happiness"]).table.query("iso != 'NAM'")
    cells = with_panel_ladder(demo.world, panel, (2007, 2011)).cells
    mean = panel.query("iso == 'USA' and 2007 <= year <= 2011")["ladder"].mean()
    assert_allclose(cells.query("iso == 'USA'")["ladder"], mean)
    assert cells.query("iso == 'NAM'").equals(demo.world.cells.query("iso == 'NAM'"))


def test_gravity_agrees_with_dummies_and_recovers_the_exponent(calibration):
    trade = estimators.simulated_trade(calibration, 3000, seed=0)
    dummies = smf.ols("trade ~ distance + C(exporter) + C(importer)", trade).fit()
    assert_allclose(
        estimators.distance_elasticity(trade, "fixed_effects"), dummies.params["distance"]
    )
    world, other = calibration.world, calibration.parameters.replace(distance_exponent=0.25)
    start = calibrate(world, other, distances=calibration.distances)
    for specification in estimators.GRAVITY:
        elasticity = estimators.distance_elasticity(trade, specification)
        found = estimators.match_gravity(start, elasticity, specification, 3000, 0)
        assert found.parameters.distance_exponent == pytest.approx(0.393, abs=1e-3)


def test_the_cost_of_innovation_gives_the_growth_asked_for(calibration):
    p = estimators.match_initial_growth(calibration, 0.015)
    again = calibrate(calibration.world, p, calibration.accuracy, calibration.distances)
    assert again.fundamentals.initial_growth == pytest.approx(0.015, abs=1e-9)


def test_a_perfect_backcast_correlates_perfectly(demo, files):
    penn = countries.read_populations(*files["world/penn"], 1e6).table
    maddison = countries.read_populations(*files["world/maddison"], 1e3).table
    cells, years = planet(SEED, SIZE).cells, np.arange(-130, 0)
    people = cells["population_2000"].to_numpy() * np.exp(np.outer(years, cells["fertility"]))
    past = xr.Dataset({"population": (("year", "cell"), people)}, {"year": years})
    table = validation.backcast_table(demo.world, past, penn, maddison)
    assert_allclose(table[["level", "growth"]], 1)
    people = penn.pivot(index="iso", columns="year", values="population").apply(np.log)
    assert table.loc[1950, "frozen"] == pytest.approx(people[2000].corr(people[1950]))


def test_amenities_correlate_with_a_measure_made_from_them(demo, files):
    master = gecon.read_master(*files["gecon/master"]).table
    master["temperature"] = 3 - 2 * demo.log("amenity")
    master.loc[:5, "temperature"] = np.nan
    table = validation.amenity_table(demo.world, demo.fundamentals, master[::-1], 20, seed=0)
    assert_allclose(table.loc["Temperature, average"].iloc[:3], -1)
    assert (table.loc["Temperature, average"].iloc[3:] > -0.99).all()


def test_the_real_files_give_the_papers_grid(mirror):
    world = read_world({table: [mirror / x for x in names] for table, names in WORLD_FILES.items()})
    assert (len(world), world.cells["country"].nunique()) == (17_048, 168)
    assert world.cells["product_2000"].isna().sum() == 274
    assert world.cells.query("lat == 48.5 and lon == 2.5")["iso"].item() == "FRA"
    assert "NAM" in set(world.cells["iso"])
