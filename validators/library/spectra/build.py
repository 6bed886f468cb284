"""Decodes the scans that a library names, and joins annotations with their peaks."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import IO, BinaryIO

from validators.datafiles.facts import Damage, Facts, Fields
from validators.datafiles.peaks import read_peaks
from validators.deposit import Deposit
from validators.library import rules
from validators.library.annotation import Annotation
from validators.library.records.fields import only_settings
from validators.library.spectra.peaks import Peaks
from validators.library.spectra.splash import splash
from validators.report import Findings, Place

ScanKey = tuple[str, int]
"""The SHA-256 of a file, and a position in it."""


@dataclass(slots=True)
class Spectrum:
    annotation: Annotation
    peaks: Peaks
    splash: str
    id: str = ""
    """Given by a portal on publication, like `usi`."""
    usi: str = ""
    library: str = ""
    licence: str = ""
    published: datetime | None = None


class PeakCache:
    """Where decoded peaks go. This one keeps none."""

    def __init__(self) -> None:
        self.fields: dict[ScanKey, Fields] = {}
        """What its file says of each scan, such as the collision energy. Set before the peaks are added."""

    def scans(self) -> Collection[ScanKey]:
        """The scans that need no decoding, since their peaks are here."""
        return ()

    def add(self, scan: ScanKey, peaks: Peaks) -> None:
        return


class SpooledPeaks(PeakCache):
    """Keeps the peaks in a temporary file until they are exported."""

    def __init__(self, spool: IO[bytes]) -> None:
        super().__init__()
        self._spool = spool
        self._extents: dict[ScanKey, tuple[int, int]] = {}

    def add(self, scan: ScanKey, peaks: Peaks) -> None:
        self._extents[scan] = self._spool.tell(), self._spool.write(peaks.to_bytes())

    def spectra(self, annotations: Iterable[Annotation]) -> Iterator[Spectrum]:
        for annotation in annotations:
            start, size = self._extents[annotation.sha256, annotation.position]
            self._spool.seek(start)
            peaks = Peaks.from_bytes(self._spool.read(size))
            yield Spectrum(annotation, peaks, splash(peaks))


def decode_scans(
    annotations: Iterable[Annotation], deposit: Deposit, cache: PeakCache, findings: Findings
) -> None:
    """Decode each scan that the cache lacks, opening each file once, and report files where that fails."""
    if deposit.open_file is None:
        return
    cached = cache.scans()
    by_file: dict[str, dict[int, Annotation]] = defaultdict(dict)
    for annotation in annotations:
        if annotation.sha256 and (annotation.sha256, annotation.position) not in cached:
            by_file[annotation.sha256][annotation.position] = annotation
    for sha256, wanted in by_file.items():
        path = next(iter(wanted.values())).path
        try:
            with deposit.open_file(sha256) as stream:
                for position, peaks, fields in _read(stream, deposit.files[path].facts, wanted):
                    cache.fields[sha256, position] = fields
                    cache.add((sha256, position), peaks)
        except Damage as damage:
            message = f"The spectra of {path} cannot be read. {damage}"
            findings.add(rules.PEAKS_UNREADABLE, message, Place(path), value=path)


def _read(
    stream: BinaryIO, facts: Facts, wanted: Mapping[int, Annotation]
) -> Iterator[tuple[int, Peaks, Fields]]:
    fields: dict[int, Fields] = {}
    for position, mz, intensity in read_peaks(stream, facts, sorted(wanted), fields=fields):
        peaks = Peaks.of(mz, intensity)
        if not peaks.intensity.any():
            raise Damage(f"Scan {wanted[position].scan} has no peak above zero.")
        yield position, peaks, only_settings(fields.pop(position, []))
