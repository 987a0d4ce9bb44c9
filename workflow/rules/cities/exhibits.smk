# The model's figures and tables.


rule cities_results:
    input:
        panel=CITY_PANEL,
        projections=CITY_PROJECTIONS,
        summaries=[plan.work(f"cities/{name}/summary.parquet") for name in CITY_CALIBRATIONS],
        responses=[plan.work(f"cities/{name}/responses.parquet") for name in CITY_CALIBRATIONS],
        declines=[plan.work(f"cities/{name}/decline.parquet") for name in CITY_CALIBRATIONS],
    output:
        **plan.sheet(
            "cities/results",
            figures=[*(f"figure_{number}" for number in range(4, 9)), "barrier"],
            tables=[f"{name}_calibration" for name in CITY_CALIBRATIONS],
        ),
    log:
        plan.log("cities_results"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=600, minutes=2),
    params:
        plan.step("cities.steps.exhibits.show_results"),
    script:
        STEP


rule cities_types:
    input:
        panel=CITY_PANEL,
        summaries=[plan.work(f"cities/{name}/summary.parquet") for name in CITY_CALIBRATIONS],
    output:
        **plan.sheet("cities/types", figures=["city_types"]),
    log:
        plan.log("cities_types"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=600, minutes=3),
    params:
        plan.step(
            "cities.steps.exhibits.show_types",
            table=city["city_types"],
            search_grid=city["search_grid"],
        ),
    script:
        STEP


rule cities_uncertainty:
    input:
        draws=[
            plan.work(f"cities/bootstrap/{batch}.parquet")
            for batch in range(city["bootstrap"]["batches"])
        ],
        summary=plan.work("cities/estimated/summary.parquet"),
        responses=plan.work("cities/estimated/responses.parquet"),
        projections=CITY_PROJECTIONS,
    output:
        **plan.sheet("cities/uncertainty", figures=["response_bands"], tables=["bootstrap"]),
    log:
        plan.log("cities_uncertainty"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=500, minutes=2),
    params:
        plan.step("cities.steps.exhibits.show_uncertainty"),
    script:
        STEP
