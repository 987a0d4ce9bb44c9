# Trade costs, the inversion, the estimates, and the checks against other data.


rule growth_trade_costs:
    input:
        cells=plan.tidy("dnrh/cells"),
        network=plan.tidy("natural-earth/network"),
    output:
        distances=GROWTH_CALIBRATION["distances"],
    log:
        plan.log("growth_trade_costs"),
    conda:
        ENV
    threads: 8
    resources:
        **needs(memory_mb=1500, minutes=5),
    params:
        plan.step(
            "growth.steps.calibrate.trade_costs",
            terrain={name: GROWTH["parameters"][name] for name in growth_settings.TERRAIN},
        ),
    script:
        STEP


rule growth_invert:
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
            tables=["table_a2"],
        ),
        world=GROWTH_CALIBRATION["world"],
        inversion=GROWTH_CALIBRATION["inversion"],
        fundamentals=plan.result("growth/fundamentals.nc"),
    log:
        plan.log("growth_invert"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=1600, minutes=2),
    params:
        plan.step(
            "growth.steps.calibrate.invert",
            parameters=GROWTH["parameters"],
            accuracy=GROWTH["accuracy"],
            data=GROWTH["data"],
        ),
    script:
        STEP


rule growth_estimate:
    input:
        **GROWTH_CALIBRATION,
        **GROWTH_OPTIONAL,
        happiness=plan.tidy("world/happiness"),
    output:
        **plan.sheet("growth/estimates", tables=["table_1", "technology", "gravity"]),
        estimates=plan.work("growth/estimates.json"),
    log:
        plan.log("growth_estimate"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=1900, minutes=2),
    params:
        plan.step("growth.steps.estimate.estimate", settings=GROWTH["estimation"]),
    script:
        STEP


rule growth_validate:
    input:
        **GROWTH_CALIBRATION,
        **{name: path for name, path in GROWTH_OPTIONAL.items() if name == "master"},
        penn=plan.tidy("world/penn"),
        maddison=plan.tidy("world/maddison"),
    output:
        **plan.sheet(
            "growth/validation", tables=["table_2", *["table_a3"] * ("master" in GROWTH_OPTIONAL)]
        ),
    log:
        plan.log("growth_validate"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=1600, minutes=2),
    params:
        plan.step(
            "growth.steps.validate.validate",
            draws=GROWTH["amenity_draws"],
            seed=GROWTH["estimation"]["seed"],
        ),
    script:
        STEP
