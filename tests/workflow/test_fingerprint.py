import pytest

from spatialeq.project import PACKAGE
from spatialeq.workflow import fingerprint

FILES = {
    "steps.py": "from spatialeq.model import solve\nfrom spatialeq import plots\nSIZE = 1\n"
    "def run():\n    return solve(SIZE)\ndef draw():\n    return plots.draw()\n",
    "model.py": "def solve(n):\n    from .numerics import root\n",
    "numerics.py": "root = 1\n",
    "plots.py": "TEMPLATE = 'page.html'\n",
    "page.html": "<p>",
    "unused.py": "",
}


def test_every_template_and_script_counts_as_code():
    """A paper.toml is among its rules' params instead."""
    kinds = {file.suffix for file in PACKAGE.rglob("[!.]*.*") if "__pycache__" not in file.parts}
    assert kinds - {".py", ".pyi", ".typed", ".toml"} <= set(fingerprint.ASSET_SUFFIXES)
    assert "toolkit/page/result.js" in fingerprint.source_files("toolkit.run.solve")["names"]


def hashes():
    fingerprint.forget()
    return {step: fingerprint.code_hash(f"steps.{step}") for step in ("run", "draw")}


@pytest.mark.parametrize(
    ("file", "old", "new", "stale"),
    [
        ("numerics.py", "1", "2", {"run"}),
        ("steps.py", "SIZE = 1", "SIZE = 2", {"run"}),
        ("steps.py", "draw()\n", "draw(1)\n", {"draw"}),
        ("page.html", "p", "b", {"draw"}),
        ("unused.py", "", "x = 1", set()),
    ],
)
def test_an_edit_changes_the_steps_that_reach_it(tmp_path, monkeypatch, file, old, new, stale):
    package = tmp_path / "spatialeq"
    package.mkdir()
    for name, text in FILES.items():
        (package / name).write_text(text)
    monkeypatch.setattr(fingerprint, "PACKAGE", package)
    before = hashes()
    (package / file).write_text(FILES[file].replace(old, new))
    assert {step for step, digest in hashes().items() if digest != before[step]} == stale
    fingerprint.forget()
