"""What goes to standard error: warnings as plain text or, on request, every request and security event as JSON."""

import logging
import traceback
from contextvars import ContextVar
from typing import Any

from pythonjsonlogger.json import JsonFormatter

from forexweb._process import environment

request_id: ContextVar[str] = ContextVar("request_id", default="")
FIELDS = ("event", "actor", "subject", "method", "path", "status", "milliseconds")


def as_json() -> bool:
    return environment.text("FOREX_LOG_FORMAT", "plain", "plain|json", "plain or json") == "json"


def configuration() -> dict[str, Any]:
    plain = {"format": "%(asctime)s %(levelname)s %(name)s %(message)s"}
    loggers: dict[str, Any] = {"django": {"handlers": [], "level": "ERROR"}}
    if as_json():
        logging.captureWarnings(True)
        loggers |= {name: {"level": "INFO"} for name in ("forexweb.security", "forexweb.requests")}
        loggers["gunicorn.error"] = {"handlers": [], "level": "WARNING", "propagate": True}
        # Gunicorn's lines hold each query, and so sign-in codes. Those of axes hold what was typed as a name.
        loggers |= {name: {"handlers": [], "level": "CRITICAL"} for name in ("gunicorn.access", "axes")}
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"line": {"()": "forexweb._process.logs.Line"} if as_json() else plain},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": loggers,
    }


class Line(JsonFormatter):
    """Known fields only. An error gives its type and place, and not its words, which may quote the books."""

    def add_fields(self, log_data: dict[str, Any], record: logging.LogRecord, message_dict: dict[str, Any]) -> None:
        log_data |= {
            "time": self.formatTime(record, "%Y-%m-%dT%H:%M:%S%z"),
            "level": record.levelname,
            "logger": record.name,
            "message": str(record.msg) if record.exc_info else record.getMessage(),
            "request_id": request_id.get() or None,
        }
        log_data |= {name: getattr(record, name) for name in FIELDS if hasattr(record, name)}
        if record.exc_info and record.exc_info[0]:
            log_data["error"] = record.exc_info[0].__name__
            frames = traceback.extract_tb(record.exc_info[2])
            log_data["stack"] = [f"{each.filename}:{each.lineno} {each.name}" for each in frames]
