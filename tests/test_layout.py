"""What import-linter, whose contracts are in pyproject.toml, cannot check."""

import importlib
from collections import Counter

import pytest

from spatialeq import PAPERS, moved
from spatialeq.project import PACKAGE


@pytest.mark.parametrize("paper", PAPERS)
def test_every_paper_has_the_same_rooms(paper):
    rooms = {path.parent.name for path in (PACKAGE / paper).glob("*/__init__.py")}
    assert rooms == {"data", "estimate", "model", "experiments", "exhibits", "steps"}


def test_no_folder_holds_more_than_twenty_modules():
    assert max(Counter(path.parent for path in PACKAGE.rglob("*.py")).values()) <= 20


@pytest.mark.parametrize("package", [*PAPERS, "demo"])
def test_no_model_reads_the_numbers_that_it_is_compared_with(package):
    assert not any("targets.csv" in path.read_text() for path in (PACKAGE / package).rglob("*.py"))


@pytest.mark.parametrize(("old", "successors"), moved.MOVED.items())
def test_an_old_import_path_gives_the_same_objects(old, successors):
    former = importlib.import_module(f"spatialeq.{old}")
    now = importlib.import_module(f"spatialeq.{successors.split()[0]}")
    names = [name for name in vars(now) if name[0] != "_" and name not in vars(former)]
    assert names
    with pytest.warns(DeprecationWarning, match=f"is now spatialeq.{successors.split()[0]}"):
        assert all(getattr(former, name) is getattr(now, name) for name in names)
    assert not hasattr(former, "no_such_name")
