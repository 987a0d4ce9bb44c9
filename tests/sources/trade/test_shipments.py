"""The readers of trade and KLEMS files, on their synthetic twins and on the real ones."""

import numpy as np
import pandas as pd
import pytest

from spatialeq.capital import Model, Parameters
from spatialeq.capital.data.flows import adjusted_years, between, with_withheld
from spatialeq.capital.data.sectors import input_output_economy, sector_economy
from spatialeq.capital.settings import Variation
from spatialeq.demo import trade
from spatialeq.demo.economy import economy
from spatialeq.econometrics.gravity import fit_gravity
from spatialeq.errors import InputError
from spatialeq.sources.census.geography import great_circle_km
from spatialeq.sources.trade import sector_flows, shipments
from spatialeq.sources.trade.klems import read_klems
from spatialeq.sources.trade.shipments import read_shipments, withheld_parts

CDP = "trade/cdp2019/{}.parquet".format
FILES = {
    "shipments": [
        "census/CFS_2007_00A21_with_ann.csv",
        "trade/ruv_CFS_Xijk.dta",
        "trade/cfs2017_puf_interstate_flows.csv",
    ],
    "klems": ["klems/usa_wk_mar_2017.xlsx"],
    "ruv_trade": ["trade/ruv_final_matrix_2000.csv", "trade/ruv_sectors.csv"],
    "ruv_migration": ["trade/ruv_mu_2000.csv"],
    "cdp_trade": [CDP("bilateral_trade"), CDP("gross_output")],
    "cdp_technology": [
        CDP("value_added_share"),
        CDP("io_coefficients"),
        CDP("structures_share"),
        CDP("sectoral_dispersion"),
    ],
}


def read(name, paths):
    if name == "shipments":
        return shipments.read_shipments(*paths, interstate_year=2017)
    return (read_klems if name == "klems" else getattr(sector_flows, f"read_{name}"))(*paths)


def under(folder):
    return {name: [folder / file for file in files] for name, files in FILES.items()}


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    paths = under(tmp_path_factory.mktemp("trade"))
    trade.write_trade(**paths, seed=1)
    return paths


@pytest.fixture(scope="module")
def tables(demo):
    return {name: read(name, paths).table for name, paths in demo.items()}


@pytest.mark.parametrize("method", ["ols", "ppml"])
def test_gravity_recovers_the_distance_elasticity_from_every_layout(tables, method):
    distance = great_circle_km(economy(1).centres)
    assert list(tables["shipments"]["year"].unique()) == [2002, 2007, 2012, 2017]
    for _, rows in tables["shipments"].groupby("year"):
        flows = rows.pivot(index="origin", columns="destination", values="value").reindex_like(
            distance
        )
        fit = fit_gravity(flows, {"distance": np.log(between(distance.to_numpy()))}, method)
        assert fit.coefficients["distance"] == pytest.approx(trade.DISTANCE_ELASTICITY, abs=0.04)


def test_rows_of_the_research_files_are_importers(demo, tables):
    raw = pd.read_stata(demo["shipments"][1]).query("year == 2002 and importer == 'Ohio'")
    flows = tables["shipments"].set_index(["year", "origin", "destination"])["value"]
    assert flows[2002, "36", "39"] == pytest.approx(raw["tradeNewYork"].sum())
    raw = pd.read_csv(demo["ruv_trade"][0]).set_index(["importer", "sector"])
    flows = tables["ruv_trade"].set_index(["sector", "origin", "destination"])["value"]
    assert flows["Machinery", "NY", "OH"] == raw["NewYork"]["Ohio", 109]


