import os

import pytest

from spatialeq.storage import write_text
from spatialeq.workflow.seal import Seal

FILES = ["mirror/irs/a.csv", "data/public/raw/b.csv", "results/public/report.html"]


def rewrite_under_its_old_date(path):
    before = path.stat()
    write_text("2", path)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


@pytest.mark.parametrize("file", FILES)
@pytest.mark.parametrize(
    "change", [rewrite_under_its_old_date, os.remove, lambda p: write_text("", p.with_name("new"))]
)
def test_any_change_breaks_it(tmp_path, file, change):
    settings = {"data": "public", "mirror": str(tmp_path / "mirror")}
    for each in FILES:
        write_text("1", tmp_path / each)
    Seal(settings, tmp_path).affix()
    assert Seal(settings, tmp_path).holds()
    assert not Seal(settings | {"seed": 1}, tmp_path).holds()
    change(tmp_path / file)
    assert not Seal(settings, tmp_path).holds()
