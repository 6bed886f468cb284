"""The scans of an uploaded file, for picking one."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from django.db.models import QuerySet

from submissions.core.models import Version
from submissions.core.refusals import Invalid, NotFound
from submissions.files.models import File
from submissions.files.storage.blobs import open_blob, scans_of
from submissions.files.tree import file_at
from validators.datafiles.facts import Damage, Facts, Fields, Scan
from validators.datafiles.index import ScanLookup
from validators.datafiles.peaks import read_peaks
from validators.library.columns import SPECTRUM_FORMATS
from validators.library.records.cells import cells_of, values_of
from validators.library.spectra.peaks import Peaks

PRECURSOR_WINDOW = 0.5


class Pick(NamedTuple):
    name: str
    """What EXTRACTSCAN must hold to mean this scan."""
    scan: Scan


def spectrum_files(version: Version) -> QuerySet[File]:
    return version.files.filter(blob__facts__format__in=SPECTRUM_FORMATS).order_by("path")


class Run:
    """One spectrum file of a library."""

    def __init__(self, version: Version, path: str) -> None:
        self.file = file_at(spectrum_files(version), path)
        self._scans = scans_of(self.file.blob_id)
        self._lookup = ScanLookup(self._scans)

    def candidates(self, mz: float | None = None) -> Sequence[Scan]:
        """The fragment spectra with peaks. A file that has none, as from EI, offers all its scans."""
        filled = [scan for scan in self._scans if scan.peak_count]
        scans = [scan for scan in filled if scan.ms_level > 1] or filled
        if mz is None:
            return scans
        return [
            scan for scan in scans if scan.precursor_mz and abs(scan.precursor_mz - mz) <= PRECURSOR_WINDOW
        ]

    def pick(self, scan: Scan) -> Pick:
        number = self._lookup.number_of(scan)
        is_clear = number is not None and len(self._lookup.find(str(number))) == 1
        return Pick(str(number) if is_clear else scan.native_id, scan)

    def find(self, name: str) -> Pick:
        found = self._lookup.find(name)
        if len(found) != 1:
            raise NotFound("The file has no such scan.")
        return self.pick(found[0])

    def stated_cells(self, scan: Scan) -> dict[str, str]:
        """What an MGF file says of the compound. The other formats name none."""
        fields: dict[int, Fields] = {}
        if self.file.blob.facts["format"] == "mgf":
            with suppress(Invalid):
                self.peaks(scan, fields)
        cells = cells_of(values_of(fields.get(scan.position, [])))
        return {
            name: text for name, text in cells.items() if name not in ("MOLECULEMASS", "CHARGE", "LIBQUALITY")
        }

    def peaks(self, scan: Scan, fields: dict[int, Fields] | None = None) -> Peaks:
        facts = Facts.from_json(self.file.blob.facts)
        try:
            with open_blob(self.file.blob_id) as stream:
                read = [
                    Peaks.of(*arrays)
                    for _, *arrays in read_peaks(stream, facts, [scan.position], fields=fields)
                ]
        except Damage as damage:
            raise Invalid(f"The peaks cannot be read. {damage}") from None
        if not (read and read[0].intensity.any()):
            raise Invalid("This scan has no peak above zero.")
        return read[0]
