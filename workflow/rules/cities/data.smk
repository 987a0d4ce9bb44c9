# The metro panel, and what is estimated on it without solving the model.

OMB_FILES = {2009: "census/list3_dec2009.xls", 2013: "census/list1_feb2013.xls"}
PERMIT_FILE = "census/bps_county_annual_1990_2024.tar.xz"
omb_vintage = city["sample"]["delineation"]
plan.table(
    f"census/metros_{omb_vintage}", "sources.census.metros.read_delineation", OMB_FILES[omb_vintage]
)
plan.table("census/permits", "sources.census.permits.read_permits", PERMIT_FILE)
CITY_TABLES = [
    plan.tidy(table) for table in (f"census/metros_{omb_vintage}", "bea/CAINC4", "census/permits")
]

if plan.synthetic:

    use rule step as demo_metros with:
        output:
            delineation=plan.fetched(OMB_FILES[omb_vintage]),
            permits=plan.fetched(PERMIT_FILE),
        params:
            plan.step("demo.metros.write_metros", vintage=omb_vintage, seed=settings["seed"]),


use rule step as cities_panel with:
    input:
        tables=CITY_TABLES,
        flows=[irs_county(year) for year in city_irs_years],
    output:
        **plan.sheet("cities/sample", tables=["sample"]),
        panel=CITY_PANEL,
    resources:
        **needs(memory_mb=1500, minutes=2),
    params:
        plan.step("cities.steps.panel.build_panel", sample=city["sample"]),


if CITY_SCORED:

    use rule step as cities_papers_panel with:
        input:
            tables=CITY_TABLES,
            flows=[irs_county(year) for year in city_moving(city_scored)],
        output:
            panel=CITY_SCORED_PANEL,
        resources:
            **needs(memory_mb=1500, minutes=2),
        params:
            plan.step("cities.steps.panel.write_panel", sample=city_scored),


city_earliest, city_latest = city["other_years"]["span"]
city_later = {**city["other_years"], "first_year": city_last + 1, "last_year": city_latest}
city_later_years = [year for year in city_moving(city_later) if obtainable(*irs_county_files(year))]


use rule step as cities_other_years with:
    input:
        tables=CITY_TABLES,
        flows=[irs_county(year) for year in city_later_years],
        irs_states=[irs_state(year) for year in city["states"]["irs_years"]],
        acs_states=[acs(year) for year in city["states"]["acs_years"]],
    output:
        **plan.sheet("cities/other_years", tables=["states", "tfp_from_1970"]),
    resources:
        **needs(memory_mb=1000, minutes=2),
    params:
        plan.step(
            "cities.steps.other_years.show_other_years",
            sample={**city["sample"], "first_year": city_earliest, "last_year": city_latest},
            paper_years=city["paper_years"],
            published=city["published"],
            permit_lead=city["permit_lead"],
            declining=city["decline"],
            search_grid=city["search_grid"],
        ),


use rule step as cities_estimates with:
    input:
        **({"papers_panel": CITY_SCORED_PANEL} if CITY_SCORED else {}),
        panel=CITY_PANEL,
    output:
        **plan.sheet(
            "cities/estimates",
            figures=["figure_1", "figure_2", "figure_3"],
            tables=["slope", "variance", "growth", "costs"],
            findings=True,
        ),
        **({"papers_projections": CITY_SCORED_PROJECTIONS} if CITY_SCORED else {}),
        projections=CITY_PROJECTIONS,
    params:
        plan.step(
            "cities.steps.estimates.show_estimates",
            published=city["published"],
            targets=city["targets"],
            permit_lead=city["permit_lead"],
            horizon=city["horizon"],
        ),


use rule step as cities_moving_costs with:
    input:
        panel=CITY_SCORED_PANEL,
    output:
        **plan.sheet("cities/moving_costs", tables=["moving_costs"]),
    params:
        plan.step(
            "cities.steps.estimates.show_moving_costs",
            targets=city["targets"],
            discount=city["published"]["discount"],
        ),


use rule step as cities_baseline with:
    input:
        panel=CITY_PANEL,
        delineation=plan.tidy(f"census/metros_{omb_vintage}"),
        counties=plan.tidy("census/outlines", reported=False),
        accounts=plan.tidy("bea/CAINC4"),
    output:
        folder=directory(plan.baseline("us-metros", "cities")),
    params:
        plan.step("cities.steps.baseline.write_metros", published=city["published"]),
