"""Refuse a grid that will not fit, before anything of its size is allocated."""

from spatialeq.numerics.memory import require_bytes

BYTES_PER_PAIR = 2.5
"""Two for the distances, and at most half a byte for the compressed trade matrix."""
DENSE_BYTES_PER_PAIR = 8
BYTES_PER_CELL = 20_000


def bytes_needed(cells: int, dense: bool = False) -> float:
    """For the distances and a batch of scenarios, or for a dense trade matrix."""
    return cells**2 * (DENSE_BYTES_PER_PAIR if dense else BYTES_PER_PAIR) + cells * BYTES_PER_CELL


def require_memory(cells: int, dense: bool = False) -> None:
    remedy = "Set compression above 0" if dense else "Use larger cells or a smaller region"
    require_bytes(bytes_needed(cells, dense), f"{cells:,} cells", remedy)
