import hashlib
import lzma
import sqlite3
import time
from dataclasses import replace

import pytest

from spatialeq.demo.packing import zip_bytes
from spatialeq.retrieval import mirror
from spatialeq.retrieval.download import download
from spatialeq.retrieval.packages import from_package
from spatialeq.retrieval.registry import Address, Source
from spatialeq.retrieval.web import Client, DownloadError

BODY = b"x,y\n" + b"1,2\n" * 1000
REVISED = BODY + b"3,4\n"
HASH = hashlib.sha256(BODY).hexdigest()
CUT = (BODY[:100], len(BODY))
AGENCY, COPY = Address("https://agency.test/f", revises=True), Address("https://copy.test/f")
FILE = Source("bea/f.csv", sha256=HASH, addresses=(COPY, AGENCY))
ARCHIVE = Source(
    "irs/a.tar.xz",
    members={"in/a.txt": HASH, "out/b.txt": HASH},
    addresses=(
        Address("https://agency.test/a.zip", "zip", True),
        Address("https://copy.test/", "members"),
    ),
)


@pytest.fixture
def client(server):
    return Client(via=server.url, pause=0)


def files(folder):
    return sorted(str(p.relative_to(folder)) for p in folder.rglob("[!.]*") if p.is_file())


def test_a_download_is_retried_until_it_is_whole(server, client, tmp_path):
    server.replies["/copy.test/f"] = [503, CUT, BODY]
    assert download(FILE, [COPY], tmp_path, client).read_bytes() == BODY
    assert len(server.requests) == 3
    assert [agent.partition("/")[0] for agent in server.agents] == ["spatialeq"]


@pytest.mark.parametrize(
    ("reply", "address", "cause"),
    [
        (CUT, COPY, "cut short"),
        (CUT, AGENCY, "cut short"),
        (REVISED, COPY, "not the registry's content .f.csv is changed"),
        (b"<html>Please log in</html>", AGENCY, "HTML page"),
        (lzma.compress(BODY)[:-20], AGENCY, "truncated"),
        (404, COPY, "answered 404"),
        ("86400", COPY, "busy for 86400 s"),
    ],
)
def test_a_failed_download_leaves_nothing(server, client, tmp_path, reply, address, cause):
    server.replies[address.url.removeprefix("https:/")] = [reply]
    with pytest.raises(DownloadError, match=cause):
        download(FILE, [address], tmp_path, client)
    assert not list((tmp_path / "bea").iterdir())


def test_a_busy_server_gets_the_time_that_it_asks_for(server, client):
    server.replies["/copy.test/f"] = ["1", "Wed, 21 Oct 2015 07:28:00 GMT", "0", "0", BODY]
    started = time.monotonic()
    assert client.get(COPY.url) == BODY
    assert time.monotonic() - started >= 1


@pytest.mark.parametrize(
    ("agency", "copy", "saved", "state", "requests"),
    [
        (BODY, BODY, BODY, "pinned", 1),
        (404, BODY, BODY, "pinned", 2),
        (REVISED, BODY, BODY, "pinned", 2),
        (REVISED, 404, REVISED, "revised", 2),
        (REVISED, b"other", REVISED, "revised", 2),
    ],
)
def test_pinned_content_wins_and_the_publisher_comes_first(
    server, client, tmp_path, agency, copy, saved, state, requests
):
    server.replies |= {"/agency.test/f": [agency], "/copy.test/f": [copy]}
    for _ in range(2):
        assert mirror.fill([FILE], tmp_path, client=client)[0].state == state
    assert server.requests == ["/agency.test/f", "/copy.test/f"][:requests]
    assert (tmp_path / FILE.file).read_bytes() == saved


def test_a_zip_with_other_members_and_other_line_ends_is_the_pinned_one(server, client, tmp_path):
    held = {"A.TXT": BODY.replace(b"\n", b"\r\n"), "top/out/b.txt": BODY, "page.csv": b"<html>"}
    server.replies["/agency.test/a.zip"] = [zip_bytes(held)]
    assert mirror.fill([ARCHIVE], tmp_path, client=client)[0].state == "pinned"
    assert files(tmp_path) == ["irs/a.zip"]


