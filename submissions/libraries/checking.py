"""Runs a library's rules in the portal, and keeps the peaks and annotations that they work out."""

import json
from collections.abc import Collection

from submissions.core.jobs.runner import database_outage_as_os_error
from submissions.core.kinds import Checked
from submissions.core.models import Version
from submissions.libraries.building import SPECTRA, current_peak_lists, stored_peak_lists
from submissions.libraries.models import PeakList
from validators import engine
from validators.datafiles.facts import INSPECTOR_VERSION
from validators.deposit import Deposit
from validators.intake.rules import CHECK_FAILED
from validators.library.annotation import Annotation
from validators.library.check import check_library
from validators.library.kind import LibraryKind
from validators.library.spectra.build import PeakCache, ScanKey
from validators.library.spectra.peaks import Peaks
from validators.library.spectra.splash import splash
from validators.limits import MIB
from validators.report import Findings

PEAK_BYTES_AT_ONCE = 8 * MIB


def run_rules(version: Version, deposit: Deposit, findings: Findings) -> Checked:
    rules = _Rules(_StoredPeaks(version))
    report = engine.check(deposit, rules, findings)
    if any(finding.rule == CHECK_FAILED.id for finding in report.findings):
        return Checked(report)
    return Checked(
        report, {SPECTRA.name: json.dumps([entry.to_json() for entry in rules.annotations]).encode()}
    )


class _StoredPeaks(PeakCache):
    """The peaks of a record's scans, so that a check after an edit opens no data file."""

    def __init__(self, version: Version) -> None:
        super().__init__()
        self._version = version
        stored = (
            current_peak_lists(version)
            .filter(fields__isnull=False)
            .values_list("source", "position", "fields")
        )
        self.fields = {(source, position): fields or [] for source, position, fields in stored}
        self._unsaved: list[PeakList] = []
        self._unsaved_bytes = 0

    def scans(self) -> Collection[ScanKey]:
        return stored_peak_lists(self._version)

    def add(self, scan: ScanKey, peaks: Peaks) -> None:
        row = PeakList(submission_id=self._version.submission_id, source=scan[0], position=scan[1])
        row.inspector_version = INSPECTOR_VERSION
        row.splash, row.count, row.data = splash(peaks), peaks.count, peaks.to_bytes()
        row.fields = self.fields[scan] or None
        self._unsaved.append(row)
        self._unsaved_bytes += len(row.data)
        if self._unsaved_bytes > PEAK_BYTES_AT_ONCE:
            self.save()

    def save(self) -> None:
        PeakList.objects.bulk_create(self._unsaved, ignore_conflicts=True)
        self._unsaved, self._unsaved_bytes = [], 0


class _Rules(LibraryKind):
    def __init__(self, peaks: _StoredPeaks) -> None:
        self._peaks = peaks
        self.annotations: list[Annotation] = []

    def check(self, deposit: Deposit, findings: Findings) -> dict[str, int]:
        with database_outage_as_os_error():
            library = check_library(deposit, findings, self._peaks)
            self._peaks.save()
        self.annotations = library.annotations
        return library.summary
