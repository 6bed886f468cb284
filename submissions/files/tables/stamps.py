"""Tells which table, at which revision, a sheet of one of the portal's own workbooks was written from."""

import re
from functools import lru_cache
from typing import NamedTuple

from submissions.files.models import StoredTable
from submissions.files.storage.blobs import open_blob
from validators.deposit import Entry
from validators.tables.stamps import read_stamps

_STAMP = re.compile(r"([0-9a-f]{32}) ([0-9]{1,9})")


class Stamp(NamedTuple):
    key: str
    revision: int


def stamp_of(stored: StoredTable) -> str:
    return f"{stored.key.hex} {stored.edits}"


def stamps_in(entry: Entry) -> dict[str, Stamp]:
    """The stamps of a workbook, by sheet name."""
    return _stamps(entry.facts.sha256) if entry.facts.format == "workbook" else {}


@lru_cache(maxsize=8)
def _stamps(sha256: str) -> dict[str, Stamp]:
    with open_blob(sha256) as stream:
        found = {sheet: _STAMP.fullmatch(text) for sheet, text in read_stamps(stream).items()}
    return {sheet: Stamp(match[1], int(match[2])) for sheet, match in found.items() if match}
