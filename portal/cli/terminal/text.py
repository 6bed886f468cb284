"""Writes results. Text from a user's files can neither style the terminal nor move its cursor."""

import json
import logging
import os
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable
from enum import StrEnum
from typing import Any

import typer

from validators.rules import Severity

COLOURS = {Severity.ERROR: "red", Severity.WARNING: "yellow", Severity.INFO: "cyan"}

# Control characters, lone surrogates, and the marks that break a line or turn the direction of text.
_UNSAFE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


class Format(StrEnum):
    TEXT = "text"
    JSON = "json"


def plain(text: object) -> str:
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], str(text))


def styled(text: object, colour: str | None = None, *, bold: bool = False, dim: bool = False) -> str:
    return typer.style(plain(text), fg=colour, bold=bold or None, dim=dim or None)


def wrapped(text: str, indent: int, colour: str | None = None, *, dim: bool = False) -> list[str]:
    """The text, with its lines broken for a terminal only, so that piped output can be searched."""
    lines = [plain(text)]
    if sys.stdout.isatty():
        width = max(min(shutil.get_terminal_size().columns, 110) - indent, 30)
        lines = textwrap.wrap(lines[0], width, break_long_words=False, break_on_hyphens=False)
    return [" " * indent + styled(line, colour, dim=dim) for line in lines]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")


def show(lines: Iterable[str]) -> None:
    encoding = sys.stdout.encoding or "utf-8"
    text = "\n".join(lines).encode(encoding, "backslashreplace").decode(encoding)
    typer.echo(text, color=False if os.environ.get("NO_COLOR") else None)


def show_json(data: Any) -> None:
    typer.echo(json.dumps(data, indent=2))


def hush_engine_log() -> None:
    """A crash of the engine is already a finding. Its traceback is shown only when asked for."""
    if not os.environ.get("METABOPORT_DEBUG"):
        logging.getLogger("validators").addHandler(logging.NullHandler())
