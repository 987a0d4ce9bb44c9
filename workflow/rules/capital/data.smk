# The sources that this paper alone reads, and its panel of states.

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

capital_sample = capital["sample"]
capital_pattern = capital_sample["irs_county_years"] and capital_sample["pattern_year"]
CAPITAL_TABLES = [f"bea/SAGDP{table}{code}" for table in (2, 4, 9) for code in "SN"]
CAPITAL_TABLES += ["bea/SAINC1", "bea/deflator", "census/centres", "census/adjacency"]
CAPITAL_TABLES += ["trade/shipments", "klems/klems"]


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


use rule step as capital_panel with:
    input:
        tables=[plan.tidy(table) for table in CAPITAL_TABLES],
        county_flows=[irs_county(year) for year in capital_sample["irs_county_years"]],
        pattern_flows=(
            [irs_county(capital_pattern), irs_state(capital_pattern)] if capital_pattern else []
        ),
        state_flows=[irs_state(year) for year in capital_sample["irs_state_years"]],
        acs_flows=[acs(year) for year in capital_sample["acs_years"]],
    output:
        panel=CAPITAL_PANEL,
    params:
        plan.step(
            "capital.steps.panel.make_panel",
            sample=capital_sample,
            period_years=capital["parameters"]["period_years"],
        ),


use rule step as capital_baseline with:
    input:
        panel=CAPITAL_PANEL,
        outlines=plan.tidy("census/outlines", reported=False),
        state_flows=[irs_state(y) for y in CapitalEstimation(**capital["estimation"]).state_years],
    output:
        folder=directory(plan.baseline("us-states", "capital")),
    params:
        plan.step(
            "capital.steps.baseline.write_states",
            parameters=capital["parameters"],
            estimation=capital["estimation"],
        ),
