# The synthetic raw files that several papers read. Each paper's rule file adds its own.


use rule step as demo_irs_county with:
    output:
        files=[plan.fetched(f) for y in names.IRS_COUNTY_YEARS for f in names.irs_county_files(y)],
    params:
        plan.step(
            "demo.irs.write_irs",
            years=names.IRS_COUNTY_YEARS,
            level="county",
            seed=settings["seed"],
        ),


use rule step as demo_irs_state with:
    output:
        files=[plan.fetched(f) for y in names.IRS_STATE_YEARS for f in names.irs_state_files(y)],
    params:
        plan.step(
            "demo.irs.write_irs", years=names.IRS_STATE_YEARS, level="state", seed=settings["seed"]
        ),


use rule step as demo_bea with:
    output:
        tables=[plan.fetched(file) for file in names.BEA_FILES.values()],
        deflator=plan.fetched(names.DEFLATOR),
    params:
        plan.step("demo.bea.write_bea", names=list(names.BEA_FILES), seed=settings["seed"]),


use rule step as demo_census with:
    output:
        centres=plan.fetched(names.CENTRES),
        adjacency=plan.fetched(names.ADJACENCY),
        acs=[plan.fetched(names.acs_file(year)) for year in names.ACS_YEARS],
    params:
        plan.step("demo.census.write_census", years=names.ACS_YEARS, seed=settings["seed"]),


use rule step as demo_outlines with:
    output:
        file=plan.fetched(names.OUTLINES),
    params:
        plan.step("demo.outlines.write_outlines", seed=settings["seed"]),
