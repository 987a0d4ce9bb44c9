"""The commands of docs/counties.md on the demo, and what their files must add up to."""

import re
import shlex
import shutil

import numpy as np
import pandas as pd
import pytest

from spatialeq import capital
from spatialeq.cli.main import main
from spatialeq.counties.trade import state_trade
from spatialeq.project import PROJECT
from spatialeq.sources.irs.flows import pair_flows
from spatialeq.sources.irs.interstate import state_matrix
from spatialeq.sources.states import CONTIGUOUS
from spatialeq.sources.user.flows import read_flows
from spatialeq.storage import read_record, read_table
from spatialeq.toolkit import Setup, load_baseline
from spatialeq.workflow.config import load_config

pytestmark = pytest.mark.dag


@pytest.fixture(scope="module")
def folder(workdir):
    built = workdir("counties")
    shutil.copytree(PROJECT / "docs/examples/counties", built.path / "docs/examples/counties")
    page = (PROJECT / "docs/counties.md").read_text().replace("\\\n", " ")
    for line in [*re.findall("^spatialeq (.*)", page, re.M), "baseline us-zones --out zones"]:
        built.call(*shlex.split(line))
    return built.path


def by_state(flows):
    return flows.groupby(lambda x: x[:2]).sum().T.groupby(lambda x: x[:2]).sum().T


def test_the_default_run_leaves_it_out():
    assert "counties" not in load_config({})["papers"]


def test_migration_keeps_the_listed_pairs_and_adds_up_to_the_state_file(folder):
    flows, tidy = read_flows(folder / "counties/migration.csv"), folder / "data/demo/tidy/irs"
    states = state_matrix(read_table(tidy / "state_2010.parquet")).loc[CONTIGUOUS, CONTIGUOUS]
    away = ~np.eye(len(states), dtype=bool)
    np.testing.assert_allclose(by_state(flows).to_numpy()[away], states.to_numpy()[away], atol=3)
    np.testing.assert_allclose(np.diag(by_state(flows)), np.diag(states), rtol=1e-3)
    pairs = pair_flows(read_table(tidy / "county_2010.parquet")).set_index(
        ["origin", "destination"]
    )
    kept = flows.stack().reindex(pairs.index).dropna()
    assert len(kept) > 100
    np.testing.assert_allclose(kept, pairs["persons"][kept.index])


@pytest.mark.parametrize("name", ["trade", "migration"])
def test_zones_lose_nothing(folder, name):
    counties, zones = (
        read_flows(folder / level / f"{name}.csv") for level in ("counties", "zones")
    )
    assert len(zones) < len(counties)
    assert zones.to_numpy().sum() == pytest.approx(counties.to_numpy().sum())


def test_housing_solves_and_every_output_says_what_is_imputed(folder, tmp_path):
    words = [
        "--baseline",
        folder / "zones",
        "--scenario",
        folder / "docs/examples/counties/scenario.csv",
    ]
    assert main(["solve", "housing", *map(str, words), "--out", str(tmp_path)]) == 0
    assert "imputed" in " ".join(read_record(folder / "counties/baseline.json")["notes"])
    for report in tmp_path, folder / "michigan", folder / "results/demo":
        text = (report / "report.html").read_text()
        assert all(word in text for word in ("imputed", "no commuting", "ynthetic"))


def test_a_smaller_location_shows_a_local_shock_more_sharply(folder):
    tables = folder / "results/demo/counties/tables"
    welfare = pd.read_csv(tables / "zone_shock.csv", index_col=0)["Welfare there, %"]
    assert welfare["Counties"] < welfare["States"] < 0
    gravity, naive = pd.read_csv(tables / "imputation.csv")["Absolute error, % of their movers"]
    assert gravity < naive


def test_a_years_moves_are_compounded_to_a_period(folder):
    baseline = load_baseline(folder / "zones")
    yearly = read_flows(baseline.files["migration"]).to_numpy()
    economy = Setup(capital.SPEC, baseline, None, (), {}).observed.data[0]
    five_years = np.linalg.matrix_power(yearly / yearly.sum(axis=1, keepdims=True), 5)
    np.testing.assert_allclose(economy.outmigration_shares, five_years, atol=1e-9)


def test_trade_adds_up_to_the_states_shipments_from_exporter_to_importer(folder):
    tidy = {path.stem: read_table(path) for path in (folder / "data/demo/tidy").rglob("*.parquet")}
    sales = by_state(read_flows(folder / "counties/trade.csv"))
    np.testing.assert_allclose(sales, state_trade(tidy, 2010)[0], rtol=2e-3, atol=1e-3)
    survey = tidy["shipments"].query("year == 2007").pivot(index="origin", columns="destination")
    survey = survey["value"].loc[CONTIGUOUS, CONTIGUOUS].to_numpy()
    known = survey > 0
    np.testing.assert_allclose(state_trade(tidy, 2007)[0][known], survey[known], rtol=1e-6)


def test_rents_are_twelve_of_huds_months(folder):
    monthly = read_table(next((folder / "data/demo/tidy").rglob("rents.parquet"))).query(
        "year == 2010"
    )
    yearly = pd.read_csv(folder / "counties/regions.csv")["rent"]
    assert yearly.median() == pytest.approx(12 * monthly["rent"].median(), rel=0.3)
