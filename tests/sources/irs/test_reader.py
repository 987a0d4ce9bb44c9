import numpy as np
import pandas as pd
import pytest

from spatialeq.demo import irs as demo
from spatialeq.demo.economy import PERSONS_PER_RETURN, economy
from spatialeq.demo.packing import xls_bytes
from spatialeq.errors import DataError, InputError
from spatialeq.sources import names
from spatialeq.sources.irs.flows import area_totals, pair_flows
from spatialeq.sources.irs.interstate import rebuild_state_matrix, state_matrix, unlisted_flows
from spatialeq.sources.irs.reader import read_irs
from spatialeq.sources.opening.files import members

SEED = 5
HEAD = "y2_statefips,y2_countyfips,y1_statefips,y1_countyfips,y1_state,y1_countyname,n1,n2,agi\n"


def saved(folder, *contents, name="file"):
    paths = [folder / f"{name}{i or ''}" for i in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return paths


def true_returns(year):
    return (economy(SEED).flows(year) / PERSONS_PER_RETURN).round()


def by_state(flows):
    states = flows.index.str[:2]
    return flows.groupby(states).sum().T.groupby(states).sum().T


def rows(reading):
    return [tuple(row) for row in reading.table.fillna(-1).itertuples(index=False)]


def printed(body, title="County to County Migration Inflow", sheet="Sheet1"):
    head = ["Migration into", "", "Migration from", "", "", "", "Number", "Number", "Aggregate"]
    lines = [[*row[:4], "XX", "Invented", *row[4:], 0] for row in body]
    return xls_bytes({sheet: [[title], [], head, ["State", "County"], *lines, ["Source: none"]]})


@pytest.mark.parametrize("year", [1990, 1993, 1995, 2009, 2011, 2014])
def test_every_county_layout_gives_back_the_flows_that_were_written(tmp_path, year):
    reading = read_irs(*saved(tmp_path, *demo.county_files(year, SEED)))
    truth = true_returns(year)
    listed = pair_flows(reading.table).set_index(["origin", "destination"])["returns"]
    assert len(listed) > 500
    np.testing.assert_array_equal(listed, truth.stack()[listed.index])
    totals, stayers = area_totals(reading.table), np.diag(truth)
    np.testing.assert_array_equal(totals["stayers"], stayers)
    np.testing.assert_array_equal(totals["arrivals"], truth.sum() - stayers)
    states = truth.index.str[:2].to_numpy()
    leaving = (truth * np.not_equal.outer(states, states)).sum(axis=1)
    np.testing.assert_array_equal(totals["interstate_departures"], leaving)
    assert reading.totals == "All 306 unsuppressed area totals add up."


@pytest.mark.parametrize("year", [2008, 2013])
def test_both_state_layouts_give_back_the_matrix(tmp_path, year):
    table = read_irs(*saved(tmp_path, *demo.state_files(year, SEED))).table
    np.testing.assert_array_equal(state_matrix(table, "returns"), by_state(true_returns(year)))


def test_state_flows_rebuilt_from_counties_keep_each_total_and_come_close(tmp_path):
    def table(files):
        return read_irs(*saved(tmp_path, *files)).table

    counties, truth = table(demo.county_files(2014, SEED)), by_state(true_returns(2014))
    pattern = unlisted_flows(*(table(f(2015, SEED)) for f in (demo.county_files, demo.state_files)))
    errors = []
    for start in None, pattern:
        rebuilt = rebuild_state_matrix(counties, "returns", start)
        np.testing.assert_allclose(rebuilt.sum(axis=1), truth.sum(axis=1), rtol=1e-9)
        np.testing.assert_allclose(rebuilt.sum(axis=0), truth.sum(axis=0), rtol=1e-6)
        errors.append(np.median(np.abs(rebuilt / truth - 1)))
    assert errors[1] < min(0.02, errors[0])
    with pytest.raises(DataError, match="Utah is missing"):
        rebuild_state_matrix(counties[~counties["origin"].str.startswith("49")])


def test_suppressed_revised_and_numeric_cells(tmp_path):
    body = [
        (6.0, 1.0, 96.0, 0.0, "r   1,200", 2400),
        ("06", "001", "06", "001", 9000, 18000),
        ("06", "001", "48", "201", "d", "d"),
        ("06", "001", "98", "000", -1, -1),
    ]
    assert rows(read_irs(*saved(tmp_path, printed(body)))) == [
        ("06001", "06001", "stayers", 9000, 18000),
        ("48201", "06001", "flow", -1, -1),
        ("96000", "06001", "total", 1200, 2400),
        ("98000", "06001", "total_foreign", -1, -1),
    ]


def test_a_lump_of_unlisted_moves_divides_like_the_rest_of_its_state(tmp_path):
    body = [(34, 1, 0, 1, 100, 1), (34, 1, 63, 20, 25, 1), (34, 1, 63, 22, 75, 1)]
    body += [(34, 3, 0, 1, 540, 1), (34, 3, 36, 61, 500, 1), (34, 3, 63, 30, 40, 1)]
    outflows = printed(body, title="Outflow")
    table = read_irs(*saved(tmp_path, printed(body), outflows)).table
    assert list(area_totals(table).loc[["34001", "34003"], "interstate_departures"]) == [75, 530]


def test_a_sheets_name_outranks_its_copied_heads(tmp_path):
    book = printed([(6, 1, 48, 201, 30, 60)], sheet="County Outflow")
    assert rows(read_irs(*saved(tmp_path, book))) == [("06001", "48201", "flow", 30, 60)]


def test_slips_that_a_file_gives_away_are_mended_and_reported(tmp_path):
    body = [(0, 0, 96, 0, 9000, 18000), (17, 3, 96, 0, 900, 1800), (17, 0, 97, 0, 900, 1800)]
    body += [(17, 3, 96, 0, 70, 140), (17, 3, 97, 0, 70, 140)]
    body += [(17, 3, 57, 9, 11, 21), (17, 3, 57, 9, 12, 25)]
    body += [(1 if n == 9 else 17, 5, 48, n, 20, 40) for n in range(1, 99, 2)]
    reading = read_irs(*saved(tmp_path, printed(body)))
    assert ("96000", "17000", "total", 900, 1800) in rows(reading)
    assert ("57009", "17003", "foreign", 23, 46) in rows(reading)
    assert ("48009", "17005", "flow", 20, 40) in rows(reading)
    assert len(reading.remarks) == 3


def test_fixed_width_files_take_their_view_from_their_name(tmp_path):
    line = f"06 001 48 201 TX {'Invented County':33}{30:9}{60:11}{900:12}{20000:9}\n"
    (path,) = saved(tmp_path, line, name="countyout0506.dat")
    assert rows(read_irs(path)) == [("06001", "48201", "flow", 30, 60)]
    (path,) = saved(tmp_path, line)
    assert rows(read_irs(path, view="inflow")) == [("48201", "06001", "flow", 30, 60)]
    with pytest.raises(InputError, match="--view"):
        read_irs(path)


def test_a_resaved_file_reads_like_the_original(tmp_path):
    original = demo.state_files(2013, SEED)[0].decode()
    head, *body = original.splitlines()
    lines = ["State inflows", head.upper(), *(line.lstrip("0") for line in body[::-1])]
    resaved = "\r\n".join(lines).replace(",", ";").encode("utf-16")
    first, second = (read_irs(path).table for path in saved(tmp_path, original, resaved))
    pd.testing.assert_frame_equal(first, second)


@pytest.mark.parametrize("year", [1990, 2014])
def test_text_cut_at_any_point_is_refused_or_ends_with_a_whole_county(tmp_path, year):
    text = next(members(*saved(tmp_path, demo.county_files(year, SEED)[0]))).data
    refused = 0
    for end in np.random.default_rng(0).integers(len(text) // 4, len(text) * 9 // 10, 12):
        try:
            table = read_irs(*saved(tmp_path, text[:end]), view="inflow").table
        except InputError as error:
            refused += "truncated" in str(error)
        else:
            assert table["kind"].value_counts()["stayers"] == table["kind"].value_counts()["total"]
    assert refused >= 11


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEAD + "06,001,48,201,TX,A,many,2,3\n", "row 2: 'many' is not a count"),
        (HEAD + "06,001,83,201,TX,A,1,2,3\n", "row 2: .* a code that the IRS does not use"),
        (HEAD + "06,001,48,201,TX,A,1,2,3\n06,001,48,201,TX,A,5,6,7\n", "row 3: .*listed before"),
        (HEAD + "00,000,96,000,US,A,1,2,3\n", "national totals"),
        ("a,b\n1,2\n", "no IRS migration layout"),
    ],
)
def test_bad_files_are_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_irs(*saved(tmp_path, content))


