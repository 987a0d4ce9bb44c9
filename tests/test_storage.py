import json

import pandas as pd
import pytest
import xarray as xr

from spatialeq import storage
from spatialeq.errors import InputError

TABLE = pd.DataFrame({"x": [1.5, 2.5]}, pd.Index(["06", "48"], name="state"))
FORMATS = {
    "table": (storage.write_table, storage.read_table, TABLE, pd.testing.assert_frame_equal),
    "arrays": (
        storage.write_arrays,
        storage.read_arrays,
        TABLE.to_xarray(),
        xr.testing.assert_equal,
    ),
}


@pytest.mark.parametrize("name", FORMATS)
def test_a_file_comes_back_whole_unless_it_is_from_a_later_release(tmp_path, monkeypatch, name):
    write, read, value, assert_same = FORMATS[name]
    write(value, tmp_path / "now")
    assert_same(read(tmp_path / "now"), value)
    with monkeypatch.context() as later:
        later.setattr(storage, "FORMAT_VERSION", storage.FORMAT_VERSION + 1)
        write(value, tmp_path / "later")
    with pytest.raises(InputError, match="Upgrade"):
        read(tmp_path / "later")


def test_a_record_is_stamped(tmp_path):
    storage.write_record({"a": TABLE["x"].to_numpy()}, tmp_path / "r.json")
    assert json.loads((tmp_path / "r.json").read_text()) == {"spatialeq_format": 1, "a": [1.5, 2.5]}


def test_a_failed_write_keeps_the_old_file_and_leaves_no_part(tmp_path):
    storage.write_text("old", tmp_path / "f")
    with pytest.raises(ZeroDivisionError), storage.atomic(tmp_path / "f") as partial:
        partial.write_text("half")
        partial.write_text(str(1 / 0))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
