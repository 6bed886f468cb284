"""Blobs are shared, yet nobody's upload changes another's submission."""

import pytest

from submissions.core.services.changes import locked, revise
from submissions.files.models import Blob
from submissions.files.work import reinspect
from tests.support.files.studies import Study, zipped
from tests.support.in_process.portal import make_draft, settle, upload
from tests.support.in_process.tables import Tables
from validators.datafiles import facts

RUN = "raw/drought_1.mzML"
FILES = Study().files(workbook=True)


def checked_again(version):
    with locked(version):
        revise(version)
    report, tables = settle(version), Tables(version)
    of_files = {file.path: tables.get(f"/facts/{file.path}") for file in version.files.all()}
    return report.to_json(), of_files, tables.get("/tables"), tables.rows("sdrf")


@pytest.mark.parametrize("is_first", [False, True])
def test_the_same_bytes_under_an_archive_s_name_change_nothing(researcher, make_user, is_first):
    misnamed = {"run.mzML.zip": FILES[RUN], "study.zip": FILES["study.xlsx"]}
    other = make_draft(make_user(), files=misnamed if is_first else {})
    version = make_draft(researcher, files=FILES)
    Tables(version).set("sdrf", 2, "Characteristics[age]", "7 weeks")
    before, theirs = checked_again(version), upload(other, misnamed).to_json()

    assert checked_again(version) == before
    assert (before[1][RUN]["format"], before[0]["valid"]) == ("mzML", True)
    assert upload(other, misnamed).to_json() == theirs


def test_an_archive_and_an_edited_table_keep_their_facts_when_others_upload_their_bytes(
    researcher, make_user
):
    archive = zipped({"run.mzML": Study().data["raw/watered_1.mzML"]})
    version = make_draft(
        researcher, files=Study().set_raw(2, "raw/one.zip", {"raw/one.zip": archive}).files()
    )
    tables = Tables(version)
    tables.set("sdrf", 2, "Characteristics[age]", "7 weeks")
    before = checked_again(version)
    make_draft(make_user(), files={"one.bin": archive[:], "mine.txt": tables.get("/files/study.sdrf.txt")})
    assert checked_again(version) == before


@pytest.mark.parametrize(("changed", "read"), [("mzML", {"mzML"}), ("workbook", {"workbook"}), (None, set())])
def test_a_newer_inspector_reads_only_the_files_that_it_concerns(researcher, monkeypatch, changed, read):
    version = make_draft(researcher, files=FILES)
    before, current = checked_again(version), facts.INSPECTOR_VERSION
    Blob.objects.filter(inspector_version=current).update(inspector_version=current - 1)
    monkeypatch.setattr(facts, "FORMAT_VERSIONS", {changed: current})
    monkeypatch.setattr(facts, "SHEETS_VERSION", 1 if changed else current)
    if changed is None:
        for blob in Blob.objects.all():
            Blob.objects.filter(pk=blob.pk).update(facts=blob.facts | {"sheets": []})
    formats, gather = set(), reinspect.gather_facts

    def watched(*arguments, **options):
        found = gather(*arguments, **options)
        formats.add(found.format)
        return found

    monkeypatch.setattr(reinspect, "gather_facts", watched)

    assert checked_again(version) == before
    assert formats == read
