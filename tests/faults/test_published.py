"""Invented files in the layouts of statistical offices, each with the value that it must give."""

import io
import json
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest
import shapely

from spatialeq.cli.main import main
from spatialeq.report.sheet import Sheet
from spatialeq.toolkit.boundaries import read_boundaries
from spatialeq.toolkit.drawing import draw_maps
from spatialeq.toolkit.page.svg import shapes_of
from spatialeq.toolkit.places import Places

pytestmark = pytest.mark.filterwarnings("always::UserWarning")
NAMES = ["Arden", "Brook", "Cliff", "Dale"]
SOLVE = "solve capital --trade clean/trade.csv --scenario clean/scenario.csv --periods 10"
YEARLY = f"{SOLVE} --migration-years 1 --migration"
LIST = "complete --largest-group --flows"


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """Runs a command among the files, and returns what it said."""
    monkeypatch.setattr(Sheet, "figure", lambda *_, **__: None)
    monkeypatch.chdir(Path(__file__).parent / "published")

    def command(words, code=0):
        out = [] if words.startswith("read") else [f"--out={tmp_path}"]
        found = main([*shlex.split(words), *out])
        printed = capsys.readouterr()
        assert found == code, printed.err
        return printed.out if words.startswith("read") else printed.out + printed.err

    return command


def flows(file):
    table = pd.read_csv(file, dtype={"origin": str, "destination": str})
    return table.set_index(["origin", "destination"]).iloc[:, 0]


def outlines(folder):
    features = json.loads((folder / "boundaries.geojson").read_text("utf-8"))["features"]
    return {x["properties"]["location"]: shapely.geometry.shape(x["geometry"]) for x in features}


def longitudes(folder):
    return {name: tuple(round(x) for x in y.bounds[::2]) for name, y in outlines(folder).items()}


def longest(folder):
    return pd.read_csv(folder / "half_lives.csv")["half_life_years"][0]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("clean/migration.csv", "3.8% of whom move in 1 year"),
        ("corner-not-understood/arrival.csv", "2,100 from Brook to Arden"),
        ("one-year-read-as-five/migration.csv", "2,100 from Brook to Arden"),
        (
            "one-file-has-more-places/migration.csv --common-places",
            "Far Isle, and so flows of 3,160",
        ),
        ("one-file-has-more-places/migration.csv --drop 'migration=far isle'", "dropped Far Isle"),
        ("movers-and-population/movers.csv --stayers migration=clean/population.csv", "stayers"),
        (
            "diagonal-is-local-movers/migration.csv --stayers migration=clean/population.csv",
            "190,000 people",
        ),
        (
            "clean/migration.csv --trade rows-by-sector/trade.csv --sum-over trade=sector",
            "summed over sector",
        ),
    ],
)
def test_each_way_to_the_clean_flows_gives_the_clean_answer(run, tmp_path, words, said):
    printed = run(f"{YEARLY} {words}")
    assert said in printed
    assert "warning" not in printed
    assert longest(tmp_path) == pytest.approx(27.30, abs=0.005)
    welfare = pd.read_csv(tmp_path / "locations.csv", index_col="location")["welfare"]
    assert welfare["Brook"] == pytest.approx(5.874, abs=0.0005)


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        (f"{YEARLY} one-file-has-more-places/migration.csv", "--common-places"),
        (f"{YEARLY} clean/migration.csv --drop migration=Eden", "no place 'Eden'"),
        (f"{YEARLY} movers-and-population/movers.csv", "--stayers migration="),
        (f"{LIST} rows-by-sector/trade.csv", "--sum-over flows=sector"),
        (f"{LIST} clean/trade.csv --rows flows=up", "origins or destinations"),
        (f"{LIST} clean/trade.csv --encoding flows=runes", "no encoding"),
        ("complete --places area-in-square-metres/places.csv", "times the Earth's surface"),
    ],
)
def test_a_refusal_names_its_remedy(run, words, remedy):
    assert remedy in run(words, code=1)


def test_the_period_that_is_assumed_is_said_with_its_option(run):
    said = run(f"{SOLVE} --migration one-year-read-as-five/migration.csv")
    assert "3.8% of whom move in 5 years (--migration-years" in said


def test_a_diagonal_of_local_movers_is_doubted(run):
    folder = "diagonal-is-local-movers"
    assert "18% move in 1 year. Are these only movers?" in run(f"{YEARLY} {folder}/migration.csv")


