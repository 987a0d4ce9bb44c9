# The synthetic raw files that several papers read. Each paper's rule file adds its own.

for level, years, files_of in (
    ("county", names.IRS_COUNTY_YEARS, names.irs_county_files),
    ("state", names.IRS_STATE_YEARS, names.irs_state_files),
):

    rule:
        name:
            f"demo_irs_{level}"
        output:
            files=[plan.fetched(file) for year in years for file in files_of(year)],
        log:
            plan.log(f"demo_irs_{level}"),
        conda:
            ENV
        threads: 1
        resources:
            **needs(memory_mb=400, minutes=2),
        params:
            plan.step("demo.irs.write_irs", years=years, level=level, seed=settings["seed"]),
        script:
            STEP


rule demo_bea:
    output:
        tables=[plan.fetched(file) for file in names.BEA_FILES.values()],
        deflator=plan.fetched(names.DEFLATOR),
    log:
        plan.log("demo_bea"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=400, minutes=2),
    params:
        plan.step("demo.bea.write_bea", names=list(names.BEA_FILES), seed=settings["seed"]),
    script:
        STEP


rule demo_census:
    output:
        centres=plan.fetched(names.CENTRES),
        adjacency=plan.fetched(names.ADJACENCY),
        acs=[plan.fetched(names.acs_file(year)) for year in names.ACS_YEARS],
    log:
        plan.log("demo_census"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=400, minutes=2),
    params:
        plan.step("demo.census.write_census", years=names.ACS_YEARS, seed=settings["seed"]),
    script:
        STEP
