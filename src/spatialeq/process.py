"""Settings for a process of our own. Importing the package leaves a user's process as it is."""

import ctypes
import gc
import sys
from contextlib import suppress
from pathlib import Path

_TRIM_THRESHOLD, _MMAP_THRESHOLD = -1, -3  # From glibc's malloc.h.


def spare_housekeeping() -> None:
    """Look for cycles seldom, and keep freed arrays of up to 32 MB for the next ones.

    Imports and readers make many objects and hardly any cycles. A solver frees and allocates the
    same arrays at each step, and memory that went back to the system costs a fault a page.
    """
    gc.set_threshold(1_000_000)
    if sys.platform == "linux":
        with suppress(AttributeError):  # Not every C library has it.
            mallopt = ctypes.CDLL(None).mallopt
            mallopt(_MMAP_THRESHOLD, 32 << 20)
            mallopt(_TRIM_THRESHOLD, 128 << 20)


def peak_memory_mb() -> int:
    """This process's largest resident size so far."""
    status = Path("/proc/self/status")
    if sys.platform == "win32":
        import psutil

        return int(psutil.Process().memory_info().peak_wset) // 2**20
    if status.exists():  # On Linux getrusage would count the parent's peak from before the fork.
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) // 2**10
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 2**20
