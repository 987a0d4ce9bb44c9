# The estimates, the out-of-sample simulation, and the figures of the responses.

HOUSING_CHOICES = ["flow_years", "income_date", "first_year", "land_data", "counterfactual"]


use rule step as housing_estimates with:
    input:
        panel=HOUSING_PANEL,
        papers_panel=housing_panel_of("papers_years"),
        states=ancient(str(HOUSING_STATES)),
    output:
        **plan.sheet(
            "housing/estimates",
            figures=["figure_1", "figure_2", "windows", "regulation"],
            tables=[
                "windows",
                *(f"table_{n}" for n in ("a1", "a2", "a3", "a4", "s2", "s3", "s4")),
            ],
            findings=True,
        ),
    params:
        plan.step(
            "housing.steps.exhibits.show_estimates",
            papers_window=housing_window,
            calibration=housing["calibration"],
            other_windows=housing["other_windows"],
            urban_years=housing["urban_years"],
            reported=housing["reported"],
        ),
        sha256(HOUSING_STATES),


use rule step as housing_choice with:
    input:
        panel=housing_panel_of("papers_years"),
        land_values=[plan.tidy(table) for table in HOUSING_VINTAGES.values()],
        states=ancient(str(HOUSING_STATES)),
    output:
        **plan.choices("housing", HOUSING_CHOICES),
    params:
        plan.step(
            "housing.steps.exhibits.show_choice",
            calibration=housing_scored_calibration,
            other_windows=[
                (first, last)
                for first, last in housing["other_windows"]
                if housing_scored.first_year <= first and last <= housing_scored.last_year
            ],
            vintages=list(HOUSING_VINTAGES),
        ),
        sha256(HOUSING_STATES),


use rule step as housing_evaluation with:
    input:
        panel=HOUSING_PANEL,
        papers_panel=housing_panel_of("papers_years"),
        states=ancient(str(HOUSING_STATES)),
    output:
        **plan.sheet(
            "housing/evaluation",
            figures=[f"figure_{n}" for n in (3, 4, 5, "s1", "s2", "s4")],
            tables=["fit", "table_s1", "own_peaks"],
            findings=True,
        ),
    params:
        plan.step(
            "housing.steps.exhibits.show_evaluation",
            papers_window=housing_window,
            calibration=housing["calibration"],
            more_land=housing["counterfactual_land"],
        ),
        sha256(HOUSING_STATES),


if "later" in housing_samples:

    use rule step as housing_since with:
        input:
            panel=housing_panel_of("later"),
            states=ancient(str(HOUSING_STATES)),
        output:
            **plan.sheet("housing/since", figures=["irs_breaks"]),
        params:
            plan.step(
                "housing.steps.exhibits.show_later",
                calibration=housing_scored_calibration,
                span=(housing_later_years[0], housing_later_years[-1]),
            ),
            sha256(HOUSING_STATES),


use rule step as housing_figures with:
    input:
        panel=HOUSING_PANEL,
        responses=[plan.work(f"housing/{name}/responses.nc") for name in HOUSING_CALIBRATIONS],
    output:
        **plan.sheet(
            "housing/responses",
            figures=response_figures(housing_shocked),
            tables=["responses", "response_times"],
        ),
    params:
        plan.step("housing.steps.exhibits.show_responses", simulation=housing["simulation"]),


use rule step as housing_robustness with:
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
    params:
        plan.step("housing.steps.exhibits.show_robustness", home=housing_shocked[0]),
