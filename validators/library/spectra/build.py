"""Joins annotations with their peaks, opening each file once."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from tempfile import SpooledTemporaryFile
from typing import BinaryIO

from validators.datafiles.facts import Damage
from validators.datafiles.peaks import read_peaks
from validators.deposit import Deposit
from validators.library.annotation import Annotation
from validators.library.spectra.peaks import Peaks
from validators.library.spectra.splash import splash
from validators.limits import MIB

Opener = Callable[[str], BinaryIO]
"""Opens the file with a given SHA-256."""


class BuildError(ValueError):
    """The peaks of a scan cannot be decoded."""

    def __init__(self, path: str, cause: str) -> None:
        super().__init__(f"The spectra of {path} cannot be read. {cause}")
        self.path = path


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


def read_wanted_peaks(
    annotations: Iterable[Annotation], deposit: Deposit, open_file: Opener
) -> Iterator[tuple[str, int, Peaks]]:
    """The SHA-256 of the file, the position and the peaks of each distinct scan, file by file."""
    by_file: dict[str, dict[int, Annotation]] = defaultdict(dict)
    for annotation in annotations:
        by_file[annotation.sha256][annotation.position] = annotation
    for sha256, wanted in by_file.items():
        path = next(iter(wanted.values())).path
        try:
            with open_file(sha256) as stream:
                for position, mz, intensity in read_peaks(stream, deposit.files[path].facts, sorted(wanted)):
                    peaks = Peaks.of(mz, intensity)
                    if not peaks.intensity.any():
                        raise Damage(f"Scan {wanted[position].scan} has no peak above zero.")
                    yield sha256, position, peaks
        except Damage as damage:
            raise BuildError(path, str(damage)) from damage


def build_spectra(
    annotations: Sequence[Annotation], deposit: Deposit, open_file: Opener
) -> Iterator[Spectrum]:
    """The spectra in the order of the annotations. A large library's peaks wait on disk meanwhile."""
    with SpooledTemporaryFile(64 * MIB) as spool:
        extents = {
            (sha256, position): (spool.tell(), spool.write(peaks.to_bytes()))
            for sha256, position, peaks in read_wanted_peaks(annotations, deposit, open_file)
        }
        for annotation in annotations:
            start, size = extents[annotation.sha256, annotation.position]
            spool.seek(start)
            peaks = Peaks.from_bytes(spool.read(size))
            yield Spectrum(annotation, peaks, splash(peaks))
