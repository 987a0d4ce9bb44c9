"""What a record holds, and each way to disagree with it."""

import random
from dataclasses import replace
from pathlib import Path

import pytest

from spatialeq.records import jobs_behind, set_aside
from spatialeq.retrieval.shelves import Shelves
from spatialeq.storage import sha256, write_record, write_text
from spatialeq.workflow.staleness import FOLLOWS, NO_RECORD, Job, find_stale
from spatialeq.workflow.unread import unread_files

CONDITIONS = {"function": "f", "code": "1", "packages": {}, "settings": {"a": 1}, "params": {}}


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def finished(name, *inputs):
    write_text(name, Path(name))
    job = Job(name, (), inputs, (name,), (), Path("records", f"{name}.json"), CONDITIONS)
    hashes = {"inputs": {f: sha256(Path(f)) for f in inputs}, "outputs": {name: sha256(Path(name))}}
    write_record({**CONDITIONS, **hashes, "disturbed": []}, job.record)
    return job


def reasons(jobs):
    return {job.rule: job.reasons for job in find_stale(jobs)}


@pytest.mark.parametrize("seed", range(10))
def test_an_edit_makes_exactly_its_job_and_those_downstream_stale(seed):
    draw, jobs = random.Random(seed), []
    for name in "abcdefgh":
        jobs.append(finished(name, *(job.rule for job in jobs if draw.random() < 0.3)))
    assert reasons(jobs) == {}
    write_text("other", Path(edited := draw.choice("abcd")))
    expected = {edited: (f"{edited} was edited",)}
    for job in jobs:
        if expected.keys() & set(job.inputs):
            expected[job.rule] = (FOLLOWS,)
    assert reasons(jobs) == expected


def test_a_job_is_stale_if_its_input_was_rebuilt_without_it():
    jobs = [finished("a"), finished("b", "a")]
    write_text("other", Path("a"))
    assert reasons(jobs[1:]) == {"b": ("a changed",)}


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"conditions": CONDITIONS | {"named_files": "swapped"}}, "its rule changed"),
        ({"conditions": CONDITIONS | {"packages": {"environment.yml": "1"}}}, "its rule changed"),
        ({"conditions": CONDITIONS | {"params": {"b": 2}}}, "setting b changed from None to 2"),
        ({"inputs": ("b", "a")}, "it reads other files than before"),
        ({"outputs": ("c", "a")}, "its rule changed"),
    ],
)
def test_any_other_condition_counts(change, reason):
    finished("a"), finished("b")
    assert reasons([replace(finished("c", "a", "b"), **change)]) == {"c": (reason,)}


@pytest.mark.parametrize("text", ["", "[]", '{"spatialeq_format": 1}'])
def test_a_damaged_record_is_none(text):
    write_text(text, (job := finished("a")).record)
    assert reasons([job]) == {"a": (NO_RECORD,)}


def test_a_second_edit_does_not_replace_the_first_one_set_aside():
    for text in "first", "second":
        finished("a"), finished("b")
        write_text(text, Path("a"))
        assert "a differs" in set_aside(["a", "b", "absent"], Path("records"))
    assert [p.read_text() for p in sorted(Path().glob("set-aside/*/*"))] == ["first", "second"]


def test_each_unread_raw_file_is_named_with_what_would_bring_it_in():
    advice = {
        "irs/county/countyinflow1516.csv": "put 2015 in cities.sample.last_year",
        "irs/county/county0405/a.xls": "put 2004 in cities.sample.last_year",
        "housing/HPI_AT_state.csv": "add housing to the papers",
        "housing/HPI_state.csv": "The nearest is housing/HPI_AT_state.csv",
    }
    for name in *advice, "irs/county/county0506/b.xls":
        write_text("", Path("raw", name))
    recipe = {"recipe": {"files": ["irs/county/county0506.tar.xz"]}}
    job = replace(finished("a"), conditions={"params": recipe})
    lines = unread_files(Shelves(Path()), [job], ["cities"])
    assert len(lines) == len(advice)
    for name, text in advice.items():
        assert any(x.startswith(name.removesuffix("/a.xls")) and text in x for x in lines), lines


def test_the_jobs_behind_a_file_are_its_ancestors_alone(tmp_path):
    made_from = {"raw": [], "panel": ["raw"], "report": ["panel", "raw"], "baseline": ["panel"]}
    for name, inputs in made_from.items():
        record = {"function": name, "inputs": dict.fromkeys(inputs, ""), "outputs": {name: ""}}
        write_record(record | {"disturbed": []}, tmp_path / f"{name}.json")
    assert sorted(job["function"] for job in jobs_behind("report", tmp_path)) == [
        *("panel", "raw", "report")
    ]
