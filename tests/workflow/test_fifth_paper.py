"""The manual's recipe for a new paper: files are added, and none is edited."""

import re
import shutil

import pandas as pd
import pytest

from spatialeq.project import PROJECT

EXAMPLE = PROJECT / "docs/examples/fifth"


def test_the_manual_prints_the_examples_own_code():
    code = "".join(
        path.read_text() for path in EXAMPLE.rglob("*") if path.suffix in (".py", ".smk")
    )
    blocks = re.findall(
        r"```python\n(.*?)```", (PROJECT / "docs/architecture.md").read_text(), re.S
    )
    assert blocks
    assert all(block in code for block in blocks)


@pytest.mark.dag
def test_a_fifth_paper_needs_no_edit_to_shared_code(workdir, tmp_path):
    for name in "src", "config", "workflow":
        shutil.copytree(PROJECT / name, tmp_path / name)
    for name in "Snakefile", "environment.yml":
        shutil.copy(PROJECT / name, tmp_path)
    added = [path.relative_to(EXAMPLE) for path in EXAMPLE.rglob("*") if path.is_file()]
    assert not any((tmp_path / path).exists() for path in added)
    shutil.copytree(EXAMPLE, tmp_path, dirs_exist_ok=True)
    folder = workdir("fifth")
    folder.environment["PYTHONPATH"] = str(tmp_path / "src")
    assert "zipf_slope" in folder.run("zipf")
    results = folder.path / "results/demo"
    assert list(pd.read_csv(results / "scorecard.csv")["id"]) == ["zipf.slope"]
    assert "The rank-size rule of the states" in (results / "report.html").read_text()
