import json

import numpy as np
import pytest
import shapefile
from matplotlib.path import Path as Outline
from scipy.io import savemat

from spatialeq.errors import InputError
from spatialeq.sources.opening.rasterise import covered, crossed
from spatialeq.sources.world import countries, dnrh, gecon, natural_earth

HEADER = "ncols 3\nnrows 2\nxllcorner -180.0\nyllcorner 82.0\ncellsize 1\nNODATA_value -9999\n"
PAGE = "<!DOCTYPE html><html>Not found</html>"


def saved(path, text):
    path.write_text(text)
    return path


def test_product_grids_treat_every_negative_as_missing(tmp_path):
    grid = saved(tmp_path / "ppp.asc", HEADER + "-9999 1.5 -1e8\n0.25 -9999 -2e8\n")
    table = gecon.read_product(*[grid] * 4).table.query("year == 2000")
    assert table[["lat", "lon", "product"]].to_numpy().tolist() == [
        [83.5, -178.5, 1.5e9],
        [82.5, -179.5, 0.25e9],
    ]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEADER + "1 2 3\n4", "holds 4 values"),
        (HEADER + "1 2 3\n4 x 6", "grid row 2, column 2"),
        ("lat,lon\n1,2", "ESRI ASCII header"),
        (PAGE, "HTML page"),
    ],
)
def test_bad_product_grids_are_refused(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        gecon.read_product(*[saved(tmp_path / "ppp.asc", text)] * 4)


@pytest.fixture
def grids(tmp_path):
    savemat(tmp_path / "H0.mat", {"H0": [[0, 0.5, 0, 0], [1, 0, 0, 0.2]]})
    texts = ["0,7,0,0\n7,0,0,9", "0,5.5,0,0\n5.5,0,0,4", "Value\n1\n0.5\n0.25"]
    texts += ["0,10,5,0\n20,0,0,65"] * 4
    return [tmp_path / "H0.mat", *(saved(tmp_path / f"{i}.csv", t) for i, t in enumerate(texts))]


def test_the_authors_vectors_run_column_by_column(grids):
    reading = dnrh.read_cells(*grids)
    table = reading.table
    assert table[["lat", "lon", "code"]].to_numpy().tolist() == [
        [45, -45, 7],
        [-45, -135, 7],
        [-45, 135, 9],
    ]
    assert np.allclose(table["first_distance"] ** -6.5, [0.5, 1, 0.25])
    assert "95.00% in 2000" in reading.totals


@pytest.mark.parametrize(
    ("position", "text", "words"),
    [
        (0, "not a matrix", "MATLAB"),
        (1, "0,7,0,0\n7,0", "row 2: the row has 2 cells"),
        (2, "0,55,0,0\n5.5,0,0,4", "row 1, column 2"),
        (3, "Value\n1\n0.5", "2 positive values for 3"),
        (4, "0,10,5,0", "has 1 rows"),
        (5, PAGE, "HTML page"),
    ],
)
def test_bad_grids_are_refused(grids, position, text, words):
    saved(grids[position], text)
    with pytest.raises(InputError, match=words):
        dnrh.read_cells(*grids)


@pytest.mark.parametrize("seed", range(3))
def test_polygons_with_holes_fill_as_matplotlib_finds_them(seed):
    angle = np.linspace(0, 2 * np.pi, 30)
    radius = np.random.default_rng(seed).uniform(40, 80, 30)
    radius[-1] = radius[0]
    outer = radius[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    hole = outer[::-1] / 3
    lon, lat = np.meshgrid(np.arange(-179, 180, 2), np.arange(89, -90, -2))
    inside = [
        Outline(ring).contains_points(np.c_[lon.ravel(), lat.ravel()]) for ring in (outer, hole)
    ]
    assert (covered([outer, hole], 90).ravel() == (inside[0] & ~inside[1])).all()


def test_a_line_takes_the_short_way_across_the_date_line():
    row, column = np.nonzero(crossed([np.array([[177.5, 0.5], [-178.5, 0.5]])], 180))
    assert (set(row), set(column)) == ({89}, {357, 358, 359, 0, 1})


ROADS = {"Major Highway": 0.5, "Road": 0.6, "Track": 3.5, "Ferry Route": 6.5}


def road(lat):
    return [[0.1, lat], [9.9, lat]]


@pytest.fixture
def layers(tmp_path):
    features = [
        {"properties": {"type": kind}, "geometry": {"type": "LineString", "coordinates": road(lat)}}
        for kind, lat in ROADS.items()
    ]
    with (
        shapefile.Writer(tmp_path / "roads/roads") as roads,
        shapefile.Writer(tmp_path / "sea/sea") as sea,
    ):
        roads.field("TYPE", "C")
        for kind, lat in ROADS.items():
            roads.line([road(lat)])
            roads.record(kind)
        sea.field("name", "C")
        sea.poly([[[0, 10], [10, 10], [10, 8], [0, 8], [0, 10]]])
        sea.record("")
    geojson = saved(tmp_path / "roads.geojson", json.dumps({"features": features}))
    return geojson, tmp_path / "roads", tmp_path / "sea"


def test_shapefiles_and_geojson_give_the_same_network(layers):
    geojson, folder, sea = layers
    for roads in geojson, folder, folder / "roads.shp":
        reading = natural_earth.read_network(geojson, roads, geojson, sea, size=10)
        cell = reading.table.query("lat == 5 and lon == 5").iloc[0]
        assert cell[["rail", "major_road", "other_road", "water"]].tolist() == [0.2, 0.1, 0.1, 0.5]
        assert reading.dropped == 2


def test_truncated_layers_are_refused(layers):
    for path in layers[0], layers[1] / "roads.shp":
        path.write_bytes(path.read_bytes()[:-40])
        with pytest.raises(InputError, match="not a whole shapefile or GeoJSON"):
            natural_earth.read_lines(path)


def test_happiness_names_become_codes(tmp_path):
    rows = "Namibia,2010,4.5,9\nIvory Coast,2010,4,\nAtlantis,2010,9,11\n"
    path = saved(tmp_path / "w.csv", "Country name,year,Life Ladder,Log GDP per capita\n" + rows)
    reading = countries.read_happiness(path)
    assert list(reading.table["iso"]) == ["NAM", "CIV", ""]
    assert (reading.suppressed, reading.remarks) == (1, ["Without an ISO code: Atlantis."])


def test_populations_drop_copies_and_refuse_conflicts(tmp_path):
    text = "countrycode,year,pop\nFRA,1950,2\nFRA,1950,2\nFRA,1960,\n"
    table = countries.read_populations(saved(tmp_path / "p.csv", text), 1e6).table
    assert table.to_numpy().tolist() == [["FRA", 1950, 2e6]]
    with pytest.raises(InputError, match="row 5: FRA, 1950 is repeated"):
        countries.read_populations(saved(tmp_path / "p.csv", text + "FRA,1950,3\n"), 1e6)
