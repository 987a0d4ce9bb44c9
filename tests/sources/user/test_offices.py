"""Invented flows in the layouts of statistical offices: read rightly, or refused with a remedy."""

import numpy as np
import pandas as pd
import pytest

from spatialeq.cli.main import main
from spatialeq.errors import InputError
from spatialeq.sources.user import source
from spatialeq.sources.user.flows import read_flows
from spatialeq.sources.user.source import Table
from spatialeq.sources.user.tables import heads_of, read_user_table
from spatialeq.storage import write_table
from spatialeq.toolkit.completion import long_flows

WHOLE = [[900, 3, 11], [21, 500, 7], [5, 2, 300]]
MOVERS = [[0, 3, 11], [21, 0, 7], [5, 2, 0]]
NAMES = ["Arden", "Brook", "Cliff"]


@pytest.fixture
def read(tmp_path):
    def flows(text, **options):
        (path := tmp_path / "flows.csv").write_text(text, "utf-8")
        return read_flows(Table(path, option="flows", **options), whole=False).to_numpy().tolist()

    return flows


def long(origins=NAMES, destinations=NAMES, own=None):
    rows = [
        f"{a},{b},{own if own and i == n else WHOLE[i][n]}\n"
        for i, a in enumerate(origins)
        for n, b in enumerate(destinations)
    ]
    return "origin,destination,value\n" + "".join(rows)


def test_a_row_of_units_hides_no_head(tmp_path):
    (path := tmp_path / "sectors.csv").write_text("sector,goods\n,-\nsteel,1\n")
    assert heads_of(Table(path), ["sector"]) == {"sector", "goods"}


@pytest.mark.parametrize(
    ("origin", "destination"),
    [("{0} (utflyttningslän)", "{0} (inflyttningslän)"), ("{0}", "0{1} {0}")],
)
def test_the_ends_of_a_long_table_correspond_in_any_language(read, origin, destination):
    ends = ([form.format(x, i) for i, x in enumerate(NAMES)] for form in (origin, destination))
    assert read(long(*ends)) == WHOLE


def test_ends_that_share_no_place_are_doubted(read, caplog):
    read(long(destinations=["E1", "E2", "E3"]))
    assert "no origin is also a destination" in caplog.text


def test_a_name_may_be_spaced_out(read):
    assert read("现住地,东岭,西河\n东  岭,900,21\n西\u3000河,3,500\n") == [[900, 3], [21, 500]]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("large", [0, 2**20])
@pytest.mark.parametrize("sign", ["-", "..", "X", "[z]", "***"])
def test_long_and_square_tables_have_the_same_signs(read, monkeypatch, sign, large):
    monkeypatch.setattr(source, "LARGE_BYTES", large)
    square = "origin,Arden,Brook,Cliff\nArden,@,3,11\nBrook,21,@,7\nCliff,5,2,@\n"
    for text in long(own=sign), square.replace("@", sign):
        assert read(text) == MOVERS
        with pytest.raises(InputError, match="the value is missing"):
            read(text.replace("21", "[c]"))


def test_notes_may_follow_a_rule(read):
    assert read(long() + "__________\n(C) The office\nStand: 12.08.2024\n") == WHOLE


@pytest.mark.parametrize(
    "text",
    [
        "Province of destination,Arden,Brook\nGeography,2022 / 2023,\n"
        '"Arden, province of origin",900,3\n"Brook, province of origin",21,500\n',
        "Residence 5 years ago,Arden,Brook\nGeography\nArden,900,21\nBrook,3,500\n",
        "Herkunftsland,Arden,Brook\n2023\nArden,900,3\nBrook,21,500\n",
        '"Origin /\nDestination",Arden,Brook\nArden,900,3\nBrook,21,500\n',
    ],
)
def test_a_corner_heads_the_columns_if_the_rows_have_their_own_head(read, text):
    assert read(text) == [[900, 3], [21, 500]]


def test_a_corner_that_a_diagonal_splits_needs_the_users_word(read):
    text = '"     Origin\nDestination",Arden,Brook\nArden,900,21\nBrook,3,500\n'
    with pytest.raises(InputError, match="--rows flows=destinations"):
        read(text)
    assert read(text, rows="destinations") == [[900, 3], [21, 500]]


