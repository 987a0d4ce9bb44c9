import hashlib
import lzma
import os

import pytest
from spatialeq.workflow.download import DownloadError, download
from spatialeq.workflow.registry import Source, missing_message, registry
from spatialeq.workflow.retrieve import Shelves, write_receipt

from spatialeq.sources import names

BODY = b"x,y\n" + b"1,2\n" * 1000
HASH = hashlib.sha256(BODY).hexdigest()
CUT = (BODY[:100], len(BODY))


def test_a_download_is_retried_until_it_is_whole(server, tmp_path):
    server.replies["/f"] = [503, CUT, BODY]
    download(tmp_path / "f", [(f"{server.url}/f", HASH)], pause=0)
    assert (tmp_path / "f").read_bytes() == BODY
    assert len(server.requests) == 3


@pytest.mark.parametrize(
    ("reply", "pinned", "cause"),
    [
        (CUT, HASH, "cut short"),
        (CUT, None, "cut short"),
        (BODY + b"3,4\n", HASH, f"not the registry's {HASH}"),
        (b"<html>Please log in</html>", None, "HTML page"),
        (lzma.compress(BODY)[:-20], None, "truncated"),
        (404, HASH, "answered 404"),
    ],
)
def test_a_failed_download_leaves_nothing(server, tmp_path, reply, pinned, cause):
    server.replies["/f"] = [reply]
    with pytest.raises(DownloadError, match=cause):
        download(tmp_path / "f", [(f"{server.url}/f", pinned)], pause=0)
    assert not list(tmp_path.iterdir())


def test_the_publishers_newer_vintage_stands_in_for_a_lost_copy(server, tmp_path):
    server.replies["/agency/f.csv"] = [BODY + b"3,4\n"]
    urls = {"official_url": f"{server.url}/agency/f.csv", "public_copy": f"{server.url}/copy"}
    entry = Source("bea/f.csv", copy_is="identical", sha256=HASH, **urls)
    download(tmp_path / "f", entry.addresses(), pause=0)
    assert server.requests == ["/copy", "/agency/f.csv"]
    assert (tmp_path / "f").read_bytes().endswith(b"3,4\n")
    assert entry.addresses(download=False) == []


def put(path, data=b"1"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path


def test_the_users_file_comes_first_then_the_mirror(tmp_path):
    shelves = Shelves(tmp_path / "data", tmp_path / "mirror")
    assert shelves.locate("irs/a.tar.xz") == tmp_path / "data/fetched/irs/a.tar.xz"
    for name in "mirror/irs/a.tar.xz", "data/raw/irs/a.zip":
        assert put(tmp_path / name) == shelves.locate("irs/a.tar.xz")


def test_a_fingerprint_follows_content_and_not_dates(tmp_path):
    shelves = Shelves(tmp_path)
    unfetched = shelves.fingerprint("f")
    write_receipt(path := put(shelves.fetched("f")))
    os.utime(path, (1, 1))
    assert shelves.fingerprint("f") == unfetched
    os.utime(put(path, b"2"), (1, 1))
    assert shelves.fingerprint("f") != unfetched


def test_the_registry_pins_and_credits_every_named_file():
    files = [*names.BEA_FILES.values(), *map(names.acs_file, names.ACS_YEARS)]
    files += [file for year in names.IRS_COUNTY_YEARS for file in names.irs_county_files(year)]
    files += [file for year in names.IRS_STATE_YEARS for file in names.irs_state_files(year)]
    assert set(files) <= set(registry())
    assert all(len(s.sha256) == 64 and s.publisher and s.licence for s in registry().values())
    message = missing_message(files[:2], "raw")
    assert all(file in message and registry()[file].public_copy in message for file in files[:2])


def test_the_mirror_holds_the_registered_files(mirror):
    for file, entry in registry().items():
        assert hashlib.sha256((mirror / file).read_bytes()).hexdigest() == entry.sha256, file
