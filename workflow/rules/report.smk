# The comparison across papers, then the scorecard, the provenance file and the report.

if {"cities", "capital", "housing"} <= set(settings["papers"]):

    rule report_comparison:
        input:
            cities=plan.work("cities/local_shock.parquet"),
            capital=plan.work("capital/local_shock.parquet"),
            housing=plan.work("housing/local_shock.parquet"),
        output:
            **plan.sheet("comparison/one_shock", figures=["one_shock"], tables=["one_shock"]),
        log:
            plan.log("report_comparison"),
        conda:
            ENV
        threads: 1
        resources:
            **needs(memory_mb=400, minutes=1),
        params:
            plan.step("report.comparison.compare_models"),
        script:
            STEP


rule report_scorecard:
    input:
        sheets=plan.sheets,
        targets=ancient(str(CONFIG / "targets.csv")),
    output:
        scorecard=plan.result("scorecard.csv"),
    log:
        plan.log("report_scorecard"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=300, minutes=1),
    params:
        plan.step("report.steps.write_scorecard"),
        sha256(CONFIG / "targets.csv"),
    script:
        STEP


rule report_provenance:
    input:
        notes=plan.quality_notes(),
    output:
        record=plan.result("provenance.json"),
    log:
        plan.log("report_provenance"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=300, minutes=1),
    params:
        plan.step("report.steps.write_provenance", config=without_places(settings)),
        [sha256(CONFIG / name) for name in ("sources.csv", "members.csv")],
    script:
        STEP


rule report:
    input:
        scorecard=plan.result("scorecard.csv"),
        record=plan.result("provenance.json"),
        sheets=plan.sheets,
        exhibits=plan.products(),
        notes=plan.quality_notes(),
    output:
        page=plan.result("report.html"),
    log:
        plan.log("report"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=600, minutes=1),
    params:
        plan.step("report.steps.write_report", history=plan.work("last_scorecard.parquet")),
    script:
        STEP


rule tidy:
    """Every registered IRS and ACS year and every declared table, used by a paper or not."""
    input:
        [irs_county(year) for year in names.IRS_COUNTY_YEARS],
        [irs_state(year) for year in names.IRS_STATE_YEARS],
        [acs(year) for year in names.ACS_YEARS],
        [plan.tidy(table) for table in plan.tables],
