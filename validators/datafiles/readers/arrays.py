"""Checks the base64 arrays of the XML formats."""

import re

from isal import isal_zlib
from pybase64 import b64decode

from validators.datafiles.facts import Damage
from validators.datafiles.readers.base import Encoding
from validators.limits import MIB

LARGEST_INFLATED = 64 * MIB
_SPACING = re.compile(rb"\s+|&#(?:1[03]|x0?[aAdD]);")


def from_base64(text: bytes) -> bytes:
    try:
        return b64decode(text, None, True)
    except ValueError:
        text = _SPACING.sub(b"", text).rstrip(b"=")
    try:
        return b64decode(text + b"=" * (-len(text) % 4), None, True)
    except ValueError:
        raise Damage("an array is not valid base64") from None


def inflated(data: bytes, largest: int = LARGEST_INFLATED) -> bytes | None:
    """The inflated bytes, or None if there are more than `largest`."""
    inflater = isal_zlib.decompressobj()
    try:
        plain = inflater.decompress(data, largest)
    except isal_zlib.error:  # type: ignore[misc]  # The stub declares an instance.
        raise Damage("the zlib compression of an array is damaged") from None
    if inflater.eof:
        return plain
    if len(plain) < largest:
        raise Damage("a compressed array stops before its end")
    return None


def decompressed(data: bytes, encoding: Encoding, largest: int = LARGEST_INFLATED) -> bytes | None:
    """None if there are more bytes than `largest`."""
    if encoding.zlib:
        return inflated(data, largest)
    return _from_zstd(data, largest) if encoding.zstd else data


def _from_zstd(data: bytes, largest: int) -> bytes | None:
    import zstandard

    decompressor = zstandard.ZstdDecompressor()
    try:
        if zstandard.frame_content_size(data) > largest:
            return None
        # Only a reader stops at a limit, and only `decompress` notices that a frame is cut short.
        if len(decompressor.stream_reader(data).read(largest + 1)) > largest:
            return None
        return decompressor.decompress(data, largest + 1)
    except zstandard.ZstdError:
        raise Damage("the Zstandard compression of an array is damaged") from None


def require_right_precision(count: int, declared: int) -> None:
    """Programs misstate a length now and then, but twice or half as many values have another cause."""
    if count and (count == 2 * declared or declared == 2 * count):
        held, labelled = (64, 32) if count > declared else (32, 64)
        raise Damage(
            f"there are {count:,} peaks where {declared:,} are declared, "
            f"as when {held}-bit numbers are labelled {labelled}-bit"
        )


def count_values(data: bytes, encoding: Encoding) -> int | None:
    """How many numbers the array holds, if that is cheap to tell."""
    if not data:
        return 0
    if encoding.zlib or encoding.zstd:
        # Measured values never shrink this much; the bound keeps a crafted file from costing hours.
        plain = decompressed(data, encoding, min(LARGEST_INFLATED, 100 * len(data)))
        if plain is None:
            return None
        data = plain
    if encoding.numpress or not encoding.supported:
        return None
    count, rest = divmod(len(data), int(encoding.dtype[2]))
    if rest:
        raise Damage("an array ends in the middle of a number")
    return count


def digest(data: bytes, earlier: int = 1) -> int:
    """64 bits that tell stored peaks apart. They serve to warn of repeats, not to prove anything."""
    return isal_zlib.crc32(data, earlier >> 32) << 32 | isal_zlib.adler32(data, earlier & 0xFFFFFFFF)
