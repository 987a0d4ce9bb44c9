import numpy as np
import pandas as pd
import pytest

from spatialeq.errors import InputError
from spatialeq.sources.user.flows import read_flows
from spatialeq.sources.user.locations import align_locations, restore_zeros
from spatialeq.sources.user.tables import read_user_table

CLEAN = "origin,destination,value\nZürich,Zürich,1234.5\nZürich,Bern,20\nBern,Bern,3000000\n"
EXPECTED = pd.DataFrame([[3e6, 0], [20, 1234.5]], ["Bern", "Zürich"], ["Bern", "Zürich"])
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SAVED_AS = {
    "clean": CLEAN.encode(),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-le"),
    "Windows code page": CLEAN.encode("cp1252"),
    "old Mac lines": CLEAN.replace("\n", "\r").encode(),
    "decimal commas": SEMICOLONS.encode(),
    "declared delimiter": ("sep=;\n" + SEMICOLONS).encode(),
    "grouped by points": SEMICOLONS.replace("1234", "1.234").replace("000000", ".000.000").encode(),
    "grouped by commas": CLEAN.replace("1234.5", '"1,234.5"').encode(),
    "grouped by spaces": CLEAN.replace("3000000", "3\u00a0000\u00a0000").encode(),
    "loose header": CLEAN.replace("origin,destination", " Origin , DESTINATION").encode(),
    "title and notes": f"Flows, 2020\n,,\n{CLEAN}\n\nSource: invented\n".encode(),
    "other order": "value,destination,origin\n3e6,Bern,Bern\n20,Bern,Zürich\n"
    "1234.5,Zürich,Zürich".encode(),
    "square": ",Zürich,Bern\nBern,0,3000000\nZürich,1234.5,20\n".encode(),
    "square with a title": "Flows\n\nfrom;Bern;Zürich\nZürich;20;1234,5\nBern;3e6;0\n".encode(),
}


def saved(tmp_path, content, name="flows.csv"):
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


@pytest.mark.filterwarnings("ignore:.*not Unicode")
@pytest.mark.parametrize("way", SAVED_AS)
def test_every_way_of_saving_gives_the_same_flows(tmp_path, way):
    flows = read_flows(saved(tmp_path, SAVED_AS[way]))
    pd.testing.assert_frame_equal(flows, EXPECTED, check_names=False)


def test_excel_and_stata_give_the_same_flows(tmp_path):
    table = pd.read_csv(saved(tmp_path, CLEAN))
    table.to_excel(tmp_path / "long.xlsx", startrow=2, startcol=1)
    EXPECTED.to_excel(tmp_path / "square.xlsx", startrow=1, startcol=2)
    table.to_stata(tmp_path / "old.dta", write_index=False)
    table.to_stata(tmp_path / "new.dta", write_index=False, version=118)
    for name in "long.xlsx", "square.xlsx", "old.dta", "new.dta":
        pd.testing.assert_frame_equal(read_flows(tmp_path / name), EXPECTED, check_names=False)


def test_random_numbers_survive_every_spelling(tmp_path):
    values = np.round(np.random.default_rng(0).lognormal(6, 4, 200), 4)
    for delimiter, marks in (",", ",."), (";", ".,"), ("\t", " ,"), (";", "'."):
        cells = (f"{v:,.4f}".translate(str.maketrans(",.", marks)) for v in values)
        lines = [f"name{delimiter}x", *(f'a{delimiter}"{cell}"' for cell in cells)]
        table = read_user_table(saved(tmp_path, "\n".join(lines)), ["name"], ["x"])
        np.testing.assert_allclose(table["x"], values, rtol=1e-15)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "Zürich,Bern,7\n", "row 5: Zürich, Bern is repeated from row 3"),
        (CLEAN + "Bern,Zürich,-7\n", "row 5: the flow from Bern to Zürich is negative"),
        (CLEAN + "Bern,Zürich,\n", "row 5, column value: the value is missing"),
        (CLEAN + "Bern,Zürich,inf\n", "row 5, column value: 'inf' is not a number"),
        (CLEAN + "Bern,Zü", "row 5: the row has 2 cells"),
        (CLEAN + "Bern,Zürich,1,5\n", "row 5: the row has 4 cells"),
        (CLEAN + 'Bern,Zürich,"1,5"\n', "row 5, column value: '1,5' has a decimal comma"),
        ("origin;destination;value\nA;B;1.234\n", "row 2, column value: '1.234' is ambiguous"),
        ("origin,destination,distance\nA,B,1\n", "row 1: there is no column 'value'"),
        (",A,B\nA,1,2\nC,3,4\n", "row 1: column 'B' has no row"),
        (",A,B\nA,1,2\nB,3,4\nA,1,2\n", "row 4: A is repeated from row 2"),
        ("origin,destination,value\n", "no rows"),
        (CLEAN.encode() + b"Bern,Z\xfcrich,1\n", "line 5: the utf-8 text is truncated or damaged"),
    ],
)
def test_what_is_ambiguous_or_wrong_is_named(tmp_path, content, message):
    with pytest.raises(InputError, match=rf"flows\.csv.*{message}"):
        read_flows(saved(tmp_path, content))


@pytest.mark.parametrize(
    ("labels", "mended"),
    [
        (["6", "48"], ["06", "48"]),
        (["6037", "48201"], ["06037", "48201"]),
        (["1", "2"], ["1", "2"]),
        (["6", "Texas"], ["6", "Texas"]),
    ],
)
def test_only_fips_codes_get_their_zeros_back(labels, mended):
    assert restore_zeros(labels) == mended


def test_files_must_share_their_locations(tmp_path):
    flows = read_flows(saved(tmp_path, "origin,destination,value\n06,06,1\n06,48,1\n"))
    shock = read_user_table(saved(tmp_path, "location,z\n6,1\n", "shock.csv"), ["location"], ["z"])
    files = {"flows.csv": flows, "shock.csv": shock["location"]}
    assert align_locations(files, subsets=["shock.csv"])["shock.csv"] == ["06"]
    with pytest.raises(InputError, match=r"flows\.csv, row 3: '48': here, but not in shock\.csv"):
        align_locations(files)


@pytest.mark.parametrize("view", ["{},97", "97,{}"])
def test_those_who_move_within_a_state_are_among_its_stayers(tmp_path, view):
    rows = ["01,01,stayers,900", "04,04,stayers,700", "01,04,flow,20", "04,01,flow,30"]
    for state, kind, count in ("01", "us", 20), ("01", "same_state", 41), ("04", "same_state", 13):
        rows.append(f"{view.format(state)},total_{kind},{count}")
    (path := tmp_path / "irs.csv").write_text("\n".join(["origin,destination,kind,persons", *rows]))
    assert read_flows(path).to_numpy().tolist() == [[941, 20], [30, 713]]
