"""Runs that go wrong end in a correct result or a clear message, and never harm a user's file."""

import os
import signal
import time

import pytest

from spatialeq.demo.irs import state_files
from spatialeq.demo.packing import save
from spatialeq.sources import names
from spatialeq.storage import read_record

pytestmark = pytest.mark.dag

DEFLATOR = ["--", "data/public/tidy/bea/deflator.parquet"]
SERIES = b"observation_date,A191RD3A086NBEA\n2000-01-01,70.5\n2001-01-01,72.5\n"


def wait_for(condition, process):
    while not condition():
        assert process.poll() is None, process.communicate()[0][-3000:]
        time.sleep(0.02)


def test_a_second_run_is_turned_away_and_a_killed_one_resumes(workdir):
    folder, clean = workdir("killed"), workdir("clean")
    first = folder.start("run", "cities")
    try:
        wait_for((folder.path / "data/demo/tidy").exists, first)
        assert "Another run is working in" in folder.call("run", "cities", succeeds=False)
        # The first figure of a job is on disk before the job ends.
        wait_for(lambda: any(folder.path.glob("results/demo/cities/figures/[!.]*.png")), first)
    finally:
        os.killpg(first.pid, signal.SIGKILL)
        first.communicate()
    assert not (folder.path / "results/demo/report.html").exists()
    figure = next(folder.path.glob("results/demo/cities/figures/[!.]*.png"))
    for half_written in figure, figure.with_name(".partial-1-figure.png"):
        half_written.write_bytes(b"half")
    assert "jobs are stale" in folder.call("status", "cities")

    assert folder.run("cities") < clean.run("cities")
    assert folder.differences(clean) == []
    assert figure.read_bytes() == (clean.path / figure.relative_to(folder.path)).read_bytes()
    assert not list(folder.path.rglob(".partial-*"))


@pytest.mark.parametrize(
    ("reply", "cause"),
    [((SERIES[:40], len(SERIES)), "cut short"), (SERIES, "not the registry's")],
    ids=["cut short", "wrong hash"],
)
def test_a_bad_download_is_never_used(workdir, server, reply, cause):
    server.replies[f"/{names.DEFLATOR}"] = [reply]
    folder = workdir("download")
    words = ["run", "cities", "--data", "public", "--set", f"download={server.url}", *DEFLATOR]
    printed = folder.call(*words, succeeds=False)
    assert cause in printed
    assert f"A raw file is missing:\n  {names.DEFLATOR}" in printed
    assert not [path for path in (folder.path / "data").rglob("*") if path.is_file()]


def test_a_publishers_revision_is_used_and_reported_but_its_error_page_is_not(workdir, server):
    file = names.irs_state_files(2010)
    for name, data in zip(file, state_files(2010, seed=1), strict=True):
        address = f"/www.irs.gov/pub/irs-soi/{name.rpartition('/')[2]}"
        server.replies[address] = [b'{"error": "try later"}', data]
    folder, note = workdir("revised"), "data/public/tidy/irs/state_2010.quality.json"
    words = ["run", "housing", "--data", "public", "--via", server.url, "--", note]
    assert "the download cannot be read" in folder.call(*words, succeeds=False)
    assert "revised by its publisher: stateinflow1011.csv is changed" in folder.call(*words)
    revisions = read_record(folder.path / note)["revisions"]
    assert revisions[file[0]] == {"stateinflow1011.csv": "changed"}
    assert "Nothing to be done" in folder.call(*words)


def test_moving_the_mirror_reruns_nothing(workdir):
    folder = workdir("moved")
    save(SERIES, folder.path / "first" / names.DEFLATOR)
    words = ["run", "cities", "--data", "public", "--set", "download=false", "--mirror"]
    folder.call(*words, "first", *DEFLATOR)
    save(SERIES.replace(b"\n", b"\r\n"), folder.path / "second" / names.DEFLATOR)
    assert "Nothing to be done" in folder.call(*words, "second", *DEFLATOR)


def test_a_lost_file_costs_its_own_paper_alone(workdir, server, mirror):
    folder = workdir("lost")
    for file in mirror.iterdir():
        if file.name != "gecon":
            (folder.path / file.name).symlink_to(file)
    words = ["run", "growth", "housing", "--data", "public", "--mirror", ".", "--via", server.url]
    small = ["--set", "housing.replications=10", "housing.bootstrap.draws=2"]
    printed = folder.call(*words, *small, "housing.sensitivity.replications=10", succeeds=False)
    assert "The report lacks growth" in printed
    assert printed.count("raw files are missing") == 1
    page = (folder.path / "results/public/report.html").read_text()
    assert "is missing from this report.</strong> gecon/" in page
    assert "the server answered 404" in page
    assert '<h2 id="housing">' in page


def test_a_real_file_is_downloaded_once(workdir, server, mirror):
    server.replies[f"/{names.DEFLATOR}"] = [503, (mirror / names.DEFLATOR).read_bytes()]
    folder = workdir("download")
    words = ["run", "cities", "--data", "public", "--set", f"download={server.url}", *DEFLATOR]
    folder.call(*words)
    assert "Nothing to be done" in folder.call(*words)
    assert len(server.requests) == 2


def test_one_message_lists_every_missing_file(workdir):
    folder = workdir("missing")
    printed = folder.call("run", "--data", "public", "--set", "download=false", succeeds=False)
    assert printed.count("raw files are missing") == 1
    for file in names.DEFLATOR, *names.irs_county_files(2000), "dnrh/l.csv":
        assert f"\n  {file}\n" in printed
    assert not (folder.path / "results").exists()


def test_a_users_broken_file_is_named_and_left_alone(workdir):
    folder = workdir("broken")
    path = folder.path / "data/public/raw" / names.DEFLATOR
    path.parent.mkdir(parents=True)
    path.write_bytes(b"<html>Not found</html>")
    words = ["run", "cities", "--data", "public", "--set", "download=false", *DEFLATOR]
    assert f"{names.DEFLATOR}: this is an HTML page" in folder.call(*words, succeeds=False)
    assert path.read_bytes() == b"<html>Not found</html>"
    path.write_bytes(SERIES)
    folder.call(*words, "--forceall")
    assert path.read_bytes() == SERIES
