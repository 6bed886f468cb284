"""One pass over a file's bytes, in bounded memory, that gives its facts and its spectrum index."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from validators.datafiles.facts import Damage, Facts
from validators.datafiles.parameters import note_parameter_file
from validators.datafiles.readers.base import Reader
from validators.datafiles.readers.choose import OPEN_FORMATS, reader_for
from validators.datafiles.readers.markup import MarkupReader
from validators.datafiles.stream import addresses
from validators.datafiles.stream.digests import Digests
from validators.datafiles.stream.gunzip import Gunzip
from validators.datafiles.stream.local_paths import HomeFolderSearch
from validators.datafiles.stream.sniff import ARCHIVES, HEAD_BYTES, Sniffed, sniff
from validators.limits import DEFAULT_LIMITS, MIB, Limits

_UUID_BYTES = 16


class Inspection(NamedTuple):
    facts: Facts
    index: bytes | None  # type: ignore[assignment]  # It hides `tuple.index`, which nobody needs here.
    """For `index.load_scans`. None where the file has no spectra."""


class Inspector:
    """Feed it a file in pieces of any size. Bad content never raises: it becomes `Facts.damage`.

    The pieces are regrouped into blocks of one size, so the facts cannot depend on how the file arrived.
    """

    def __init__(self, limits: Limits = DEFAULT_LIMITS, *, block_bytes: int = MIB) -> None:
        self._limits = limits
        self._block_bytes = block_bytes
        self._buffer = bytearray()
        self._facts = Facts(format="empty", size=0, md5="", sha256="")
        self._digests = Digests()
        self._paths = HomeFolderSearch()
        self._addresses: addresses.AddressSearch | None = None
        self._gunzip: Gunzip | None = None
        self._reader: Reader | None = None
        self._reading = False
        self._searching = False

    def feed(self, data: bytes | bytearray | memoryview) -> None:
        if self._facts.size and not self._buffer and len(data) == self._block_bytes:
            self._take(bytes(data))
            return
        view = memoryview(data)
        while view:
            wanted = self._block_bytes if self._facts.size else max(self._block_bytes, HEAD_BYTES)
            room = wanted - len(self._buffer)
            self._buffer += view[:room]
            view = view[room:]
            if len(self._buffer) == wanted:
                self._take_buffer()

    def finish(self) -> Inspection:
        self._take_buffer()
        facts = self._facts
        try:
            if self._gunzip:
                self._gunzip.finish()
        except Damage as damage:
            self._stop(damage)
        self._end_gunzip()
        try:
            if self._reader and self._reading:
                self._reader.close()
        except Damage as damage:
            self._stop(damage)
        facts.md5, facts.sha256 = self._digests.finish()
        facts.local_paths = self._paths.finish()
        if self._addresses and (found := self._addresses.finish()):
            facts.details["addresses"] = found
        return Inspection(facts, self._reader.summarise() if self._reader else None)

    def _take_buffer(self) -> None:
        data = bytes(self._buffer)
        self._buffer.clear()
        if data and not self._facts.size:
            self._begin(data)
        for start in range(0, len(data), self._block_bytes):
            self._take(data[start : start + self._block_bytes])

    def _begin(self, head: bytes) -> None:
        sniffed = sniff(head)
        if sniffed.format == "gzip" and (inner := self._sniff_gzip(head)).format not in ARCHIVES:
            self._gunzip = Gunzip(self._limits)
            self._facts.details["compression"] = "gzip"
            if inner.format in OPEN_FORMATS:
                sniffed = inner
            else:
                self._facts.details["holds"] = "binary" if inner.format == "ole" else inner.format
        elif sniffed.format == "binary":
            # An ibd file has no signature. It begins with the identifier that its imzML names.
            self._facts.details["head"] = head[:_UUID_BYTES].hex()
        elif sniffed.format == "text":
            self._facts.details["has_tabs"] = b"\t" in head[:HEAD_BYTES]
        if sniffed.format in ("text", "xml"):
            note_parameter_file(self._facts, head[:HEAD_BYTES])
        self._facts.format = sniffed.format
        self._reader = reader_for(sniffed, self._facts)
        self._reading = self._reader is not None
        # The members of an archive are inspected one by one, and base64 holds no paths.
        self._searching = sniffed.format not in ARCHIVES or self._gunzip is not None
        if self._facts.details.get("holds", sniffed.format) in addresses.FORMATS:
            self._addresses = addresses.AddressSearch()
        if isinstance(self._reader, MarkupReader):
            self._reader.on_markup = self._search
            self._searching = False

    def _search(self, text: bytes) -> None:
        self._paths.feed(text)
        if self._addresses:
            self._addresses.feed(text)

    def _sniff_gzip(self, head: bytes) -> Sniffed:
        inner = b""
        with suppress(Damage):
            for piece in Gunzip(self._limits).feed(head, HEAD_BYTES // 16):
                inner += piece
                if len(inner) >= HEAD_BYTES:
                    break
        return sniff(inner)

    def _take(self, block: bytes) -> None:
        self._facts.size += len(block)
        self._digests.feed(block, is_parsed=self._reading and isinstance(self._reader, MarkupReader))
        pieces: Iterable[bytes] = self._gunzip.feed(block) if self._gunzip else (block,)
        try:
            for piece in pieces:
                self._read(piece)
        except Damage as damage:
            # Broken compression is the cause of whatever the reader has made of its output.
            self._facts.damage = str(damage)
            self._reading = self._searching = False
            self._end_gunzip()

    def _end_gunzip(self) -> None:
        if self._gunzip:
            self._facts.details["unpacked_bytes"] = self._gunzip.unpacked_bytes
        self._gunzip = None

    def _read(self, piece: bytes) -> None:
        if self._reader and self._reading:
            try:
                self._reader.feed(piece)
            except Damage as damage:
                self._stop(damage)
        if self._searching:
            self._search(piece)

    def _stop(self, damage: Damage) -> None:
        self._facts.damage = self._facts.damage or str(damage)
        self._reading = False
        self._searching = self._facts.format not in ARCHIVES
