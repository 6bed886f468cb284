"""The Quality page, its jobs and its API."""

import json
import re

import pytest
from django.test import Client

from portal.accounts.tokens import create_token
from submissions.core.jobs.queue import LONG_QUEUE, report_is_pending, retry
from submissions.core.jobs.runner import claimable_jobs, run
from submissions.core.services import drafts, sharing, workflow
from submissions.files import derived
from submissions.files.models import DerivedData
from submissions.files.tables import apply_edits
from submissions.files.uploads.renaming import rename_path
from submissions.peak_tables.metadata import Replicates
from submissions.quality import building
from submissions.quality.cache import parts_of
from submissions.quality.figures import figures_of
from submissions.quality.models import Summary
from submissions.sheets.edits import require_room
from tests.support.environment import ROOT
from tests.support.files import spectra, vendors
from tests.support.files.batches import MAF, SDRF, Batch, warnings_in
from tests.support.files.studies import Study, zipped
from tests.support.in_process.portal import example_files, make_draft, publish, send, settle
from validators.quality.local import quality_of_paths
from validators.quality.raw_runs import RawRun

SWAPPED = {("quality.assay-swapped", "watered_2"), ("quality.assay-swapped", "drought_5")}
KEY = {"rule": "quality.assay-swapped", "file": MAF, "column": "watered_2", "value": "drought_5"}


def batch_draft(owner, files=None):
    return make_draft(owner, files={"batch.zip": zipped(files or example_files("batch"))})


@pytest.fixture
def version(researcher):
    return batch_draft(researcher)


def client_of(user):
    client = Client(headers={"Authorization": f"Bearer {create_token(user, 'test')}"})
    client.force_login(user)
    return client


def page(version, rest=""):
    return f"/submissions/{version.submission_id}/quality/{rest}"


def route(version, rest="/findings"):
    return f"/api/v1/submissions/{version.submission_id}/quality{rest}"


def warnings(version):
    return warnings_in(figures_of(version).result)


def forbid_reading(monkeypatch):
    monkeypatch.setattr(RawRun, "peaks", lambda *_: pytest.fail("A raw file was read again."))


def edit(version, role, *cells):
    apply_edits(
        version.submission.owner, version.tables.get(role=role), [{"op": "set", "cells": cells}], require_room
    )
    return settle(version)


def test_the_api_gives_what_the_command_does_and_the_report_has_none_of_it(version, researcher):
    answer, offline = client_of(researcher).get(route(version)), quality_of_paths([ROOT / "examples/batch"])
    assert (answer.status_code, answer.json()["status"], warnings_in(answer.json())) == (
        200,
        "ready",
        SWAPPED,
    )
    assert [one | {"explanation": None} for one in offline["findings"]] == answer.json()["findings"]
    assert answer.json()["tables"] == json.loads(json.dumps(offline["tables"]))
    assert not [one for one in settle(version).findings if one.rule.startswith("quality.")]


def test_the_report_and_the_levels_do_not_wait_for_the_raw_files(researcher, monkeypatch):
    monkeypatch.setattr(building, "SECONDS_AT_A_TIME", 0)
    version = drafts.create_submission(researcher, kind="study", title="")
    send(version, "batch.zip", zipped(example_files("batch")))
    while job := claimable_jobs().exclude(task=building.READ_RUNS.name).first():
        run(job.pk)
    version.refresh_from_db()
    client, job = client_of(researcher), version.jobs.get()
    retry(job)
    assert (job.queue, report_is_pending(version)) == (LONG_QUEUE, False)
    run(job.pk)
    answer = client.get(route(version))
    assert (answer.status_code, answer.json()["runs_read"], answer.json()["runs_to_read"]) == (202, 1, 18)
    assert answer.json()["tables"][0]["qc_rsd_median"] > 0
    assert "Reading the raw files: 1 of 18" in client.get(page(version)).text
    settle(version)
    assert warnings(version) == SWAPPED


def test_the_fix_renames_both_columns_without_reading_a_raw_file(version, researcher, monkeypatch):
    forbid_reading(monkeypatch)
    client, asked = client_of(researcher), {"rule": "quality.assay-swapped", "revision": version.revision}
    assert client.post(route(version, "/fixes"), asked, "application/json").json() == {"changed": 2}
    assert client.post(route(version, "/fixes"), asked, "application/json").status_code == 409
    assert settle(version).valid
    assert warnings(version) == set()


