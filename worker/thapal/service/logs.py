"""Logs go to stderr: JSON lines, or readable ones on a terminal."""

import json
import logging
import os
import sys
from typing import Any

import structlog
from structlog.typing import EventDict, Processor

from thapal.presentation.printable import printable
from thapal.service.log_writer import LogWriter

_encode = json.JSONEncoder(default=str).encode


def configure_logs(level: str) -> LogWriter:
    processors: list[Processor] = [structlog.processors.add_log_level, structlog.processors.format_exc_info]
    descriptor = _stderr()
    if descriptor is not None and os.isatty(descriptor):
        processors += [_defuse, structlog.processors.TimeStamper("%H:%M:%S", utc=False)]
        processors += [structlog.dev.ConsoleRenderer(sort_keys=False)]
    else:
        processors += [structlog.processors.TimeStamper("iso"), lambda _, __, event: _encode(event)]
    render = structlog.wrap_logger(structlog.ReturnLogger(), processors, structlog.BoundLogger)
    writer = LogWriter(descriptor, lambda count: render.warning("log_lines_dropped", count=count))
    structlog.configure(
        processors,
        wrapper_class=structlog.make_filtering_bound_logger(logging.getLevelNamesMapping()[level.upper()]),
        logger_factory=lambda *_: writer,
        cache_logger_on_first_use=True,
    )
    # pika's own log stays off: it can quote message bodies and the password.
    logging.getLogger("pika").propagate = False
    logging.getLogger().addHandler(_Relay(logging.WARNING))
    logging.captureWarnings(True)
    return writer


def _stderr() -> int | None:
    """None if the process was started without one: its number may by now belong to a socket."""
    try:
        return sys.stderr.fileno()
    except (AttributeError, OSError):
        return None


def _defuse(_: Any, __: str, event: EventDict) -> EventDict:
    return {
        key: printable(value) if isinstance(value, str) and key != "exception" else value
        for key, value in event.items()
        if value is not None
    }


class _Relay(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        structlog.get_logger().warning("library_warning", library=record.name, text=record.getMessage())
