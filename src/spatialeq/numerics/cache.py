"""Arrays that took long to compute, kept between runs.

An entry is found by the content of what it was computed from, and by the package's code. One that
is missing, damaged or cannot be written is computed as if there were no cache.
"""

import hashlib
import os
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from platformdirs import user_cache_dir

from spatialeq.numerics.arrays import Array
from spatialeq.project import PACKAGE
from spatialeq.storage import FORMAT_VERSION, atomic

VARIABLE = "SPATIALEQ_CACHE"
"""The environment variable that names another folder, or is `off`."""
MOST_BYTES, WORTH_SECONDS = 2**30, 0.5


def cached(compute: Callable[[], Sequence[Array]], *given: ArrayLike) -> Sequence[Array]:
    """The arrays that `compute` returns. They must depend on nothing but the values `given`."""
    if (chosen := os.environ.get(VARIABLE)) == "off":
        return compute()
    key = hashlib.sha256(_code() + compute.__qualname__.encode())
    for array in map(np.ascontiguousarray, given):
        key.update(f"{array.shape} {array.dtype}".encode())
        key.update(array.data)
    file = Path(chosen or user_cache_dir("spatialeq"), f"v{FORMAT_VERSION}-{key.hexdigest()}.npz")
    # Damaged bytes raise errors of every kind. The archive's checksums catch those that would not.
    with suppress(Exception), file.open("rb") as stream, np.load(stream) as stored:
        found = [stored[f"arr_{number}"] for number in range(stored[file.stem])]
        file.touch()
        return found
    started = time.perf_counter()
    arrays = compute()
    if time.perf_counter() - started >= WORTH_SECONDS:
        with suppress(OSError):
            with atomic(file) as partial:
                np.savez(partial, *arrays, allow_pickle=False, **{file.stem: len(arrays)})
            _drop_least_recent(file.parent)
    return arrays


def _drop_least_recent(folder: Path) -> None:
    entries, kept = folder.glob(f"v[0-9]-{'[0-9a-f]' * 64}.npz"), 0
    for entry in sorted(entries, key=lambda entry: -entry.stat().st_mtime):
        if (kept := kept + entry.stat().st_size) > MOST_BYTES:
            entry.unlink()


@cache
def _code() -> bytes:
    files = sorted(PACKAGE.rglob("*.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in files)).digest()