@pytest.mark.parametrize("year", names.IRS_COUNTY_YEARS)
def test_real_arrivals_equal_real_departures(mirror, year):
    table = read_irs(*(mirror / file for file in names.irs_county_files(year))).table
    totals = area_totals(table)
    assert len(totals) > 3000
    slack = 0.01 if year in (2012, 2013) else 1e-3  # Some states' files are missing.
    assert totals["arrivals"].sum() == pytest.approx(totals["departures"].sum(), rel=slack)


def test_real_county_files_add_up_to_the_state_file(mirror):
    county, state = (
        read_irs(*(mirror / file for file in files(2009))).table
        for files in (names.irs_county_files, names.irs_state_files)
    )
    rebuilt, published = rebuild_state_matrix(county), state_matrix(state)
    np.testing.assert_allclose(rebuilt.sum(axis=1), published.sum(axis=1), rtol=2e-3)


def test_real_workbooks_and_fixed_width_files_agree(mirror):
    fixed = pair_flows(read_irs(mirror / "irs/other-layouts/countyin0506.dat.xz").table)
    books = pair_flows(read_irs(mirror / "irs/county/county0506.tar.xz").table)
    assert len(fixed.merge(books)) == len(fixed) > 0.999 * len(books)  # It has inflows alone.
    current = mirror / "irs/other-layouts/2122id.xlsx"
    assert set(read_irs(current, level="state").table["origin"].str.len()) == {2}


def test_persons_that_miss_their_total_are_reported_though_returns_add_up(tmp_path):
    rows = ["1,96,AL,Total Migration,30,70", "1,1,AL,Non-migrants,900,2000"]
    rows += ["1,4,AZ,Arizona,20,45", "1,6,CA,California,10,60"]
    head = "y1_statefips,y2_statefips,y2_state,y2_state_name,n1,n2"
    (path := tmp_path / "stateoutflow1819.csv").write_text("\n".join([head, *rows]) + "\n")
    reading = read_irs(path)
    assert reading.totals.startswith("All 1 ")
    assert "totals of persons add up; the largest gap is 50.0%" in reading.remarks[0]
