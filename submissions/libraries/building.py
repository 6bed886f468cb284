"""Builds a version's library after each check, from the rows that have no error."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from hashlib import blake2b

from django.db.models import F

from submissions.core.addresses import without_addresses
from submissions.core.models import Version
from submissions.core.rows import batches, insert_all
from submissions.core.services.reports import findings_for
from submissions.core.text import storable
from submissions.files.storage.blobs import open_blob
from submissions.libraries.models import PeakList, Spectrum
from validators.deposit import Deposit
from validators.intake.rules import CHECK_FAILED
from validators.library import rules
from validators.library.annotation import Annotation
from validators.library.check import check_library
from validators.library.spectra.build import BuildError, read_wanted_peaks
from validators.library.spectra.splash import splash
from validators.limits import MIB
from validators.report import Findings, Place, Report
from validators.rules import Severity

ScanKey = tuple[str, int]
"""The SHA-256 of a file, and a position in it."""
PEAK_BYTES_AT_ONCE = 8 * MIB
# An @ in these is chemistry, or part of a name that must stay as it is.
_NO_ADDRESSES = ("FILENAME", "SMILES", "INCHI", "INCHIAUX")


def build(version: Version, deposit: Deposit, report: Report) -> Callable[[], None] | None:
    """Read the peaks that are not stored yet, and return what stores the spectra."""
    if any(finding.rule == CHECK_FAILED.id for finding in report.findings):
        return None
    annotations = check_library(deposit, Findings()).annotations
    peak_lists = _read_peaks(version, deposit, annotations, report)
    built = [entry for entry in annotations if (entry.sha256, entry.position) in peak_lists]
    # A later batch follows the earlier ones, whatever its sheet is called.
    arrival = {str(key): order for key, order in version.uploads.values_list("key", "order")}
    built.sort(key=lambda entry: arrival.get(deposit.files[entry.sheet_file].origins[0].upload, 0))
    spectra = list(_spectra(version, deposit, built, peak_lists, report))
    return lambda: _store(version, spectra)


def _read_peaks(
    version: Version, deposit: Deposit, annotations: Sequence[Annotation], report: Report
) -> dict[ScanKey, int]:
    """The id of each scan's peak list. A file whose peaks cannot be decoded is added to the report."""
    stored = _stored_peak_lists(version)
    wanted: dict[str, list[Annotation]] = defaultdict(list)
    for entry in annotations:
        if (entry.sha256, entry.position) not in stored:
            wanted[entry.sha256].append(entry)
    if not wanted:
        return stored
    findings, rows, size = findings_for(version), list[PeakList](), 0
    for of_one_file in wanted.values():
        try:
            for source, position, peaks in read_wanted_peaks(of_one_file, deposit, open_blob):
                scan = {"submission_id": version.submission_id, "source": source, "position": position}
                rows.append(PeakList(**scan, splash=splash(peaks), count=len(peaks), data=peaks.to_bytes()))
                size += len(rows[-1].data)
                if size > PEAK_BYTES_AT_ONCE:
                    PeakList.objects.bulk_create(rows, ignore_conflicts=True)
                    rows, size = [], 0
        except BuildError as problem:
            findings.add(rules.PEAKS_UNREADABLE, str(problem), Place(problem.path), value=problem.path)
    PeakList.objects.bulk_create(rows, ignore_conflicts=True)
    for finding in findings:
        report.findings.insert(0, finding)
        report.counts[finding.severity] += 1
    return _stored_peak_lists(version)


def _stored_peak_lists(version: Version) -> dict[ScanKey, int]:
    rows = PeakList.objects.filter(submission=version.submission_id).values_list("source", "position", "pk")
    return {(source, position): pk for source, position, pk in rows}


def _spectra(
    version: Version,
    deposit: Deposit,
    annotations: Iterable[Annotation],
    peak_lists: dict[ScanKey, int],
    report: Report,
) -> Iterator[Spectrum]:
    rows = {(table.file, table.sheet): table.rows for table in deposit.tables}
    warnings = defaultdict(list)
    for found in report.findings:
        if found.row and found.severity is Severity.WARNING:
            warning = {"column": found.column, "message": found.message, "hint": found.hint}
            warnings[found.file, found.sheet, found.row].append(storable(warning))
    uses: Counter[ScanKey] = Counter()
    for place, entry in enumerate(map(_fit_for_the_public, annotations), 1):
        scan = entry.sha256, entry.position
        uses[scan] += 1
        details = entry.to_json()
        del details["row"]
        of_row = warnings.get((entry.sheet_file, entry.sheet_name, entry.row), [])
        written = row_digest(rows[entry.sheet_file, entry.sheet_name][entry.row - 1])
        yield Spectrum(
            version=version,
            key=_digest([scan, uses[scan]], 8),
            place=place,
            row=entry.row,
            row_digest=written,
            digest=_digest([details, of_row, written], 16),
            peak_list_id=peak_lists[scan],
            details=details,
            folded_name=entry.name.casefold(),
            formula=entry.formula,
            inchikey=entry.inchikey,
            precursor_mz=entry.precursor_mz,
            precursor_fits=entry.precursor_fits,
            error_ppm=entry.error_ppm,
            ion_mode=entry.ion_mode,
            quality=entry.quality,
            warnings=of_row,
            has_warnings=bool(of_row),
        )


def _fit_for_the_public(entry: Annotation) -> Annotation:
    text = " ".join(cell for name, cell in entry.cells.items() if name not in _NO_ADDRESSES)
    if without_addresses(text) == text:
        return entry
    cells = {
        name: cell if name in _NO_ADDRESSES else without_addresses(cell) for name, cell in entry.cells.items()
    }
    return replace(entry, cells=cells, adduct=without_addresses(entry.adduct))


def row_digest(cells: Sequence[str]) -> str:
    """Empty cells at the end do not count, since an edit elsewhere in the table may trim them."""
    return _digest("\t".join(cells).rstrip("\t"), 8)


def _digest(value: object, size: int) -> str:
    return blake2b(json.dumps(value).encode(), digest_size=size).hexdigest()


def _store(version: Version, spectra: list[Spectrum]) -> None:
    """Write only what differs, since most checks follow a change to one row."""
    new = {spectrum.key: spectrum for spectrum in spectra}
    outdated = []
    moved: dict[tuple[int, int], list[int]] = defaultdict(list)
    for pk, key, digest, place, row in version.spectra.values_list("pk", "key", "digest", "place", "row"):
        if key not in new or new[key].digest != digest:
            outdated.append(pk)
            continue
        same = new.pop(key)
        if (same.place, same.row) != (place, row):
            moved[same.place - place, same.row - row].append(pk)
    for batch in batches(outdated):
        Spectrum.objects.filter(pk__in=batch).delete()
    for (places, rows), pks in moved.items():
        for batch in batches(pks):
            Spectrum.objects.filter(pk__in=batch).update(place=F("place") + places, row=F("row") + rows)
    insert_all(Spectrum, new.values())