@pytest.mark.parametrize("large", [0, 2**20])
@pytest.mark.parametrize(
    "heads",
    [
        "origin,Arden,,Brook,\n,Male,All,Male,All",
        "origin,Arden,Arden,Brook,Brook\n,Male,All,Male,All",
        ",Male,All,Male,All\norigin,Arden,Arden,Brook,Brook",
        "origin,Arden Male,Arden All,Brook Male,Brook All",
    ],
)
def test_the_user_names_one_of_the_columns_that_a_place_spans(read, monkeypatch, heads, large):
    monkeypatch.setattr(source, "LARGE_BYTES", large)
    text = f"{heads}\nArden,400,900,1,3\nBrook,8,21,200,500\n"
    with pytest.raises(InputError, match=r"--column flows\.value=HEAD"):
        read(text)
    assert read(text, columns={"value": "All"}) == [[900, 3], [21, 500]]
    assert read(text, columns={"value": "Male"}) == [[400, 1], [8, 200]]


def test_the_first_column_of_a_span_is_not_taken_in_silence(read):
    text = "origin,Arden,,Brook,,Abroad\n,MOE,Estimate,MOE,Estimate,\n"
    with pytest.raises(InputError, match="column 3: a column of numbers has no label"):
        read(text + "Arden,40,900,1,3,6\nBrook,8,21,20,500,9\n")


def test_labels_may_follow_many_columns_of_codes(read):
    rows = ["a,b,c,d,e,f,destination,Arden,Brook", "@,Arden,900,21", "@,Brook,3,500"]
    assert read("\n".join(rows).replace("@", "01,moves,0,all,7,2023")) == [[900, 3], [21, 500]]


def test_one_of_several_stacked_blocks_can_be_selected(read):
    text = ",,Arden,Brook\n2022,Arden,800,4\n,Brook,19,450\n2023,Arden,900,3\n,Brook,21,500\n"
    with pytest.raises(InputError, match=r'--select "flows\.column 1=2022"'):
        read(text)
    assert read(text, select={"column 1": 2023}) == [[900, 3], [21, 500]]


def test_the_file_of_populations_takes_the_options_for_reading(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "moves.csv").write_text("origin,destination,value\nA,B,3\nB,A,21\n")
    (tmp_path / "people.csv").write_text("DATE,GEO,VALUE\n1,A,7\n1,B,30\n2,A,903\n2,B,521\n")
    words = "read moves.csv --stayers flows=people.csv"
    assert main(words.split()) == 1
    assert "--column stayers.location=HEAD" in capsys.readouterr().err
    words += " --column stayers.location=GEO --column stayers.population=VALUE"
    assert main([*words.split(), "--select", "stayers.DATE=2"]) == 0
    assert capsys.readouterr().out.split()[1:] == ["A,A,900", "A,B,3", "B,A,21", "B,B,500"]


@pytest.mark.parametrize(
    "text",
    [
        "Zielland,Arden,,Brook,\nArden,900,e,21,p\nBrook,3,e,500,e\n",
        "destination,Arden,,Brook,\n,Estimate,MOE,Estimate,MOE\n"
        "Arden,900,+/- 40,21,+/- 8\nBrook,3,+/- 1,500,+/- 20\n",
        "移動後の住所地,/区分,Arden,Brook\nArden,,900,21\nBrook,,3,500\n",
    ],
)
def test_columns_without_numbers_are_left_out(read, caplog, text):
    assert read(text) == [[900, 3], [21, 500]]
    assert "ignored the column" in caplog.text


def test_a_cell_too_many_is_not_taken_for_a_flag(read):
    with pytest.raises(InputError, match="row 3: the row has 4 cells"):
        read("origin,Arden,Brook\nArden,x,3\nBrook,2,100,x\n")


def test_the_decimal_mark_can_be_named(read):
    text = "origin;Arden;Brook\nArden;88.200;300\nBrook;2.100;7.000\n"
    with pytest.raises(InputError, match="--decimal flows=comma"):
        read(text)
    assert read(text, decimal="comma") == [[88200, 300], [2100, 7000]]
    assert read(text, decimal="point") == [[88.2, 300], [2.1, 7]]
    with pytest.raises(InputError, match="is not a number"):
        read(text.replace("2.100", "2.1"), decimal="comma")


