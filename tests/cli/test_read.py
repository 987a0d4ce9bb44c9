import pytest

from spatialeq.cli.main import main
from spatialeq.demo.bea import write_bea
from spatialeq.demo.census import acs_rows
from spatialeq.demo.packing import xls_bytes


def test_irs_rows_are_padded_and_a_suppressed_cell_is_empty(tmp_path, capsys):
    (tmp_path / "f").write_text(
        "y1_statefips,y2_statefips,y2_state,y2_state_name,n1,n2,AGI\n"
        "6,96,CA,CA Total Migration US and Foreign,30,60,1\n"
        "6,6,CA,CA Non-migrants,12345678,23456789,1\n"
        "6,48,TX,Texas,-1,-1,-1\n"
    )
    assert main(["read", str(tmp_path / "f")]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "origin,destination,kind,returns,persons",
        "06,06,stayers,12345678,23456789",
        "06,48,flow,,",
        "06,96,total,30,60",
    ]


def test_each_agency_is_told_by_content(tmp_path, capsys):
    write_bea([tmp_path / "a.xls"], ["SAINC1"], tmp_path / "deflator", 5)
    (tmp_path / "b.csv").write_bytes(xls_bytes({"Table": acs_rows(2012, 5)}))
    for name, header in ("a.xls", "area,line,year,value,"), ("b.csv", "origin,destination,persons"):
        assert main(["read", str(tmp_path / name)]) == 0
        assert capsys.readouterr().out.startswith(header)


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"<html>404</html>", "HTML page"), (b"a,b\n1,2\n", "unknown layout"), (None, "no such file")],
)
def test_an_error_names_the_file_and_prints_no_table(tmp_path, capsys, content, cause):
    if content:
        (tmp_path / "odd.xls").write_bytes(content)
    assert main(["read", str(tmp_path / "odd.xls")]) == 1
    printed = capsys.readouterr()
    assert (printed.out, "odd.xls" in printed.err, cause in printed.err) == ("", True, True)
