"""The tree that follows from a draft's uploads."""

import hashlib

import pytest

from submissions.core.refusals import NotFound, Refusal
from submissions.files.models import Blob
from submissions.files.names import clean_name
from submissions.files.storage.blobs import read_blob, save_blob
from submissions.files.tree import archive_members, subfolders
from submissions.files.uploads.receiving import attach_blobs
from submissions.files.uploads.removal import remove_path
from tests.support.files.archives import tarred
from tests.support.in_process.portal import example_files, make_draft, settle, upload

STUDY = example_files("study")
RUN = "raw/drought_1.mzML"


def tree(version):
    return {file.path: read_blob(file.sha256) for file in version.files.all()}


@pytest.fixture
def packed(researcher):
    wrapped = {f"My study/{path}": data for path, data in STUDY.items()}
    return make_draft(researcher, files={"all.tar.gz": tarred({**wrapped, "My study/.DS_Store": b"x"}, "gz")})


def test_an_archive_shows_as_its_files_with_sizes_and_checksums(packed):
    assert tree(packed) == STUDY
    for file in packed.files.all():
        data = STUDY[file.path]
        assert (file.size, file.md5) == (len(data), hashlib.md5(data).hexdigest())
        assert file.sha256 == hashlib.sha256(data).hexdigest()
    assert [(folder.name, folder.file_count) for folder in subfolders(packed.files.all())] == [("raw", 6)]


def test_a_loose_file_replaces_a_member_and_removing_it_brings_nothing_back(packed, researcher):
    upload(packed, {RUN: b"other bytes"})
    assert tree(packed) == {**STUDY, RUN: b"other bytes"}
    remove_path(researcher, packed, RUN)
    report = settle(packed)
    assert tree(packed).keys() == STUDY.keys() - {RUN}
    assert [finding.value for finding in report.findings if finding.severity == "error"] == [RUN]


def test_removing_a_folder_or_an_archive_removes_what_it_holds(packed, researcher):
    with pytest.raises(NotFound):
        remove_path(researcher, packed, "RAW")
    remove_path(researcher, packed, "raw")
    settle(packed)
    assert sorted(tree(packed)) == ["study.idf.txt", "study.maf.txt", "study.sdrf.txt"]
    remove_path(researcher, packed, "all.tar.gz")
    settle(packed)
    assert (tree(packed), packed.tables.count(), packed.file_count) == ({}, 0, 0)


def test_a_damaged_archive_is_a_finding_until_it_is_removed(packed, researcher):
    report = upload(packed, {"more.tar.gz": tarred({"extra.mzML": STUDY[RUN]}, "gz")[:-200]})
    assert {finding.file for finding in report.findings if finding.severity == "error"} == {"more.tar.gz"}
    remove_path(researcher, packed, "more.tar.gz")
    assert settle(packed).valid
    assert tree(packed) == STUDY


@pytest.mark.parametrize("sdrf_first", [True, False])
def test_an_archive_that_the_sdrf_names_stays_one_file(researcher, sdrf_first):
    archive = {"raw/drought_1.tar": tarred({"drought_1.mzML": STUDY[RUN]})}
    old, new = (hashlib.md5(data).hexdigest().encode() for data in (STUDY[RUN], *archive.values()))
    others = {path: data for path, data in STUDY.items() if path != RUN}
    others["study.sdrf.txt"] = others["study.sdrf.txt"].replace(old, new).replace(b"t_1.mzML", b"t_1.tar")
    first, second = (others, archive) if sdrf_first else (archive, others)
    version = make_draft(researcher, files=first)
    assert upload(version, second).valid
    assert tree(version) == others | archive
    members = archive_members(version.files.get(path="raw/drought_1.tar"))
    assert [member.path for member in members] == ["drought_1.mzML"]


@pytest.mark.usefixtures("without_quality")
def test_stored_bytes_can_join_another_draft_and_are_inspected_there(packed, researcher):
    files = {file.path: file.blob for file in packed.files.all()}
    files["study.maf.txt"] = save_blob(STUDY["study.maf.txt"] + b"\n")
    blobs = Blob.objects.count()
    version = make_draft(researcher, files={})
    attach_blobs(researcher, version, files)
    assert settle(version).summary == packed.summary
    assert (version.error_count, Blob.objects.count()) == (0, blobs)


@pytest.mark.parametrize(
    "name", ["", "raw/", "../up.txt", "/etc/name", "C:\\data\\run.raw", "a\nb", "x" * 1025]
)
def test_a_name_that_is_no_path_within_the_submission_is_refused(name):
    with pytest.raises(Refusal, match="file name"):
        clean_name(name)


def test_names_are_stored_in_one_spelling():
    assert clean_name(".\\raw\\\\Mu\u0308ller.mzML") == "raw/Müller.mzML"
