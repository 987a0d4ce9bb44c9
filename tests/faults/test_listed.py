"""Ordinary files, all invented, that once gave a wrong number, a loss or a poor message."""

import re
import shutil
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from spatialeq import capital, cities, growth, housing
from spatialeq.cli.main import main
from spatialeq.cli.options import read_config
from spatialeq.errors import ConfigError, DataError, InputError
from spatialeq.project import PACKAGE, PROJECT
from spatialeq.report.sheet import Sheet
from spatialeq.sources.housing.house_prices import read_price_index
from spatialeq.sources.housing.rents import read_rents
from spatialeq.sources.recognise import read_any
from spatialeq.workflow.config import load_config

FILES, EXAMPLES = Path(__file__).parent / "files", PROJECT / "docs/examples"
OPTIONS = {
    "capital": ["trade", "migration", "shock"],
    "housing": ["regions", "flows"],
    "growth": ["cells"],
    "cities": ["panel"],
}
QUICK = {"capital": ["--periods=3"], "housing": ["--years=12"], "growth": ["--years=3"]}


@pytest.fixture
def solve(tmp_path, capsys, monkeypatch):
    """Runs a model's example with a folder's files in place of its own. Returns what it said."""
    monkeypatch.setattr(Sheet, "figure", lambda *_, **__: None)

    def run(model, folder, *words, code=0, **own):
        files = {f.stem: f for f in [*(EXAMPLES / model).iterdir(), *(FILES / folder).glob("*")]}
        flags = [f"--{name}={(files | own)[name]}" for name in OPTIONS[model]]
        words = [*flags, *QUICK.get(model, []), f"--out={tmp_path}", *map(str, words)]
        assert main(["solve", model, *words]) == code
        return "".join(capsys.readouterr())

    return run


def longest(folder):
    return pd.read_csv(folder / "half_lives.csv")["half_life_years"][0]


def test_the_clean_example_says_what_was_read_and_nothing_more(solve, tmp_path):
    said = solve("capital", "none")
    assert "4 locations, 9,740 people, 8.5% of whom move" in said
    assert "spatialeq:" not in said
    assert longest(tmp_path) == pytest.approx(37.15, abs=0.005)


@pytest.mark.parametrize(
    ("folder", "words"),
    [
        ("totals-as-region-capital", "dropped 'Total'"),
        ("transposed-labelled", "turned the table"),
        ("extra-column", "ignored the column year"),
        ("exporter-importer-header", ""),
        ("parquet", ""),
        ("r-write-table", ""),
        ("xlsx-codebook-sheet", ""),
        ("blank-shock-cell", "in 2 locations"),
        ("codes-padded", ""),
    ],
)
def test_capital_gives_the_clean_half_life(solve, tmp_path, folder, words):
    assert words in solve("capital", folder)
    assert longest(tmp_path) == pytest.approx(37.15, abs=0.005)
    places = pd.read_csv(tmp_path / "path.csv", dtype=str)["location"]
    assert set(places) in ({"Coast", "Hills", "Plains", "Valley"}, {"1001", "1002", "2000", "4011"})


@pytest.mark.parametrize(
    ("model", "folder", "words"),
    [
        ("capital", "migration-shares-capital", "shares.*population in --initial"),
        ("capital", "dotted-thousands", "row 2, column value: '3.720' is ambiguous"),
        ("capital", "shock-in-percent", "row 2: .*looks like per cent"),
        ("capital", "unlabelled-matrix", "has no labels"),
        ("capital", "xlsx-two-sheets", "--sheet .?trade="),
        ("cities", "cities-memory-crash", "wage .* like logs"),
        ("cities", "cities-rates", "arrivals look like rates"),
        ("cities", "cities-five-yearly", "TFP needs .* consecutive years"),
    ],
)
def test_a_refusal_names_the_cause_and_writes_nothing(solve, tmp_path, model, folder, words):
    assert re.search(words, solve(model, folder, code=1))
    assert not list(tmp_path.iterdir())


