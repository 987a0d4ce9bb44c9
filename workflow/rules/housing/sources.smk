# The sources of this paper that no other paper reads.

LAND_FILES = {year: f"housing/landdata-states-{year}q1.xls" for year in (2016, 2013)}
land_file = LAND_FILES[settings.get("housing", {}).get("land_vintage", 2016)]
if not obtainable(land_file) and obtainable(LAND_FILES[2013]):
    land_file = LAND_FILES[2013]  # An older mirror, without downloads, has only this vintage.
HOUSING_FILES = {
    "prices": "housing/HPI_AT_state.csv",
    "land_values": land_file,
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

HOUSING_VINTAGES = {y: "housing/land_values" for y, f in LAND_FILES.items() if f == land_file}
if 2016 in HOUSING_VINTAGES and not plan.synthetic and obtainable(LAND_FILES[2013]):
    HOUSING_VINTAGES[2013] = "housing/land_values_2013"
    reader = "sources.housing.house_prices.read_land_values"
    plan.table(HOUSING_VINTAGES[2013], reader, LAND_FILES[2013])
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


if plan.synthetic:

    use rule step as demo_housing with:
        output:
            **{name: plan.fetched(file) for name, file in (HOUSING_FILES | AMENITY_FILES).items()},
        params:
            plan.step("demo.housing.write_housing", seed=settings["seed"]),
