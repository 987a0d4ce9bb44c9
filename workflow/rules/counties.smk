# Every US county: the baselines us-counties and us-zones, and the same shocks at three levels.

from spatialeq.errors import ConfigError

counties = settings["counties"]
COUNTY_ECONOMY = plan.work("counties/{year}/economy.nc")
COUNTY_CASES = ["states", "zones", "counties", "flatter", "steeper", "gravity"]
COUNTY_FILES = {
    "gdp": "bea/CAGDP1.zip",
    "income": "bea/CAINC1.zip",
    "centres": "census/county_centers.csv",
    "zones": "census/czlma903.xls",
}


include: "capital/sources.smk"
include: "housing/sources.smk"


plan.table("bea/CAGDP1", "sources.bea.accounts.read_bea", COUNTY_FILES["gdp"])
plan.table("bea/CAINC1", "sources.bea.accounts.read_bea", COUNTY_FILES["income"])
plan.table(
    "census/county_centres",
    "sources.census.county_places.read_county_centres",
    COUNTY_FILES["centres"],
)
plan.table("census/zones", "sources.census.county_places.read_zones", COUNTY_FILES["zones"])

COUNTY_TABLES = ["bea/CAGDP1", "bea/CAINC1", "trade/shipments"]
COUNTY_TABLES += [f"census/{name}" for name in ("county_centres", "zones", "outlines", "centres")]
COUNTY_TABLES += [f"housing/{name}" for name in ("rents", "cpi", "prices", "land_values")]

county_year = lambda year: counties["year"] if year == "default" else int(year)


def county_moves(year):
    """The IRS's county table of a year, and its state table if there is one."""
    if not irs_county_years(year, year):
        raise ConfigError(
            f"The IRS's county flows of {year} are not at hand. Give 2017, or a year from 1990 to "
            "2014 except 1992. With optional_downloads, give any other year up to 2021."
        )
    return [irs_county(year), *([irs_state(year)] if year in names.IRS_STATE_YEARS else [])]


if plan.synthetic:

    use rule step as demo_counties with:
        output:
            **{name: plan.fetched(file) for name, file in COUNTY_FILES.items()},
        params:
            plan.step("demo.counties.write_counties", seed=settings["seed"]),


use rule step as counties_economy with:
    input:
        tables=[plan.tidy(table) for table in COUNTY_TABLES],
        moves=lambda wildcards: county_moves(int(wildcards.year)),
    output:
        economy=COUNTY_ECONOMY,
    wildcard_constraints:
        year=r"\d+",
    resources:
        **needs(memory_mb=2000, minutes=5),
    params:
        plan.step("counties.steps.make_counties"),


use rule step as counties_baseline with:
    input:
        economy=lambda wildcards: COUNTY_ECONOMY.format(year=county_year(wildcards.year)),
        shapes=plan.tidy("census/outlines"),
    output:
        folder=directory(plan.baseline("{name}", "counties")),
    wildcard_constraints:
        name="us-counties|us-zones",
    resources:
        **needs(memory_mb=2000, minutes=4),
    params:
        plan.step("counties.steps.write_part"),


use rule step as counties_imputation with:
    input:
        economy=COUNTY_ECONOMY.format(year=counties["year"]),
        moves=county_moves(counties["year"]),
    output:
        **plan.sheet("counties/imputation", tables=["imputation"]),
    resources:
        **needs(memory_mb=2000, minutes=5),
    params:
        plan.step("counties.steps.check_imputation", under=counties["hidden_under"]),


use rule step as counties_solve with:
    input:
        economy=COUNTY_ECONOMY.format(year=counties["year"]),
    output:
        result=plan.work("counties/responses/{case}.nc"),
    resources:
        **needs(memory_mb=3000, minutes=10),
    params:
        plan.step(
            "counties.steps.solve_case",
            county=counties["county"],
            size=counties["productivity"],
            periods=counties["periods"],
        ),


use rule step as counties_levels with:
    input:
        economy=COUNTY_ECONOMY.format(year=counties["year"]),
        results=[plan.work(f"counties/responses/{case}.nc") for case in COUNTY_CASES],
        shapes=plan.tidy("census/outlines"),
    output:
        **plan.sheet(
            "counties/levels",
            figures=["paths", "welfare", "population", "duration"],
            tables=["state_shock", "zone_shock"],
        ),
    resources:
        **needs(memory_mb=1200, minutes=4),
    params:
        plan.step("counties.steps.show", county=counties["county"], size=counties["productivity"]),
