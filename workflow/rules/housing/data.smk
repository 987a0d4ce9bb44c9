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


# Two more panels: that of the paper's years if the sample's differ, and one through the years since.
housing_later_years = irs_state_years(housing_scored.last_year + 1, housing["later_years_to"])
housing_samples = {} if housing_scored == housing_sample else {"papers_years": housing_scored}
if len(housing_later_years) > 2:
    housing_samples["later"] = housing_scored.replace(
        last_year=housing_later_years[-1],
        irs_state_years=[*housing_scored.state_years, *housing_later_years],
    )
housing_flows = {
    name: (list(map(irs_county, sample.county_years)), list(map(irs_state, sample.state_years)))
    for name, sample in housing_samples.items()
}


housing_panel_of = lambda years: (
    plan.work(f"housing/panel_{years}.nc") if years in housing_samples else HOUSING_PANEL
)


use rule step as housing_other_panel with:
    input:
        tables=[plan.tidy(table) for table in HOUSING_TABLES],
        county=lambda wildcards: housing_flows[wildcards.years][0],
        state=lambda wildcards: housing_flows[wildcards.years][1],
    output:
        panel=plan.work("housing/panel_{years}.nc"),
    resources:
        **needs(memory_mb=700, minutes=1),
    params:
        plan.step(
            "housing.steps.panel.write_panel",
            first_year=housing_scored.first_year,
            last_training_year=housing_scored.last_training_year,
        ),
        last_year=lambda wildcards: housing_samples[wildcards.years].last_year,
