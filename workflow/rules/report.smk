# The comparison across papers and the findings, then the scorecard, the provenance file and the report.

TARGETS = [CONFIG / "targets.csv", *sorted(CONFIG.glob("targets-*.csv"))]
EXPECTED = CONFIG / "expected.csv"
CHANGED = changed_settings(settings)

if {"cities", "capital", "housing"} <= set(settings["papers"]):

    use rule step as report_comparison with:
        input:
            cities=plan.work("cities/local_shock.parquet"),
            capital=plan.work("capital/local_shock.parquet"),
            housing=plan.work("housing/local_shock.parquet"),
        output:
            **plan.sheet("comparison/one_shock", figures=["one_shock"], tables=["one_shock"]),
        params:
            plan.step("report.comparison.compare_models"),


use rule step as report_findings with:
    input:
        sheets=plan.sheets_with_findings,
        targets=[ancient(str(path)) for path in TARGETS],
    output:
        page=plan.result("findings.html"),
        digest=plan.result("findings.txt"),
    params:
        plan.step("report.steps.write_findings", synthetic=plan.synthetic, changed=CHANGED),
        [sha256(path) for path in TARGETS],
        [DECLARED[paper] for paper in settings["papers"]],


use rule step as report_scorecard with:
    input:
        sheets=plan.sheets,
        expected=ancient(str(EXPECTED)),
        targets=[ancient(str(path)) for path in TARGETS],
    output:
        scorecard=plan.result("scorecard.csv"),
    params:
        plan.step("report.steps.write_scorecard", synthetic=plan.synthetic),
        [sha256(path) for path in (EXPECTED, *TARGETS)],


use rule step as report_summary with:
    input:
        scorecard=plan.result("scorecard.csv"),
        sheets=list(plan.sheets),
    output:
        **plan.sheet(
            "summary/summary",
            figures=["all_numbers", *(f"fragility_{paper}" for paper in settings["papers"])],
            tables=["findings", "exhibits", "years_since", "fragility"],
        ),
    params:
        plan.step("report.steps.write_summary", papers=settings["papers"]),
        [DECLARED[paper] for paper in settings["papers"]],


use rule step as report_provenance with:
    input:
        notes=plan.quality_notes(),
    output:
        record=plan.result("provenance.json"),
    params:
        plan.step("report.steps.write_provenance", config=without_places(settings)),
        [sha256(CONFIG / name) for name in ("sources.csv", "members.csv")],


use rule step as report with:
    input:
        scorecard=plan.result("scorecard.csv"),
        record=plan.result("provenance.json"),
        sheets=plan.sheets,
        exhibits=[*plan.products(), *rules.report_findings.output],
        notes=plan.quality_notes(),
    output:
        page=plan.result("report.html"),
        contents=plan.result("contents.json"),
        digest=plan.result("summary.txt"),
    params:
        plan.step(
            "report.steps.write_report",
            history=plan.work("last_scorecard.parquet"),
            changed=CHANGED,
        ),
        lineage=lambda wildcards, output: plan.lineage(workflow),


rule tidy:
    """Every registered IRS and ACS year and every declared table, used by a paper or not."""
    input:
        [irs_county(year) for year in names.IRS_COUNTY_YEARS],
        [irs_state(year) for year in names.IRS_STATE_YEARS],
        [acs(year) for year in names.ACS_YEARS],
        [plan.tidy(table) for table in plan.tables],
