# The sources of this paper that no other paper reads.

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


if plan.synthetic:

    use rule step as demo_housing with:
        output:
            **{name: plan.fetched(file) for name, file in (HOUSING_FILES | AMENITY_FILES).items()},
        params:
            plan.step("demo.housing.write_housing", seed=settings["seed"]),
