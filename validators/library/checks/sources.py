"""Finds the file and the scan that a row names."""

import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from posixpath import dirname, join

from validators.datafiles.checks import check_data_files
from validators.datafiles.facts import Scan
from validators.datafiles.index import ScanLookup
from validators.deposit import Deposit, Entry
from validators.library import rules
from validators.library.checks.compound import Target
from validators.library.checks.sheet import Row
from validators.library.columns import SPECTRUM_FORMATS, bare_name, gnps_takes_name, is_imported_spectra
from validators.report import Findings, Place
from validators.suggest import closest, did_you_mean


@dataclass
class Source:
    """A spectrum file with its index."""

    entry: Entry
    deposit: Deposit

    def __post_init__(self) -> None:
        self.scans = self.deposit.scans(self.entry)
        self.lookup = ScanLookup(self.scans)

    def number_of(self, scan: Scan) -> str:
        number = self.lookup.number_of(scan)
        return scan.native_id if number is None else str(number)

    def nearest_fit(self, target: Target, position: int) -> Scan | None:
        """The fragment spectrum nearest to `position` whose precursor is the target's."""
        import numpy as np

        scans, precursors = self._fragment_spectra
        fitting = np.flatnonzero(np.abs(np.asarray(precursors) - target.mz) <= target.tolerance)
        candidates = (scans[index] for index in fitting if scans[index].polarity in (None, target.polarity))
        return min(candidates, key=lambda scan: (abs(scan.position - position), -scan.position), default=None)

    @cached_property
    def _fragment_spectra(self) -> tuple[list[Scan], "array[float]"]:
        scans = [scan for scan in self.scans if scan.ms_level > 1 and scan.precursor_mz and scan.peak_count]
        return scans, array("d", (scan.precursor_mz or 0 for scan in scans))


class FileFinder:
    """Matches FILENAME cells with files. A problem with a name is reported at its first row alone."""

    def __init__(self, deposit: Deposit, rows: Iterable[Row]) -> None:
        self._deposit = deposit
        self._by_name: dict[str, list[Entry]] = defaultdict(list)
        for entry in deposit.files.values():
            self._by_name[entry.name].append(entry)
        self._uses = Counter((row.sheet, row.values.get("FILENAME")) for row in rows)
        self._found: dict[tuple[object, str], Entry | None] = {}
        self._named: set[str] = set()

    def find(self, row: Row) -> Entry | None:
        if "FILENAME" not in row.values:
            return None
        key = row.sheet, row.values["FILENAME"]
        if key not in self._found:
            self._found[key] = self._look_up(row, row.values["FILENAME"].replace("\\", "/"))
        return self._found[key]

    def report_unused(self, findings: Findings) -> None:
        was_imported = any(map(is_imported_spectra, self._named))
        for path, entry in self._deposit.files.items():
            is_source = was_imported and entry.facts.importable
            if entry.facts.format in SPECTRUM_FORMATS and path not in self._named and not is_source:
                findings.add(rules.FILE_UNUSED, "No row of the sheet names this file.", Place(path))

    def _look_up(self, row: Row, path: str) -> Entry | None:
        name = bare_name(path)
        matches = self._matches(path, dirname(row.sheet.table.file))
        self._named.update(entry.path for entry in matches)
        uses = self._uses[row.sheet, row.values["FILENAME"]]
        others = f" {uses:,} rows name it." if uses > 1 else ""
        if not matches and not (self._deposit.metadata_only or self._deposit.incomplete):
            hint = None if row.findings.is_full(rules.FILE_MISSING) else did_you_mean(self._meant(name))
            row.report(rules.FILE_MISSING, "FILENAME", f"No uploaded file has this name.{others}", hint=hint)
            return None
        if len({entry.facts.sha256 for entry in matches}) > 1:
            paths = ", ".join(entry.path for entry in matches[:5])
            row.report(rules.FILE_AMBIGUOUS, "FILENAME", f"It could be any of {paths}.{others}")
            return None
        if not gnps_takes_name(name):
            row.report(rules.FILE_NAME, "FILENAME", f"GNPS would refuse the name {name}.{others}")
        if not matches:
            return None
        if (found := matches[0].facts.format) not in SPECTRUM_FORMATS:
            if not _is_faulty(matches[0], self._deposit):
                message = f"The file's format is {found}, not mzML, mzXML or MGF.{others}"
                row.report(rules.FILE_FORMAT, "FILENAME", message)
            return None
        return matches[0]

    def _matches(self, path: str, folder: str) -> list[Entry]:
        files = self._deposit.files
        if exact := files.get(join(folder, path)) or files.get(path):
            return [exact]
        name = bare_name(path)
        named = self._by_name.get(name) or self._by_name.get(f"{name}.gz", [])
        by_folder = [e for e in named if f"/{e.path}".endswith(f"/{path}") or path.endswith(f"/{e.path}")]
        beside = [e for e in by_folder or named if folder and e.path.startswith(f"{folder}/")]
        return beside or by_folder or named

    def _meant(self, name: str) -> str | None:
        names = [n for n, entries in self._by_name.items() if entries[0].facts.format in SPECTRUM_FORMATS]
        stem = name.rsplit(".", 1)[0].lower()
        return next((n for n in names if n.rsplit(".", 1)[0].lower() == stem), None) or closest(name, names)


