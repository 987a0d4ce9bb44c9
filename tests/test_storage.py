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


def test_a_write_that_the_system_refuses_names_the_file_and_leaves_nothing(tmp_path):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    arrays = xr.Dataset({"x": ("i", list(range(10_000)))})
    resource.setrlimit(resource.RLIMIT_FSIZE, (3000, limits[1]))
    try:
        with pytest.raises(InputError, match=r"result\.nc: it could not be written.*disk"):
            storage.write_arrays(arrays, tmp_path / "result.nc")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("read", [storage.read_record, storage.read_table, storage.read_arrays])
def test_an_empty_file_is_named_as_damaged(tmp_path, read):
    (tmp_path / "empty").touch()
    with pytest.raises(InputError, match="empty: it is damaged"):
        read(tmp_path / "empty")
