from types import SimpleNamespace

import pytest

from spatialeq.errors import InputError
from spatialeq.workflow import ingest


def test_a_layout_that_trips_its_reader_gets_a_message_that_names_the_file(tmp_path, monkeypatch):
    monkeypatch.setattr(ingest, "open_source", lambda *_: ({}, None))
    monkeypatch.setattr(ingest, "resolve", lambda _: lambda columns: columns["year"])
    shelves = SimpleNamespace(source=str, locate=str)
    recipe = {"files": ["agency/new.csv"], "reader": "", "options": {}}
    with pytest.raises(InputError, match=r"agency/new\.csv: its layout is not one .*'year'"):
        ingest.ingest("table", tmp_path / "tidy", tmp_path / "note", recipe, shelves)
    assert not any(tmp_path.iterdir())