def test_a_suppressed_flow_is_none_only_if_the_user_says_so(read):
    text = long().replace(",21\n", ",x\n")
    with pytest.raises(InputError, match="--blanks flows=zero"):
        read(text)
    assert read(text, blanks="zero") == [WHOLE[0], [0, 500, 7], WHOLE[2]]


@pytest.mark.parametrize("order", [slice(None), slice(None, None, -1), slice(1, None)])
def test_a_baselines_parquet_file_is_read_alike_in_any_order(tmp_path, order):
    square = pd.DataFrame(WHOLE, NAMES[::-1], NAMES[::-1], float)
    write_table(long_flows(square)[order].reset_index(drop=True), tmp_path / "flows.parquet")
    square.iloc[0, 0] *= order.start is None
    found = read_flows(tmp_path / "flows.parquet")
    assert found.to_numpy().tolist() == square.loc[NAMES, NAMES].to_numpy().tolist()


@pytest.mark.parametrize("seed", range(12))
def test_regions_and_the_nation_are_dropped_with_or_without_stayers(seed):
    rng = np.random.default_rng(seed)
    sizes = rng.lognormal(3, 1, 14)
    flows = np.round(np.outer(sizes, sizes) * rng.uniform(0.2, 2, (14, 14))) + 1
    np.fill_diagonal(flows, seed % 3 == 0 and 20 * flows.sum(axis=1))
    regions = {"North": [0, 1, 2, 3], "Isle": [4], "South": [5, 6], "East": list(range(7, 14))}
    members = {"Land": list(range(14))}
    for region, places in regions.items():
        own = {f"p{i:02d}": [i] for i in places}
        members |= {region: places, **own} if seed % 2 else {**own, region: places}
    sums = np.array([np.isin(range(14), places) for places in members.values()], float)
    whole = sums @ flows @ sums.T
    if seed % 3 == 1:  # The office leaves the moves within a region blank too.
        np.fill_diagonal(whole, 0)
    found = read_flows(pd.DataFrame(whole, list(members), list(members)))
    assert list(found) == [f"p{i:02d}" for i in range(14)]
    assert (found.to_numpy() == flows).all()


