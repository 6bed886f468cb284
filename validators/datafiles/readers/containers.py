"""Zip and OLE files, which are told from workbooks and Sciex files by the names inside them."""

import re

from validators.datafiles.facts import Damage, Facts
from validators.datafiles.readers.base import Reader

_TAIL_BYTES = 1 << 18
_END_RECORD_REST = 18
_OFFICE_PARTS = (b"[Content_Types].xml", b"_rels/", b"docProps/", b"xl/")
_OPEN_DOCUMENT = b"mimetypeapplication/vnd.oasis.opendocument."
_LISTED_PART = re.compile(rb"PK\x01\x02.{42}(xl/workbook\.|word/document\.|ppt/presentation\.)", re.S)
_OLE_ENTRY_BYTES = 128
_OLE_SECTOR_BYTES = 512
_OLE_NAMES = {"SampleSubtree": "wiff", "MethodSubtree": "wiff", "Workbook": "workbook", "Book": "workbook"}


class ZipReader(Reader):
    def __init__(self, facts: Facts) -> None:
        super().__init__(facts)
        self._head = b""
        self._tail = b""

    def feed(self, block: bytes) -> None:
        self._head = self._head or block[:_TAIL_BYTES]
        self._tail = (self._tail + block[-_TAIL_BYTES:])[-_TAIL_BYTES:]

    def close(self) -> None:
        end = self._tail.rfind(b"PK\x05\x06", 0, -_END_RECORD_REST)
        listing_bytes = int.from_bytes(self._tail[end + 12 : end + 16], "little")
        if self._head.startswith(_OPEN_DOCUMENT, 30):
            is_workbook = self._head.startswith(_OPEN_DOCUMENT + b"spreadsheet", 30)
        elif end >= 0 and (part := _LISTED_PART.search(self._tail, max(0, end - listing_bytes), end)):
            is_workbook = part[1].startswith(b"xl/")
        elif end < 0 and self._head.startswith(_OFFICE_PARTS, 30):
            is_workbook = b"word/" not in self._head and b"ppt/" not in self._head
        else:
            return
        self.facts.format = "workbook" if is_workbook else "document"
        if end < 0:
            raise Damage("It is cut short: the list of its parts, which comes last, is missing.")


class OleReader(Reader):
    def __init__(self, facts: Facts) -> None:
        super().__init__(facts)
        facts.format = "binary"
        self._rest = b""

    def feed(self, block: bytes) -> None:
        if self.facts.format == "wiff":
            return
        data = self._rest + block
        self._rest = data[len(data) - len(data) % _OLE_ENTRY_BYTES :]
        for name, found in _OLE_NAMES.items():
            # A directory entry begins with its name, at a multiple of its size.
            entry = (name + "\0").encode("utf-16-le")
            at = data.find(entry)
            while at > 0 and at % _OLE_ENTRY_BYTES:
                at = data.find(entry, at + 1)
            if at >= 0:
                self.facts.format = found
                return

    def close(self) -> None:
        # Some libraries leave the last sector of a workbook short, but Windows never does.
        if self.facts.format == "wiff" and self.facts.size % _OLE_SECTOR_BYTES:
            raise Damage("It is cut short: it ends in the middle of a sector.")
