# Calibration and solution.


CITY_SOLVE = plan.step(
    "cities.steps.solutions.solve_calibration",
    published=city["published"],
    targets=city["targets"],
    permit_lead=city["permit_lead"],
    declining=city["decline"],
    grid=city["grid"],
    search_grid=city["search_grid"],
)


city_solution = lambda folder: {
    part: plan.work(f"cities/{folder}/{part}.parquet") for part in CITY_PARTS
}


use rule step as cities_solve with:
    input:
        panel=CITY_PANEL,
        projections=CITY_PROJECTIONS,
    output:
        **city_solution("{calibration}"),
    wildcard_constraints:
        calibration="|".join(CITY_CALIBRATIONS),
    resources:
        **needs(memory_mb=700, minutes=3),
    params:
        CITY_SOLVE,


if CITY_SCORED:

    use rule step as cities_papers_solve with:
        input:
            panel=CITY_SCORED_PANEL,
            projections=CITY_SCORED_PROJECTIONS,
        output:
            **city_solution(f"{{calibration}}{CITY_SCORED}"),
        wildcard_constraints:
            calibration="|".join(CITY_CALIBRATIONS),
        resources:
            **needs(memory_mb=700, minutes=3),
        params:
            CITY_SOLVE,


use rule step as cities_bootstrap with:
    input:
        panel=CITY_PANEL,
        summary=plan.work("cities/estimated/summary.parquet"),
    output:
        draws=plan.work("cities/bootstrap/{batch}.parquet"),
    resources:
        **needs(memory_mb=600, minutes=2 + city["bootstrap"]["draws"] // 20),
    params:
        plan.step(
            "cities.steps.solutions.draw_batch",
            count=city["bootstrap"]["draws"],
            seed=city["bootstrap"]["seed"],
            horizon=city["horizon"],
            permit_lead=city["permit_lead"],
            moving_cost_ratio=city["targets"]["moving_cost_ratio"],
            search_grid=city["search_grid"],
        ),


use rule step as cities_local_shock with:
    output:
        path=plan.work("cities/local_shock.parquet"),
    params:
        plan.step(
            "cities.steps.solutions.solve_local_shock",
            published=city["published"],
            search_grid=city["search_grid"],
        ),


use rule step as cities_choice with:
    input:
        panel=CITY_SCORED_PANEL,
    output:
        **plan.choices("cities", ["estimates"]),
    params:
        plan.step(
            "cities.steps.choices.vary_estimates",
            published=city["published"],
            permit_lead=city["permit_lead"],
        ),


use rule step as cities_slopes with:
    input:
        panel=CITY_SCORED_PANEL,
    output:
        **plan.sheet("cities/slopes", figures=["half_life_by_slope"]),
    resources:
        **needs(memory_mb=700, minutes=3),
    params:
        plan.step(
            "cities.steps.choices.vary_slope",
            published=city["published"],
            permit_lead=city["permit_lead"],
            targets=city["targets"],
            declining=city["decline"],
            grid=city["grid"],
            search_grid=city["search_grid"],
        ),
