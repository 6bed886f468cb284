"""Reads the peaks of chosen spectra, in one pass that decodes no others."""

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import IO

import numpy
from numpy.typing import NDArray

from validators.datafiles.facts import Damage, Facts, Fields
from validators.datafiles.readers.arrays import decompressed, from_base64
from validators.datafiles.readers.base import Encoding, Reader, StoredArray, StoredPeaks
from validators.datafiles.readers.choose import reader_for
from validators.datafiles.stream.gunzip import Gunzip
from validators.datafiles.stream.sniff import HEAD_BYTES, sniff
from validators.limits import DEFAULT_LIMITS, MIB

PEAK_FORMATS = frozenset({"mzML", "mzXML", "mgf"})

Values = NDArray[numpy.float64]


def read_peaks(
    stream: IO[bytes],
    facts: Facts,
    positions: Iterable[int],
    *,
    in_bulk: bool = False,
    fields: dict[int, Fields] | None = None,
) -> Iterator[tuple[int, Values, Values]]:
    """Position, m/z and intensities of each spectrum asked for, in the order of the file.

    Positions are those of the index; one that the file lacks gives nothing. Raises `Damage` for a spectrum
    that cannot be decoded. `in_bulk` is for a pass over a whole run: plain arrays then bypass pymzml.
    `fields` receives what else the file says of each, by position.
    """
    if facts.format not in PEAK_FORMATS:
        raise Damage(f"Peaks can be read from mzML, mzXML and MGF files, but this one is {facts.format}.")
    wanted = frozenset(positions)
    if not wanted:
        return
    blocks = _blocks(stream, gzipped=facts.details.get("compression") == "gzip")
    head = b""
    while len(head) < HEAD_BYTES and (block := next(blocks, b"")):
        head += block
    tally = Facts(format=facts.format, size=0, md5="", sha256="")
    reader = reader_for(sniff(head), tally, wanted)
    if reader is None:
        raise Damage(f"It is no longer the {facts.format} file that was checked.")
    reader.fields = fields
    last = max(wanted)
    for block in chain([head], blocks):
        reader.feed(block)
        yield from _decode_kept(reader, in_bulk)
        if tally.spectra >= last:
            return
    reader.close()
    yield from _decode_kept(reader, in_bulk)


def _blocks(stream: IO[bytes], *, gzipped: bool) -> Iterator[bytes]:
    gunzip = Gunzip(DEFAULT_LIMITS) if gzipped else None
    while block := stream.read(MIB):
        yield from gunzip.feed(block) if gunzip else (block,)


def _decode_kept(reader: Reader, in_bulk: bool) -> Iterator[tuple[int, Values, Values]]:
    kept, reader.kept = reader.kept, []
    for position, stored in kept:
        try:
            masses, intensities = _decode_peaks(stored, reader.facts.format == "mzML" and not in_bulk)
        except Damage as damage:
            raise Damage(f"In spectrum {position:,}, {damage}.") from None
        yield position, masses, intensities


def _decode_peaks(stored: StoredPeaks, by_pymzml: bool) -> tuple[Values, Values]:
    if isinstance(stored, tuple):
        return numpy.array(stored[0]), numpy.array(stored[1])
    with numpy.errstate(invalid="ignore", over="ignore"):
        arrays = _decode_arrays([_unpacked(array) for array in stored], by_pymzml) or [numpy.empty(0)]
    masses, intensities = arrays if len(arrays) == 2 else (arrays[0][::2].copy(), arrays[0][1::2].copy())
    if len(masses) != len(intensities):
        raise Damage(f"there are {len(masses):,} m/z values but {len(intensities):,} intensities")
    if not (numpy.isfinite(masses).all() and numpy.isfinite(intensities).all()):
        raise Damage("a peak is not a finite number")
    return masses, intensities


def _decode_arrays(arrays: list[tuple[bytes, Encoding]], by_pymzml: bool) -> list[Values]:
    if by_pymzml or any(encoding.numpress for _, encoding in arrays):
        from validators.datafiles.mzml_peaks import decode_arrays

        return decode_arrays(arrays)
    return [numpy.frombuffer(data, encoding.dtype).astype(numpy.float64) for data, encoding in arrays]


def _unpacked(array: StoredArray) -> tuple[bytes, Encoding]:
    text, encoding = array
    data = None if text is None else from_base64(text)
    if data == b"":
        return data, encoding
    data = data and decompressed(data, encoding)
    if data is None:
        raise Damage("an array is too long to be read")
    if not encoding.numpress and len(data) % numpy.dtype(encoding.dtype).itemsize:
        raise Damage("an array ends in the middle of a number")
    return _restored(data, encoding) if encoding.transform else data, encoding


def _restored(data: bytes, encoding: Encoding) -> bytes:
    """Undo what made the numbers compress better."""
    if encoding.transform == "shuffle":
        return numpy.frombuffer(data, "u1").reshape(numpy.dtype(encoding.dtype).itemsize, -1).T.tobytes()
    # The first two values are plain. Each later one is an offset plus its distance from a prediction.
    values = numpy.frombuffer(data, encoding.dtype).copy()
    for at in range(2, len(values)):
        if encoding.transform == "delta":
            values[at] = values[at] + values[at - 1] - values[0]
        else:
            values[at] = values[at] + 2 * values[at - 1] - values[at - 2] - values[1]
    return values.tobytes()