def test_the_advice_of_a_refusal_gives_the_clean_result(solve, tmp_path):
    sheets = pd.read_excel(FILES / "xlsx-two-sheets/trade.xlsx", sheet_name=None, engine="calamine")
    lives = []
    for name in sheets:
        solve("capital", "xlsx-two-sheets", "--sheet", f"trade={name}")
        lives.append(round(longest(tmp_path), 2))
    assert 37.15 in lives
    people = "location,population\nCoast,4000\nHills,1240\nPlains,2100\nValley,2400\nUSA,9740\n"
    (tmp_path / "people.csv").write_text(people)
    solve("capital", "migration-shares-capital", "--initial", tmp_path / "people.csv")
    assert longest(tmp_path) == pytest.approx(37.15, abs=0.005)

    moves = pd.read_csv(EXAMPLES / "capital/migration.csv").rename(columns={"value": "pax"})
    years = pd.concat([moves.assign(year=2015), moves.assign(year=2016, pax=7)])
    years.to_csv(own := tmp_path / "years.csv", index=False)
    assert "--column migration.value=HEAD" in solve("capital", "none", migration=own, code=1)
    mapped = "--column", "migration.value=pax"
    assert "--select migration.year=2015" in solve(
        "capital", "none", *mapped, migration=own, code=1
    )
    solve("capital", "none", *mapped, "--select", "migration.year=2015", migration=own)
    assert longest(tmp_path) == pytest.approx(37.15, abs=0.005)


def test_a_failed_formula_is_no_blank(solve, tmp_path):
    (tmp_path / "own.csv").write_text("location,productivity,amenity\nCoast,#DIV/0!,0.1\n")
    assert "'#DIV/0!' is not a number" in solve(
        "capital", "none", shock=tmp_path / "own.csv", code=1
    )


def test_local_movers_are_not_stayers(solve, tmp_path):
    folder = "housing-diagonal-is-local-movers"
    assert "local movers" in solve("housing", folder, flows=FILES / folder / "movers.csv", code=1)
    assert "warning" not in solve("housing", folder, flows=FILES / folder / "stayers.csv")
    alder = pd.read_csv(tmp_path / "responses.csv").query("location == 'Alder'")
    assert alder["population"].round(4).isin([0.0314]).any()


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize(
    ("folder", "words"),
    [("explosive-rho", "does not decay"), ("housing-warning-names-8", "all 12 regions")],
)
def test_housing_warns(solve, folder, words):
    assert words in solve("housing", folder)


@pytest.mark.filterwarnings("default")
def test_missing_glyphs_are_named_once_at_most(tmp_path, capsys):
    files = [f"--{name}={FILES}/cjk-figure/{name}.csv" for name in OPTIONS["housing"]]
    assert main(["solve", "housing", *files, "--years=3", f"--out={tmp_path}"]) == 0
    said = capsys.readouterr().err
    assert said.casefold().count("glyph") == said.count("Install a font") <= 1


def test_a_country_in_capitals_is_the_same_country(solve, tmp_path):
    assert "read 'WESTLAND' as 'Westland'" in solve("growth", "country-spelling")
    assert pd.read_csv(tmp_path / "gains.csv")["trade_share"][1] == pytest.approx(15.8, abs=0.05)


def test_a_config_in_a_code_page_warns():
    with pytest.warns(UserWarning, match="not Unicode"):
        read_config(FILES / "config-codepage/config.yaml")


def test_a_year_that_stata_holds_as_a_date():
    panel = cities.read_panel(FILES / "stata-yearly-date/panel.dta")
    clean = cities.read_panel(EXAMPLES / "cities/synthetic_panel.csv")
    pd.testing.assert_frame_equal(panel, clean[list(panel)])


def test_a_row_of_units_costs_no_column_and_a_stray_name_warns(tmp_path):
    clean = EXAMPLES / "cities/synthetic_panel.csv"
    head, body = clean.read_text().split("\n", 1)
    (tmp_path / "own.csv").write_text(f"{head}\n,,persons,persons,persons,units,jobs,USD\n{body}")
    pd.testing.assert_frame_equal(cities.read_panel(tmp_path / "own.csv"), cities.read_panel(clean))
    (tmp_path / "own.csv").write_text(clean.read_text().replace("Alder", "Adler", 1))
    with pytest.warns(UserWarning, match="'Adler': only one year"):
        cities.read_panel(tmp_path / "own.csv")


def test_no_input_is_overwritten(solve, tmp_path):
    own = Path(shutil.copy(EXAMPLES / "growth/cells.csv", tmp_path))
    said = solve("growth", "none", cells=own, code=1)
    assert "overwrite this input" in said
    assert "Read" not in said
    assert own.read_bytes() == (EXAMPLES / "growth/cells.csv").read_bytes()


