import lzma
import os
import subprocess
import sys

import pandas as pd
import pytest

from spatialeq.demo.packing import save, tar_bytes, zip_bytes
from spatialeq.retrieval.contents import member_hash, open_source
from spatialeq.retrieval.registry import Source, registry
from spatialeq.retrieval.shelves import Shelves, write_receipt
from spatialeq.sources.world.names import NETWORK
from spatialeq.storage import read_record, read_table, sha256

HELD = {"in/a.txt": b"1\n2\n", "b.xls": b"\0\r\n"}
ARCHIVE = Source("a.tar.xz", members={name: member_hash(data) for name, data in HELD.items()})


def put(path, data=b"1"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path


def test_every_packing_has_the_same_content(tmp_path):
    dos = {**HELD, "in/a.txt": b"1\r\n2\r\n", "other.csv": b"", "broken.zip": b"PK\x03\x04"}
    packings = [put(tmp_path / "a.zip", zip_bytes(dos)), tmp_path / "folder"]
    packings.append(
        put(tmp_path / "a.xz", lzma.compress(tar_bytes({f"top/{k}": v for k, v in HELD.items()})))
    )
    for name, data in dos.items():
        put(tmp_path / "folder" / name, data)
    for path in packings:
        unpacked, content = open_source(ARCHIVE, path)
        assert content.hashes == ARCHIVE.members
        assert [member.name[-5:] for member in unpacked.files] == ["b.xls", "a.txt"]


@pytest.mark.parametrize(
    ("held", "revisions"),
    [
        ({**HELD, "b.xls": b"\0\n"}, {"b.xls": "changed"}),
        ({"b.xls": HELD["b.xls"]}, {"in/a.txt": "missing"}),
        ({**HELD, "again/a.txt": b"3"}, {"in/a.txt": "changed"}),
        ({"c.txt": b"1"}, {"b.xls": "missing", "c.txt": "new", "in/a.txt": "missing"}),
    ],
)
def test_a_revision_is_told_by_member(tmp_path, held, revisions):
    _, content = open_source(ARCHIVE, put(tmp_path / "a.zip", zip_bytes(held)))
    assert content.revisions(ARCHIVE) == revisions


def test_the_users_file_comes_first_then_the_mirror(tmp_path):
    shelves = Shelves(tmp_path / "data", tmp_path / "mirror")
    assert shelves.locate("irs/a.tar.xz") == tmp_path / "data/fetched/irs/a.tar.xz"
    for name in "data/fetched/irs/a.zip", "mirror/irs/a.tar.xz", "data/raw/irs/a.zip":
        assert put(tmp_path / name) == shelves.locate("irs/a.tar.xz")


def test_an_old_mirrors_files_serve_until_it_has_their_successor(tmp_path):
    shelves, tiles = Shelves(tmp_path / "data", tmp_path), registry()[NETWORK[0]]
    put(tmp_path / tiles.instead[0])
    assert shelves.at_hand(tiles.file) == (tiles.file,)
    put(tmp_path / tiles.instead[1])
    assert shelves.at_hand(tiles.file) == tiles.instead
    put(tmp_path / tiles.file)
    assert shelves.at_hand(tiles.file) == (tiles.file,)


def test_a_fingerprint_follows_content_and_not_dates(tmp_path):
    shelves = Shelves(tmp_path)
    unfetched = shelves.fingerprint("f")
    write_receipt(path := put(shelves.fetched("f")))
    os.utime(path, (1, 1))
    assert shelves.fingerprint("f") == unfetched
    save(b"2", path)
    os.utime(path, (1, 1))
    assert shelves.fingerprint("f") != unfetched


def test_every_required_file_is_pinned_credited_and_has_an_address():
    for entry in registry().values():
        assert entry.publisher and entry.licence and entry.papers, entry.file
        assert bool(entry.addresses) == (entry.need != "former"), entry.file
        assert entry.pinned or entry.need == "optional", entry.file


def test_the_mirror_holds_the_registered_files(mirror):
    for entry in registry().values():
        assert entry.need == "optional" or sha256(mirror / entry.file) == entry.sha256, entry.file


@pytest.mark.stand_in
def test_downloads_give_the_tables_and_the_provenance_of_the_mirror(workdir, real_folder):
    if not (script := os.environ.get("SPATIALEQ_STAND_IN")):
        pytest.skip("needs a server for the registry's addresses: run with STAND_IN=SCRIPT")
    fetched, mirrored = workdir("fetched"), real_folder
    outages = ["--busy-after", "40", "--busy-seconds", "2", "--gone", "Shak2000"]
    with subprocess.Popen(
        [sys.executable, script, *outages], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as server:
        try:
            via = server.stdout.readline().decode().strip()
            assert "raw files are at hand" in fetched.call("fetch", "--to", "m", "--via", via)
        finally:
            server.terminate()
    fetched.call(
        "run", "--data", "public", "--mirror", "m", "--set", "download=false", "--", "tidy"
    )
    tables = sorted((mirrored.path / "data/public/tidy").rglob("*.parquet"))
    assert len(tables) > 70
    for ours in tables:
        theirs = fetched.path / ours.relative_to(mirrored.path)
        pd.testing.assert_frame_equal(read_table(ours), read_table(theirs))
        notes = [read_record(table.with_suffix(".quality.json")) for table in (ours, theirs)]
        assert notes[0] == notes[1]
        assert not notes[0]["revisions"]
