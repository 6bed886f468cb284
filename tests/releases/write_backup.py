"""Write a backup of submissions with a past, for every later release to restore.

Run it as a script from the root of the release's checkout, with PYTHONPATH=. and an empty METABOPORT_DATA.
"""

import json
import os
import tomllib
from datetime import timedelta
from pathlib import Path

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
django.setup()

from django.conf import settings
from django.contrib.sessions.models import Session
from django.utils import timezone

from portal.accounts.models import User
from portal.operations import preparation
from portal.operations.backup.write import write_backup
from submissions.core.models import Version
from submissions.core.services import drafts, holds, sharing, workflow
from submissions.core.services.changes import locked, revise
from submissions.files.tables import edit_table, rows_of
from submissions.review import comments
from tests.support.files.studies import Study, mzml, zipped
from tests.support.in_process.portal import accept, make_draft, publish, settle, submit, upload
from tests.support.in_process.steps import Editor, typed_study
from validators.report import Place

FOLDER = Path(__file__).parent / "backups"
RELEASE = tomllib.loads(Path("pyproject.toml").read_text())["project"]["version"]
AGE = "Characteristics[age]"


def named(title, days=None):
    day = str(timezone.localdate() + timedelta(days=days)) if days else ""
    return Study().set_field("Study Title", title).set_field("Public Release Date", day)


def edited(version):
    def change(rows):
        rows[1][rows[0].index(AGE)] = "7 weeks"
        return rows

    edit_table(version.submission.owner, version.tables.get(role="sdrf"), change)
    settle(version)
    return version


def fill(owner, stranger, curator, former):
    text = edited(make_draft(owner, files={"study.zip": zipped(named("Edited text").files())}))
    comments.start_thread(curator, text, "Which age?", Place("study.sdrf.txt", None, 3, AGE, 5))

    run = mzml("shared")
    files = (
        named("Edited workbook").set_raw(2, "raw/shared.mzML", {"raw/shared.mzML": run}).files(workbook=True)
    )
    workbook = edited(make_draft(owner, files=files))
    make_draft(stranger, files={"run.mzML.zip": run}, title="Misnamed")
    with locked(workbook):
        revise(workbook)
    settle(workbook)
    make_draft(stranger, files={"study.zip": files["study.xlsx"]}, title="Misnamed workbook")

    typed = typed_study(owner)
    upload(typed, {"raw/dry_1.mzML": Study().data["raw/drought_1.mzML"]})
    Editor(typed, "samples").make_table(tissue="leaf")

    first = publish(edited(make_draft(owner, files=named("Tomato").files())), curator)
    second = drafts.start_new_version(owner, first)
    study = named("Human").set_column("Characteristics[organism]", "Homo sapiens")
    upload(second, study.set_column("Characteristics[taxonomy_id]", "9606").files())
    publish(second, curator)

    first = publish(make_draft(owner, files=named("Withdrawn").files()), curator)
    sharing.create_reviewer_link(owner, first)
    second = drafts.start_new_version(owner, first)
    upload(second, named("After the withdrawal", 30).files())
    workflow.act(owner, accept(second, curator), "withdraw", comment="Consent was withdrawn.")

    postponed = make_draft(owner, files=named("Postponed", 30).files())
    upload(postponed, named("Postponed", 3000).files())
    accept(postponed, curator)

    held = make_draft(owner, files=named("Held").files())
    holds.set_hold_date(owner, held, holds.latest_hold_date())
    workflow.assign(curator, submit(held), former)
    User.objects.filter(pk=former.pk).update(role="researcher")
    settle(held)


def contents():
    return {
        version.title: {
            "files": {file.path: file.sha256 for file in version.files.all()},
            "public": {file.path: file.sha256 for file in version.public_files.all()},
            "tables": {str(table): rows_of(table) for table in version.tables.all() if table.edits},
            "errors": version.error_count,
            "hold": str(version.hold_until or ""),
        }
        for version in Version.objects.all()
    }


if __name__ == "__main__":
    settings.ALLOWED_HOSTS = ["testserver"]
    preparation.migrate()
    roles = {"owner": "researcher", "stranger": "researcher", "curator": "curator", "former": "curator"}
    fill(*(User.objects.create_user(f"{name}@example.org", name=name, role=roles[name]) for name in roles))
    Session.objects.all().delete()
    write_backup(FOLDER / f"{RELEASE}.zip", lambda done, total: None)
    (FOLDER / f"{RELEASE}.json").write_text(json.dumps(contents(), sort_keys=True) + "\n")
