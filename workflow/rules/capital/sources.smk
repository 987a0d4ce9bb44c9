# The sources of this paper that no other paper reads.

CDP = "trade/cdp2019/{}.parquet".format
CAPITAL_FILES = {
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

plan.table(
    "trade/shipments",
    "sources.trade.shipments.read_shipments",
    *CAPITAL_FILES["shipments"],
    interstate_year=2017,
)
plan.table("klems/klems", "sources.trade.klems.read_klems", *CAPITAL_FILES["klems"])
for table in "ruv_trade", "ruv_migration", "cdp_trade", "cdp_technology":
    plan.table(f"trade/{table}", f"sources.trade.sector_flows.read_{table}", *CAPITAL_FILES[table])

CAPITAL_COUNTS = {
    "workers": "trade/ruv_L_2000.csv",
    "five_year_flows": "census/county_flows_1995_2000.npz",
}
plan.table("trade/ruv_workers", "sources.trade.workers.read_ruv_workers", CAPITAL_COUNTS["workers"])
plan.table(
    "census/five_year_flows",
    "sources.census.five_year_flows.read_five_year_flows",
    CAPITAL_COUNTS["five_year_flows"],
)


if plan.synthetic:

    use rule step as demo_trade with:
        output:
            **{name: list(map(plan.fetched, files)) for name, files in CAPITAL_FILES.items()},
        params:
            plan.step("demo.trade.write_trade", seed=settings["seed"]),

    use rule step as demo_head_counts with:
        output:
            **{name: plan.fetched(file) for name, file in CAPITAL_COUNTS.items()},
        params:
            plan.step("demo.head_counts.write_head_counts", seed=settings["seed"]),
