"""Fills a site with submissions of every kind and in every state, for looking at its pages.

It runs beside a site, through `tour.Showcase`, or in a test that has a database.
"""

import math
import random
from datetime import timedelta

from django.utils import timezone

from portal.accounts.models import User
from submissions.core.jobs.queue import report_is_pending
from submissions.core.kinds import all_kinds
from submissions.core.models import Version
from submissions.core.services import drafts, groups, holds, ownership, references, sharing, waivers, workflow
from submissions.files.tables import edit_table
from submissions.libraries.search.files import start_search
from submissions.peak_tables.metadata import Replicates
from submissions.review import comments
from submissions.studies.methods import save_to_group
from tests.support.environment import ROOT
from tests.support.files import spectra
from tests.support.files.studies import RAW, RAW_MD5, Study, md5, zipped
from tests.support.in_process import portal
from tests.support.in_process.groups import lab_of
from tests.support.servers.processes import wait_until
from tests.support.servers.site import PASSWORD
from validators.report import Place
from validators.tables.edits import apply

TITLES = {
    "library": "Reference spectra of plant alkaloids and phenolic acids",
    "peak-tables": "GC-MS profiles of barley roots under drought",
    "ms-targeted": "Amino acids and acylcarnitines in serum",
}


def chromatographic_run(seed, *, signal=1.0, minutes=12):
    """An mzML file whose total ion current has the same peaks as that of any other seed."""
    peaks, noise = random.Random(0), random.Random(seed)
    shapes = [(peaks.uniform(40, 680), peaks.paretovariate(1.6) * noise.uniform(0.7, 1.3)) for _ in range(26)]

    def current(time):
        above = sum(height * math.exp(-(((time - apex - seed / 2) / 5) ** 2)) for apex, height in shapes)
        return signal * 1e7 * (above + noise.uniform(0.15, 0.2))

    scans = [spectra.Spectrum([(195.0877, current(t))], seconds=t) for t in range(2, minutes * 60, 3)]
    return spectra.mzml(scans, name=f"run_{seed}")


def study_with_bad_runs():
    """The second run is weak, and the fifth ends early."""
    study = Study()
    for seed, row in enumerate(range(2, 8), 1):
        name = study.sdrf[row - 1][study.index(RAW)]
        study.data[name] = chromatographic_run(seed, **{2: {"signal": 0.1}, 5: {"minutes": 6}}.get(seed, {}))
        study.set_cell(row, RAW_MD5, md5(study.data[name]))
    return study


def study_with_mistakes():
    study = Study().set_field("Study Title", "Root exudates of wheat under nitrogen limitation")
    study.set_cell(3, RAW, "raw/watered_2.mzml").set_cell(6, RAW, "raw/drougth_2.mzML")
    study.set_column("Parameter Value[Scan polarity]", "negative").set_cell(4, RAW_MD5, md5(b"other"))
    return study.set_raw(7, "raw/drought_3.zip", {"raw/drought_3.zip": zipped({"run.mzML": spectra.mzml()})})


def _settled(version):
    def is_done():
        portal.settle(version)
        return not report_is_pending(version)

    wait_until(is_done, "the check")
    return version


def _draft(owner, files, kind="study", title=""):
    version = drafts.create_submission(owner, kind=kind, title=title)
    for name, data in files.items():
        portal.send(version, name, data)
    return _settled(version)


def _described(version):
    """Enter what the kinds of measurements ask for beside their files."""
    how = {"instrument": "Example instrument", "method": "As in the paper."}
    barley = {"organism": "Hordeum vulgare", "taxonomy_id": "4513"}
    if version.kind.name == "peak-tables":
        rows = Replicates(version).to_json()
        confirmed = barley | {"tissue": "root", "proposed": False}
        rows = [row | confirmed | {"treatment": row["name"].split("_")[0]} for row in rows]
        drafts.set_metadata(version.submission.owner, version, how | {"replicates": rows})
    elif version.kind.name == "ms-targeted":
        human = {"organism": "Homo sapiens", "taxonomy_id": "9606"}
        drafts.set_metadata(version.submission.owner, version, how | human)
    return _settled(version)


def _titled(owner, title):
    return _draft(owner, {"study.zip": zipped(Study().set_field("Study Title", title).files())})


def _submitted(version, days_ago):
    portal.submit(version)
    Version.objects.filter(pk=version.pk).update(submitted_at=timezone.now() - timedelta(days_ago, 60))
    return version


