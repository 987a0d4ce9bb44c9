import json
import zipfile

import numpy as np
import pytest
import shapefile

from spatialeq.errors import InputError
from spatialeq.sources.user.source import Table
from spatialeq.toolkit.boundaries import read_boundaries
from spatialeq.toolkit.drawing import crosses_180
from spatialeq.toolkit.places import Places


def square(west, south=45, size=1):
    return [
        [west + size * x, south + size * y] for x, y in ((0, 0), (0, 1), (1, 1), (1, 0), (0, 0))
    ]


def geojson(**attributes):
    """Squares that begin at longitudes 0, 1, 2, ..."""
    features = [
        {
            "type": "Feature",
            "properties": dict(zip(attributes, row, strict=True)),
            "geometry": {"type": "Polygon", "coordinates": [square(i)]},
        }
        for i, row in enumerate(zip(*attributes.values(), strict=True))
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


def wests(source, locations):
    found = read_boundaries(source, Places.of(locations))
    return [found[location].bounds[0] for location in locations]


def test_features_that_do_not_say_their_type_keep_their_codes(tmp_path):
    features = [
        {"id": code, "geometry": {"type": "Polygon", "coordinates": [square(i)]}}
        for i, code in enumerate(["06037", "01001", "48201"])
    ]
    (path := tmp_path / "map.json").write_text(json.dumps({"features": features}))
    assert wests(path, ["01001", "48201", "06037"]) == [1, 2, 0]


def test_two_attributes_that_fit_and_disagree_need_a_choice(tmp_path):
    (path := tmp_path / "map.json").write_text(geojson(rank=[2, 3, 1], code=[3, 1, 2]))
    with pytest.raises(InputError, match="rank and code both fit"):
        wests(path, ["1", "2", "3"])
    assert wests(Table(path, columns={"location": "code"}), ["1", "2", "3"]) == [1, 2, 0]


def test_a_zip_of_several_layers_needs_a_choice(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "maps.zip", "w") as archive:
        archive.writestr("old.geojson", geojson(name=["A", "B"]))
        archive.writestr("new.geojson", geojson(name=["B", "A"]))
        archive.writestr("readme.txt", "Boundaries")
    with pytest.raises(InputError, match="its layers are new, old"):
        wests(path, ["A", "B"])
    assert wests(Table(path, sheet="new"), ["A", "B"]) == [1, 0]


@pytest.mark.parametrize(
    ("names", "saved", "given"),
    [
        (["Río", "Peña"], "utf-8", None),
        (["Río", "Peña"], "cp1252", None),
        (["西河", "东岭"], "gbk", "gbk"),
    ],
)
def test_a_shapefile_may_declare_no_code_page(tmp_path, names, saved, given):
    with shapefile.Writer(tmp_path / "map", encoding=saved) as layer:
        layer.field("name")
        for i, name in enumerate(names):
            layer.poly([square(i)])
            layer.record(name)
    for part in "shx", "cpg":
        (tmp_path / f"map.{part}").unlink(missing_ok=True)
    assert wests(Table(tmp_path / "map.shp", encoding=given), names) == [0, 1]


def test_metres_without_a_projection_are_refused_and_with_one_are_degrees(tmp_path):
    with shapefile.Writer(tmp_path / "map") as layer:
        layer.field("name")
        layer.poly([square(500_000, 0, 1000)])  # On the central meridian of UTM zone 32, at 9°E.
        layer.record("A")
    with pytest.raises(InputError, match="not degrees"):
        wests(tmp_path / "map.shp", ["A"])
    from pyproj import CRS

    (tmp_path / "map.prj").write_text(CRS("EPSG:32632").to_wkt("WKT1_ESRI"))
    assert wests(tmp_path / "map.shp", ["A"]) == pytest.approx([9])


@pytest.mark.parametrize("cut", [0.1, 0.6])
def test_a_truncated_map_is_refused_by_name(tmp_path, cut):
    text = geojson(name=["A", "B"])
    (path := tmp_path / "map.json").write_text(text[: int(cut * len(text))])
    with pytest.raises(InputError, match=r"map\.json"):
        wests(path, ["A", "B"])


@pytest.mark.parametrize(
    ("longitudes", "crosses"),
    [
        ([173, -179], True),
        ([172, -160, -67], True),
        ([-9, 30], False),
        ([-120, -3, 20, 140], False),
    ],
)
def test_only_a_map_that_is_narrower_across_180_degrees_is_framed_there(longitudes, crosses):
    assert crosses_180(np.column_stack([longitudes, np.zeros(len(longitudes))])) == crosses


def test_an_attribute_that_fits_one_to_one_comes_before_one_that_merges(tmp_path):
    own = ["Greenland", "Denmark", "Norway"]
    (path := tmp_path / "map.json").write_text(geojson(realm=["Denmark", *own[1:]], admin=own))
    assert wests(path, ["Denmark", "Norway"]) == [1, 2]


def test_merging_features_that_differ_brings_a_note(tmp_path, caplog):
    text = geojson(
        name=["Arden", "Brook", "Arden", "Brook"], kind=["city", "city", "shire", "city"]
    )
    (path := tmp_path / "map.json").write_text(text)
    wests(path, ["Arden", "Brook"])
    assert "are merged into each of Arden." in caplog.text


def test_a_label_that_begins_with_its_code_joins_on_that(tmp_path):
    (path := tmp_path / "map.json").write_text(geojson(cod=["28", "02", "15"]))
    assert wests(path, ["02 Arden", "15 Brook", "28 Cliff"]) == [1, 2, 0]
