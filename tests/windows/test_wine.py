"""The commands under a Windows Python, which Wine runs."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from spatialeq.deposit.compare import differences
from spatialeq.project import PROJECT

pytestmark = pytest.mark.windows

PAPERS = os.environ.get("SPATIALEQ_WINDOWS_PAPERS", "housing").split()


@pytest.fixture(scope="module")
def windows(workdir, tmp_path_factory):
    """SPATIALEQ_WINE names a folder in which to keep the Windows Python for the next time."""
    home = Path(os.environ.get("SPATIALEQ_WINE") or tmp_path_factory.mktemp("wine")).resolve()
    script = Path(__file__).with_name("install.sh")
    done = subprocess.run(["bash", script, home], capture_output=True, text=True)
    if done.returncode == 77:
        pytest.skip(done.stderr.strip())
    assert done.returncode == 0, done.stderr[-2000:]
    folder = workdir("windows", command=["wine", home / "python/python.exe", "-m", "spatialeq"])
    for name in "PYTHONPATH", "PYTHONDONTWRITEBYTECODE":  # Each job would compile pandas anew.
        folder.environment.pop(name, None)
    folder.environment |= {"WINEPREFIX": str(home / "prefix"), "WINEDEBUG": "-all"}
    folder.environment["WINEDLLOVERRIDES"] = "ucrtbase=n,b"  # Without it NumPy aborts.
    yield folder
    if shutil.which("wineserver"):
        subprocess.run(["wineserver", "--kill"], env=folder.environment)


def test_the_demo_gives_the_tables_that_linux_gives(windows, workdir):
    linux = workdir("linux")
    linux.run(*PAPERS)
    windows.call("deposit", *PAPERS, "--out", "deposit.zip")
    found = differences(linux.path / "results/demo", windows.path / "results/demo")
    assert "scorecard.csv" in found
    assert [name for name, differs in found.items() if differs] == []
    with zipfile.ZipFile(windows.path / "deposit.zip") as deposit:
        assert {"README.pdf", "deposited/scorecard.csv"} <= set(deposit.namelist())
    if sys.version_info[:2] == (3, 11):  # Another Python may give the code another fingerprint.
        assert windows.call("status", *PAPERS, "--dir", linux.path) == "Everything is up to date.\n"


def test_a_model_is_solved_on_a_users_files(windows):
    examples = PROJECT / "docs/examples/housing"
    words = [f"--{name}={examples / name}.csv" for name in ("regions", "flows", "scenario")]
    windows.call("solve", "housing", *words, "--out", "own")
    assert (windows.path / "own/report.html").stat().st_size > 10_000


@pytest.mark.skipif("capital" not in PAPERS, reason="`make test-windows` builds what it needs")
def test_a_baseline_is_built(windows):
    windows.call("baseline", "us-states", "--out", "states")
    assert {"baseline.json", "trade.csv"} <= {path.name for path in windows.path.glob("states/*")}
