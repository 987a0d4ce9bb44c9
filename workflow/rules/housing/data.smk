# The panel of states.

HOUSING_TABLES = [f"housing/{table}" for table in HOUSING_READERS]
HOUSING_TABLES += ["amenities/natural", "amenities/degree_days", "bea/SA51", "bea/SAINC1"]
HOUSING_TABLES += ["bea/SARPP", "census/centres", "census/adjacency"]


use rule step as housing_panel with:
    input:
        tables=[plan.tidy(table) for table in HOUSING_TABLES],
        county=[irs_county(year) for year in housing_sample.county_years],
        state=[irs_state(year) for year in housing_sample.state_years],
    output:
        **plan.sheet("housing/sample", tables=["rebuilt_flows"]),
        panel=HOUSING_PANEL,
    resources:
        **needs(memory_mb=700, minutes=1),
    params:
        plan.step(
            "housing.steps.panel.build_panel",
            first_year=housing_sample.first_year,
            last_training_year=housing_sample.last_training_year,
            last_year=housing_sample.last_year,
        ),
