"""One economy, saved in random combinations of the ways that people save tables."""

import csv
import gzip

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spatialeq.errors import InputError
from spatialeq.sources.user import source
from spatialeq.sources.user.flows import read_flows
from spatialeq.sources.user.meaning import check_migration
from spatialeq.sources.user.source import Table

NAMES = ["East Bay", "Hills", "St. Ann", "Valley", "Zürich"]
FLOWS = np.random.default_rng(3).integers(20, 130, (5, 5)) + np.diag([3700, 1000, 1900, 2200, 8050])
ENDS = [("origin", "destination"), ("Exporter", "Importer"), ("FROM", "TO"), ("iso_o", "iso_d")]
SEEDED = settings(max_examples=100, derandomize=True, deadline=None, database=None)


@st.composite
def tables(draw):
    """A frame, and the cause for which it must be refused, if any."""
    flows, cause = pd.DataFrame(FLOWS, NAMES, NAMES), ""
    match draw(st.sampled_from(["counts"] * 6 + ["shares", "per cent", "logs"])):
        case "shares" | "per cent" as kind:
            flows = flows.div(flows.sum(axis=1), axis=0) * (1 if kind == "shares" else 100)
            cause = "shares"
        case "logs":
            flows, cause = np.log(flows), "logs"
    total = draw(st.sampled_from(["Total", "Ruritania", "Σ"]))
    margins = draw(st.sampled_from(["", "row", "column", "row column", "row column group"]))
    if "group" in margins and cause != "logs":
        flows.loc["North"] = flows.iloc[:2].sum()
        flows["North"] = flows.iloc[:, :2].sum(axis=1)
    if "row" in margins:
        flows.loc[total] = flows.loc[NAMES].sum()
    if "column" in margins:
        flows[total] = flows[NAMES].sum(axis=1)
    flows = flows.iloc[draw(st.permutations(range(len(flows))))]
    origin, destination = draw(st.sampled_from(ENDS))
    flows = flows.rename_axis(index=origin, columns=destination)
    if draw(st.booleans()):
        flows = flows.T if draw(st.booleans()) else flows
        if draw(st.booleans()):
            flows = flows.rename_axis(index=f"{flows.index.name} \\ {flows.columns.name}")
        return flows.rename_axis(columns=None).reset_index(), cause
    long = flows.stack().rename(draw(st.sampled_from(["value", "Flow", "persons"]))).reset_index()
    if draw(st.booleans()):
        long.loc[3, destination] = f" {long.loc[3, destination].upper()}"
    match draw(st.sampled_from(["", "", "one year", "two years"])):
        case "one year":
            long["year"] = 2015
        case "two years":
            long, cause = pd.concat([long.assign(year=2015), long.assign(year=2016)]), "select"
    return long[draw(st.permutations(list(long)))].reset_index(drop=True), cause


def save(draw, table, folder):
    kind = draw(st.sampled_from(["text"] * 5 + ["R", "frame", "parquet", "feather", "excel"]))
    path = folder / f"flows.{'xlsx' if kind == 'excel' else kind}"
    if kind == "frame":
        return table
    if kind == "R":
        named = table.set_axis(map(str, range(1, len(table) + 1)))
        named.to_csv(path, sep=" ", index_label=False, quoting=csv.QUOTE_NONNUMERIC)
    elif kind == "text":
        sep = draw(st.sampled_from(",;\t|"))
        text = table.to_csv(index=False, sep=sep, decimal="," if sep == ";" else ".")
        text = draw(st.sampled_from(["{}", "Moves, 2015\n\n{}\nSource: invented\n"])).format(text)
        text = text.replace("\n", draw(st.sampled_from(["\n", "\r\n"])))
        data = text.encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])))
        path.write_bytes(gzip.compress(data) if draw(st.booleans()) else data)
    else:
        getattr(table, f"to_{kind}")(path)
    return path