def test_a_panel_of_local_movers_is_doubted(run, tmp_path):
    folder = "diagonal-is-local-movers"
    words = f"estimate migration --model housing --wages {folder}/wages.csv --flows {folder}/panel"
    assert "Are these only movers?" in run(f"{words}-local-movers.csv")
    assert "warning" not in run(f"{words}-stayers.csv")
    assert pd.read_csv(tmp_path / "estimates.csv")["estimate"][0] == pytest.approx(0.825, abs=5e-4)


@pytest.mark.parametrize(
    "words",
    [
        *(f"corner-not-understood/{x}.csv" for x in ("enumeration", "spanish", "chinese")),
        *(
            f"dressed-matrix/{name}.csv"
            for name in (
                "role-in-labels",
                "numbered-heads",
                "code-row",
                "other-margins",
                "footnotes",
            )
        ),
        "dressed-matrix/unit-row.csv --column flows.value=Y2019",
        "dressed-matrix/dash-diagonal.csv",
        "dressed-matrix/blank-diagonal.csv",
    ],
)
def test_a_printed_table_gives_the_clean_flows(run, tmp_path, words):
    assert "2,100 from Brook to Arden" in run(f"{LIST} {words}")
    clean = pd.read_csv("clean/migration.csv", index_col=0).stack().to_dict()
    expected = {(a, b): x for (a, b), x in clean.items() if a != b or "diagonal" not in words}
    assert flows(tmp_path / "flows.csv").to_dict() == expected
    assert flows(io.StringIO(run(f"read {words}"))).to_dict() == expected


def test_places_that_differ_by_an_accent_stay_apart(run, tmp_path):
    run(f"{LIST} accent-twins/flows.csv")
    found = flows(tmp_path / "flows.csv")
    assert (len(found), found["Tovik", "Arden"], found["Tövik", "Arden"]) == (16, 2100, 500)
    assert flows(io.StringIO(run(f"read {shlex.quote(str(tmp_path / 'flows.csv'))}"))).equals(found)
    places = Places.of(["Arden", "Tovik", "Tövik"])
    assert [list(places.members(name)) for name in ("tovik", "TÖVIK", "Ardén")] == [[1], [2], [0]]


def test_an_encoding_can_be_named(run, tmp_path):
    assert "--encoding flows=" in run(f"{LIST} map-code-page/flows-gbk.csv")
    run(f"{LIST} map-code-page/flows-gbk.csv --encoding flows=gbk")
    assert flows(tmp_path / "flows.csv")["西河", "东岭"] == 2100


def test_areas_in_square_kilometres_pass(run, tmp_path):
    run("complete --places area-in-square-metres/km2.csv")
    assert flows(tmp_path / "flows.csv")["Brook", "Brook"] == pytest.approx(34_949, abs=0.5)


def test_the_stayers_of_the_acs_may_be_on_a_second_sheet(run):
    found = flows(io.StringIO(run("read acs-stayers-on-second-sheet/acs.xlsx")))
    assert [found[state, state] for state in ("01", "02", "04")] == [8700, 1700, 13300]
    assert found["02", "01"] == 40


def test_an_agencys_file_goes_to_any_command(run, tmp_path):
    file = "agency-file-given-to-solve/stateinflow.csv"
    run(f"{LIST} {file}")
    assert flows(tmp_path / "flows.csv")["02", "01"] == 45


def test_an_agencys_yearly_moves_are_not_taken_for_five_years(run, tmp_path_factory):
    trade = tmp_path_factory.mktemp("given") / "trade.csv"
    trade.write_text("origin,AL,AK\nAL,900,70\nAK,50,400\n")
    words = f"solve capital --trade {shlex.quote(str(trade))}"
    words += " --migration agency-file-given-to-solve/stateinflow.csv"
    assert "Give --migration-years 1" in run(words, code=1)
    assert "2,875 people" in run(f"{words} --migration-years 1")


def test_suppressed_stayers_are_unlisted_in_a_sum(run, tmp_path):
    folder = "suppressed-stayers"
    said = run(f"aggregate --crosswalk {folder}/crosswalk.csv --flows {folder}/read.csv")
    assert "own flows of 02016 are not given" in said
    assert flows(tmp_path / "flows.csv")["01", "02"] == 2500


def test_suppressed_stayers_are_unlisted_in_complete(run, tmp_path):
    run(f"{LIST} suppressed-stayers/read.csv")
    found = flows(tmp_path / "flows.csv")
    assert (("02016", "02016") in found, found["02016", "01001"]) == (False, 900)


