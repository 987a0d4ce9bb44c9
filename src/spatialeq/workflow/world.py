"""Which of the files that can give the world's transport network a run reads."""

from spatialeq.sources.world.names import FULL_LAYERS, FULL_LAYERS_AS_GEOJSON, NETWORK, WORLD_FILES
from spatialeq.workflow.plan import Plan


def network_files(plan: Plan) -> list[str]:
    """Railways, roads, rivers and ocean. A full layer replaces that of the tiles."""
    files = list(WORLD_FILES["natural-earth/network"])
    if not plan.synthetic:
        routes, rivers, ocean = map(plan.shelves.at_hand, NETWORK)
        files = [routes[0], routes[-1], *rivers, *ocean]
    for position, layer in enumerate(FULL_LAYERS):
        if plan.shelves.locate(layer).exists():
            files[position] = layer
        elif plan.has_optional(FULL_LAYERS_AS_GEOJSON[position]):
            files[position] = FULL_LAYERS_AS_GEOJSON[position]
    return files
