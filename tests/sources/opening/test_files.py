import gzip
import lzma

import pytest

from spatialeq.demo.packing import tar_bytes, xls_bytes, zip_bytes
from spatialeq.errors import InputError
from spatialeq.sources.opening import files
from spatialeq.sources.opening.grids import grid

CONTENT = {"a.csv": b"x,y\n1,2\n", "sub/b.csv": b"x,y\n3,4\n"}


PACKINGS = {
    "zip": zip_bytes,
    "tar": tar_bytes,
    "tar.xz": lambda content: lzma.compress(tar_bytes(content)),
    "tar.gz": lambda content: gzip.compress(tar_bytes(content)),
    "zip in zip": lambda content: zip_bytes({"inner.zip": zip_bytes(content)}),
}


def saved(tmp_path, data):
    path = tmp_path / "file.bin"
    path.write_bytes(data)
    return path


@pytest.mark.parametrize("packing", PACKINGS)
def test_every_packing_gives_the_same_members(tmp_path, packing):
    path = saved(tmp_path, PACKINGS[packing]({**CONTENT, "__MACOSX/._a.csv": b"\x00"}))
    assert {member.name: member.data for member in files.members(path)} == CONTENT


def test_a_folder_reads_like_an_archive(tmp_path):
    for name, data in CONTENT.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_bytes(data)
    assert [member.data for member in files.members(tmp_path)] == list(CONTENT.values())


@pytest.mark.parametrize("packing", PACKINGS)
def test_a_cut_archive_is_refused(tmp_path, packing):
    data = PACKINGS[packing](CONTENT)
    path = saved(tmp_path, data[: 1100 if packing == "tar" else len(data) * 3 // 4])
    with pytest.raises(InputError, match=r"file\.bin.*truncated"):
        list(files.members(path))


@pytest.mark.parametrize("kept", [0.1, 0.5, 0.9])
def test_a_cut_workbook_is_refused(tmp_path, kept):
    data = xls_bytes({"Sheet": [[row, "text"] for row in range(3000)]})
    with pytest.raises(InputError, match="truncated"):
        grid(saved(tmp_path, data[: int(kept * len(data))]))


@pytest.mark.parametrize("packing", ["zip", "tar.xz", "zip in zip"])
def test_an_archive_that_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch, packing):
    monkeypatch.setattr(files, "MAX_BYTES", 2**20)
    path = saved(tmp_path, PACKINGS[packing]({"big.csv": b"0" * 2**21}))
    with pytest.raises(InputError, match="limit of 1 MB"):
        list(files.members(path))


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"\n <!DOCTYPE html><html><body>404</body></html>", "HTML page"),
        (b" \r\n", "empty"),
        (b"version https://git-lfs.github.com/spec/v1\n", "LFS pointer"),
    ],
)
def test_what_is_not_data_is_named(tmp_path, data, cause):
    with pytest.raises(InputError, match=cause):
        files.single(saved(tmp_path, data))
