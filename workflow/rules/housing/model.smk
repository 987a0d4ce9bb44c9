# Simulations from the balanced path.


rule housing_responses:
    input:
        panel=HOUSING_PANEL,
        states=ancient(str(HOUSING_STATES)),
    output:
        responses=plan.work("housing/{name}/responses.nc"),
    log:
        plan.log("housing_responses_{name}"),
    wildcard_constraints:
        name="|".join(HOUSING_CALIBRATIONS),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=500, minutes=1 + housing["replications"] * len(housing_shocked) // 3000),
    params:
        plan.step(
            "housing.steps.solve_responses",
            calibration=housing["calibration"],
            simulation=housing["simulation"],
            replications=housing["replications"],
            long_years=housing["long_years"],
        ),
        sha256(HOUSING_STATES),
    script:
        STEP


rule housing_variants:
    input:
        panel=HOUSING_PANEL,
        states=ancient(str(HOUSING_STATES)),
    output:
        variants=plan.work("housing/{name}/variants.nc"),
    log:
        plan.log("housing_variants_{name}"),
    wildcard_constraints:
        name="|".join(HOUSING_CALIBRATIONS),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=500, minutes=1 + housing["sensitivity"]["replications"] // 500),
    params:
        plan.step(
            "housing.steps.solve_variants",
            calibration=housing["calibration"],
            simulation=housing["simulation"],
            sensitivity=housing["sensitivity"],
        ),
        sha256(HOUSING_STATES),
    script:
        STEP


rule housing_bootstrap:
    input:
        panel=HOUSING_PANEL,
        states=ancient(str(HOUSING_STATES)),
    output:
        draws=plan.work("housing/bootstrap/{batch}.nc"),
    log:
        plan.log("housing_bootstrap_{batch}"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=400, minutes=1 + housing["bootstrap"]["draws"] // 100),
    params:
        plan.step(
            "housing.steps.solve_bootstrap",
            calibration=housing["calibration"],
            simulation=housing["simulation"],
            count=housing["bootstrap"]["draws"],
        ),
        sha256(HOUSING_STATES),
    script:
        STEP


rule housing_local_shock:
    input:
        panel=HOUSING_PANEL,
        states=ancient(str(HOUSING_STATES)),
    output:
        path=plan.work("housing/local_shock.parquet"),
    log:
        plan.log("housing_local_shock"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=400, minutes=1),
    params:
        plan.step(
            "housing.steps.solve_local_shock",
            calibration=housing["calibration"],
            years=housing["long_years"],
        ),
        sha256(HOUSING_STATES),
    script:
        STEP