def test_times_in_seconds_are_converted_by_the_fix(researcher):
    batch = Batch()
    maf = re.sub(rb"\t(\d\.\d{3})\t", lambda time: b"\t%.2f\t" % (60 * float(time[1])), batch.files()[MAF])
    version = batch_draft(researcher, batch.files() | {MAF: maf})
    assert warnings(version) == {("quality.time-unit", "retention_time")}
    client_of(researcher).post(
        page(version, "fix"), {"rule": "quality.time-unit", "revision": version.revision}
    )
    settle(version)
    assert (warnings(version), figures_of(version).table(1)["raw_files"]["verdict"]) == (set(), "supported")
    assert figures_of(version).features(1)[0].minutes == pytest.approx(batch.seconds[0] / 60, abs=0.001)


def test_edits_and_a_new_version_read_nothing_again_and_leave_no_part_behind(
    version, researcher, curator, monkeypatch
):
    forbid_reading(monkeypatch)
    count = parts_of(version).count()
    edit(version, "maf", [2, 21, "12345"], [3, 7, "333.3333"])
    edit(version, "sdrf", [2, 4, "sample"])
    assert (parts_of(version).count(), figures_of(version).table(1)["pooled_qcs"]) == (count, 4)
    second = drafts.start_new_version(researcher, publish(version, curator))
    settle(second)
    assert figures_of(second).status == "ready"
    assert warnings(second) >= SWAPPED


def test_an_explanation_outlives_edits_and_reaches_curator_and_public(version, researcher, curator):
    given = KEY | {"text": "The vials were <b>swapped</b>. Ask me@example.org."}
    assert (
        client_of(curator).put(route(version, "/explanations"), given, "application/json").status_code == 403
    )
    assert (
        client_of(researcher).put(route(version, "/explanations"), given, "application/json").status_code
        == 204
    )
    unknown = given | {"column": "watered_1"}
    assert (
        client_of(researcher).put(route(version, "/explanations"), unknown, "application/json").status_code
        == 409
    )
    edit(version, "maf", [2, 21, "12345"])
    rename_path(researcher, version, MAF, "levels.maf.txt")
    settle(version)
    shown = "The vials were &lt;b&gt;swapped&lt;/b&gt;. Ask [address removed]."
    assert shown in client_of(curator).get(page(version)).text
    publish(version, curator)
    assert shown in Client().get(f"/records/{version.accession}/quality/").text
    second = drafts.start_new_version(researcher, version)
    settle(second)
    assert shown in client_of(researcher).get(page(second)).text


def test_the_record_and_its_search_result_say_what_was_found_until_it_is_withdrawn(
    version, researcher, curator
):
    publish(version, curator)
    for address in (f"/records/{version.accession}", "/search"):
        text = Client().get(address).text
        assert "Median RSD 6.2% in 5 pooled QCs" in text
        assert "2 warnings" in text
    workflow.act(researcher, version, "withdraw", comment="Swapped.")
    usi = f"mzspec:{version.accession}:QC_1:scan:5"
    for address in (
        f"/records/{version.accession}/quality/",
        f"/api/v1/public/{version.accession}/quality/findings",
        f"/scan?usi={usi}",
    ):
        assert Client().get(address).status_code in (404, 410)


def test_a_record_that_is_public_already_gets_its_page_by_backfill(version, curator):
    publish(version, curator)
    DerivedData.objects.filter(name__startswith="quality").delete()
    Summary.objects.all().delete()
    address = f"/api/v1/public/{version.accession}/quality/findings"
    assert Client().get(address).status_code == 202
    assert "have not been judged yet" in Client().get(f"/records/{version.accession}").text
    derived.backfill_products()
    settle(version)
    assert warnings_in(Client().get(address).json()) == SWAPPED


def test_a_scan_has_a_usi_that_leads_to_it_once_it_is_public(version, researcher, curator):
    text = client_of(researcher).get(page(version, "run"), {"path": "raw/QC_1.cdf", "scan": "40"}).text
    assert "mzspec:USI000000:QC_1:scan:40" in text
    publish(version, curator)
    usi = f"mzspec:{version.accession}.1:QC_1:scan:40"
    assert usi in Client().get("/scan", {"usi": usi}, follow=True).text
    scan, written = Client().get("/api/v1/scan", {"usi": usi}).json(), Batch(3).scans(0, 2.0)[39]
    assert (scan["seconds"], scan["mzs"]) == (80, pytest.approx([mz for mz, _ in written.peaks]))
    assert Client().get("/api/v1/scan", {"usi": usi + "000"}).status_code == 404


