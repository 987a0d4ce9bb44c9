"""Completing and aggregating flows, on an economy that obeys gravity exactly."""

import json

import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr

from spatialeq.capital.data.initial import read_initial
from spatialeq.cli.main import main
from spatialeq.econometrics.filling import distances
from spatialeq.errors import InputError
from spatialeq.storage import read_arrays, write_arrays
from spatialeq.toolkit.aggregation import (
    aggregate_flows,
    aggregate_places,
    aggregate_table,
    read_crosswalk,
)
from spatialeq.toolkit.boundaries import write_boundaries
from spatialeq.toolkit.completion import complete_flows, largest_group, long_flows
from spatialeq.toolkit.places import Places


@pytest.fixture(scope="module")
def world():
    rng, names = np.random.default_rng(0), [f"p{i:02d}" for i in range(60)]
    lat, lon, size = rng.uniform(30, 45, 60), rng.uniform(-110, -80, 60), rng.lognormal(10, 1, 60)
    moves = np.outer(size, size) * distances(lat, lon) ** -1.8 * (1 - np.eye(60))
    moves *= 0.03 * size.sum() / moves.sum()
    totals = {"departures": moves.sum(axis=1), "arrivals": moves.sum(axis=0)}
    places = pd.DataFrame({"location": names, "lat": lat, "lon": lon, "size": size, **totals})
    truth = pd.DataFrame(moves + np.diag(size - moves.sum(axis=1)), names, names)
    return places, truth, long_flows(truth).query("value >= 20")


def test_the_fill_keeps_what_is_listed_and_meets_what_is_known(world):
    places, truth, listed = world
    done = complete_flows(places, listed, threshold=20)
    flows, imputed = done.flows.to_numpy(), done.imputed.to_numpy()
    np.testing.assert_array_equal(imputed, truth < 20)
    np.testing.assert_array_equal(flows[~imputed], truth.to_numpy()[~imputed])
    assert 0 < flows[imputed].min() < flows[imputed].max() < 20
    for axis in 0, 1:
        np.testing.assert_allclose(flows.sum(axis), truth.sum(axis=axis), rtol=1e-6)
    assert done.elasticity == pytest.approx(-1.8, abs=0.05)


def test_without_a_ceiling_exact_gravity_is_recovered(world):
    places, truth, listed = world
    np.testing.assert_allclose(
        complete_flows(places, listed, elasticity=-1.8).flows, truth, rtol=1e-5
    )


def test_without_totals_or_flows_every_pair_is_still_filled(world):
    places, _, listed = world
    bare = places.drop(columns=["departures", "arrivals"])
    assert (complete_flows(bare, listed, threshold=20).flows.to_numpy() > 0).all()
    done = complete_flows(bare)
    assert done.imputed.to_numpy().all()
    for axis in 0, 1:
        np.testing.assert_allclose(done.flows.sum(axis=axis), places["size"], rtol=1e-5)


@pytest.mark.parametrize(
    ("factors", "threshold", "message"),
    [((0.5, 0.5), 20, "exceed its departures"), ((1, 2), 20, "sum to"), ((1, 1), 0.5, "missed")],
)
def test_impossible_totals_are_refused(world, factors, threshold, message):
    places, _, listed = world
    places = places.copy()
    places[["departures", "arrivals"]] *= np.array(factors)
    with pytest.raises(InputError, match=message):
        complete_flows(places, listed, threshold=threshold)


def test_the_largest_group_needs_flows_both_ways():
    flows = pd.DataFrame(
        {"origin": [*"abcabb"], "destination": [*"abcbac"], "value": [90, 80, 70, 3, 4, 5]}
    )
    kept = largest_group(flows)
    assert (list(kept.index), kept.attrs["dropped"]) == (["a", "b"], ["c"])


def test_the_commands_complete_and_then_aggregate(world, tmp_path, monkeypatch):
    places, truth, listed = world
    monkeypatch.chdir(tmp_path)
    people = places.rename(columns={"size": "population"})
    people.to_csv("places.csv", index=False)
    people[["location", "population"]].to_csv("people.csv", index=False)
    listed.to_csv("listed.csv", index=False)
    crosswalk = places[["location"]].assign(group=np.where(np.arange(60) < 20, "west", "east"))
    crosswalk.to_csv("crosswalk.csv", index=False)
    boxes = {name: shapely.box(i, 0, i + 1, 1) for i, name in enumerate(truth.index)}
    write_boundaries(boxes, tmp_path / "map.geojson")
    welfare = xr.Dataset({"welfare": ("location", np.arange(60.0))}, {"location": list(truth)})
    write_arrays(welfare, tmp_path / "result.nc")

    words = "complete --flows listed.csv --places places.csv --elasticity -1.8 --out whole"
    assert main(words.split()) == 0
    words = "aggregate --crosswalk crosswalk.csv --flows whole/flows.csv --places people.csv"
    assert main([*words.split(), "--map=map.geojson", "--result=result.nc", "--out=two"]) == 0

    flows = pd.read_csv("two/flows.csv", index_col=[0, 1])["value"]
    assert flows["west", "east"] == pytest.approx(truth.iloc[:20, 20:].to_numpy().sum())
    people = pd.read_csv("two/places.csv", index_col=0)["population"]
    assert people["west"] == pytest.approx(places["size"][:20].sum())
    mean = read_arrays(tmp_path / "two/result.nc")["welfare"].sel(location="west")
    assert mean == pytest.approx(np.average(np.arange(20), weights=places["size"][:20]))
    features = json.loads((tmp_path / "two/boundaries.geojson").read_text())["features"]
    assert [shapely.geometry.shape(each["geometry"]).area for each in features] == [20, 40]

    crosswalk[1:].to_csv("crosswalk.csv", index=False)
    assert main([*words.split(), "--out=none"]) == 1
    assert not (tmp_path / "none").exists()


