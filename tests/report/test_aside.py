import time

import pytest

from spatialeq.report.aside import aside


def test_every_task_is_done_when_the_block_ends(tmp_path):
    with aside() as start:
        for name in "abc":
            start(lambda name=name: time.sleep(0.1) or (tmp_path / name).write_text(name))
    assert sorted(file.read_text() for file in tmp_path.iterdir()) == list("abc")


def test_a_task_raises_its_own_error(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"), aside() as start:
        start((tmp_path / "absent/file").touch)
