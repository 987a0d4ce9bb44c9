# The metro panel, and what is estimated on it without solving the model.

OMB_FILES = {2009: "census/list3_dec2009.xls", 2013: "census/list1_feb2013.xls"}
PERMIT_FILE = "census/bps_county_annual_1990_2024.tar.xz"
omb_vintage = city["sample"]["delineation"]
plan.table(
    f"census/metros_{omb_vintage}", "sources.census.metros.read_delineation", OMB_FILES[omb_vintage]
)
plan.table("census/permits", "sources.census.permits.read_permits", PERMIT_FILE)

if plan.synthetic:

    use rule step as demo_metros with:
        output:
            delineation=plan.fetched(OMB_FILES[omb_vintage]),
            permits=plan.fetched(PERMIT_FILE),
        params:
            plan.step("demo.metros.write_metros", vintage=omb_vintage, seed=settings["seed"]),


use rule step as cities_panel with:
    input:
        delineation=plan.tidy(f"census/metros_{omb_vintage}"),
        flows=[irs_county(year) for year in city_irs_years],
        accounts=plan.tidy("bea/CAINC4"),
        permits=plan.tidy("census/permits"),
    output:
        **plan.sheet("cities/sample", tables=["sample"]),
        panel=CITY_PANEL,
    resources:
        **needs(memory_mb=1500, minutes=2),
    params:
        plan.step("cities.steps.panel.build_panel", sample=city["sample"], moving=city_irs_years),


use rule step as cities_estimates with:
    input:
        panel=CITY_PANEL,
    output:
        **plan.sheet(
            "cities/estimates",
            figures=["figure_1", "figure_2", "figure_3"],
            tables=["slope", "variance", "growth"],
        ),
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
        panel=CITY_PANEL,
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
    output:
        folder=directory(plan.baseline("us-metros", "cities")),
    params:
        plan.step("cities.steps.baseline.write_metros", published=city["published"]),
