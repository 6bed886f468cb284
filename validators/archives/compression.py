"""Decompression in pieces of bounded size, whatever the input expands to."""

import bz2
import lzma
from collections.abc import Callable, Iterator
from typing import Protocol, cast

from isal import igzip_lib, isal_zlib

from validators.archives import rules
from validators.archives.member import ArchiveError
from validators.archives.source import CHUNK

# `xz -9` needs 65 MiB. The format lets a file ask for 4 GiB.
LZMA_MEMORY = 80 << 20
# What a stream leaves unused is copied, so a run of tiny streams must not be given large pieces.
FIRST_PIECE = 4096
# bz2 raises OSError, and inflate64 ValueError. Nothing is read from a disk where these are caught.
_BAD_DATA = (cast("type[Exception]", isal_zlib.error), lzma.LZMAError, OSError, ValueError)


class Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...

    @property
    def needs_input(self) -> bool: ...

    @property
    def unused_data(self) -> bytes: ...

    def decompress(self, data: bytes, max_length: int, /) -> bytes: ...


def deflate() -> Decompressor:
    return igzip_lib.IgzipDecompressor(flag=igzip_lib.DECOMP_DEFLATE)


def gzip() -> Decompressor:
    return igzip_lib.IgzipDecompressor(flag=igzip_lib.DECOMP_GZIP)


def bzip2() -> Decompressor:
    return bz2.BZ2Decompressor()


def xz() -> Decompressor:
    return lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=LZMA_MEMORY)


def lzma_alone() -> Decompressor:
    return lzma.LZMADecompressor(lzma.FORMAT_ALONE, memlimit=LZMA_MEMORY)


class Deflate64:
    """inflate64 cannot bound its output, so the input is rationed: a byte gives at most 29,000."""

    RATION = 256
    unused_data = b""

    def __init__(self) -> None:
        import inflate64

        self._inflater = inflate64.Inflater()
        self._input = memoryview(b"")

    @property
    def eof(self) -> bool:
        return bool(self._inflater.eof)

    @property
    def needs_input(self) -> bool:
        return not self._input

    def decompress(self, data: bytes, max_length: int, /) -> bytes:
        if data:
            self._input = memoryview(data)
        output = bytearray()
        while self._input and len(output) < max_length and not self.eof:
            output += self._inflater.inflate(self._input[: self.RATION].tobytes())
            self._input = self._input[self.RATION :]
        return bytes(output)


def expand(chunks: Iterator[bytes], decompressor: Decompressor) -> Iterator[bytes]:
    """The output, until the stream or the input ends. `decompressor.eof` then tells which."""
    while not decompressor.eof:
        data = next(chunks, b"") if decompressor.needs_input else b""
        starved = decompressor.needs_input and not data
        try:
            output = decompressor.decompress(data, CHUNK)
        except _BAD_DATA as fault:
            if "Memory usage limit" in str(fault):
                message = "The compression settings need too much memory to unpack."
                raise ArchiveError(rules.UNSUPPORTED, message) from fault
            raise ArchiveError(rules.DAMAGED, "The compressed data are damaged.") from fault
        if output:
            yield output
        elif starved:
            return


def expand_streams(
    read_at: Callable[[int, int], bytes], magic: bytes, start: Callable[[], Decompressor]
) -> Iterator[bytes]:
    """The output of streams that follow one another, as pigz, pbzip2 and bgzip write them."""
    offset = 0

    def pieces() -> Iterator[bytes]:
        nonlocal offset
        length = FIRST_PIECE
        while piece := read_at(offset, length):
            offset += len(piece)
            length = min(length * 4, CHUNK)
            yield piece

    while read_at(offset, len(magic)) == magic:
        decompressor = start()
        yield from expand(pieces(), decompressor)
        if not decompressor.eof:
            raise ArchiveError(rules.TRUNCATED, "The archive ends early.")
        offset -= len(decompressor.unused_data)
        yield b""  # Lets the caller cancel amid streams that hold nothing.
