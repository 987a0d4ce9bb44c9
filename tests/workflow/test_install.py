import os
import shutil
import subprocess
import sys

import pytest

from spatialeq import PAPERS
from spatialeq.project import PROJECT

pytestmark = pytest.mark.install


def wheel(folder):
    subprocess.run([sys.executable, "-m", "build", "--outdir", folder, PROJECT], check=True)
    return next(folder.glob("*.whl"))


def repository(folder):
    if not (PROJECT / ".git").exists():
        pytest.skip("this is not a git checkout")
    return f"git+{PROJECT.as_uri()}"


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    subprocess.run(
        [sys.executable, "-m", "venv", path := tmp_path_factory.mktemp("env")], check=True
    )
    return path / "bin"


@pytest.mark.parametrize(("package", "papers"), [(wheel, list(PAPERS)), (repository, [])])
def test_an_installed_package_builds_the_demo(workdir, environment, tmp_path, package, papers):
    pip = [environment / "pip", "--quiet"]
    subprocess.run([*pip, "uninstall", "--yes", "spatialeq"], check=True)
    pinned = ["--no-compile", "-c", PROJECT / "constraints.txt"]
    subprocess.run([*pip, "install", *pinned, package(tmp_path / "dist")], check=True)
    folder = workdir("empty", command=[environment / "spatialeq"])
    folder.environment = {"PATH": "/usr/bin:/bin", "HOME": str(tmp_path)}
    if not papers:  # The wheel's run shows the rest.
        folder.call("run", "housing", "--", table := "data/demo/tidy/bea/SAINC1.parquet")
        assert (folder.path / table).exists()
        return
    assert str(PROJECT) not in folder.call("run", *papers)
    report = (folder.path / "results/demo/report.html").read_text()
    assert all(f'<h2 id="{paper}">' in report for paper in papers)
    assert folder.call("status", *papers) == "Everything is up to date.\n"


def test_the_conda_environment_of_the_manual_runs_a_paper(workdir, tmp_path):
    if not shutil.which("micromamba"):
        pytest.skip("needs micromamba on the path")
    shutil.copy(PROJECT / "environment.yml", tmp_path)  # pip's list is written beside it.
    create = ["micromamba", "create", "--yes", "--quiet", "--file", tmp_path / "environment.yml"]
    quick = {"PIP_COMPILE": "false"}
    subprocess.run([*create, "--prefix", tmp_path / "env"], env=os.environ | quick, check=True)
    python = tmp_path / "env/bin/python"
    subprocess.run([python, "-m", "pip", "install", "--quiet", "--no-deps", PROJECT], check=True)
    folder = workdir("conda", command=[python, "-m", "spatialeq"])
    folder.environment = {"PATH": "/usr/bin:/bin", "HOME": str(tmp_path)}
    folder.call("run", "housing")
    assert '<h2 id="housing">' in (folder.path / "results/demo/report.html").read_text()
