"""Replicate four papers in dynamic spatial economics, or run their models on your own data."""

import argparse
import atexit
import gc
import io
import logging
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from spatialeq import __version__
from spatialeq.cli import (
    aggregate,
    baseline,
    complete,
    deposit,
    estimates,
    fetch,
    read,
    run,
    solve,
    status,
    study,
)
from spatialeq.errors import SpatialeqError
from spatialeq.process import spare_housekeeping

COMMANDS: dict[str, Any] = {
    "run": run,
    "status": status,
    "fetch": fetch,
    "read": read,
    "baseline": baseline,
    "estimate": estimates,
    "solve": solve,
    "study": study,
    "complete": complete,
    "aggregate": aggregate,
    "deposit": deposit,
}


def main(argv: Sequence[str] | None = None) -> int:
    spare_housekeeping()
    atexit.register(gc.freeze)  # Cycles are not worth looking for on the way out.
    words = list(sys.argv[1:] if argv is None else argv)
    passes_flags = words[:1] in (["run"], ["study"]) and "--" in words
    split = words.index("--") if passes_flags else len(words)
    parser = argparse.ArgumentParser(prog="spatialeq", description=__doc__)
    parser.add_argument("--version", action="version", version=f"spatialeq {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, module in COMMANDS.items():
        summary = module.__doc__.partition("\n")[0]
        module.add_arguments(commands.add_parser(name, help=summary, description=module.__doc__))
    arguments = parser.parse_args(words[:split], argparse.Namespace(flags=words[split + 1 :]))
    if isinstance(sys.stdout, io.TextIOWrapper):  # A terminal may lack a name's letters.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings(), _notes_shown():
            warnings.showwarning = _show_warning
            return int(COMMANDS[arguments.command].execute(arguments))
    except BrokenPipeError:  # The reader of a pipe, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (SpatialeqError, OSError) as error:
        print(f"spatialeq: error: {error}", file=sys.stderr)
        return 1
    except MemoryError:
        remedy = "Use fewer locations or periods, or a larger machine."
        print(f"spatialeq: error: the memory ran out. {remedy}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("spatialeq: interrupted. The same command takes up the work again.", file=sys.stderr)
        return 130


class _Notes(logging.Handler):
    """What was read goes with the results; what was dropped or mended goes with the warnings."""

    def __init__(self) -> None:
        super().__init__()
        self.said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if record.getMessage() in self.said:  # A file may be read more than once.
            return
        self.said.add(record.getMessage())
        if record.levelno > logging.INFO:
            print(f"spatialeq: note: {record.getMessage()}", file=sys.stderr)
        else:
            print(record.getMessage())


@contextmanager
def _notes_shown() -> Iterator[None]:
    logger, handler = logging.getLogger("spatialeq"), _Notes()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"spatialeq: warning: {message}", file=sys.stderr)
