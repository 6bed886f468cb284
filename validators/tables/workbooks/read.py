"""Starts the process that reads a workbook.

A few kilobytes of workbook can make calamine ask for gigabytes, and Rust ends the whole process when it
is refused. So it runs in a child whose memory and time are capped in proportion to the file's size.
"""

import io
import json
import signal
import subprocess
import zipfile
from collections.abc import Collection

from validators.children import child_command, child_environment
from validators.limits import MIB, Limits
from validators.tables import rules
from validators.tables.rules import TableError
from validators.tables.table import Table

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_REFUSALS = {rule.id: rule for rule in (rules.UNREADABLE, rules.TOO_LARGE, rules.STRAY_CELL)}


def read_workbook(
    data: bytes,
    file: str,
    limits: Limits,
    *,
    sheets: Collection[str] | None = None,
    most_rows: int | None = None,
) -> list[Table]:
    if data.startswith(b"PK"):
        _check_expansion(data, limits)
    elif _ENCRYPTED in data:
        raise TableError(rules.UNREADABLE, "The workbook is protected by a password.")
    request = {
        "sheets": None if sheets is None else list(sheets),
        "most_rows": most_rows,
        "most_cells": limits.table_cells,
        "memory": 256 * MIB + min(150 * len(data), 150 * limits.table_cells),
        "seconds": 20 + 10 * len(data) // MIB,
    }
    child = subprocess.run(
        child_command("validators.tables.workbooks.child"),
        input=json.dumps(request).encode() + b"\n" + data,
        capture_output=True,
        env=child_environment(),
        check=False,
    )
    if child.returncode:
        raise _failure(child)
    tables = []
    for line in io.BytesIO(child.stdout):
        match json.loads(line):
            case {"refused": rule, "message": message}:
                raise TableError(_REFUSALS[rule], message)
            case {"sheet": name}:
                tables.append(Table(file, name, []))
            case [row, date_columns]:
                table = tables[-1]
                table.rows.append(row)
                table.date_cells.update((len(table.rows), column) for column in date_columns)
    return tables


def _check_expansion(data: bytes, limits: Limits) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            unpacked = sum(member.file_size for member in package.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        raise TableError(rules.UNREADABLE, "The workbook is damaged or was cut short.") from None
    if unpacked > max(limits.expansion_after_bytes, limits.expansion_ratio * len(data)):
        raise TableError(
            rules.TOO_LARGE,
            f"The workbook unpacks to {unpacked // len(data):,} times its size, "
            f"and the limit is {limits.expansion_ratio:,} times.",
        )


def _failure(child: subprocess.CompletedProcess[bytes]) -> Exception:
    out_of_time = -child.returncode == getattr(signal, "SIGXCPU", None)
    if out_of_time or b"memory allocation" in child.stderr or b"MemoryError" in child.stderr:
        return TableError(
            rules.TOO_LARGE,
            f"The workbook takes far more {'time' if out_of_time else 'memory'} to read than one of its "
            "size should. It may have a cell far from its table, or a huge number of repeated cells.",
        )
    # The child reports every fault of the file itself, so this one is ours.
    return RuntimeError(f"The workbook reader ended with {child.returncode}: {child.stderr[-2000:]!r}")
