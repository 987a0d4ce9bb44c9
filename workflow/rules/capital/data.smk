# The panel of states.

capital_sample = capital["sample"]
capital_pattern = capital_sample["irs_county_years"] and capital_sample["pattern_year"]
CAPITAL_TABLES = [f"bea/SAGDP{table}{code}" for table in (2, 4, 9) for code in "SN"]
CAPITAL_TABLES += ["bea/SAINC1", "bea/deflator", "census/centres", "census/adjacency"]
CAPITAL_TABLES += ["trade/shipments", "klems/klems"]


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
