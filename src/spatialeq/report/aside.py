"""Write files on another core while the work goes on."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Task = Callable[[], None]


def at_once(task: Task) -> None:
    task()


@contextmanager
def aside() -> Iterator[Callable[[Task], None]]:
    """A function that starts a task in a fork. All tasks are done when the block ends.

    A task that fails there runs again here, to raise its error. Only on Linux is a fork safe.
    """
    if sys.platform != "linux" or len(os.sched_getaffinity(0)) == 1:
        yield at_once
        return
    started: dict[int, Task] = {}

    def start(task: Task) -> None:
        try:
            child = os.fork()
        except OSError:
            return task()
        if child == 0:
            try:
                task()
                os._exit(0)
            finally:
                os._exit(1)
        started[child] = task

    try:
        yield start
    finally:
        failed = [task for child, task in started.items() if os.waitpid(child, 0)[1]]
    for task in failed:
        task()
