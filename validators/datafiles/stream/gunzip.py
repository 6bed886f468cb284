"""Inflates a gzip stream that arrives in pieces."""

from collections.abc import Iterator

from isal import isal_zlib

from validators.datafiles.facts import Damage
from validators.limits import MIB, Limits

GZIP_MAGIC = b"\x1f\x8b\x08"
_GZIP_WRAPPER = 31


class Gunzip:
    """Reads every member, as bgzip and `cat a.gz b.gz` write several."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._inflater = isal_zlib.decompressobj(_GZIP_WRAPPER)
        self._packed = 0
        self.unpacked_bytes = 0

    def feed(self, data: bytes, piece_bytes: int = MIB) -> Iterator[bytes]:
        self._packed += len(data)
        piece = b""
        while data or piece:
            if self._inflater.eof:
                # Tape and network tools pad the end with zeros.
                if not (data := data.lstrip(b"\0")):
                    return
                self._inflater = isal_zlib.decompressobj(_GZIP_WRAPPER)
            try:
                piece = self._inflater.decompress(data, piece_bytes)
            except isal_zlib.error:  # type: ignore[misc]  # The stub declares an instance.
                raise Damage("Its gzip compression is damaged.") from None
            data = self._inflater.unused_data if self._inflater.eof else self._inflater.unconsumed_tail
            self._count(len(piece))
            if piece:
                yield piece

    def finish(self) -> None:
        if not self._inflater.eof:
            raise Damage("It is cut short: its gzip compression stops before the end.")

    def _count(self, size: int) -> None:
        self.unpacked_bytes += size
        ratio = self._limits.expansion_ratio
        if self.unpacked_bytes > max(self._limits.expansion_after_bytes, ratio * self._packed):
            raise Damage(f"It expands past the limit of {ratio} times its compressed size.")
