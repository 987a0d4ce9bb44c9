"""The manual's examples run, and its links lead somewhere."""

import ast
import json
import re
import runpy
import shlex
import shutil
import subprocess
import sys

import pandas as pd
import pytest

from spatialeq.cli.main import main
from spatialeq.project import PROJECT
from spatialeq.report.findings import HOLDS, OTHER_SIZE
from spatialeq.report.story import Story

PAGES = [PROJECT / "README.md", *sorted((PROJECT / "docs").glob("*.md"))]
# These three have tests of their own.
EXAMPLES = [page for page in PAGES if page.stem not in ("architecture", "counties", "tutorial")]
EXAMPLES = [
    page for page in EXAMPLES if page.stem not in ("trade", "studies", "history", "climate")
]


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
            assert {".csv", ".nc", ".html"} <= {path.suffix for path in written}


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


def test_the_notebook_runs(monkeypatch):
    monkeypatch.chdir(PROJECT / "docs/examples")
    cells, names = (
        json.loads((PROJECT / "docs/examples/first_question.ipynb").read_text())["cells"],
        {},
    )
    exec("\n".join("".join(c["source"]) for c in cells if c["cell_type"] == "code"), names)
    assert names["parts"]["welfare"].idxmax() == "Hills"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("script", ["docs/equations.py", "benchmarks/page.py"])
def test_a_generated_page_is_current(script):
    names = runpy.run_path(str(PROJECT / script))
    assert names["PAGE"].read_text(encoding="utf-8") == names["text"]()


def test_each_formula_links_to_functions_that_exist():
    functions = runpy.run_path(str(PROJECT / "docs/equations.py"))["functions"]
    *leads, _ = (PROJECT / "docs/equations.md").read_text(encoding="utf-8").split("```math")
    assert leads
    for lead in leads:
        links = re.findall(r"\[`([\w.]+)`\]\((\S+\.py)#:~:text=def%20(\w+)\)", lead)
        assert links, lead
        for name, file, sought in links:
            tree = ast.parse((PROJECT / "docs" / file).read_text(encoding="utf-8"))
            assert f".{name}" in dict(functions(tree, "")), f"{file} has no {name}"
            assert sought == name.rpartition(".")[2]


def test_the_readme_counts_the_verdicts_and_their_page_gives_the_causes(monkeypatch, tmp_path):
    monkeypatch.syspath_prepend(PROJECT / "docs")
    generator = runpy.run_path(str(PROJECT / "docs/generate.py"))
    findings = pd.DataFrame(
        {
            "id": ["cities.first", "cities.second", "housing.third"],
            "verdict": [OTHER_SIZE, HOLDS, HOLDS],
            "cause": ["The years differ.", "", ""],
        }
    ).assign(finding="A claim.", published=1.0, paper_parameters=1.0, own_estimates=2.0)
    story = Story(tmp_path, findings.assign(beside="", bound=""), pd.DataFrame())
    block = generator["findings_block"](story)
    assert block.splitlines()[-4:] == [
        "| Findings, by paper | Holds | Same sign, other size |",
        "|---|---|---|",
        "| `cities`: Davis, Fisher and Veracierto (2020) | 1 | 1 |",
        "| `housing`: Cun and Pesaran (2022) | 1 | 0 |",
    ]
    assert "The years differ." not in block
    assert "The years differ." in "".join(generator["verdicts_page"](story))
