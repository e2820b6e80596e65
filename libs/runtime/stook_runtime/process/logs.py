"""Sends Stook's logs and its libraries' logs to standard error, in one format."""

import logging
from typing import Literal

import structlog
from structlog.typing import Processor


def configure_logs(level: int, form: Literal["text", "json"]) -> None:
    """Log Stook's messages from `level` up, and libraries' messages only from warnings up."""
    shared: list[Processor] = [
        structlog.contextvars.merge_contextvars,
        structlog.processors.add_log_level,
        structlog.processors.TimeStamper(fmt="iso"),
        structlog.processors.format_exc_info,
    ]
    structlog.configure(
        processors=[*shared, structlog.stdlib.ProcessorFormatter.wrap_for_formatter],
        wrapper_class=structlog.make_filtering_bound_logger(level),
        logger_factory=lambda *_: logging.getLogger("stook"),
    )
    renderer: Processor = structlog.processors.JSONRenderer()
    if form == "text":
        plain = structlog.dev.plain_traceback
        renderer = structlog.dev.ConsoleRenderer(colors=False, exception_formatter=plain)
    handler = logging.StreamHandler()
    handler.setFormatter(structlog.stdlib.ProcessorFormatter(renderer, foreign_pre_chain=shared))
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger("stook").setLevel(level)
    # These report each failed try at length. Stook reports the outage itself.
    for name in ("aiokafka", "pysolr", "urllib3"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