def test_no_result_of_an_earlier_run_stays(solve, tmp_path):
    solve("housing", "none", "--replications=2")
    assert (tmp_path / "response_errors.csv").exists()
    solve("housing", "none")
    assert not (tmp_path / "response_errors.csv").exists()


@pytest.mark.parametrize("folder", ["acs-2023-refused", "acs-2023-stayers-lost"])
def test_the_acs_of_2023_has_stayers_and_solve_takes_it(folder, tmp_path, capsys):
    assert main(["read", str(FILES / folder / "table.csv")]) == 0
    printed = capsys.readouterr()
    assert "unknown" not in printed.err
    (tmp_path / "read.csv").write_text(printed.out)
    states = ["Iowa", "Ohio", "Utah"]
    trade = pd.DataFrame(500 * np.eye(3) + 40, states, states)
    economy = capital.from_flows(trade, tmp_path / "read.csv")
    assert economy.migration.diagonal().tolist() == [950, 1930, 1460]
    assert economy.migration[1, 0] == 30


def test_solve_takes_what_read_prints_of_the_irs(tmp_path):
    rows = "06,06,stayers,5,900\n06,48,flow,1,20\n06,96,total,2,30\n06,53,flow,,\n48,06,flow,1,9\n"
    rows += "48,48,stayers,4,700\n48,53,flow,1,8\n53,53,stayers,3,500\n53,06,flow,1,7\n"
    (tmp_path / "irs.csv").write_text(f"origin,destination,kind,returns,persons\n{rows}")
    trade = pd.DataFrame(500 * np.eye(3) + 40, [6, 48, 53], ["6", "48", "53"])
    economy = capital.from_flows(trade, tmp_path / "irs.csv")
    assert economy.migration.tolist() == [[900, 20, 0], [9, 700, 8], [7, 0, 500]]


def test_the_acs_in_long_form():
    table = read_any(FILES / "acs-long-layout-traceback/table.csv").table.dropna()
    assert table.to_numpy().tolist() == [["19", "39", 45], ["39", "19", 30], ["49", "39", 25]]


def test_territories_and_a_renamed_code():
    prices = read_price_index(FILES / "fhfa-territory-rows/hpi.csv")
    assert (prices.dropped, prices.table["state"].nunique(), prices.table["index"][0]) == (
        3,
        51,
        103.5,
    )
    rents = read_rents(FILES / "hud-fips-column/fmr.csv").table
    assert rents.loc[0, ["area", "year", "rent"]].tolist() == ["0100199999", 2027, 900]


def test_a_whole_zip_of_bea_passes_over_metro_areas(tmp_path):
    head = "GeoFIPS,GeoName,LineCode,Unit,2020\n"
    areas = {
        "ALL_AREAS": {"10000": "Delaware,1,{},30", "10001": "Kent,1,{},10", "10003": "Bay,1,{},20"},
        "MSA": {"10180": "Abilene (Metropolitan Statistical Area),1,{},500"},
        "MIC": {"10001": "Ada (Micropolitan Statistical Area),1,{},7"},
    }
    with zipfile.ZipFile(tmp_path / "CAINC1.zip", "w") as archive:
        for name, rows in areas.items():
            body = "".join(
                f"{code},{row.format('Number of persons')}\n" for code, row in rows.items()
            )
            archive.writestr(f"CAINC1_{name}.csv", f"{head}{body}Note: invented\n")
    reading = read_any(tmp_path / "CAINC1.zip")
    assert reading.table["value"].tolist() == [30, 10, 20]
    assert reading.totals == "All 1 state totals of counties add up."
    assert "CAINC1_MIC.csv, CAINC1_MSA.csv" in reading.remarks[0]


def test_python_takes_numeric_codes_omitted_pairs_and_totals():
    codes = {"Coast": 7, "Hills": 20, "Plains": 3, "Valley": 100}
    trade = pd.read_csv(FILES / "totals-as-region-capital/trade.csv", index_col=0)
    trade = trade.rename(index=codes, columns={name: str(code) for name, code in codes.items()})
    moves = pd.read_csv(EXAMPLES / "capital/migration.csv")
    moves[["origin", "destination"]] = moves[["origin", "destination"]].map(codes.get)
    economy = capital.from_flows(trade, moves.pivot(index="destination", columns="origin"))
    assert economy.regions == (7, 20, 3, 100)
    assert capital.Model(economy).half_lives.iloc[0] == pytest.approx(37.15, abs=0.005)
    fewer = moves.drop(1).pivot(index="origin", columns="destination", values="value")
    assert capital.from_flows(trade, fewer).migration[0].tolist() == [3720, 0, 90, 130]
    for model in capital, housing:
        with pytest.raises(DataError, match="per cent"):
            model.Shock(productivity={"Coast": 5})


