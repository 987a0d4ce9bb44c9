# The tables of the world.

from spatialeq.sources.world.names import FULL_LAYERS, FULL_LAYERS_AS_GEOJSON, NETWORK, WORLD_FILES


def network_files():
    """Railways, roads, rivers and ocean. A full layer replaces that of the tiles."""
    files = list(WORLD_FILES["natural-earth/network"])
    if not plan.synthetic:
        routes, rivers, ocean = map(plan.shelves.at_hand, NETWORK)
        files = [routes[0], routes[-1], *rivers, *ocean]
    for position, layer in enumerate(FULL_LAYERS):
        as_geojson = FULL_LAYERS_AS_GEOJSON[position]
        if plan.shelves.locate(layer).exists():
            files[position] = layer
        elif plan.has_optional(as_geojson):
            files[position] = as_geojson
    return files


plan.table(
    "natural-earth/network",
    "sources.world.natural_earth.read_network",
    *network_files(),
    size=GROWTH["cell_size"],
)
for table, reader, options in (
    ("dnrh/cells", "dnrh.read_cells", {}),
    ("gecon/product", "gecon.read_product", {}),
    ("gecon/countries", "gecon.read_countries", {}),
    ("world/happiness", "countries.read_happiness", {}),
    ("world/penn", "countries.read_populations", {"persons_per_unit": 1e6}),
    ("world/maddison", "countries.read_populations", {"persons_per_unit": 1e3}),
):
    plan.table(table, f"sources.world.{reader}", *WORLD_FILES[table], **options)

GROWTH_OPTIONAL = {}
for name, table in {"master": "gecon/master", "metros": "dnrh/metros"}.items():
    if plan.synthetic or plan.has_optional(*WORLD_FILES[table]):
        plan.table(table, f"sources.world.{table.replace('/', '.read_')}", *WORLD_FILES[table])
        GROWTH_OPTIONAL[name] = plan.tidy(table)

if plan.synthetic:

    use rule step as demo_world with:
        output:
            files=[plan.fetched(file) for files in WORLD_FILES.values() for file in files],
        params:
            plan.step("demo.world.write_world", seed=settings["seed"], size=GROWTH["cell_size"]),
