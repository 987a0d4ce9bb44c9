"""What readers say about a user's tables. Both kinds go to the logger `spatialeq`."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

LOGGER = logging.getLogger("spatialeq")


def note(source: object, text: str) -> None:
    """Report what was dropped, turned or respelled. Python shows this by default."""
    LOGGER.warning("%s: %s.", source, text)


def summary(source: object, text: str) -> None:
    """Say what was read. The command line shows this; Python does at the level INFO."""
    LOGGER.info("Read %s: %s.", source, text)


@contextmanager
def unreported() -> Iterator[None]:
    """Say nothing of a first look at tables that are then read again."""
    before, LOGGER.disabled = LOGGER.disabled, True
    try:
        yield
    finally:
        LOGGER.disabled = before


def listed(labels: Iterable[object], limit: int = 8) -> str:
    """The first few labels, and how many follow."""
    names = [str(label) for label in labels]
    more = f" and {len(names) - limit:,} more" if len(names) > limit else ""
    return ", ".join(names[:limit]) + more
