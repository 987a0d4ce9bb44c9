"""From the synthetic raw files to the panel and the sectors, against the economy behind them."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from spatialeq.capital import Parameters
from spatialeq.capital.data.panel import build_panel, economy_in, irs_flows, with_census_migration
from spatialeq.capital.data.sectors import Counts, sector_economy
from spatialeq.capital.settings import Sample, Variation
from spatialeq.demo import bea, census, head_counts, trade
from spatialeq.demo.economy import economy
from spatialeq.errors import InputError
from spatialeq.sources import names
from spatialeq.sources.bea.accounts import read_bea, read_deflator
from spatialeq.sources.census.five_year_flows import read_five_year_flows
from spatialeq.sources.census.geography import read_adjacency, read_centres
from spatialeq.sources.states import CONTIGUOUS, STATES
from spatialeq.sources.trade.klems import read_klems
from spatialeq.sources.trade.sector_flows import read_ruv_migration, read_ruv_trade
from spatialeq.sources.trade.shipments import read_shipments
from spatialeq.sources.trade.workers import read_ruv_workers

WORLD = economy(1)
MOVES = WORLD.state_flows(2000)
INSIDE = MOVES.loc[CONTIGUOUS, CONTIGUOUS].to_numpy()


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    folder = tmp_path_factory.mktemp("raw")

    def at(words):
        return [folder / word for word in words.split()]

    codes = [*(f"SAGDP{n}{code}" for n in (2, 4, 9) for code in "SN"), "SAINC1"]
    files = [folder / names.BEA_FILES[code].removeprefix("bea/") for code in codes]
    bea.write_bea(files, codes, folder / "deflator.csv", 1)
    census.write_census(*at("centres.txt adjacency.txt"), [], [], 1)
    shipments, ruv = at("a.csv b.dta c.csv"), at("trade.csv key.csv")
    others = at("klems.xlsx"), ruv, at("mu.csv"), at("d e"), at("f g h i")
    trade.write_trade(shipments, *others, seed=1)
    head_counts.write_head_counts(*at("workers.csv flows.npz"), 1)
    readings = {code: read_bea(file) for code, file in zip(codes, files, strict=True)} | {
        "deflator": read_deflator(folder / "deflator.csv"),
        "centres": read_centres(folder / "centres.txt"),
        "adjacency": read_adjacency(folder / "adjacency.txt"),
        "shipments": read_shipments(*shipments, interstate_year=2017),
        "klems": read_klems(folder / "klems.xlsx"),
        "ruv_trade": read_ruv_trade(*ruv),
        "ruv_migration": read_ruv_migration(folder / "mu.csv"),
        "workers": read_ruv_workers(folder / "workers.csv"),
        "census": read_five_year_flows(folder / "flows.npz"),
    }
    return {name: reading.table for name, reading in readings.items()}


@pytest.fixture(scope="module")
def panel(tables):
    years = {"irs_county_years": [2000], "irs_state_years": [], "acs_years": []}
    sample = Sample(first_year=1965, last_year=2015, pattern_year=None, **years)
    # As in the real files, population starts before the other accounts do.
    early = tables["SAINC1"].query("year == 1963")
    before = [
        early.assign(year=y, value=early["value"] * (y - 1950) / 13) for y in range(1958, 1963)
    ]
    longer = {**tables, "SAINC1": pd.concat([*before, tables["SAINC1"]])}
    return build_panel(longer, {2000: ("IRS county files", MOVES)}, sample, 5)


def odds(flows):
    """What scaling by origin and destination leaves unchanged."""
    return flows * flows.T / np.outer(np.diag(flows), np.diag(flows))


def test_migration_is_five_years_of_the_annual_moves(panel):
    moves = panel.migration.sel(year=2000).to_numpy()
    compounded = np.linalg.matrix_power(INSIDE / INSIDE.sum(axis=1, keepdims=True), 5)
    assert_allclose(odds(moves), odds(compounded), rtol=1e-8)
    people = WORLD.state_population[CONTIGUOUS]
    assert_allclose(moves.sum(axis=1), people.loc[1995], rtol=1e-6)
    assert_allclose(irs_flows(panel, {2008: 2 * MOVES})[2000], INSIDE)


def test_income_and_output_are_deflated(panel):
    real = WORLD.gdp.div(WORLD.prices, axis=0)[CONTIGUOUS]
    a_head = 0.84 * real / WORLD.state_population[CONTIGUOUS]
    assert_allclose(
        panel.real_income.sel(resident_year=[1970, 2010]), a_head.loc[[1970, 2010]], 1e-3
    )
    assert_allclose(1e6 * panel.real_gdp.sel(year=[1970, 2010]), real.loc[[1970, 2010]], 1e-3)


def test_the_first_step_is_a_period_of_population_and_scaled_growth_in_capital(panel):
    first = economy_in(panel, 1965, Parameters(), 5)
    assert_allclose(first.migration.sum(axis=1), panel.residents.sel(resident_year=1960))
    two_years = np.log(panel.capital.sel(year=1965) / panel.capital.sel(year=1963))
    assert_allclose(first.capital_growth, 2.5 * two_years)


def test_only_the_non_linear_model_limits_the_fall_of_capital(panel):
    ruined = panel.assign(capital=panel.capital.where(panel.year < 1975, panel.capital / 100))
    fall = np.log(ruined.capital.sel(year=1975) / ruined.capital.sel(year=1970))
    assert_allclose(economy_in(ruined, 1975, Parameters(), 5).capital_growth, fall)
    limited = economy_in(ruined, 1975, Parameters()).capital_growth
    assert_allclose(limited, 0.8 * np.log(0.95**10))


def test_the_census_matrix_keeps_its_movers_and_gains_its_stayers(tables, panel):
    movers = (3.5 * WORLD.state_flows(1997).loc[CONTIGUOUS, CONTIGUOUS].to_numpy()).round()
    np.fill_diagonal(movers, 0)
    asked = 0.931 * WORLD.state_population.loc[2000, CONTIGUOUS].to_numpy()
    np.fill_diagonal(movers, asked - movers.sum(axis=0))
    moves = with_census_migration(panel, tables["census"]).migration.sel(year=1975).to_numpy()
    assert_allclose(odds(moves), odds(movers), rtol=1e-5)
    assert (
        tables["census"].query("origin == '01' and destination == '04'")["persons"].item()
        == (movers[0, 1])
    )


def test_sectors_multiply_state_rates_by_the_origins_rates_between_sectors(tables, panel):
    counts = Counts(panel.state_rates.to_pandas(), tables["workers"])
    survey, variation = tables["ruv_migration"].copy(), Variation(name="a", label="A")
    survey.loc[(survey["origin"] == "OH") & (survey["destination_code"] == 9), "share"] *= 3
    built = sector_economy(
        tables["ruv_trade"], survey, Parameters(period_years=1), variation, counts
    )
    labels = built.labels(built.markets)
    flows = pd.DataFrame(built.migration, labels, labels).loc["OH: Chemical"]
    ohio, texas = (STATES.index[STATES["postal"] == state][0] for state in ("OH", "TX"))
    assert flows.sum() == pytest.approx(0.2 * WORLD.state_population[ohio][2000] / 2000, rel=1e-5)
    switching = survey.query("origin == 'OH' and origin_code == 5").groupby("destination_code")
    share = switching["share"].sum()
    truth = MOVES.loc[ohio, texas] / MOVES.loc[ohio, ohio] * share[9] / share[5]
    assert flows["TX: Machinery"] / flows["OH: Chemical"] == pytest.approx(truth)


def test_broken_head_counts_are_refused(tmp_path):
    (page := tmp_path / "page.npz").write_text("<html>Not found</html>")
    with pytest.raises(InputError, match="not a whole SciPy"):
        read_five_year_flows(page)
    sparse.save_npz(small := tmp_path / "small.npz", sparse.csc_array(np.eye(3)))
    with pytest.raises(InputError, match="not 3,075 square"):
        read_five_year_flows(small)
    (workers := tmp_path / "workers.csv").write_text("region,sector_00,total\nOhio,1,2\n")
    with pytest.raises(InputError, match="'total' is not named like"):
        read_ruv_workers(workers)