def test_the_tables_make_region_sector_economies(tables):
    variation = Variation(name="a", label="A", economy="input_output", sector_parameters=True)
    moves, parameters = tables["ruv_migration"], Parameters(tradable_share=1)
    plain = sector_economy(tables["ruv_trade"], moves, parameters, variation)
    assert len(Model(plain).half_lives) == 50 * 4 - 1 + 53 * 3
    np.testing.assert_allclose(plain.first_step, 0, atol=1e-9)
    linked = input_output_economy(
        tables["cdp_trade"], tables["cdp_technology"], moves, parameters, variation
    )
    # Pooling services keeps each region's value added.
    shares = tables["cdp_technology"].query("quantity == 'value_added' and region == 'OH'")
    sales = tables["cdp_trade"].query("origin == 'OH'").groupby("sector")["value"].sum()
    pooled = (linked.extensions[0].value_added * linked.sales)[:, linked.regions.index("OH")]
    assert pooled.sum() == pytest.approx(sales @ shares.set_index("sector")["value"])


@pytest.mark.parametrize(
    ("name", "position"),
    [
        ("shipments", 0),
        ("shipments", 1),
        ("shipments", 2),
        ("klems", 0),
        ("ruv_trade", 0),
        ("ruv_migration", 0),
        ("cdp_trade", 0),
    ],
)
def test_a_cut_or_foreign_file_is_refused(demo, tmp_path, name, position):
    paths, data = list(demo[name]), demo[name][position].read_bytes()
    paths[position] = tmp_path / paths[position].name
    for content in (
        data[: data.rfind(b"\n", 0, len(data) // 2) + 1],
        b"<html>404</html>",
        b"a,b\n1,2\n",
    ):
        paths[position].write_bytes(content)
        with pytest.raises(InputError, match=paths[position].name):
            read(name, paths)


def test_an_unknown_flag_is_named_with_its_row(demo, tmp_path):
    lines = demo["shipments"][0].read_text().splitlines()
    lines[5] = lines[5].rpartition(",")[0] + ",(X)"
    (tmp_path / "cfs.csv").write_text("\n".join(lines))
    with pytest.raises(InputError, match=r"row 6, column VAL: '\(X\)'"):
        shipments.read_census_shipments(tmp_path / "cfs.csv")


def test_real_files_agree_with_each_other_and_add_up(mirror):
    paths = under(mirror)
    census = shipments.read_census_shipments(paths["shipments"][0])
    assert (len(census.table), census.suppressed) == (2588, 316)
    by_sector = shipments.read_sector_shipments(paths["shipments"][1]).table
    both = census.table.merge(by_sector, on=["year", "origin", "destination"]).dropna()
    flipped = both.merge(
        both, left_on=["origin", "destination"], right_on=["destination", "origin"]
    )
    same_way = np.log1p(both["value_x"]).corr(np.log1p(both["value_y"]))
    assert same_way > 0.95 > np.log1p(flipped["value_x_x"]).corr(np.log1p(flipped["value_y_y"]))
    for name in "klems", "ruv_migration", "cdp_trade", "cdp_technology":
        assert read(name, paths[name]).totals.startswith("All ")


def test_a_sum_over_commodities_gets_back_what_it_lacks_in_the_year_of_both_tables():
    pairs = pd.DataFrame({"origin": ["01", "01", "04"], "destination": ["01", "04", "01"]})
    census = pairs.assign(year=2007, value=[100.0, 40, 10])
    summed = pd.concat(
        [
            pairs.assign(year=2007, value=[101.0, 19, np.nan]),
            pairs.assign(year=2012, value=[200.0, 30, 10]),
        ]
    )
    parts = withheld_parts(census, summed)
    assert parts.to_numpy().tolist() == [
        ["01", "01", 2012, 0],
        ["01", "04", 2012, 42],
        ["04", "01", 2012, 20],
    ]


def test_the_real_surveys_own_shares_no_longer_zigzag(mirror):
    files = (
        "census/CFS_2007_00A21_with_ann.csv",
        "trade/ruv_CFS_Xijk.dta",
        "trade/cfs2017_puf_interstate_flows.csv",
    )
    reported = read_shipments(*(mirror / file for file in files), 2017).table.query("year < 2017")
    assert adjusted_years(reported) == [2002, 2012]

    def spread(table):
        own = table.query("origin == destination").groupby("year")["value"].sum()
        return np.ptp(own / table.groupby("year")["value"].sum())

    assert spread(with_withheld(reported)) < spread(reported) / 3