@pytest.mark.parametrize("size", [120, 240])
def test_small_regions_are_dropped_from_a_large_table_of_movers(size):
    rng = np.random.default_rng(size)
    sizes = rng.lognormal(3, 1, size) * np.geomspace(30, 1, size)
    flows = np.round(np.outer(sizes, sizes) * rng.uniform(0.2, 2, (size, size)) / 50)
    np.fill_diagonal(flows, 0)
    sums = np.vstack([np.eye(size), np.kron(np.eye(size // 6), np.ones(6))])
    whole = sums @ flows @ sums.T
    np.fill_diagonal(whole, 0)
    names = [f"p{i:03d}" for i in range(size)] + [f"r{i:03d}" for i in range(size // 6)]
    found = read_flows(pd.DataFrame(whole, names, names))
    assert list(found) == names[:size] and (found.to_numpy() == flows).all()


@pytest.mark.parametrize("size", [3, 4, 6])
@pytest.mark.parametrize("own", [0, 1])
def test_places_that_are_alike_are_no_sums(size, own):
    flows, names = 1 - (1 - own) * np.eye(size), list("abcdef"[:size])
    assert len(read_flows(pd.DataFrame(flows, names, names))) == size


@pytest.mark.parametrize("young", [0, 0.3])
def test_a_rounded_total_or_a_subtotal_is_not_summed_with_its_parts(young):
    rng, names = np.random.default_rng(0), list("abcde")
    pairs = pd.MultiIndex.from_product([names, names], names=["origin", "destination"])
    parts = pd.DataFrame(rng.uniform(20, 900, (25, 3)) * [young, 1, 1], pairs, ["0", "15", "25"])
    parts["15+"] = parts["15"] + parts["25"]
    rows = (5 * (parts / 5).round()).rename_axis(columns="age").stack().reset_index(name="value")
    with pytest.raises(InputError, match=r"'15\+' in the column 'age' looks like a total"):
        read_flows(Table(rows, sum_over=["age"]))
    rows = rows[rows["age"] != "15+"]
    assert read_flows(Table(rows, sum_over=["age"])).to_numpy().sum() == rows["value"].sum()


def two_lines(corner, under):
    rows = (f"{name},{','.join(map(str, row))}\n" for name, row in zip(NAMES, WHOLE, strict=True))
    return f"{corner},{','.join(NAMES)}\n{under}\n{''.join(rows)}"


@pytest.mark.parametrize("under", ["Place of usual residence", "STATE (UR)", "Bundesland"])
def test_a_name_for_the_rows_leaves_the_corner_to_the_columns(read, under):
    assert read(two_lines("Residence five years ago", under)) == np.transpose(WHOLE).tolist()


def test_a_heading_under_the_corner_turns_nothing_and_is_doubted(read, caplog):
    assert read(two_lines("Origin", "Both sexes")) == WHOLE
    assert "took 'Both sexes' for a heading" in caplog.text


@pytest.mark.parametrize("span", ["2011/2012", "2011-12", "2011JJ00"])
def test_a_span_of_years_is_its_first(span):
    rows = pd.DataFrame({"location": NAMES, "year": [span, span, "2012"], "value": [1, 2, 3]})
    found = read_user_table(rows, ["location"], ["year", "value"])
    assert found["year"].tolist() == [2011, 2011, 2012]
    for chosen in span, 2011:
        assert len(read_user_table(Table(rows, select={"year": chosen}), ["location"])) == 2


@pytest.mark.parametrize("size", [3, 20])
@pytest.mark.parametrize("suffix", ["csv", "parquet", "xlsx"])
@pytest.mark.parametrize("head", ["origin", "destination"])
def test_a_square_tables_labels_may_come_last(tmp_path, size, suffix, head):
    names = [f"Place {letter}" for letter in "abcdefghijklmnopqrst"[:size]]
    flows = np.random.default_rng(size).integers(1, 99, (size, size)) + 5000 * np.eye(size)
    table = pd.DataFrame(flows if head == "origin" else flows.T, columns=names)
    table = table.assign(**{head: names}).iloc[::-1]
    path = tmp_path / f"flows.{suffix}"
    getattr(table, f"to_{suffix.replace('xlsx', 'excel')}")(path, index=False)
    assert (read_flows(path).to_numpy() == flows).all()
    with pytest.raises(InputError, match="no columns to map"):
        read_flows(Table(path, columns={"origin": head}))


def test_titles_and_footnotes_stay_apart_from_labels_that_come_last(read):
    rows = (f"{','.join(map(str, row))},{name}\n" for name, row in zip(NAMES, WHOLE, strict=True))
    text = f"Moves by origin,,,\n{','.join(NAMES)},\n{''.join(rows)}Source: a census.,,,\n"
    assert read(text) == WHOLE


@pytest.mark.parametrize("first", ["origin", "destination"])
def test_an_end_that_is_printed_once_for_its_block_is_filled_down(tmp_path, caplog, first):
    ends = ["origin", "destination"]
    one = pd.DataFrame(WHOLE, NAMES, NAMES).rename_axis(index=ends[0], columns=ends[1]).stack()
    years = pd.concat({2019: 2 * one, 2020: one}, names=["year"]).rename("value")
    years = years.reorder_levels(["year", first, *set(ends) - {first}]).sort_index()
    years.to_excel(path := tmp_path / "flows.xlsx", merge_cells=True)
    assert read_flows(Table(path, select={"year": 2020})).to_numpy().tolist() == WHOLE
    assert f"took each blank {first} for the one above it" in caplog.text
    with pytest.raises(InputError, match="the column 'year' holds 2019, 2020"):
        read_flows(path)


def test_one_blank_origin_is_not_guessed(read):
    with pytest.raises(InputError, match="row 3, column origin"):
        read(long().replace("Arden,Brook", ",Brook"))


def test_a_last_column_that_repeats_a_head_makes_no_square(read):
    with pytest.raises(InputError, match="there is no column 'value'"):
        read("origin,destination,heads,unit\nArden,Brook,3,heads\nBrook,Arden,21,heads\n")
