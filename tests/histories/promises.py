"""What users have been promised about one record, and the checks that it still holds."""

import hashlib
import json
from dataclasses import dataclass, field
from datetime import date

from django.http import HttpRequest
from django.test import Client
from django.utils import timezone

from portal.accounts.models import User
from submissions.core.access import standing, visible_versions
from submissions.core.jobs.queue import report_is_pending
from submissions.core.models import Version
from submissions.core.services.reports import latest_report
from submissions.files.downloads import file_response
from submissions.files.models import StoredTable
from submissions.files.tables import rows_at, rows_of
from submissions.files.tables.history import pending_revisions
from tests.histories.parcels import RELEASE_DATE
from tests.support.files.studies import CONTACT
from tests.support.in_process.client import Api


@dataclass
class Record:
    id: str
    kind: str
    authors: list
    """Whoever takes the owner's steps comes first."""
    readers: list = field(default_factory=list)
    """The members of its group."""
    marks: set = field(default_factory=set)
    """The texts, each unique, of the edits that no user has undone."""
    public_marks: set = field(default_factory=set)
    states: list = field(default_factory=list)
    """The table, revision and rows of each edit that was acknowledged."""
    last_upload: dict | None = None
    downloads: list = field(default_factory=list)
    links: list = field(default_factory=list)
    earliest: date | None = None
    """The day on which the authors last said that it may become public."""
    date_in_sheet: str = ""
    hold_was_said_last: bool = False
    released: set = field(default_factory=set)
    is_withdrawn: bool = False
    published: dict = field(default_factory=dict)
    at_rest: dict | None = None
    """All that it held when its work was last done, unless one of its own users has acted since."""

    def __repr__(self):
        return f"<{self.kind} of {self.authors[0].name}>"

    @property
    def versions(self):
        return Version.objects.filter(submission=self.id).select_related("submission")

    @property
    def version(self):
        return self.versions.get(is_current=True)

    def cells(self, version=None):
        return {
            cell for table in (version or self.version).tables.all() for row in rows_of(table) for cell in row
        }


def edits_are_present_or_offered_again(record):
    missing = record.marks - record.cells()
    offered = set()
    for revision in pending_revisions(record.version) if missing else ():
        offered |= {cell for row in rows_at(revision.table, revision.number - 1) for cell in row}
    assert missing <= offered
    record.marks -= missing


def edits_are_restorable(record):
    for table, revision, rows in record.states:
        assert rows_at(StoredTable.with_removed.get(pk=table), revision) == rows


def follow_the_sheet_s_date(record):
    version = record.version
    table = version.tables.filter(role="idf", is_spare=False).first()
    if table is None or report_is_pending(version):
        return
    said = next((row[1] for row in rows_of(table) if row[:1] == [RELEASE_DATE] and row[1:]), "")
    day = date.fromisoformat(said) if said else None
    if (
        said != record.date_in_sheet
        and not record.hold_was_said_last
        and (day or date.max) > timezone.localdate()
    ):
        record.earliest = day
    record.date_in_sheet = said


def nothing_is_public_too_early_or_too_long(record):
    visitor, api = Client(), Api()
    for version in record.versions.exclude(submission__accession=None).exclude(submission__accession=""):
        name = version.versioned_accession
        if version.is_current and record.earliest and record.earliest <= timezone.localdate():
            may_be_public = True
        else:
            may_be_public = version.number in record.released or name in record.published
        addresses = [f"/records/{name}", *(f"/api/v1/public/{name}{end}" for end in ("", "/files", "/zip"))]
        served = {visitor.get(address).status_code == 200 for address in addresses}
        assert served == {False} or (served == {True} and may_be_public and not record.is_withdrawn)
        if served == {True} and name not in record.published:
            record.published[name] = _public_side(name)
            record.public_marks = set(record.marks)
    listed = {item["accession"] for item in api("GET", "/public")["items"]}
    assert (record.version.accession in listed) == bool(record.published and not record.is_withdrawn)


def public_versions_stay_as_they_are(record):
    for name, shown in {} if record.is_withdrawn else record.published.items():
        assert _public_side(name) == shown


def _public_side(name):
    api, route = Api(), f"/public/{name}"
    files = {file["path"]: file for file in api("GET", f"{route}/files")["items"]}
    for path, file in files.items():
        data = api("GET", f"{route}/files/{path}")
        assert hashlib.sha256(data).hexdigest() == file["sha256"] and CONTACT.encode() not in data
    shown = api("GET", route)
    # Only these name the record's other versions, or its group.
    return (
        files,
        shown | {"versions": None, "group_id": None, "facets": shown["facets"] | {"group": None}},
        api("GET", f"{route}/exports/datacite") | {"relatedIdentifiers": None, "contributors": None},
    )


def only_its_people_read_and_write(record):
    version = record.version
    for user in User.objects.filter(role="researcher"):
        assert visible_versions(user).filter(pk=version.pk).exists() == (
            user in record.authors + record.readers
        )
        assert standing(user, version).is_author == (user in record.authors)


def links_show_their_own_version(record):
    for number, browser in record.links:
        page = browser.get(f"/submissions/{record.id}/preview/")
        version = record.versions.filter(number=number).first()
        assert page.status_code == (404 if record.is_withdrawn or version is None else 200)
        if page.status_code == 200:
            assert page.context["version"].number == number and CONTACT not in page.text


def only_its_own_users_change_it(record):
    version = record.version
    if report_is_pending(version):
        return
    files = list(version.files.select_related("blob"))
    for file in files:
        assert hashlib.sha256(file_response(HttpRequest(), file).getvalue()).hexdigest() == file.sha256
    now = {
        "files": {file.path: (file.sha256, file.blob.facts) for file in files},
        "tables": [(str(table), table.edits, rows_of(table)) for table in version.tables.all()],
        # A date in a sheet draws a warning once it has passed.
        "findings": [str(one) for one in latest_report(version).findings if RELEASE_DATE not in str(one)],
        "details": json.dumps([version.title, version.description, version.authors, version.metadata]),
    }
    before = record.at_rest or now
    assert now == before, [(before[part], now[part]) for part in now if now[part] != before[part]]
    record.at_rest = now


CHECKS = (
    edits_are_present_or_offered_again,
    edits_are_restorable,
    follow_the_sheet_s_date,
    nothing_is_public_too_early_or_too_long,
    public_versions_stay_as_they_are,
    only_its_people_read_and_write,
    links_show_their_own_version,
    only_its_own_users_change_it,
)