def test_members_outlast_an_outage_and_are_not_fetched_twice(server, client, tmp_path):
    server.replies |= {"/copy.test/in/a.txt": [BODY], "/copy.test/out/b.txt": [404, BODY]}
    assert (
        "out/b.txt: the server answered 404"
        in mirror.fill([ARCHIVE], tmp_path, client=client)[0].detail
    )
    assert mirror.check([ARCHIVE], tmp_path)[0].state == "missing"
    assert mirror.fill([ARCHIVE], tmp_path, client=client)[0].state == "pinned"
    assert server.requests.count("/copy.test/in/a.txt") == 1
    assert files(tmp_path) == ["irs/a/in/a.txt", "irs/a/out/b.txt"]


def test_a_failure_stops_no_other_file_and_one_list_says_why(server, client, tmp_path):
    server.replies["/copy.test/f"] = [BODY]
    outcomes = mirror.fill([ARCHIVE, Source("new.csv"), FILE], tmp_path, client=client)
    message = mirror.summary(outcomes, "raw")
    assert files(tmp_path) == [FILE.file]
    assert message.startswith("2 raw files are missing:\n  irs/a.tar.xz\n      https://agency")
    assert "new.csv\n      no address is known" in message


def test_a_file_is_never_overwritten(server, client, tmp_path):
    server.replies["/copy.test/f"] = [BODY]
    mirror.fill([FILE], tmp_path, client=client)
    (tmp_path / FILE.file).write_bytes(BODY[:50])
    (tmp_path / "mine.csv").write_bytes(REVISED)
    both = [FILE, replace(FILE, file="mine.csv")]
    assert [o.state for o in mirror.check(both, tmp_path)] == ["damaged", "differs"]
    assert [o.state for o in mirror.fill(both, tmp_path, client=client)] == ["pinned", "differs"]
    assert (tmp_path / "bea/f.csv.damaged-1").read_bytes() == BODY[:50]
    assert (tmp_path / "mine.csv").read_bytes() == REVISED


def test_a_web_mirror_replaces_the_registrys_addresses(server, client, tmp_path):
    server.replies["/bea/f.csv"] = [BODY]
    assert mirror.fill([FILE], tmp_path, False, client)[0].detail == "downloads are off"
    assert mirror.fill([FILE], tmp_path, server.url, client)[0].state == "pinned"
    assert server.requests == ["/bea/f.csv"]


def test_a_wheel_gives_its_annual_averages_only_under_its_hash(tmp_path, monkeypatch):
    database = sqlite3.connect(":memory:")
    database.executescript(
        "CREATE TABLE series (id, title); CREATE TABLE indexes (series, year, period, value);"
        "INSERT INTO series VALUES ('CUUR0000SAH1', 'Shelter');"
        "INSERT INTO indexes VALUES ('CUUR0000SAH1', 2000, 'M13', 1.5);"
        "INSERT INTO indexes VALUES ('CUUR0000SAH1', 2000, 'M01', 9);"
    )
    about = {
        "METADATA": b"Metadata-Version: 2.1\nName: cpi\nVersion: 0\n",
        "WHEEL": b"Wheel-Version: 1.0\n",
    }
    wheel = zip_bytes(
        {"cpi/cpi.db": database.serialize()} | {f"cpi-0.dist-info/{k}": v for k, v in about.items()}
    )
    (tmp_path / "cpi-0-py3-none-any.whl").write_bytes(wheel)
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    cut = from_package(f"cpi==0 --hash=sha256:{hashlib.sha256(wheel).hexdigest()}")
    assert cut == b"series_id,series_title,year,value\nCUUR0000SAH1,Shelter,2000,1.5\n"
    with pytest.raises(DownloadError, match="HASHES"):
        from_package(f"cpi==0 --hash=sha256:{HASH}")
