import shutil

import pytest

from spatialeq.errors import InputError
from spatialeq.storage import read_record, write_record, write_text
from spatialeq.toolkit.folder import RECORD, replacing

ALWAYS = ["a.csv", "figures/a.png"]


def run(out, text, *more, inputs=(), fails=False):
    with replacing(out, inputs, ALWAYS, ["b.csv"]) as staged:
        for name in *ALWAYS, *more:
            write_text(text, staged / name)
        if fails:
            raise KeyboardInterrupt


def held(out):
    files = (file for file in out.rglob("*") if file.is_file() and file.name != RECORD)
    return {file.relative_to(out).as_posix(): file.read_text() for file in files}


@pytest.mark.parametrize("recorded", [True, False])
def test_results_replace_the_last_and_other_files_stay(tmp_path, recorded):
    run(tmp_path, "old", "b.csv")
    write_text("mine", tmp_path / "figures/mine.png")
    if not recorded:  # As release 0.1.0 left it.
        (tmp_path / RECORD).unlink()
    run(tmp_path, "new")
    assert held(tmp_path) == {**dict.fromkeys(ALWAYS, "new"), "figures/mine.png": "mine"}


def test_a_run_that_fails_changes_nothing(tmp_path, monkeypatch):
    with pytest.raises(KeyboardInterrupt):
        run(tmp_path / "new/out", "new", fails=True)
    assert not list(tmp_path.iterdir())
    run(tmp_path, "old", "b.csv")
    before, move, moves = held(tmp_path), shutil.move, []

    def fifth_fails(source, target):
        moves.append(source)
        if len(moves) == 5:
            raise OSError("The disk is full")
        move(source, target)

    monkeypatch.setattr(shutil, "move", fifth_fails)
    with pytest.raises(OSError, match="full"):
        run(tmp_path, "new")
    assert held(tmp_path) == before
    run(tmp_path, "new")
    assert set(held(tmp_path).values()) == {"new"}


@pytest.mark.parametrize(
    ("name", "cause"), [("a.csv", "edited"), ("b.csv", "no result"), ("c.csv", "no result")]
)
def test_a_users_file_is_never_replaced(tmp_path, name, cause):
    run(tmp_path, "old")
    write_text("mine", tmp_path / name)
    before = held(tmp_path)
    with pytest.raises(InputError, match=cause):
        run(tmp_path, "new", "c.csv")
    assert held(tmp_path) == before


def test_an_earlier_result_that_is_now_an_input_stays(tmp_path):
    run(tmp_path / "out", "old", "c.csv")
    (tmp_path / "link").symlink_to(tmp_path / "out/c.csv")
    with pytest.raises(InputError, match="this input"):
        run(tmp_path / "out", "new", inputs=[tmp_path / "link"])


@pytest.mark.parametrize("release", ["this", "0.2.0"])
def test_a_command_replaces_only_what_the_same_command_wrote(tmp_path, release):
    def write(command, text, *names):
        with replacing(tmp_path, [], names, command=command) as staged:
            for name in names:
                write_text(text, staged / name)

    write("baseline", "old", "baseline.json", "places.csv")
    if release == "0.2.0":
        write_record({"files": read_record(tmp_path / RECORD)["files"]}, tmp_path / RECORD)
    write("estimate", "estimated", "estimates.csv")
    assert set(held(tmp_path)) == {"baseline.json", "places.csv", "estimates.csv"}
    with pytest.raises(InputError, match="which `spatialeq baseline` wrote"):
        write("aggregate", "summed", "places.csv")
    write("baseline", "new", "baseline.json")
    assert held(tmp_path) == {"baseline.json": "new", "estimates.csv": "estimated"}
