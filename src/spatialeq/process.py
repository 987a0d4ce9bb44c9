"""Settings for a process of our own. Importing the package leaves a user's process as it is."""

import ctypes
import gc
import sys
from contextlib import suppress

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
