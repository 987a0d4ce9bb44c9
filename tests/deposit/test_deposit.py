import subprocess
import sys
import zipfile
from datetime import date

import pytest
import yaml

from spatialeq.cli.main import main
from spatialeq.deposit import package
from spatialeq.deposit.compare import differences
from spatialeq.deposit.sources import cite, is_public_domain, raw_files
from spatialeq.errors import InputError
from spatialeq.retrieval.registry import registry, source
from spatialeq.retrieval.shelves import Shelves, write_receipt
from spatialeq.storage import read_record, sha256, write_record, write_text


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


def test_each_row_of_the_scorecard_is_compared_at_its_own_scale(tmp_path):
    for folder, small in ("a", 0.06), ("b", 0.07):
        rows = f"id,replicated,tolerance\nlarge,306,10\nsmall,{small},0.01\n"
        write_text(rows, tmp_path / folder / "scorecard.csv")
    assert differences(tmp_path / "a", tmp_path / "b") == {"scorecard.csv": True}


def test_the_runs_settings_go_in_and_this_machines_folders_do_not(tmp_path, monkeypatch):
    monkeypatch.setattr(package, "readme", lambda *_: "")
    write_record({"files": []}, tmp_path / "results/demo/contents.json")
    settings = {"data": "demo", "housing": {"bootstrap": {"draws": 3}}}
    package.write_deposit(tmp_path, settings | {"mirror": "/somewhere"}, tmp_path / "out.zip")
    with zipfile.ZipFile(tmp_path / "out.zip") as deposit:
        assert yaml.safe_load(deposit.read("settings.yaml")) == settings


def test_a_result_that_its_record_does_not_vouch_for_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(package, "readme", lambda *_: "")
    write_text("1", table := tmp_path / "results/demo/a.csv")
    write_record({"files": ["a.csv"]}, table.with_name("contents.json"))
    record = {"function": "f", "inputs": {}, "disturbed": []}
    record["outputs"] = {"results/demo/a.csv": sha256(table)}
    write_record(record, tmp_path / "data/demo/records/a.json")
    package.write_deposit(tmp_path, {"data": "demo"}, tmp_path / "first.zip")
    write_text("2", table)
    with pytest.raises(InputError, match=r"a\.csv: this is not what its job wrote"):
        package.write_deposit(tmp_path, {"data": "demo"}, tmp_path / "second.zip")
    assert not (tmp_path / "second.zip").exists()


def test_every_source_has_a_citation_and_a_page():
    for entry in registry().values():
        citation, page = cite(entry)
        assert citation.endswith(".")
        assert page.startswith("http"), entry.file
    assert "Commodity Flow" in cite(source("census/CFS_2007_00A21_with_ann.csv"))[0]


def test_a_file_derived_from_the_public_domain_is_not_itself_in_it():
    free = ["housing/HPI_AT_state.csv", "natural-earth/natural-earth-tiles.tar.xz"]
    others = [
        "trade/ruv_mu_2000.csv",
        "trade/cfs2017_puf_interstate_flows.csv",
        "dnrh/l.csv",
        "new",
    ]
    assert [file for file in free + others if is_public_domain(source(file))] == free


def test_a_users_own_file_is_never_packed_and_a_download_has_its_date(tmp_path):
    own, fetched = "housing/HPI_AT_state.csv", "housing/MajorLandUse.csv"
    paths = {own: tmp_path / "raw" / own, fetched: tmp_path / "fetched" / fetched}
    for path in paths.values():
        write_text("a,b\n1,2\n", path)
    write_receipt(paths[fetched])
    inputs = [{"file": f, "sha256": sha256(p), "vintage": "other"} for f, p in paths.items()]
    first, second = raw_files(inputs, Shelves(tmp_path), with_data=True)
    assert (first.availability, second.availability) == ("ask the depositor", "included")
    assert second.accessed == date.today().isoformat()
    assert not any(each.included for each in raw_files(inputs, Shelves(tmp_path), with_data=False))
    with pytest.warns(UserWarning, match=r"your own housing/HPI_AT_state\.csv, which"):
        package.pack(tmp_path / "a.zip", {}, "", [first, second], [], command="run", results="")


@pytest.mark.dag
def test_with_data_it_holds_every_free_input_and_no_other(real_folder, mirror, tmp_path):
    settings = {"data": "public", "mirror": str(mirror)}
    package.write_deposit(real_folder.path, settings, tmp_path / "a.zip", with_data=True)
    with zipfile.ZipFile(tmp_path / "a.zip") as deposit:
        packed = {name[4:] for name in deposit.namelist() if name.startswith("raw/")}
        readme = deposit.read("README.md").decode()
        assert deposit.read(f"raw/{min(packed)}") == (mirror / min(packed)).read_bytes()
        assert b"MIRROR ?= raw" in deposit.read("Makefile")
    inputs = read_record(real_folder.path / "results/public/provenance.json")["inputs"]
    assert packed == {each["file"] for each in inputs if is_public_domain(source(each["file"]))}
    assert 0 < len(packed) < len(inputs)
    assert f"| included | {len(packed)} |" in readme
    assert "Migration Data. https://www.irs.gov/" in readme
    assert str(mirror) not in readme
