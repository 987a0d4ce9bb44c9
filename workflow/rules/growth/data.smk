# The tables of the world. Those of GROWTH_OPTIONAL are read only if a user has supplied them.

from spatialeq.sources.world_files import FULL_LAYERS, WORLD_FILES

for table, reader, options in (
    ("dnrh/cells", "dnrh.read_cells", {}),
    ("dnrh/metros", "dnrh.read_metros", {}),
    ("gecon/product", "gecon.read_product", {}),
    ("gecon/countries", "gecon.read_countries", {}),
    ("gecon/master", "gecon.read_master", {}),
    ("natural-earth/network", "natural_earth.read_network", {"size": GROWTH["cell_size"]}),
    ("world/happiness", "countries.read_happiness", {}),
    ("world/penn", "countries.read_populations", {"persons_per_unit": 1e6}),
    ("world/maddison", "countries.read_populations", {"persons_per_unit": 1e3}),
):
    files = list(WORLD_FILES[table])
    for position, layer in enumerate(FULL_LAYERS if table == "natural-earth/network" else ()):
        if plan.shelves.locate(layer).exists():
            files[position] = layer
    plan.table(table, f"sources.{reader}", *files, **options)

GROWTH_OPTIONAL = {
    name: plan.tidy(table)
    for name, table in {"master": "gecon/master", "metros": "dnrh/metros"}.items()
    if plan.synthetic or plan.shelves.locate(WORLD_FILES[table][0]).exists()
}

if plan.synthetic:

    rule demo_world:
        output:
            files=[plan.fetched(file) for files in WORLD_FILES.values() for file in files],
        log:
            plan.log("demo_world"),
        conda:
            ENV
        threads: 1
        resources:
            **needs(memory_mb=400, minutes=2),
        params:
            plan.step("demo.world.write_world", seed=settings["seed"], size=GROWTH["cell_size"]),
        script:
            STEP
