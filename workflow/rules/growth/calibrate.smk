# Trade costs, the inversion, the estimates, and the checks against other data.


use rule step as growth_trade_costs with:
    input:
        cells=plan.tidy("dnrh/cells"),
        network=plan.tidy("natural-earth/network"),
    output:
        distances=GROWTH_CALIBRATION["distances"],
    # On two cores, waiting for both would delay the long chain of jobs that starts here.
    threads: 1 if workflow.resource_settings.cores in (1, 2) else 8
    resources:
        **needs(memory_mb=1500, minutes=5),
    params:
        plan.step(
            "growth.steps.calibrate.trade_costs",
            terrain={name: GROWTH["parameters"][name] for name in growth_settings.TERRAIN},
        ),


use rule step as growth_invert with:
    input:
        **(
            {"happiness": plan.tidy("world/happiness")}
            if GROWTH["data"]["ladder"] == "panel"
            else {}
        ),
        cells=plan.tidy("dnrh/cells"),
        product=plan.tidy("gecon/product"),
        countries=plan.tidy("gecon/countries"),
        network=plan.tidy("natural-earth/network"),
        distances=GROWTH_CALIBRATION["distances"],
    output:
        **plan.sheet(
            "growth/inversion",
            figures=["figure_1", "figure_a2", "crossing_costs", "distances"],
            tables=["table_a2", "year_0"],
        ),
        world=GROWTH_CALIBRATION["world"],
        inversion=GROWTH_CALIBRATION["inversion"],
        fundamentals=plan.result("growth/fundamentals.nc"),
    resources:
        **needs(memory_mb=1600, minutes=2),
    params:
        plan.step(
            "growth.steps.calibrate.invert",
            parameters=GROWTH["parameters"],
            accuracy=GROWTH["accuracy"],
            data=GROWTH["data"],
        ),


use rule step as growth_estimate with:
    input:
        **GROWTH_OPTIONAL,
        calibrated=GROWTH_CALIBRATED,
        accounts=plan.tidy("dnrh/accounts"),
        happiness=plan.tidy("world/happiness"),
    output:
        **plan.sheet("growth/estimates", tables=["table_1", "technology", "gravity"]),
        estimates=plan.work("growth/estimates.json"),
    resources:
        **needs(memory_mb=1900, minutes=2),
    params:
        plan.step("growth.steps.estimate.estimate", settings=GROWTH["estimation"]),


use rule step as growth_validate with:
    input:
        **GROWTH_QUALITY,
        calibrated=GROWTH_CALIBRATED,
        penn=plan.tidy("world/penn"),
        maddison=plan.tidy("world/maddison"),
    output:
        **plan.sheet("growth/validation", tables=["table_2", *["table_a3"] * bool(GROWTH_QUALITY)]),
    resources:
        **needs(memory_mb=1600, minutes=2),
    params:
        plan.step(
            "growth.steps.estimate.validate",
            draws=GROWTH["amenity_draws"],
            seed=GROWTH["estimation"]["seed"],
        ),


use rule step as growth_zip_codes with:
    input:
        tables=GROWTH_ZIP_CODES,
    output:
        **plan.sheet(
            "growth/zip_codes",
            figures=["figure_a1"] if GROWTH_ZIP_CODES else [],
            tables=["table_a1", "equation_a1"] if GROWTH_ZIP_CODES else [],
        ),
    params:
        plan.step("growth.steps.estimate.show_zip_codes"),


use rule step as growth_baseline with:
    input:
        world=GROWTH_CALIBRATION["world"],
        distances=GROWTH_CALIBRATION["distances"],
        estimates=plan.work("growth/estimates.json"),
        countries=plan.tidy("gecon/countries"),
    output:
        folder=directory(plan.baseline("world", "growth")),
    params:
        plan.step(
            "growth.steps.baseline.write_world",
            parameters=GROWTH["parameters"],
            accuracy=GROWTH["accuracy"],
        ),
