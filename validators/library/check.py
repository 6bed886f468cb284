"""Checks a library's batch sheets, and reads each sound row into an annotation."""

from collections import defaultdict
from dataclasses import dataclass

from validators.chemistry.claims import Claim, check_claims
from validators.chemistry.structures import reading_ahead, smiles_of
from validators.datafiles.facts import Scan
from validators.deposit import Deposit
from validators.library import rules
from validators.library.annotation import Annotation
from validators.library.checks.cells import read_cells
from validators.library.checks.compound import Compound, read_compound
from validators.library.checks.optional import check_licences
from validators.library.checks.precursor import as_meant, check_ion
from validators.library.checks.sheet import Row, Sheet, check_headings, read_rows
from validators.library.checks.sources import FileFinder, Source, check_scan_syntax, find_scan
from validators.library.columns import ROLE, bare_name
from validators.library.records.cells import settings_of
from validators.library.spectra.build import PeakCache, decode_scans
from validators.library.values import DEFAULT_LICENCE
from validators.report import Findings, Place

ADVISED_BATCH = 50


@dataclass(slots=True)
class Library:
    rows: int
    annotations: list[Annotation]
    """In the order of the sheets, one for each row without an error."""

    @property
    def summary(self) -> dict[str, int]:
        compounds = {entry.inchikey or entry.name.casefold() for entry in self.annotations}
        files = {entry.path for entry in self.annotations}
        return {"spectra": self.rows, "compounds": len(compounds), "spectrum_files": len(files)}


def check_library(deposit: Deposit, findings: Findings, peaks: PeakCache | None = None) -> Library:
    """`peaks` receives the peaks of each scan that a sound row names."""
    sheets = [sheet for table in deposit.tables_with(ROLE) if (sheet := Sheet.find(table))]
    if not sheets:
        return Library(0, [])
    rows = [row for sheet in sheets for row in _read_sheet(sheet, findings)]
    if not rows:
        findings.add(rules.SHEET_EMPTY, "The sheet has no rows below its headings.", sheets[0].table.place())
        return Library(0, [])
    finder = FileFinder(deposit, rows)
    # One file's index at a time is in memory, however the rows are ordered.
    by_file: dict[str | None, list[int]] = defaultdict(list)
    for index, row in enumerate(rows):
        if row.written:
            entry = finder.find(row)
            by_file[entry.path if entry else None].append(index)
    read: dict[int, tuple[Annotation, str | None]] = {}
    with reading_ahead(rows[index].known("SMILES") for indexes in by_file.values() for index in indexes):
        for path, indexes in by_file.items():
            source = Source(deposit.files[path], deposit) if path else None
            if source and source.lookup.by_position:
                findings.add(
                    rules.SCAN_BY_POSITION, "The scans of this file are counted from 1.", Place(path)
                )
            for index in indexes:
                if outcome := _check_row(rows[index], source, deposit.metadata_only):
                    read[index] = outcome
    sound = [(rows[index], *read[index]) for index in sorted(read)]
    _check_duplicates(sound)
    claims = (
        (row.place("CASNUMBER"), entry.known("CASNUMBER"), Claim(entry.name, entry.inchikey, entry.formula))
        for row, entry, _ in sound
        if entry.known("CASNUMBER")
    )
    check_claims(claims, deposit.public_compounds, findings)
    check_licences(rows, deposit.licence or DEFAULT_LICENCE)
    _advise(rows, findings)
    if None not in by_file and all(row.written for row in rows):
        finder.report_unused(findings)
    annotations = [annotation for _, annotation, _ in sound]
    cache = peaks or PeakCache()
    decode_scans(annotations, deposit, cache, findings)
    for one in annotations:
        one.optional = settings_of(cache.fields.get((one.sha256, one.position), [])) | one.optional
    return Library(len(rows), annotations)


def _read_sheet(sheet: Sheet, findings: Findings) -> list[Row]:
    check_headings(sheet, findings)
    rows: list[Row] = []
    for row in read_rows(sheet, findings):
        if row.written:
            read_cells(row, rows[-1] if rows else None)
        rows.append(row)
    return rows