def _resubmitted(owner, curator):
    study = study_with_bad_runs()
    version = portal.submit(_draft(owner, study.files()))
    age = Place("study.sdrf.txt", "", 4, column_number=study.index("Characteristics[age]") + 1)
    thread = comments.start_thread(curator, version, "Was this plant as old as the others?", age)
    comments.start_thread(curator, version, "This run is very weak.", Place("raw/watered_2.mzML"))
    comments.start_thread(curator, version, "The same lab sent the barley roots.", staff_only=True)
    workflow.act(curator, version, "request-changes", comment="Please look at the two comments.")
    study.set_cell(4, "Characteristics[age]", "7 weeks").set_cell(5, "Characteristics[tissue]", "young leaf")
    portal.send(version, "study.sdrf.txt", study.files()["study.sdrf.txt"])
    comments.reply(owner, version, thread.pk, "It was a week older. I have corrected the sheet.")
    comments.set_resolved(curator, version, thread.pk, True)
    return _submitted(_settled(version), 2)


def _replaced(owner):
    """An upload has set an edit aside, and another has brought a second IDF."""
    version, study = _titled(owner, "Sugars of grape berries"), Study()
    age = study.index("Characteristics[age]")
    edit_table(
        owner,
        version.tables.get(role="sdrf"),
        lambda rows: apply(rows, [{"op": "set", "cells": [[2, age + 1, "7 weeks"]]}]),
    )
    portal.send(
        version,
        "study.sdrf.txt",
        study.set_cell(3, "Characteristics[tissue]", "berry").files()["study.sdrf.txt"],
    )
    portal.send(version, "second.idf.txt", study.files()["study.idf.txt"])
    return _settled(version)


def _stuck(owner):
    version = _draft(owner, {"wheat.zip": zipped(study_with_mistakes().files())})
    reason = "The sum was taken before the file was converted again."
    waivers.request_waiver(owner, version, rule="sdrf.md5-differs", value=md5(b"other"), reason=reason)
    return version


def fill():
    """Return the address of each submission and link by a name, and the e-mail address of each role."""
    people = {
        role: User.objects.create_user(
            f"showcase.{role}@example.org", PASSWORD, name=f"Example {role.title()}", role=role
        )
        for role in ("researcher", "curator", "admin")
    }
    owner, curator, admin = people.values()
    versions = {}
    for kind in all_kinds():
        files, title = portal.example_files(kind.name), TITLES.get(kind.name, "")
        versions[f"{kind.name} empty"] = _draft(owner, {}, kind.name)
        versions[f"{kind.name} draft"] = _draft(owner, files, kind.name, title)
        for state in ("submitted", "public"):
            versions[f"{kind.name} {state}"] = _described(_draft(owner, files, kind.name, title))
        _submitted(versions[f"{kind.name} submitted"], len(versions))
        portal.publish(versions[f"{kind.name} public"], admin)
    versions["accepted"] = portal.accept(_titled(owner, "Lipids of zebrafish larvae in warm water"), curator)
    holds.set_hold_date(owner, versions["accepted"], timezone.localdate() + timedelta(days=200))
    versions["withdrawn"] = portal.publish(_titled(owner, "Urine of mice on a high-fat diet"), curator)
    workflow.act(owner, versions["withdrawn"], "withdraw", comment="Two samples were swapped.")
    versions["returned"] = portal.submit(_titled(owner, "Volatiles of ripening strawberries"))
    workflow.act(curator, versions["returned"], "request-changes", comment="Please describe the extraction.")
    versions["resubmitted"] = _resubmitted(owner, curator)
    versions["replaced"] = _replaced(owner)
    versions["stuck"] = _stuck(owner)
    lab = lab_of(owner, name="Example Core Facility")
    for name in ("study public", "study draft", "accepted"):
        ownership.set_group(owner, versions[name], lab.pk)
    save_to_group(owner, versions["study draft"], lab.pk, "Polar metabolites")
    references.add_reference(
        owner, versions["study public"], "funding", {"funder": "Example Council", "award_number": "A-1"}
    )
    references.add_reference(owner, versions["study public"], "publications", {"doi": "10.1234/example"})
    records = (ROOT / "examples/records/standards.msp").read_text()
    start_search(owner, "standards.msp", records)
    versions["records"] = _draft(owner, {"standards.msp": records.encode()}, "library", "Standards")
    return {
        "people": {role: person.email for role, person in people.items()},
        "urls": {name: f"/submissions/{version.submission_id}/" for name, version in versions.items()},
        "records": {name: f"/records/{v.accession}" for name, v in versions.items() if v.published_at},
        "group invitation": groups.invite_member(owner, lab, "student@example.org")[1],
        "invitation": sharing.invite(owner, versions["resubmitted"], "colleague@example.org")[1],
        "reviewer link": sharing.create_reviewer_link(owner, versions["resubmitted"], label="The journal")[1],
    }