@SEEDED
@given(tables(), st.data(), st.booleans())
def test_each_spelling_gives_the_clean_flows_or_names_its_cause(
    tmp_path_factory, saved, data, as_large
):
    table, cause = saved
    path = save(data.draw, table, tmp_path_factory.mktemp("spelling"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(source, "LARGE_BYTES", 0 if as_large else source.LARGE_BYTES)
        if cause:
            with pytest.raises(InputError, match=cause):
                check_migration(read_flows(path), "flows")
            return
        flows = read_flows(path)
    check_migration(flows, "flows")
    assert list(flows.index.str.casefold()) == [name.casefold() for name in NAMES]
    np.testing.assert_array_equal(flows, FLOWS)


@SEEDED
@given(st.integers(3, 9), st.integers(0, 10**6), st.sampled_from([0, 0.3, 2]))
def test_no_place_is_taken_for_a_total(size, seed, spread):
    random = np.random.default_rng(seed)
    flows = np.round(40 * random.lognormal(0, spread, (size, size)))
    flows += np.diag(flows.sum(axis=1) * random.integers(2, 20, size))
    np.testing.assert_array_equal(read_flows(pd.DataFrame(flows)), flows)


@pytest.mark.parametrize(
    "text",
    [
        ",,Origin,\n,,A,B\nDestination,A,90,2\n,B,1,80\n",
        ",Moving from,\n,A,B\nA,90,2\nB,1,80\n",
        ",value,value\ndestination,A,B\norigin,,\nA,90,1\nB,2,80\n",
        "origin,A,B\ndestination,,\nA,90,2\nB,1,80\n",
        "to/from,A,B,year\nA,90,2,2015\nB,1,80,2015\n",
        ",A,B,Sum\nA,90,1,91\nB,2,80,82\nAll,92,81,\n",
        ",A,B,Left\nA,90,1,1\nB,2,80,2\n",
        "Origin,,Destination,,Movers\ncode,name,code,name,\nA,a,A,a,90\nA,a,B,b,1\nB,b,A,a,2\n"
        "B,b,B,b,80\n",
        "from,to,n\nA,A,90\nA,B,1\nB,A,2\nB,B,80\nWhole,,173\n",
        ",,Flow\nfrom,to,\nA,A,90\nA,B,1\nB,A,2\nB,B,80\n",
    ],
)
def test_spanning_heads_corners_and_margins(tmp_path, text):
    (tmp_path / "flows.csv").write_text(text)
    assert read_flows(tmp_path / "flows.csv").to_numpy().tolist() == [[90, 1], [2, 80]]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (gzip.compress(b"X\n\0\0\0\3\0\4"), "an R data file"),
        (b"$FL2@(#) SPSS", "an SPSS file"),
        (b'[{"origin": "A"}]', "JSON"),
        (b"90,2,1\n2,80,3\n1,3,70\n", "no labels"),
        (b",A,B,Total\nA,90,1,120\nB,2,80,95\n", "named like a total"),
        (b"origin,A,B\nA,1.725,1\nB,2,80\n", "ambiguous"),
        (b"origin;A;B\nA;1,720;1\nB;2;80\n", "ambiguous"),
        (b"from,to,exports,imports\nA,A,1,2\n", "could each be value"),
        (b"," + b",".join(b"P%d" % i for i in range(3600)) + b"\nP0,x\nP1\n", "3,600 locations"),
    ],
    ids=range(9),
)
def test_what_cannot_be_read_is_named(tmp_path, content, cause):
    (tmp_path / "flows").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_flows(tmp_path / "flows")


def test_large_text_names_the_row_of_a_fault(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "LARGE_BYTES", 0)
    start = "Title\norigin,destination,value,year\nA,A,9,1\n\n# a note\nA,B,1,1\n"
    for row, cause in ("B,A,few,1", "'few' is not a number"), ("B,A", "has 2 cells"):
        (tmp_path / "flows.csv").write_text(f"{start}{row}\n")
        with pytest.raises(InputError, match=f"row 7.*{cause}"):
            read_flows(Table(tmp_path / "flows.csv", select={"year": 1}))