def test_effects_and_clusters_go_by_the_files_own_heads(run, tmp_path):
    words = "estimate gravity --flows effects-by-own-heads/trade.csv --regressors deal"
    run(f"{words} --effects exporter:year,importer:year")
    found = pd.read_csv(tmp_path / "estimates.csv", index_col=0).loc["deal"]
    assert list(found) == pytest.approx([0.3738, 0.02735], rel=2e-4)
    tables = []
    for name in "exporter", "origin":
        run(f"{words} --cluster {name}")
        tables.append((tmp_path / "estimates.csv").read_text())
    assert tables[0] == tables[1]


def test_places_may_have_the_usual_heads(run, tmp_path):
    words = (
        "aggregate --crosswalk clean/crosswalk.csv --places places-latitude-longitude/places.csv"
    )
    for option in "", " --column places.lat=Latitude":
        run(words + option)
        places = pd.read_csv(tmp_path / "places.csv", index_col=0)
        assert list(places.loc["Arden", ["lat", "lon"]]) == pytest.approx([45.2, 10.4])


def test_one_territory_does_not_turn_off_the_matching_of_states(run, tmp_path):
    names = "trade", "migration", "scenario", "places"
    files = " ".join(f"--{name} state-spellings/{name}.csv" for name in names)
    run(
        f"solve capital {files} --migration-years 1 --periods 10 --map state-spellings/map.geojson"
        " --sheet map=map --column map.location=name"
    )
    assert longest(tmp_path) == pytest.approx(27.30, abs=0.005)
    assert re.search(
        "joined to places on the map.*s attribute name",
        (tmp_path / "report.html").read_text("utf-8"),
    )


IN_A_ROW = [(10, 11), (12, 13), (14, 15), (16, 17)]
BY_CODE = {"Arden": (12, 13), "Brook": (16, 17), "Cliff": (10, 11), "Dale": (14, 15)}


@pytest.mark.parametrize(
    ("folder", "file", "attribute", "expected"),
    [
        ("map-joined-on-row-counter", "map.geojson", "region_code", BY_CODE),
        (
            "map-joined-on-row-counter",
            "map.geojson --column map.location=objectid",
            "OBJECTID",
            dict(zip(NAMES, IN_A_ROW, strict=True)),
        ),
        ("accent-twins", "map.geojson", "name", {"Arden": (10, 11), "Tövik": (14, 15)}),
        (
            "map-code-page",
            "map.shp",
            "NAME",
            dict(zip(["Arden", "Río Seco", "Peñalba", "Dale"], IN_A_ROW, strict=True)),
        ),
        (
            "state-spellings",
            "map.geojson",
            "name",
            dict(zip(["IA", "OH", "UT", "ID"], IN_A_ROW, strict=True)),
        ),
        *(
            ("clean", f"../map-formats/{file}", "name", dict(zip(NAMES, IN_A_ROW, strict=True)))
            for file in ("map.gpkg", "map.topojson")
        ),
    ],
)
def test_each_place_gets_its_own_outline(run, tmp_path, folder, file, attribute, expected):
    said = run(f"aggregate --crosswalk {folder}/crosswalk.csv --map {folder}/{file}")
    assert f"joined on {attribute}" in said
    assert longitudes(tmp_path) == expected
    assert all(x.exterior.is_ccw for x in shapely.get_parts(list(outlines(tmp_path).values())))


def test_a_projected_map_is_turned_into_degrees(run, tmp_path):
    run("aggregate --crosswalk clean/crosswalk.csv --map map-formats/projected.shp")
    found = outlines(tmp_path)
    assert sorted(found, key=lambda name: found[name].centroid.x) == NAMES
    assert shapely.box(0, 35, 20, 60).contains(shapely.union_all(list(found.values())))


def test_a_row_counter_is_never_joined_on_in_silence(run):
    folder = "map-joined-on-row-counter"
    said = run(f"aggregate --crosswalk {folder}/crosswalk.csv --map {folder}/counter-only.geojson")
    assert re.search(
        "warning: .* row_id, which may only count its rows, by which 01 is .* Cliff", said
    )


def test_a_map_is_framed_across_180_degrees():
    places = Places.of(NAMES)
    shapes = read_boundaries(Path(__file__).parent / "published/map-across-180/map.geojson", places)
    figure = draw_maps({"Welfare": pd.Series([1.0, 2, 3, 4], NAMES)}, places, shapes)
    assert figure.axes[0].get_xlim() == pytest.approx((173, 181), abs=0.2)
    assert shapes_of(places, shapes).height > 100
