"""The cache of arrays gives what would be computed, whatever has happened to its folder."""

import os

import numpy as np
import pytest

from spatialeq.numerics import cache

FLOWS = np.arange(6.0).reshape(2, 3)


@pytest.fixture
def doubled(tmp_path, monkeypatch):
    """Doubles an array through the cache, and says whether it had to compute."""
    monkeypatch.setenv(cache.VARIABLE, str(tmp_path))
    monkeypatch.setattr(cache, "WORTH_SECONDS", 0)

    def doubled(array):
        calls = []
        twice, total = cache.cached(lambda: calls.append(1) or [2 * array, array.sum()], array)
        np.testing.assert_array_equal(twice, 2 * array, strict=True)
        assert total == array.sum()
        return bool(calls)

    return doubled


def test_only_the_same_values_shape_and_type_are_found_again(doubled):
    assert doubled(FLOWS)
    assert not doubled(FLOWS.copy(order="F"))
    for other in FLOWS + 1e-15, FLOWS.reshape(3, 2), FLOWS.T, FLOWS.view(np.int64):
        assert doubled(other)


def test_other_code_computes_afresh(doubled, monkeypatch):
    doubled(FLOWS)
    monkeypatch.setattr(cache, "_code", lambda: b"edited")
    assert doubled(FLOWS)


def test_damage_to_any_byte_never_changes_the_answer(doubled, tmp_path):
    doubled(FLOWS)
    (entry,) = tmp_path.iterdir()
    whole = entry.read_bytes()
    for at in range(0, len(whole), 3):
        entry.write_bytes(whole[:at] + bytes([whole[at] ^ 0x41]) + whole[at + 1 :])
        doubled(FLOWS)
    entry.write_bytes(whole[: len(whole) // 2])
    assert doubled(FLOWS)
    assert not doubled(FLOWS)


def test_an_entry_under_the_name_of_another_is_ignored(doubled, tmp_path):
    doubled(FLOWS)
    (first,) = tmp_path.iterdir()
    doubled(FLOWS + 1)
    (second,) = set(tmp_path.iterdir()) - {first}
    second.write_bytes(first.read_bytes())
    assert doubled(FLOWS + 1)


@pytest.mark.parametrize("where", ["off", "a file/cache"])
def test_it_can_be_off_or_unwritable(doubled, tmp_path, monkeypatch, where):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "a file").touch()
    monkeypatch.setenv(cache.VARIABLE, where)
    assert doubled(FLOWS)
    assert doubled(FLOWS)
    assert [path.name for path in tmp_path.iterdir()] == ["a file"]


def test_the_least_recent_entry_goes_first_and_other_files_stay(doubled, tmp_path, monkeypatch):
    doubled(FLOWS)
    doubled(FLOWS + 1)
    monkeypatch.setattr(cache, "MOST_BYTES", sum(x.stat().st_size for x in tmp_path.iterdir()))
    np.savez(tmp_path / "mine.npz", FLOWS)
    for entry in tmp_path.iterdir():
        os.utime(entry, (0, 0))
    assert not doubled(FLOWS)
    doubled(FLOWS + 2)
    assert not doubled(FLOWS)
    assert doubled(FLOWS + 1)
    assert (tmp_path / "mine.npz").exists()