def test_a_sum_says_how_much_of_it_is_imputed_however_often_it_is_summed():
    pairs = {"origin": [*"aabbc"], "destination": [*"abbcc"], "value": [90, 10, 60, 40, 70]}
    flows = pd.DataFrame(pairs).assign(imputed=[False, True, False, True, False])
    halves = aggregate_table(flows, pd.DataFrame({"location": [*"abc"], "group": [*"xxy"]}))
    assert list(halves["imputed"]) == pytest.approx([10 / 160, 1, 0, 0])
    whole = aggregate_table(halves, pd.DataFrame({"location": [*"xy"], "group": "z"}))
    assert list(whole["imputed"]) == pytest.approx([50 / 270])


@pytest.mark.parametrize("axis", [0, 1])
def test_shares_are_neither_summed_nor_completed(world, axis):
    places, truth, _ = world
    shares = truth.div(truth.sum(axis=axis), axis=1 - axis)
    crosswalk = places[["location"]].assign(group="all")
    for call in (
        lambda: aggregate_table(shares, crosswalk),
        lambda: aggregate_flows(shares, crosswalk.set_index("location")["group"]),
        lambda: complete_flows(places, shares),
    ):
        with pytest.raises(InputError, match="look like shares"):
            call()


def test_a_place_as_large_as_the_rest_stays(tmp_path, monkeypatch):
    names = ["a", "b", "c"]
    places = pd.DataFrame({"location": names, "population": [100, 200, 300], "lat": [1, 2, 4]})
    places["lon"] = 0
    listed = pd.DataFrame({"origin": names, "destination": names[::-1], "value": [5, 180, 7]})
    assert list(complete_flows(places, listed, elasticity=-1).flows) == names
    with pytest.warns(UserWarning, match="'c' is as large as all other"):
        assert list(complete_flows(places).flows) == names
    monkeypatch.chdir(tmp_path)
    places.to_csv("p.csv", index=False)
    places[["location"]].assign(group="one").to_csv("c.csv", index=False)
    assert main(["aggregate", "--crosswalk=c.csv", "--places=p.csv", "--out=out"]) == 0
    assert pd.read_csv("out/places.csv")["population"].item() == 600
    start = pd.DataFrame({"location": names, "capital": [1e3, 2e3, 3e3]})
    state = read_initial(start.assign(next_capital=1.1 * start["capital"]), listed)
    assert list(state["capital_growth"].index) == names


@pytest.mark.parametrize("name", ["Nation", "Ruritania"])
@pytest.mark.parametrize("lat", [np.nan, 40])
def test_a_total_among_the_places_is_no_place(world, name, lat, tmp_path, monkeypatch):
    places, _, listed = world
    total = places.sum(numeric_only=True).to_dict() | {"location": name, "lat": lat, "lon": lat}
    longer = pd.concat([places, pd.DataFrame([total])], ignore_index=True)
    pd.testing.assert_frame_equal(
        *(complete_flows(each, listed, elasticity=-1.8).flows for each in (places, longer))
    )
    monkeypatch.chdir(tmp_path)
    longer[["location", "size"]].rename(columns={"size": "population"}).to_csv("p.csv", index=False)
    places[["location"]].assign(group="one").to_csv("c.csv", index=False)
    assert main(["aggregate", "--crosswalk=c.csv", "--places=p.csv", "--out=out"]) == 0
    assert pd.read_csv("out/places.csv")["population"].item() == pytest.approx(total["size"])


def test_another_spelling_is_no_group_of_its_own():
    table = pd.DataFrame({"location": list("abcd"), "group": ["East", "EAST.", "East", "West"]})
    assert list(read_crosswalk(table)) == ["East", "East", "East", "West"]
    assert list(Places.of("abcd", table).table["group"]) == ["East", "East", "East", "West"]


def test_departures_are_the_rows_and_arrivals_the_columns():
    places = pd.DataFrame({"location": list("abcd"), "lat": [40, 41, 43, 44], "lon": [1, 5, 2, 7]})
    places = places.assign(size=1000, departures=[90, 20, 40, 10], arrivals=[15, 60, 30, 55])
    moves = complete_flows(places).flows.to_numpy() * (1 - np.eye(4))
    np.testing.assert_allclose(moves.sum(axis=1), places["departures"], rtol=1e-4)
    np.testing.assert_allclose(moves.sum(axis=0), places["arrivals"], rtol=1e-4)


def test_a_groups_means_are_weighted_by_its_people():
    places = pd.DataFrame({"population": [1, 3, 5], "rent": [8.0, 4, 7]}, list("abc"))
    found = aggregate_places(places, pd.Series(["x", "x", "y"], list("abc")))
    assert found.to_dict("list") == {"population": [4, 5], "rent": [5, 7]}
