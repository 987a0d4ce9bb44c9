# The model's figures and tables.


CITY_SOLVED = {
    years: [
        plan.work(f"cities/projections{years}.parquet"),
        *(
            plan.work(f"cities/{name}{years}/{part}.parquet")
            for part in CITY_PARTS
            for name in CITY_CALIBRATIONS
        ),
    ]
    for years in city_samples
}


use rule step as cities_results with:
    input:
        solved=CITY_SOLVED[""],
        papers_solved=CITY_SOLVED[CITY_SCORED],
    output:
        **plan.sheet(
            "cities/results",
            figures=[*(f"figure_{number}" for number in range(4, 9)), "barrier"],
            tables=[f"{name}_calibration" for name in CITY_CALIBRATIONS],
            findings=True,
        ),
    params:
        plan.step("cities.steps.exhibits.show_results"),


use rule step as cities_types with:
    input:
        panel=CITY_PANEL,
        summaries=[plan.work(f"cities/{name}/summary.parquet") for name in CITY_CALIBRATIONS],
    output:
        **plan.sheet("cities/types", figures=["city_types"]),
    resources:
        **needs(memory_mb=600, minutes=3),
    params:
        plan.step(
            "cities.steps.exhibits.show_types",
            table=city["city_types"],
            search_grid=city["search_grid"],
        ),


use rule step as cities_uncertainty with:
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
    params:
        plan.step("cities.steps.exhibits.show_uncertainty"),
