"""Builds a library's spectra, a derived product, from the rows in which its check found no error."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from hashlib import blake2b

from django.db.models import F, QuerySet

from submissions.core.addresses import without_addresses
from submissions.core.kinds import Built, Product
from submissions.core.models import Version
from submissions.core.rows import batches, insert_all
from submissions.core.services.reports import latest_report
from submissions.core.text import storable
from submissions.files.tables import tables_of
from submissions.libraries.evidence import queue_evidence
from submissions.libraries.models import PeakList, Spectrum
from validators.datafiles.facts import FORMAT_VERSIONS
from validators.library.annotation import Annotation
from validators.library.columns import SPECTRUM_FORMATS
from validators.library.spectra.build import ScanKey
from validators.library.values import leading_number
from validators.report import Report
from validators.rules import Severity
from validators.tables.table import Table

# An @ in these is chemistry, or part of a name that must stay as it is.
_NO_ADDRESSES = ("FILENAME", "SMILES", "INCHI", "INCHIAUX")
_SEARCHED = ("SYNONYMS", "COLUMN", "COLLISION_ENERGY", "FRAGMENTATION_METHOD", "INSTRUMENT_MODEL")


def build_spectra(version: Version, checked_rows: bytes | None) -> Built:
    """`checked_rows` are the annotations of the last check. If that crashed, the spectra stay as they are."""
    report = latest_report(version)
    if checked_rows is None or report is None:
        return Built()
    peak_lists = stored_peak_lists(version)
    annotations = map(Annotation.from_json, json.loads(checked_rows))
    decoded = [entry for entry in annotations if (entry.sha256, entry.position) in peak_lists]
    # A later batch follows the earlier ones, whatever its sheet is called.
    upload_order = dict(version.uploads.values_list("key", "order"))
    sheets = version.files.filter(path__in=version.tables.values("path")).values_list("path", "upload_key")
    arrival = {path: upload_order.get(key, 0) for path, key in sheets}
    decoded.sort(key=lambda entry: arrival.get(entry.sheet_file, 0))
    tables = tables_of(version)
    if not Version.objects.filter(pk=version.pk, revision=version.revision).exists():
        # The annotations may name rows that are gone. The product is queued again.
        return Built()
    spectra = list(_spectra(version, tables, decoded, peak_lists, report))
    return Built(store_rows=lambda: _store(version, spectra))


READ_ALIKE_SINCE = max(FORMAT_VERSIONS[name] for name in SPECTRUM_FORMATS)
SPECTRA = Product("spectra", 1, build_spectra, is_required=True)


def current_peak_lists(version: Version) -> QuerySet[PeakList]:
    return PeakList.objects.filter(submission=version.submission_id, inspector_version__gte=READ_ALIKE_SINCE)


def stored_peak_lists(version: Version) -> dict[ScanKey, int]:
    rows = current_peak_lists(version).values_list("source", "position", "pk")
    return {(source, position): pk for source, position, pk in rows}


def _spectra(
    version: Version,
    tables: Iterable[Table],
    annotations: Iterable[Annotation],
    peak_lists: dict[ScanKey, int],
    report: Report,
) -> Iterator[Spectrum]:
    rows = {(table.file, table.sheet): table.rows for table in tables}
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
            folded_words=" ".join(filter(None, map(entry.known, _SEARCHED))).casefold(),
            seconds=entry.seconds,
            retention_index=entry.number("RETENTION_INDEX"),
            collision_energy=leading_number(entry.known("COLLISION_ENERGY")),
            ccs=entry.number("CCS"),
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
    text = " ".join(
        cell for name, cell in (entry.cells | entry.optional).items() if name not in _NO_ADDRESSES
    )
    if without_addresses(text) == text:
        return entry
    cells = {
        name: cell if name in _NO_ADDRESSES else without_addresses(cell) for name, cell in entry.cells.items()
    }
    optional = {name: without_addresses(cell) for name, cell in entry.optional.items()}
    return replace(entry, cells=cells, optional=optional, adduct=without_addresses(entry.adduct))


def row_digest(cells: Sequence[str]) -> str:
    """A row's digest, without empty cells at its end, since an edit elsewhere may trim them."""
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
    queue_evidence(version)
