"""A Snakemake logger plugin that passes a run's events on to spatialeq's progress display.

Snakemake imports every plugin that is installed, in any workflow, so this one imports nothing of
spatialeq.
"""

from collections.abc import Callable
from logging import LogRecord

from snakemake_interface_logger_plugins.base import LogHandlerBase

listeners: list[Callable[[LogRecord], None]] = []


class LogHandler(LogHandlerBase):
    """Gives each of Snakemake's log records to the `listeners`, and writes nothing itself."""

    writes_to_stream = writes_to_file = needs_rulegraph = False
    has_filter = has_formatter = True

    def emit(self, record: LogRecord) -> None:
        for listener in listeners:
            listener(record)
