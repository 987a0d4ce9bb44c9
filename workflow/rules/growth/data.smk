# The tables of the world.

from spatialeq.sources.world.names import WORLD_FILES
from spatialeq.workflow.world import network_files

plan.table(
    "natural-earth/network",
    "sources.world.natural_earth.read_network",
    *network_files(plan),
    size=GROWTH["cell_size"],
)
for table, reader, options in (
    ("dnrh/cells", "dnrh.read_cells", {}),
    ("dnrh/accounts", "metro_accounts.read_metro_accounts", {}),
    ("gecon/product", "gecon.read_product", {}),
    ("gecon/countries", "gecon.read_countries", {}),
    ("world/happiness", "countries.read_happiness", {}),
    ("world/penn", "countries.read_populations", {"persons_per_unit": 1e6}),
    ("world/maddison", "countries.read_populations", {"persons_per_unit": 1e3}),
):
    plan.table(table, f"sources.world.{reader}", *WORLD_FILES[table], **options)

GROWTH_OPTIONAL = {}
for folder, name in ("gecon", "master"), ("dnrh", "metros"):
    table = f"{folder}/{name}"
    if plan.has_optional(*WORLD_FILES[table]) or (plan.synthetic and name == "master"):
        plan.table(table, f"sources.world.{folder}.read_{name}", *WORLD_FILES[table])
        GROWTH_OPTIONAL[name] = plan.tidy(table)

if plan.synthetic:

    use rule step as demo_world with:
        output:
            files=[plan.fetched(file) for files in WORLD_FILES.values() for file in files],
        params:
            plan.step("demo.world.write_world", seed=settings["seed"], size=GROWTH["cell_size"]),
