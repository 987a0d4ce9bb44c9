# The sources that this paper alone reads, and its panel of states.

HOUSING_FILES = {
    "prices": "housing/HPI_AT_state.csv",
    "land_values": "housing/landdata-states-2013q1.xls",
    "rents": "housing/FMR_2Bed_1983_2022_rev.csv",
    "cpi": "housing/cpi_u_annual_by_area.csv",
    "land_use": "housing/MajorLandUse.csv",
}
AMENITY_FILES = {
    "natural": "amenities/natamenf_1_.xls",
    "heating": "amenities/climdiv-hddcst-v1.0.0-20250905",
    "cooling": "amenities/climdiv-cddcst-v1.0.0-20250905",
}
HOUSING_READERS = {
    "prices": "house_prices.read_price_index",
    "land_values": "house_prices.read_land_values",
    "rents": "rents.read_rents",
    "cpi": "cpi.read_cpi",
    "land_use": "land_use.read_land_use",
}

for table, reader in HOUSING_READERS.items():
    plan.table(f"housing/{table}", f"sources.housing.{reader}", HOUSING_FILES[table])

plan.table(
    "amenities/natural",
    "sources.housing.amenities.read_natural_amenities",
    AMENITY_FILES["natural"],
)
plan.table(
    "amenities/degree_days",
    "sources.housing.amenities.read_degree_days",
    AMENITY_FILES["heating"],
    AMENITY_FILES["cooling"],
)

HOUSING_TABLES = [f"housing/{table}" for table in HOUSING_READERS]
HOUSING_TABLES += ["amenities/natural", "amenities/degree_days", "bea/SA51", "bea/SAINC1"]
HOUSING_TABLES += ["bea/SARPP", "census/centres", "census/adjacency"]


if plan.synthetic:

    use rule step as demo_housing with:
        output:
            **{name: plan.fetched(file) for name, file in (HOUSING_FILES | AMENITY_FILES).items()},
        params:
            plan.step("demo.housing.write_housing", seed=settings["seed"]),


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
