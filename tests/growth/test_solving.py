from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from spatialeq.errors import InputError
from spatialeq.growth import SPEC, calibrate, read_world, solve_scenario
from spatialeq.growth.data.places import cell_places
from spatialeq.growth.parameters import Accuracy
from spatialeq.growth.steps.baseline import write_world
from spatialeq.storage import write_arrays, write_record, write_table
from spatialeq.toolkit import Setup, load_baseline

CELLS = Path(__file__).parents[2] / "docs/examples/growth/cells.csv"
WORLD = read_world(CELLS)
COUNTRY = WORLD.cells["country"].iloc[0]
INSIDE = WORLD.cells["country"].eq(COUNTRY).to_numpy()
YEARS = 8


def solve(years=YEARS, **columns):
    scenario = pd.DataFrame([{"variable": "amenity", "location": COUNTRY, "value": -0.2} | columns])
    return solve_scenario(load_baseline(cells=CELLS), scenario, years, tolerance=1e-10)


def by_wages(variable=None, value=0, start=0, end=np.inf):
    """People and utility, by damped iteration on wages and people in the paper's own equations."""
    c = calibrate(WORLD, accuracy=Accuracy(tolerance=1e-10))
    p, f, everywhere = c.parameters, c.fundamentals, np.arange(len(WORLD))
    reach, theta = (
        np.exp(-p.trade_decay * c.distances.log(everywhere, everywhere)),
        p.trade_elasticity,
    )
    tau, people, wage = f.next_productivity.values, WORLD["population"], np.ones(len(WORLD))
    power = p.agglomeration - theta * (1 - p.labour_share - p.innovation_share)
    rows = []
    for year in range(1, YEARS + 1):
        factor = {variable: np.exp(value * INSIDE * (start <= year < end))}.get
        land = WORLD["land"] * factor("land", 1)
        for _ in range(20_000):
            supply = tau * (factor("productivity", 1) / wage) ** theta * (people / land) ** power
            access = reach @ supply
            sales = supply * (reach @ (wage * people / access))
            utility = f.amenity.values * factor("amenity", 1) * (people / land) ** -p.congestion
            utility = utility * wage * access ** (1 / theta)
            pull = (utility / f.entry_cost.values / factor("migration_cost", 1)) ** (
                1 / p.taste_dispersion
            )
            moved, paid = pull / pull.sum() * people.sum() / people, sales / (wage * people)
            if max(abs(moved - 1).max(), abs(paid - 1).max()) < 1e-9:
                break
            people, wage = people * moved**0.2, wage * paid**0.1
            people *= WORLD["population"].sum() / people.sum()
        rows.append((people, utility))
        share = p.innovation_share
        innovation = share / (p.innovation_cost * (share + p.labour_share)) * people / land
        tau = innovation ** (theta * share) * tau.mean() ** (1 - p.persistence) * tau**p.persistence
    return np.array(rows)


@pytest.mark.parametrize("variable", ["productivity", "amenity", "migration_cost", "land"])
def test_a_dated_change_agrees_with_an_iteration_on_wages(variable):
    arrays = solve(variable=variable, start=3, end=6).arrays
    expected = 100 * np.log(by_wages(variable, -0.2, 3, 6) / by_wages())
    assert abs(expected[2, 0]).max() > 1
    assert_allclose(arrays.population, expected[:, 0], atol=1e-4)
    assert_allclose(arrays.utility, expected[:, 1], atol=1e-4)


def test_nobody_moves_on_news():
    people = solve(start=5).arrays.population
    assert abs(people.sel(year=slice(4))).max() < 1e-6
    assert (people.sel(year=5)[INSIDE] < -1).all()


def test_a_worldwide_amenity_changes_welfare_by_as_much_and_moves_nobody():
    arrays = solve(location="").arrays
    assert_allclose(arrays.welfare, -20, atol=1e-6)
    assert_allclose(arrays.population, 0, atol=1e-6)


def test_welfare_discounts_the_path_of_utility():
    result = solve(years=600, start=30, end=50)
    paths = result.details
    weights = paths.discount_factor ** (paths.map_year - 1)
    values = (np.exp(paths.log_utility) * weights).sum("map_year")
    assert_allclose(result.arrays.welfare, 100 * np.log(values[1] / values[0]), atol=0.01)


def test_a_cell_is_named_by_its_centre():
    people = solve(location=cell_places(WORLD).index[3]).arrays.population.sel(year=1)
    assert np.flatnonzero(people < -5).tolist() == [3]


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"variable": "capital"}, "growth has no .?capital"),
        ({"variable": "migration_cost", "location": "", "origin": COUNTRY}, "every origin"),
        ({"end": 1}, "year 0 is the data"),
    ],
)
def test_what_the_model_cannot_do_is_refused(columns, words):
    with pytest.raises(InputError, match=words):
        solve(**columns)


def test_a_baseline_keeps_its_trade_costs_until_the_terrain_changes(tmp_path, monkeypatch):
    from spatialeq.demo.planet import planet
    from spatialeq.growth import world_from_table

    cells = planet(1, 12).cells.assign(country="A", income=1.0, rail=0.2)
    table = cells.assign(
        population=cells["population_2000"], later_population=cells["population_2005"]
    )
    c = calibrate(
        world := world_from_table(
            table[
                [
                    "lat",
                    "lon",
                    "land",
                    "ladder",
                    "country",
                    "income",
                    "rail",
                    "population",
                    "later_population",
                ]
            ]
        )
    )
    stored = world.to_dataset().assign(population_2005=("cell", world["next_population"]))
    write_arrays(stored, tmp_path / "world.nc")
    write_arrays(c.distances.to_dataset(), tmp_path / "d.nc")
    write_record({"parameters": {"congestion": 0.25}}, tmp_path / "estimates.json")
    write_table(
        pd.DataFrame({"iso": ["PRK", "ZWE"], "population": [1, 2]}), tmp_path / "countries.parquet"
    )
    write_world(
        tmp_path / "world.nc",
        tmp_path / "d.nc",
        tmp_path / "estimates.json",
        tmp_path / "countries.parquet",
        tmp_path / "b",
        "default",
        c.parameters,
        c.accuracy,
    )
    baseline = load_baseline(tmp_path / "b")

    def calibrated(**parameters):
        return Setup(SPEC, baseline, None, (), parameters).economy

    assert (calibrated(rail_cost=0.01).distances.codes != c.distances.codes).any()
    assert "for Zimbabwe, North Korea" in baseline.options("places")["unmapped"][0]
    assert calibrated(calibration="estimated").parameters.congestion == 0.25
    monkeypatch.delattr("spatialeq.growth.model.inversion.least_cost_distances")
    assert_allclose(calibrated().fundamentals.amenity, c.fundamentals.amenity)


def test_an_entry_cost_by_destination_hits_that_place_alone():
    by_destination = solve(variable="migration_cost", location="", destination=COUNTRY).arrays
    expected = 100 * np.log(by_wages("migration_cost", -0.2) / by_wages())
    assert_allclose(by_destination.population, expected[:, 0], atol=1e-4)