def test_python_keeps_a_frames_own_labels():
    pairs = pd.MultiIndex.from_product([["a", "b"], ["x", "y"]])
    flows = pd.DataFrame(900 * np.eye(4) + 7, pairs, pairs)
    assert capital.from_flows(flows, flows).regions == tuple(pairs)
    regions = pd.read_csv(EXAMPLES / "housing/regions.csv", index_col=0).rename_axis(None)[::-1]
    economy = housing.calibrate(regions.assign(state="x"), EXAMPLES / "housing/flows.csv")
    assert list(economy.locations) == list(regions.index)


def test_python_checks_frames_as_the_command_checks_files():
    panel = pd.read_csv(EXAMPLES / "cities/synthetic_panel.csv").iloc[:, :5]
    nation = panel.groupby("year", as_index=False).sum().assign(city="Ruritania")
    clean = cities.calibrate(cities.read_panel(panel))
    assert cities.calibrate(panel) == cities.calibrate(pd.concat([panel, nation])) == clean
    with pytest.raises(InputError, match="like logs"):
        cities.calibrate(pd.read_csv(FILES / "cities-memory-crash/panel.csv"))
    cells = pd.read_csv(FILES / "country-spelling/cells.csv")
    assert growth.world_from_table(cells).cells["country"].nunique() == 2
    with pytest.raises(InputError, match=r"income .* like logs"):
        growth.world_from_table(cells.assign(income=np.log(cells["income"])))
    regions, flows = (
        pd.read_csv(FILES / "housing-diagonal-is-local-movers" / name, index_col=0)
        for name in ("regions.csv", "movers.csv")
    )
    with pytest.raises(InputError, match="local movers"):
        housing.calibrate(regions, flows)
    with pytest.raises(InputError, match="wage looks like a log"):
        housing.calibrate(regions.assign(wage=np.log(regions["wage"])), flows)


def test_no_solver_allocates_what_the_machine_lacks(monkeypatch):
    economy = housing.calibrate(EXAMPLES / "housing/regions.csv", EXAMPLES / "housing/flows.csv")
    large = capital.from_flows(*[pd.DataFrame(1e5 * np.eye(200) + 7)] * 2)
    monkeypatch.setattr("spatialeq.numerics.memory.bytes_free", lambda: 10**7)
    for solver in (
        lambda: capital.Model(large, solver="dense"),
        lambda: housing.impulse_responses(economy, {"none": housing.Shock()}, 1000, 1000),
        lambda: cities.steady_state(cities.Parameters(tfp_volatility=0.001), cities.COARSE),
    ):
        with pytest.raises(DataError, match="GB of memory"):
            solver()


def test_set_names_the_nearest_key_and_takes_a_fraction(solve, tmp_path):
    said = solve("capital", "none", "--set", "trade_elasticty=4", code=1)
    assert "nearest is trade_elasticity" in said
    solve("capital", "none", "--set", "migration_elasticity=1/3")
    assert longest(tmp_path) == pytest.approx(37.15, abs=0.005)
    with pytest.raises(ConfigError, match=r"nearest is sample\.first_year"):
        load_config({"cities": {"first_year": 1990}})


def test_every_key_that_an_error_names_exists():
    config = load_config({})
    advice = re.compile(
        r"(?:[Ss]et|Change|another|such as) ((?:cities|capital|growth|housing)\.[\w.]*\w)"
    )
    keys = {key for path in PACKAGE.rglob("*.py") for key in advice.findall(path.read_text())}
    assert len(keys) >= 3
    for key in keys:
        level = config
        for part in key.split("."):
            assert part in level, key
            level = level[part]


def test_a_good_file_gets_no_warning_and_no_note(caplog):
    with warnings.catch_warnings(action="error"):
        cities.read_panel(EXAMPLES / "cities/synthetic_panel.csv")
        world = growth.read_world(EXAMPLES / "growth/cells.csv")
        growth.read_changes(EXAMPLES / "growth/changes.csv", world)
        housing.read_regions(EXAMPLES / "housing/regions.csv", EXAMPLES / "housing/flows.csv")
    assert not caplog.records
