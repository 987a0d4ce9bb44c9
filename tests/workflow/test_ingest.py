from types import SimpleNamespace

import pytest

from spatialeq.errors import InputError
from spatialeq.retrieval.shelves import Shelves
from spatialeq.storage import write_text
from spatialeq.workflow import ingest


def test_a_layout_that_trips_its_reader_gets_a_message_that_names_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(ingest, "open_source", lambda *_: ({}, None))
    monkeypatch.setattr(ingest, "resolve", lambda _: lambda columns: columns["year"])
    shelves = SimpleNamespace(source=str, locate=str)
    recipe = {"files": ["agency/new.csv"], "reader": "", "options": {}}
    with pytest.raises(InputError, match=r"agency/new\.csv: its layout is not one .*'year'"):
        ingest.ingest("table", tmp_path / "tidy", tmp_path / "note", recipe, shelves)
    assert not any(tmp_path.iterdir())


def test_a_raw_file_that_changed_since_the_plan_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(ingest, "resolve", lambda _: lambda file: None)
    write_text("a,b\n1,2\n", path := tmp_path / "raw/new.csv")
    shelves = Shelves(tmp_path)
    recipe = {"files": ["new.csv"], "reader": "", "options": {}}
    recipe["content"] = [shelves.fingerprint("new.csv")]
    write_text("a,b\n1,3\n", path)
    with pytest.raises(InputError, match="changed during the run"):
        ingest.ingest("table", tmp_path / "tidy", tmp_path / "note", recipe, shelves)
