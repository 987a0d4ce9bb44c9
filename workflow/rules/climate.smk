# The part of a baseline that gives its places a climate. A mirror without these files has none.

from spatialeq.sources.world.climate import CLIMATE_FILES, COAST_FILES
from spatialeq.sources.world.names import WORLD_FILES

WITH_CLIMATE = ["world", "us-states", "us-zones", "us-counties", "us-metros", "canada"]
if not obtainable(*CLIMATE_FILES, *COAST_FILES, *WORLD_FILES["dnrh/cells"]):
    WITH_CLIMATE = []


CLIMATE_TABLES = {"world": {"coasts": "world/coasts"}}
CLIMATE_WEIGHTS = {} if plan.synthetic else {"people": "dnrh/cells"}
climate_tables = lambda w: {
    name: plan.tidy(table, reported=False)
    for name, table in CLIMATE_TABLES.get(w.name, CLIMATE_WEIGHTS).items()
}


if WITH_CLIMATE:
    plan.table("world/climate", "sources.world.climate.read_climate", *CLIMATE_FILES)
    plan.table("world/coasts", "sources.world.climate.read_coasts", *COAST_FILES)
    if not plan.synthetic:
        plan.table("dnrh/cells", "sources.world.dnrh.read_cells", *WORLD_FILES["dnrh/cells"])

    use rule step as climate_baseline with:
        input:
            unpack(climate_tables),
            part=lambda wildcards: papers_parts(wildcards)[0],
            climate=plan.tidy("world/climate", reported=False),
        output:
            folder=directory(plan.baseline("{name}", "climate")),
        params:
            plan.step("workflow.climate.add_climate", synthetic=plan.synthetic),


if plan.synthetic:

    use rule step as demo_climate with:
        output:
            climate=list(map(plan.fetched, CLIMATE_FILES)),
            coasts=list(map(plan.fetched, COAST_FILES)),
        params:
            plan.step("demo.climate.write_climate", seed=settings["seed"]),
