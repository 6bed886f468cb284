"""Loads the project's examples into a site, by the services and jobs that a real deposit goes through."""

import secrets
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from portal.accounts.models import Role, User
from submissions.core.jobs.queue import report_is_pending
from submissions.core.jobs.runner import run_all
from submissions.core.models import State, Version
from submissions.core.services import drafts, workflow
from submissions.files.uploads.receiving import begin_upload, receive

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
STUDY_TITLE = "Leaf metabolites of tomato after ten days of drought"
TO_REVIEW = "A study that waits for a curator"
TO_IMPORT = "A project’s folder that waits to be imported"
SWAPPED = "A study with two swapped samples"
TO_FIX = "A study with two mistakes to fix"

Files = Mapping[str, bytes]


def open_accounts() -> dict[Role, tuple[User, str]]:
    """One account for each role, each with a new password, since the old one cannot be shown again."""
    accounts = {}
    for role in Role:
        email, password = f"{role.value}@example.org", secrets.token_urlsafe(9)
        user = User.objects.filter(email=email).first() or User.objects.create_user(
            email, role=role, name=f"Example {role.label}", affiliation="Example Institute"
        )
        user.set_password(password)
        user.save(update_fields=["password"])
        accounts[role] = (user, password)
    return accounts


def load_examples(researcher: User, admin: User) -> None:
    """Publish one record of each kind, and leave one study in review, and drafts to fix and to import."""
    study = _example("study")
    published = [
        _draft(researcher, "study", STUDY_TITLE, study),
        _peak_tables(researcher),
        _matrices(researcher),
        _library(researcher),
    ]
    for version in published:
        workflow.act(researcher, version, "submit")
        workflow.act(admin, version, "accept")
        if version.state == State.ACCEPTED:
            workflow.act(researcher, version, "release")
    workflow.act(researcher, _draft(researcher, "study", TO_REVIEW, _retitled(study, TO_REVIEW)), "submit")
    _draft(researcher, "study", TO_FIX, _with_mistakes(_retitled(study, TO_FIX)))
    raw = {path: data for path, data in study.items() if path.startswith("raw/")}
    _draft(researcher, "study", TO_IMPORT, {**_example("project"), **raw})
    _draft(researcher, "study", SWAPPED, _retitled(_example("batch"), SWAPPED))
    run_all()


def _example(kind: str) -> Files:
    folder = EXAMPLES / kind
    paths = sorted(path for path in folder.rglob("*") if path.is_file() and path.name != "README.md")
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def _draft(owner: User, kind: str, title: str, files: Files, description: str = "") -> Version:
    version = drafts.create_submission(owner, kind=kind, title=title)
    drafts.update_details(owner, version, description=description)
    for name, data in files.items():
        receive(owner, begin_upload(owner, version, name=name, size=len(data)), 0, iter([data]))
    _wait_for_report(version)
    return version


def _wait_for_report(version: Version) -> None:
    while True:
        run_all()
        version.refresh_from_db()
        if not report_is_pending(version):
            return
        # A running site's worker has taken some of the jobs.
        time.sleep(0.1)


def _describe(version: Version, **metadata: Any) -> Version:
    drafts.set_metadata(version.submission.owner, version, metadata)
    _wait_for_report(version)
    return version


def _peak_tables(owner: User) -> Version:
    files = _example("peak-tables")
    about = "An example with invented data: four plants, watered or left dry, each measured twice by GC-MS."
    version = _draft(owner, "peak-tables", "Primary metabolites of Arabidopsis under drought", files, about)
    replicates = [
        {
            "name": name,
            "sample": name.rpartition("_")[0],
            "replicate": name.rpartition("_")[2],
            "organism": "Arabidopsis thaliana",
            "tissue": "leaf",
            "treatment": name.partition("_")[0],
        }
        for name in sorted({Path(path).stem for path in files})
    ]
    method = "Polar extracts were methoximated, silylated and measured with electron ionisation."
    return _describe(version, instrument="Agilent 5977B", method=method, replicates=replicates)


def _matrices(owner: User) -> Version:
    about = "An example with invented data: a targeted panel in serum, measured in both polarities."
    title = "Serum metabolites of fed and fasted adults"
    version = _draft(owner, "ms-targeted", title, _example("ms-targeted"), about)
    method = "Multiple reaction monitoring after reversed-phase chromatography."
    return _describe(version, organism="Homo sapiens", instrument="QTRAP 6500", method=method)


def _library(owner: User) -> Version:
    about = "An example: the compounds are real, but their spectra are synthetic and identify nothing."
    return _draft(owner, "library", "Synthetic spectra of common metabolites", _example("library"), about)


def _retitled(study: Files, title: str) -> Files:
    return {**study, "study.idf.txt": study["study.idf.txt"].replace(STUDY_TITLE.encode(), title.encode())}


def _with_mistakes(study: Files) -> Files:
    sdrf = study["study.sdrf.txt"].replace(b"raw/drought_2.mzML", b"raw/drought_2.mzml")
    return {**study, "study.sdrf.txt": sdrf.replace(b"\tpositive\t", b"\tpostive\t")}
