"""The manual's examples run, and its links lead somewhere."""

import re
import runpy
import shlex
import shutil

import pytest

from spatialeq.cli.main import main
from spatialeq.project import PROJECT

PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)


def solve_commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [
        shlex.split(line, comments=True)[1:] for line in lines if line.startswith("spatialeq solve")
    ]


@pytest.fixture
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(PROJECT / "docs/examples", tmp_path / "docs/examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("beside_the_examples")
@pytest.mark.parametrize(
    "page", [p for p in PAGES if solve_commands(p)], ids=lambda page: page.name
)
def test_each_command_writes_tables_and_figures(page, tmp_path):
    for words in solve_commands(page):
        assert main(words) == 0
        written = (tmp_path / words[words.index("--out") + 1]).rglob("*")
        assert {".csv", ".png"} <= {path.suffix for path in written}


@pytest.mark.usefixtures("beside_the_examples")
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "python") and page.name != "architecture.md"],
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
