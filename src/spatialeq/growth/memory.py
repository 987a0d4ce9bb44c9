"""Refuse a grid that will not fit, before anything of its size is allocated."""

from pathlib import Path

import psutil

from spatialeq.errors import DataError

BYTES_PER_PAIR = 2.5
"""Two for the distances, and at most half a byte for the compressed trade matrix."""
DENSE_BYTES_PER_PAIR = 8
BYTES_PER_CELL = 20_000
_CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")


def bytes_needed(cells: int, dense: bool = False) -> float:
    """For the distances and a batch of scenarios, or for a dense trade matrix."""
    return cells**2 * (DENSE_BYTES_PER_PAIR if dense else BYTES_PER_PAIR) + cells * BYTES_PER_CELL


def bytes_free() -> int:
    limit = _CONTAINER_LIMIT.read_text().strip() if _CONTAINER_LIMIT.exists() else ""
    available = int(psutil.virtual_memory().available)
    return min(available, int(limit)) if limit.isdigit() else available


def require_memory(cells: int, dense: bool = False) -> None:
    needed, free = bytes_needed(cells, dense), bytes_free()
    if needed > free:
        remedy = "Set compression above 0" if dense else "Use larger cells or a smaller region"
        raise DataError(
            f"{cells:,} cells need about {needed / 1e9:.1f} GB of memory, and {free / 1e9:.1f} GB "
            f"are free. {remedy}, or move to a larger machine."
        )
