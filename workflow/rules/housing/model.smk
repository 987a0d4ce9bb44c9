# Simulations from the balanced path.


use rule step as housing_responses with:
    input:
        panel=HOUSING_PANEL,
        states=ancient(str(HOUSING_STATES)),
    output:
        responses=plan.work("housing/{name}/responses.nc"),
    wildcard_constraints:
        name="|".join(HOUSING_CALIBRATIONS),
    resources:
        **needs(memory_mb=500, minutes=1 + housing["replications"] * len(housing_shocked) // 3000),
    params:
        plan.step(
            "housing.steps.solve.solve_responses",
            calibration=housing["calibration"],
            simulation=housing["simulation"],
            replications=housing["replications"],
            long_years=housing["long_years"],
        ),
        sha256(HOUSING_STATES),


use rule step as housing_variants with:
    input:
        panel=HOUSING_PANEL,
        states=ancient(str(HOUSING_STATES)),
    output:
        variants=plan.work("housing/{name}/variants.nc"),
    wildcard_constraints:
        name="|".join(HOUSING_CALIBRATIONS),
    resources:
        **needs(memory_mb=500, minutes=1 + housing["sensitivity"]["replications"] // 500),
    params:
        plan.step(
            "housing.steps.solve.solve_variants",
            calibration=housing["calibration"],
            simulation=housing["simulation"],
            sensitivity=housing["sensitivity"],
        ),
        sha256(HOUSING_STATES),


use rule step as housing_bootstrap with:
    input:
        panel=HOUSING_PANEL,
        states=ancient(str(HOUSING_STATES)),
    output:
        draws=plan.work("housing/bootstrap/{batch}.nc"),
    resources:
        **needs(memory_mb=400, minutes=1 + housing["bootstrap"]["draws"] // 100),
    params:
        plan.step(
            "housing.steps.solve.solve_bootstrap",
            calibration=housing["calibration"],
            simulation=housing["simulation"],
            count=housing["bootstrap"]["draws"],
        ),
        sha256(HOUSING_STATES),


use rule step as housing_local_shock with:
    input:
        panel=HOUSING_PANEL,
        states=ancient(str(HOUSING_STATES)),
    output:
        path=plan.work("housing/local_shock.parquet"),
    params:
        plan.step(
            "housing.steps.solve.solve_local_shock",
            calibration=housing["calibration"],
            years=housing["long_years"],
        ),
        sha256(HOUSING_STATES),


housing_is_later = lambda year: year.isdecimal() and int(year) > housing_sample.last_year
housing_baseline_panel = lambda wildcards: (
    housing_panel_of("later") if housing_is_later(wildcards.year) else HOUSING_PANEL
)


use rule step as housing_baseline with:
    input:
        panel=housing_baseline_panel,
        states=ancient(str(HOUSING_STATES)),
    output:
        folder=directory(plan.baseline("us-states", "housing")),
    params:
        plan.step(
            "housing.steps.baseline.write_states",
            calibration=housing["calibration"],
            default_year=2000,  # The year of capital's part.
        ),
        sha256(HOUSING_STATES),
