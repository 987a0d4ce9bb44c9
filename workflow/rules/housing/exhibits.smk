# The estimates, the out-of-sample simulation, and the figures of the responses.


rule housing_estimates:
    input:
        panel=HOUSING_PANEL,
        states=ancient(str(HOUSING_STATES)),
    output:
        **plan.sheet(
            "housing/estimates",
            figures=["figure_1", "figure_2", "windows", "regulation"],
            tables=["windows", *(f"table_{n}" for n in ("a2", "a3", "a4", "s2", "s3", "s4"))],
        ),
    log:
        plan.log("housing_estimates"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=400, minutes=1),
    params:
        plan.step(
            "housing.exhibits.estimates.show_estimates",
            calibration=housing["calibration"],
            other_windows=housing["other_windows"],
            urban_years=housing["urban_years"],
            reported=housing["reported"],
        ),
        sha256(HOUSING_STATES),
    script:
        STEP


rule housing_evaluation:
    input:
        panel=HOUSING_PANEL,
        states=ancient(str(HOUSING_STATES)),
    output:
        **plan.sheet(
            "housing/evaluation",
            figures=[f"figure_{n}" for n in (3, 4, 5, "s1", "s2", "s4")],
            tables=["fit", "table_s1"],
        ),
    log:
        plan.log("housing_evaluation"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=400, minutes=1),
    params:
        plan.step(
            "housing.exhibits.evaluation.show_evaluation",
            calibration=housing["calibration"],
            more_land=housing["counterfactual_land"],
        ),
        sha256(HOUSING_STATES),
    script:
        STEP


rule housing_figures:
    input:
        panel=HOUSING_PANEL,
        responses=[plan.work(f"housing/{name}/responses.nc") for name in HOUSING_CALIBRATIONS],
    output:
        **plan.sheet(
            "housing/responses",
            figures=response_figures(housing_shocked),
            tables=["responses", "response_times"],
        ),
    log:
        plan.log("housing_figures"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=450, minutes=2),
    params:
        plan.step("housing.exhibits.responses.show_responses", simulation=housing["simulation"]),
    script:
        STEP


rule housing_robustness:
    input:
        panel=HOUSING_PANEL,
        variants=[plan.work(f"housing/{name}/variants.nc") for name in HOUSING_CALIBRATIONS],
        draws=[
            plan.work(f"housing/bootstrap/{batch}.nc")
            for batch in range(housing["bootstrap"]["batches"])
        ],
    output:
        **plan.sheet(
            "housing/robustness",
            figures=[*sensitivity_figures(housing_shocked), "response_bands"],
            tables=["bootstrap"],
        ),
    log:
        plan.log("housing_robustness"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=400, minutes=1),
    params:
        plan.step("housing.exhibits.robustness.show_robustness", home=housing_shocked[0]),
    script:
        STEP
