"""The manual's examples run, and its links lead somewhere."""

import re
import runpy
import shlex
import shutil
import subprocess
import sys

import pytest

from spatialeq.cli.main import main
from spatialeq.project import PROJECT

PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]
# These three have tests of their own.
EXAMPLES = [page for page in PAGES if page.stem not in ("architecture", "counties", "tutorial")]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def commands(page):
    """The lines that work on the examples or on a baseline, and not the whole workflow's."""
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [line for line in lines if re.match("printf|spatialeq (baseline|estimate|solve)", line)]


def case(page):
    slow = "spatialeq baseline" in "".join(commands(page))
    return pytest.param(page, id=page.name, marks=[pytest.mark.dag] * slow)


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(PROJECT / "docs/examples", tmp_path / "docs/examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("beside_the_examples")
@pytest.mark.parametrize("page", [case(page) for page in EXAMPLES if commands(page)])
def test_each_command_runs_and_each_solve_writes_its_report(page, tmp_path):
    for line in commands(page):
        words = shlex.split(line, comments=True)
        if words[0] == "printf":
            subprocess.run(line, shell=True, check=True)
        elif words[1] == "baseline":
            subprocess.run([sys.executable, "-m", *words], check=True)
        else:
            assert main(words[1:]) == 0
        if words[1] == "solve":
            written = (tmp_path / words[words.index("--out") + 1]).rglob("*")
            assert {".csv", ".png", ".html"} <= {path.suffix for path in written}


@pytest.mark.usefixtures("beside_the_examples")
@pytest.mark.parametrize(
    "page",
    [page for page in EXAMPLES if blocks(page, "python")],
    ids=lambda page: page.name,
)
def test_the_python_examples_run(page):
    names = {}
    exec("\n".join(blocks(page, "python")), names)
    assert len(names) > 2


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("script", ["docs/equations.py", "benchmarks/page.py"])
def test_a_generated_page_is_current(script):
    names = runpy.run_path(str(PROJECT / script))
    assert names["PAGE"].read_text(encoding="utf-8") == names["text"]()
