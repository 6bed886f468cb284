"""Log lines as text or JSON, each with the request, task and submission that it belongs to."""

import logging
import re
from collections.abc import Mapping
from contextvars import ContextVar
from datetime import UTC, datetime
from types import MappingProxyType
from typing import Any

from pythonjsonlogger import json

context: ContextVar[Mapping[str, object]] = ContextVar("log_context", default=MappingProxyType({}))

# What every record has, and what Django and Celery attach for their own handlers.
_NOT_FIELDS = {
    *vars(logging.makeLogRecord({})),
    "message",
    "asctime",
    "request",
    "data",
    "task_name",
    "task_id",
}


# Django and gunicorn quote the address of a request that failed, and these addresses hold a secret.
_SECRET_IN_ADDRESS = re.compile(
    r"((?:/|%2F)(?:shared|invitations|key|confirm-email)(?:/|%2F))[\w:-]+(?:%3A[\w-]+)*", re.IGNORECASE
)


def _without_secrets(text: str) -> str:
    return _SECRET_IN_ADDRESS.sub(r"\1<secret>", text)


def _fields(record: logging.LogRecord) -> dict[str, object]:
    return {
        **context.get(),
        **{name: value for name, value in vars(record).items() if name not in _NOT_FIELDS},
    }


def _time(record: logging.LogRecord) -> str:
    return datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")


class JsonFormatter(json.JsonFormatter):
    def __init__(self) -> None:
        super().__init__(
            ["message"], reserved_attrs=list(_NOT_FIELDS), rename_fields={"exc_info": "traceback"}
        )

    def add_fields(
        self, log_data: dict[str, Any], record: logging.LogRecord, message_dict: dict[str, Any]
    ) -> None:
        log_data.update(
            time=_time(record), level=record.levelname.lower(), logger=record.name, **context.get()
        )
        super().add_fields(log_data, record, message_dict)

    def format(self, record: logging.LogRecord) -> str:
        return _without_secrets(super().format(record))


class TextFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return _without_secrets(super().format(record))

    def formatMessage(self, record: logging.LogRecord) -> str:
        fields = "".join(f" {name}={value}" for name, value in _fields(record).items())
        line = f"{_time(record)} {record.levelname} {record.message}{fields}"
        # A file name must not be able to forge a line or steer the terminal.
        return "".join(sign if sign.isprintable() else ascii(sign)[1:-1] for sign in line)
