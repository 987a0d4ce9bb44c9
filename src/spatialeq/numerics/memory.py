"""How much memory this process may still take, on a laptop, in a container or in a cluster job."""

from collections.abc import Iterator
from pathlib import Path

from spatialeq.errors import DataError

SMALL = 2**23
"""Bytes so few that the machine is not asked."""


def bytes_free(root: Path = Path("/")) -> int:
    """The least of the machine's free memory, and of what each limit on the process leaves."""
    import psutil

    process = psutil.Process()
    used = process.memory_info()
    room = [limit - used.rss for limit in _cgroup_limits(root)]
    if hasattr(psutil, "RLIMIT_AS") and (limit := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        room.append(limit - used.vms)
    return max(0, int(min([psutil.virtual_memory().available, *room])))


def require_bytes(needed: float, what: str, remedy: str) -> None:
    """Refuse work that will not fit. `what` is plural, as in "3,100 locations"."""
    if needed > SMALL and needed > (free := bytes_free()):
        raise DataError(
            f"{what} need about {needed / 1e9:.1f} GB of memory, and {free / 1e9:.1f} GB "
            f"are free. {remedy}, or move to a larger machine."
        )


def _cgroup_limits(root: Path) -> Iterator[int]:
    """The limits of the process's own control group and of those above it, version 1 or 2."""
    membership = root / "proc/self/cgroup"
    for line in membership.read_text().splitlines() if membership.exists() else ():
        _, controllers, group = line.split(":", 2)
        if controllers and "memory" not in controllers.split(","):
            continue
        top, name = ("memory", "memory.limit_in_bytes") if controllers else ("", "memory.max")
        own = Path(group.lstrip("/"))
        for folder in own, *own.parents:
            file = root / "sys/fs/cgroup" / top / folder / name
            if file.exists() and (text := file.read_text().strip()).isdigit():
                yield int(text)