def check_scan_syntax(row: Row) -> None:
    """All that can be said of EXTRACTSCAN without the file."""
    text = row.values.get("EXTRACTSCAN")
    if text and not re.fullmatch(r"[0-9]+|\S+=.+", text):
        hint = "Write one whole number, such as 18, or the scan's native id."
        row.report(rules.NUMBER_INVALID, "EXTRACTSCAN", f"“{text}” is no scan number.", hint=hint)


def find_scan(row: Row, source: Source, target: Target | None) -> Scan | None:
    """The row's scan, if the file has it and it can stand in a library."""
    text = row.values.get("EXTRACTSCAN")
    if text is None:
        return None
    found = source.lookup.find(text)
    if len(found) > 1 and row.values.get("IONSOURCE") != "EI":
        # For SIRIUS, programs write a feature's isotope pattern under the number of its fragment spectrum.
        found = [scan for scan in found if scan.ms_level > 1] or found[:1]
    name = source.entry.name
    if not found and source.entry.facts.damage and _is_faulty(source.entry, source.deposit):
        return None
    if len(found) > 1:
        row.report(rules.SCAN_AMBIGUOUS, "EXTRACTSCAN", f"{len(found)} spectra of {name} are scan {text}.")
        return None
    if not found:
        rule, message = rules.SCAN_MISSING, f"{name} has no scan {text}. {_extent(source)}"
    elif found[0].ms_level < 2 and row.values.get("IONSOURCE", "EI") != "EI":
        rule, message = rules.SCAN_NOT_FRAGMENTS, f"Scan {text} of {name} is an MS1 survey scan."
    elif not found[0].peak_count or (found[0].total_intensity == 0 and source.entry.facts.format == "mgf"):
        rule, message = rules.SCAN_EMPTY, f"Scan {text} of {name} has no peaks."
    else:
        return found[0]
    hint = fix = None
    if target and not row.findings.is_full(rule):
        hint, fix = fitting_scan(source, target, found[0].position if found else 0)
    row.report(rule, "EXTRACTSCAN", message, hint=hint, fix=fix)
    return None


def fitting_scan(source: Source, target: Target, position: int) -> tuple[str | None, str | None]:
    """A hint, and what to write under EXTRACTSCAN."""
    if not (scan := source.nearest_fit(target, position)):
        return None, None
    number = source.number_of(scan)
    fix = number if len(source.lookup.find(number)) == 1 else scan.native_id
    return f"Scan {number} would fit: its precursor is m/z {scan.precursor_mz:.4f}.", fix


def _extent(source: Source) -> str:
    if not source.scans:
        return "It holds no spectra."
    first, last = source.number_of(source.scans[0]), source.number_of(source.scans[-1])
    if len(source.scans) == 1:
        return f"Its only scan is {first}."
    return f"Of its {len(source.scans):,} scans, the first is {first} and the last {last}."


def _is_faulty(entry: Entry, deposit: Deposit) -> bool:
    """Whether the rules for data files report this one, which explains whatever its rows lack."""
    findings = Findings()
    check_data_files(Deposit({entry.path: entry}, [], deposit.scans), findings)
    return bool(findings.errors)
