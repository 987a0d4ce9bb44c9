import hashlib
import lzma
import shutil
import sqlite3
import ssl
import subprocess
import threading
import time
from dataclasses import replace
from datetime import datetime, timedelta
from http.server import HTTPServer
from types import SimpleNamespace

import pytest

from spatialeq.cli.main import main
from spatialeq.demo.packing import zip_bytes
from spatialeq.errors import InputError
from spatialeq.retrieval import mirror, packages, registry, web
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
        ("86400", COPY, "busy. Run again after"),
        ((BODY[:100], 100, 206), AGENCY, "answered 206"),
        ((BODY[:100], None), AGENCY, "may have been cut short"),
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


@pytest.mark.parametrize("pip", [True, False])
def test_a_wheel_gives_its_annual_averages_only_under_its_hash(tmp_path, monkeypatch, server, pip):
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
    pinned = hashlib.sha256(wheel).hexdigest()
    if pip:
        pytest.importorskip("pip")
    else:
        monkeypatch.setattr(packages, "find_spec", lambda _: None)
        monkeypatch.setenv("UV_DEFAULT_INDEX", f"{server.url}/simple")
        link = '<a href="/w.whl#sha256={}">cpi-0-py3-none-any.whl</a>'
        server.replies["/simple/cpi/"] = [(link.format(pinned) + link.format(HASH)).encode()]
        server.replies["/w.whl"] = [wheel]
    cut = from_package(f"cpi==0 --hash=sha256:{pinned}")
    assert cut == b"series_id,series_title,year,value\nCUUR0000SAH1,Shelter,2000,1.5\n"
    with pytest.raises(DownloadError, match="HASHES" if pip else "does not have the pinned hash"):
        from_package(f"cpi==0 --hash=sha256:{HASH}")


@pytest.fixture
def clock(client, monkeypatch):
    """The client's waits, which take no time."""
    waits = []
    monkeypatch.setattr(web, "time", SimpleNamespace(monotonic=lambda: sum(waits)))
    monkeypatch.setattr(web, "SECONDS_APART", 0)
    monkeypatch.setattr(client, "_sleep", lambda seconds: seconds and waits.append(seconds))
    return waits


def test_a_bare_429_holds_the_host_for_a_minute_and_longer_each_time(server, client, clock):
    server.replies |= {"/copy.test/f": [429, 429, BODY], "/copy.test/g": [429, BODY]}
    assert client.get(COPY.url) == client.get("https://copy.test/g") == BODY
    assert clock == [60, 120, 240]


@pytest.mark.parametrize(("reply", "requests", "seconds"), [("7200", 1, 7200), (429, 5, 960)])
def test_a_host_that_stays_busy_is_sent_nothing_more(
    server, client, clock, reply, requests, seconds
):
    server.replies |= {"/copy.test/f": [reply], "/agency.test/f": [BODY]}
    for path in "fgh":
        with pytest.raises(DownloadError, match="Run again after") as raised:
            client.get(f"https://copy.test/{path}")
    assert len(server.requests) == requests
    when = datetime.strptime(str(raised.value).partition("after ")[2], "%H:%M on %Y-%m-%d")
    assert abs(when - datetime.now() - timedelta(seconds=seconds)) < timedelta(minutes=2)
    assert client.get(AGENCY.url) == BODY


def test_a_revision_is_kept_only_if_its_reader_takes_it(server, client, tmp_path):
    def verify(file):
        if not (tmp_path / file).read_bytes().startswith(b"x,y"):
            raise InputError(file, "it has no column x", "Fetch it again")

    server.replies["/agency.test/f"] = [b"Try later", b"Try later", REVISED]
    assert mirror.fill([FILE], tmp_path, client=client)[0].state == "revised"  # As releases did.
    (outcome,) = mirror.fill([FILE], tmp_path, client=client, verify=verify)
    assert (outcome.state, outcome.detail[-18:]) == ("missing", "it has no column x")
    assert mirror.fill([FILE], tmp_path, client=client, verify=verify)[0].state == "revised"
    assert (tmp_path / FILE.file).read_bytes() == REVISED


def test_fetch_tries_a_revision_with_the_reader_of_its_rule(server, tmp_path, monkeypatch, capsys):
    entry = replace(registry.source("bea/A191RD3A086NBEA.csv"), addresses=(AGENCY,))
    monkeypatch.setattr(registry, "registry", lambda: {entry.file: entry})
    series = b"observation_date,A191RD3A086NBEA\n2000-01-01,70.5\n2001-01-01,72.5\n"
    server.replies["/agency.test/f"] = [b"Service unavailable\n", series]
    words = ["fetch", "--to", str(tmp_path), "--via", server.url]
    assert main(words) == 1
    assert "the download cannot be read" in capsys.readouterr().err
    assert main(words) == 0
    assert (tmp_path / entry.file).read_bytes() == series


def test_the_systems_certificates_count_and_an_unknown_one_has_a_remedy(
    server, tmp_path, monkeypatch
):
    if not shutil.which("openssl"):
        pytest.skip("needs openssl on the path")
    words = "req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=test -addext"
    words = ["openssl", *words.split(), "subjectAltName=IP:127.0.0.1"]
    subprocess.run(words, cwd=tmp_path, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(tmp_path / "cert", tmp_path / "key")
    for name in "REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE":
        monkeypatch.delenv(name, raising=False)
    with HTTPServer(("127.0.0.1", 0), server.RequestHandlerClass) as secure:
        secure.replies, secure.requests, secure.agents = {"/f": [BODY]}, [], set()
        secure.socket = context.wrap_socket(secure.socket, server_side=True)
        threading.Thread(target=secure.serve_forever, args=(0.01,), daemon=True).start()
        address = f"https://127.0.0.1:{secure.server_port}/f"
        with pytest.raises(DownloadError, match=r"not trusted.*REQUESTS_CA_BUNDLE"):
            Client().get(address)
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "cert"))  # OpenSSL's own store.
        assert Client().get(address) == BODY
        secure.shutdown()