def _check_row(row: Row, source: Source | None, metadata_only: bool) -> tuple[Annotation, str | None] | None:
    """The row's annotation and the digest of its peaks, unless it has an error."""
    compound = read_compound(row)
    scan = find_scan(row, source, compound.target()) if source else None
    scan = scan and as_meant(compound, scan)
    if not source:
        check_scan_syntax(row)
    fits = check_ion(compound, source, scan)
    if not row.usable or not (scan or metadata_only):
        return None
    return _annotation(compound, source, scan, fits), scan.peaks_digest if scan else None


def _annotation(
    compound: Compound, source: Source | None, scan: Scan | None, fits: bool | None
) -> Annotation:
    row, structure, adduct = compound.row, compound.structure, compound.adduct
    electron_ionisation = row.values["IONSOURCE"] == "EI"
    measured = scan.precursor_mz if scan else None
    calculated = compound.calculated(measured or 0)
    fallback = calculated if scan and not electron_ionisation else None
    charge = row.amount("CHARGE") or (scan and scan.charge) or (adduct and adduct.charge) or 1
    whole = structure if structure and structure.formula else None
    optional = dict(row.optional)
    seconds, formula, key = (optional.pop(name, "") for name in ("RETENTION_TIME", "FORMULA", "INCHIKEY"))
    mass = whole.mass if whole else compound.masses[0] if formula and compound.masses else None
    return Annotation(
        sheet_file=row.sheet.table.file,
        sheet_name=row.sheet.table.sheet,
        row=row.number,
        cells=row.values,
        path=source.entry.path if source else bare_name(row.values["FILENAME"]),
        sha256=source.entry.facts.sha256 if source else "",
        position=scan.position if scan else 0,
        scan=source.number_of(scan) if source and scan else row.values["EXTRACTSCAN"],
        ms_level=scan.ms_level if scan else 1 if electron_ionisation else 2,
        seconds=float(seconds) if seconds else scan.seconds if scan else None,
        precursor_mz=row.amount("MOLECULEMASS") or measured or (round(fallback, 5) if fallback else None),
        charge=abs(int(charge)) * compound.sign,
        adduct=str(adduct) if adduct else row.known("ADDUCT"),
        smiles=row.known("SMILES").strip("\"'“”") or (smiles_of(structure.inchi) if structure else ""),
        inchi=structure.inchi if structure else "",
        inchikey=structure.inchikey if structure else key,
        formula=str(whole.formula) if whole else formula,
        exact_mass=row.amount("EXACTMASS") or (round(mass, 6) if mass else None),
        error_ppm=round((measured - calculated) / calculated * 1e6, 1) if measured and calculated else None,
        precursor_fits=fits,
        quality=int(row.values["LIBQUALITY"]),
        optional=optional,
    )


def _check_duplicates(sound: list[tuple[Row, Annotation, str | None]]) -> None:
    entries: dict[tuple[object, ...], Row] = {}
    spectra: dict[object, Row] = {}
    for row, entry, digest in sound:
        scan = entry.path, entry.position or entry.scan
        first = entries.setdefault((scan, entry.name.casefold(), entry.adduct), row)
        same_peaks = spectra.setdefault(digest or scan, row)
        if first is not row:
            message = f"File, scan, name and adduct are those of {first.seen_from(row)}."
            row.report(rules.ROW_DUPLICATE, "EXTRACTSCAN", message)
        elif same_peaks is not row:
            name, adduct = same_peaks.values["COMPOUND_NAME"], same_peaks.values["ADDUCT"]
            message = f"The same spectrum is {name} ({adduct}) in {same_peaks.seen_from(row)}."
            row.report(rules.SPECTRUM_DUPLICATE, "EXTRACTSCAN", message)


def _advise(rows: list[Row], findings: Findings) -> None:
    total = len(rows)
    if total < ADVISED_BATCH:
        message = f"The library has {total} {'spectrum' if total == 1 else 'spectra'}."
        findings.add(rules.SMALL_BATCH, message, rows[0].sheet.table.place())
    if gold := [row for row in rows if row.values.get("LIBQUALITY") == "1"]:
        gold[0].report(rules.GOLD, "LIBQUALITY", f"Rows that ask for gold: {len(gold):,} of {total:,}.")
    if bare := [row for row in rows if row.written and not (row.known("SMILES") or row.known("INCHI"))]:
        message = f"Rows with neither SMILES nor InChI: {len(bare):,} of {total:,}."
        bare[0].report(rules.STRUCTURE_ABSENT, "SMILES", message)
