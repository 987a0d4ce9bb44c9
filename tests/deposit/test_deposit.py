import subprocess
import sys
import zipfile

import pytest

from spatialeq.cli.main import main
from spatialeq.deposit.compare import differences
from spatialeq.storage import write_text


def test_a_moved_number_a_changed_word_and_a_lost_table_are_found(tmp_path):
    tables = {"same": "x,1.00001", "moved": "x,1.01", "word": "y,1", "lost": None}
    for name, row in tables.items():
        write_text("name,value\nx,1\n", tmp_path / "a" / f"{name}.csv")
        if row:
            write_text(f"name,value\n{row}\n", tmp_path / "b" / f"{name}.csv")
    assert differences(tmp_path / "a", tmp_path / "b") == {f"{n}.csv": n != "same" for n in tables}


def test_another_file_is_never_replaced(tmp_path, capsys):
    write_text("mine", tmp_path / "thesis.zip")
    assert main(["deposit", "--out", str(tmp_path / "thesis.zip"), "--dir", str(tmp_path)]) == 1
    assert "is no deposit" in capsys.readouterr().err
    assert (tmp_path / "thesis.zip").read_text() == "mine"


@pytest.mark.install
def test_unpacked_in_an_empty_folder_it_reproduces_the_demo(demo_folder, tmp_path):
    demo_folder.call("deposit", "--out", tmp_path / "deposit.zip")
    with zipfile.ZipFile(tmp_path / "deposit.zip") as deposit:
        assert not [
            name for name in deposit.namelist() if name.startswith("data/") or "fetched" in name
        ]
        deposit.extractall(tmp_path / "empty")
    readme = (tmp_path / "empty/README.md").read_text()
    assert "| cities | Figure 4 |" in readme
    assert str(demo_folder.path) not in readme
    command = ["make", "reproduce", f"PYTHON={sys.executable}"]
    ours = "PYTHONPATH", "MAKEFLAGS", "MIRROR"  # make hands its variables down to another make.
    environment = {k: v for k, v in demo_folder.environment.items() if k not in ours}
    done = subprocess.run(
        command, cwd=tmp_path / "empty", env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    assert "tables agree with the deposit" in done.stdout
