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


@pytest.mark.parametrize(("package", "papers"), [(wheel, list(PAPERS)), (repository, ["housing"])])
def test_an_installed_package_builds_the_demo(workdir, environment, tmp_path, package, papers):
    pip = [environment / "pip", "--quiet"]
    subprocess.run([*pip, "uninstall", "--yes", "spatialeq"], check=True)
    pinned = ["--no-compile", "-c", PROJECT / "constraints.txt"]
    subprocess.run([*pip, "install", *pinned, package(tmp_path / "dist")], check=True)
    folder = workdir("empty", command=[environment / "spatialeq"])
    folder.environment = {"PATH": "/usr/bin:/bin", "HOME": str(tmp_path)}
    assert str(PROJECT) not in folder.call("run", *papers)
    report = (folder.path / "results/demo/report.html").read_text()
    assert all(f'<h2 id="{paper}">' in report for paper in papers)
    assert folder.call("status", *papers) == "Everything is up to date.\n"