def test_a_reviewer_sees_every_page_but_no_address_and_no_button(researcher):
    files = example_files("batch")
    files[SDRF] = files[SDRF].replace(b"\twatered 1\t", b"\task lab@example.org\t")
    version, reviewer = batch_draft(researcher, files), Client()
    reviewer.get(sharing.create_reviewer_link(researcher, version)[1])
    rests = [
        "",
        "?colour=sample_title",
        "1/features?sort=qc_rsd",
        "1/features/2",
        "runs",
        "run?path=raw/QC_1.cdf",
        "mzqc",
    ]
    answers = [
        reviewer.get(page(version, rest)) for rest in [*rests, *(f"1/assays/{at}" for at in range(1, 19))]
    ]
    text = "".join(answer.text for answer in answers)
    assert {answer.status_code for answer in answers} == {200}
    assert [word for word in ("lab@example.org", "Fix: rename", "Explain<") if word in text] == []
    assert "Extracted ion chromatograms of 18 runs" in text
    for rest in ("2/features", "1/features/61", "1/assays/0", f"run?path={SDRF}", "?table=9"):
        assert reviewer.get(page(version, rest)).status_code == 404


def test_nmr_and_imaging_runs_are_drawn_also_from_a_samples_archive(researcher):
    study = Study().set_raw(2, "raw/a.zip", {"raw/a.zip": zipped(vendors.bruker_nmr("a/10"))})
    study.set_raw(3, "raw/b.imzML", vendors.image("raw/b")).set_raw(
        4, "raw/c.raw", {"raw/c.raw": vendors.thermo()}
    )
    version, client = batch_draft(researcher, study.files()), client_of(researcher)
    shown = {
        "raw/a.zip": "Chemical shift (ppm)",
        "raw/b.imzML": "m/z 300.00 ± 0.25",
        "raw/c.raw": "cannot be drawn here",
    }
    for path, words in shown.items():
        assert words in client.get(page(version, "run"), {"path": path, "from": "1", "to": "x"}).text


def test_the_other_kinds_are_judged_with_what_was_entered_for_them(researcher):
    version = make_draft(researcher, "peak-tables")
    rows = [
        row | {"proposed": False, "extra": {"Sample type": "QC" * row["name"].startswith("control")}}
        for row in Replicates(version).to_json()
    ]
    assert figures_of(version).table(1)["qc_rsd_median"] is None
    drafts.set_metadata(researcher, version, {"replicates": rows})
    assert figures_of(version).status == "working"
    settle(version)
    assert (
        figures_of(version).table(1)["pooled_qcs"],
        figures_of(version).table(1)["qc_rsd_median"] > 0,
    ) == (4, True)
    matrices = figures_of(make_draft(researcher, "ms-targeted")).result["tables"]
    assert [(one["features"], one["assays"]) for one in matrices] == [(6, 12), (8, 12)]
    assert client_of(researcher).get(route(make_draft(researcher, "library"))).status_code == 404


def test_a_draft_without_levels_or_without_files_has_a_page(researcher):
    for files in ({}, {"a.mzML": spectra.mzml()}):
        version = make_draft(researcher, files=files)
        assert client_of(researcher).get(route(version)).status_code == 200
        assert client_of(researcher).get(page(version)).status_code == 200


def test_pymzqc_reads_the_export_and_finds_no_fault(version, researcher, tmp_path):
    import gzip
    from importlib.resources import files

    from mzqc.MZQCFile import JsonSerialisable
    from mzqc.SemanticCheck import SemanticCheck

    document = JsonSerialisable.from_json(client_of(researcher).get(route(version, "/mzqc")).text)
    vocabulary = files("psims.controlled_vocabulary.vendor") / "psi-ms.obo.gz"
    (tmp_path / "psi-ms.obo").write_bytes(gzip.decompress(vocabulary.read_bytes()))
    document.controlledVocabularies[0].uri = f"file://{tmp_path}/psi-ms.obo"
    check = SemanticCheck(document, file_path=".")
    check.validate(load_local=True)
    # A term's definition is optional, and the vocabulary has it.
    remarks = {issue.name for issues in check.values() for issue in issues}
    assert remarks == {"Loading local vocabulary", "Used CVTerm without definition"}
    assert len(document.runQualities) == 2 * 18
    assert (
        document.setQualities[0].metadata.cvParameters[0].value
        == figures_of(version).table(1)["qc_rsd_median"]
    )
