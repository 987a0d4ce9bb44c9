import mapbox_vector_tile
import pytest
from numpy.testing import assert_allclose

from spatialeq.demo.packing import zip_bytes
from spatialeq.errors import InputError
from spatialeq.sources.world.natural_earth import read_lines


def test_a_tiles_lines_come_in_degrees_without_its_margin(tmp_path):
    road = {"geometry": "LINESTRING(-100 2048, 2048 2048)", "properties": {"type": "Beltway"}}
    layers = [{"name": name, "features": [road]} for name in ("road", "river")]
    tile = mapbox_vector_tile.encode(layers)
    tiles = {"t/0/0/0.pbf": tile, "t/1/1/0.pbf": tile, "t/1/0/0.pbf": b""}
    (path := tmp_path / "tiles.zip").write_bytes(zip_bytes(tiles))
    ((kind, line),) = read_lines(path, "road")
    assert kind == "beltway"
    assert_allclose(line, [[0, 66.51326], [90, 66.51326]], atol=1e-5)
    with pytest.raises(InputError, match="layer railroad"):
        read_lines(path, "railroad")
