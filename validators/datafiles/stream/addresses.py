"""Finds e-mail addresses in a file that would be published as it is."""

import re
import zipfile
import zlib
from contextlib import suppress
from typing import BinaryIO

from validators.limits import MIB

FORMATS = frozenset({"text", "html", "xml", "mgf", "mzML", "imzML", "mzXML", "nmrML", "ole"})
MOST_ADDRESSES = 3

_LONGEST_NAME = 64
_OVERLAP = 400
# It starts at the @, which is quick to find in a file of numbers.
_DOMAIN = re.compile(rb"@(?:[A-Za-z0-9-]{1,63}\.){1,6}([A-Za-z]{2,24})(?![\w-])")
_NAME = re.compile(rb"[\w.%+'-]+$")
# As in the file name S1@2h.mzML.
_EXTENSIONS = frozenset(
    b"mzml mzxml imzml ibd mgf cdf raw wiff lcd txt tsv csv xlsx zip tar gz png tif".split()
)
_OFFICE_TEXT = re.compile(r"xl/(sharedStrings|worksheets/\w+|comments\d*)\.xml|word/\w+\.xml|content\.xml")
_MOST_OFFICE_BYTES = 64 * MIB


class AddressSearch:
    def __init__(self) -> None:
        self._found: dict[str, None] = {}
        self._tail = b""

    def feed(self, block: bytes) -> None:
        if len(self._found) < MOST_ADDRESSES:
            # Without its NULs, the Latin text of UTF-16 reads like any other.
            data = self._tail + block.replace(b"\0", b"")
            self._search(data, is_last=False)
            self._tail = data[-_OVERLAP:]

    def finish(self) -> list[str]:
        self._search(self._tail, is_last=True)
        return list(self._found)

    def _search(self, data: bytes, *, is_last: bool) -> None:
        # What lies near the end may go on in the next block, and what lies near the start has been seen.
        start = _OVERLAP // 4 if len(self._tail) == _OVERLAP else 0
        end = len(data) if is_last else len(data) - _OVERLAP * 3 // 4
        for domain in _DOMAIN.finditer(data, start) if b"@" in data else ():
            if domain.start() >= end or len(self._found) == MOST_ADDRESSES:
                return
            name = _NAME.search(data[max(0, domain.start() - _LONGEST_NAME) : domain.start()])
            if name and domain[1].lower() not in _EXTENSIONS:
                self._found[(name[0] + domain[0]).decode()] = None


def addresses_in_office_file(stream: BinaryIO) -> list[str]:
    """The addresses in a workbook or a document that is a zip. Its damage is reported elsewhere."""
    search, left = AddressSearch(), _MOST_OFFICE_BYTES
    damage = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError)
    with suppress(*damage), zipfile.ZipFile(stream) as archive:
        for part in archive.infolist():
            is_text = _OFFICE_TEXT.fullmatch(part.filename) and part.header_offset >= 0
            if is_text and part.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                with archive.open(part) as text:
                    while left > 0 and (block := text.read(MIB)):
                        left -= len(block)
                        search.feed(block)
    return search.finish()
