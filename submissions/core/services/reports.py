"""Storing and reading a version's report."""

from dataclasses import asdict

from submissions.core import text
from submissions.core.jobs.queue import CHECK, DERIVE, report_is_pending
from submissions.core.kinds import Details
from submissions.core.models import StoredReport, Version, Waiver
from submissions.core.services.holds import follow_release_date
from submissions.core.stale_edits import StaleEdit, require_unchanged
from validators.datafiles.facts import INSPECTOR_VERSION
from validators.report import Findings, Report
from validators.rules import Severity


def latest_report(version: Version) -> Report | None:
    """The last report made. `report_is_pending` says whether a newer one is to come."""
    stored = StoredReport.objects.filter(version=version).first()
    return Report.from_json(stored.data) if stored else None


def require_report(version: Version, revision: int) -> None:
    """Refuse unless the user saw the report of the current revision."""
    advice = "Look at it again when its check has finished."
    require_unchanged(revision, version.revision, "The submission has", advice)
    if report_is_pending(version):
        raise StaleEdit(f"The submission is being checked again. {advice}")


def findings_for(version: Version) -> Findings:
    """An empty collector that knows the version's waivers."""
    return Findings(list(version.waivers.filter(status=Waiver.Status.GRANTED).values_list("rule", "value")))


def store_report(version: Version, report: Report, details: Details) -> None:
    """Make this the report of the current revision. The caller holds the version's lock."""
    StoredReport.objects.update_or_create(version=version, defaults={"data": text.storable(report.to_json())})
    version.checked_revision = version.revision
    version.inspector_version = INSPECTOR_VERSION
    version.error_count = report.counts["error"]
    version.warning_count = report.counts["warning"]
    version.summary = report.summary
    # Without a sheet, what it last said still stands, and is not news when it comes back.
    if version.is_editable and details != Details():
        _adopt(version, details)
    if not version.jobs.filter(failed=False).exclude(task__in=[CHECK.name, DERIVE.name]).exists():
        version.hold_set_during_check = False
    version.save()
    _match_requests(version, report)


def _match_requests(version: Version, report: Report) -> None:
    """A request for an exception waits for a curator only while the report has its error."""
    errors = {
        (found.rule, found.value or "") for found in report.findings if found.severity is Severity.ERROR
    }
    for waiver in version.waivers.filter(status=Waiver.Status.REQUESTED):
        is_needed = (waiver.rule, waiver.value) in errors or waiver.rule in report.omitted
        if is_needed != waiver.is_needed:
            waiver.is_needed = is_needed
            waiver.save(update_fields=["is_needed"])


def _adopt(version: Version, details: Details) -> None:
    """Follow the sheets where they have changed, so that a value set in the portal stands until then."""
    said = text.storable(asdict(details) | {"hold_until": str(details.hold_until or "")})
    changed = {name for name, value in said.items() if value and value != version.sheet_details.get(name)}
    is_redated = said["hold_until"] != version.sheet_details.get("hold_until", "")
    version.sheet_details = said
    if "title" in changed:
        version.title = " ".join(said["title"].split())[: text.LONGEST_TITLE]
    if "description" in changed:
        version.description = said["description"]
    if "authors" in changed:
        version.authors = said["authors"]
    if is_redated:
        follow_release_date(version, details.hold_until)
