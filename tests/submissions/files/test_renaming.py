import pytest

from submissions.core.refusals import Conflict, Forbidden, Invalid, NotFound
from submissions.core.services import drafts
from submissions.files.storage.blobs import read_blob
from submissions.files.uploads.renaming import rename_path
from tests.support.files.studies import RAW, Study, zipped
from tests.support.in_process.portal import example_files, make_draft, publish, settle, upload

STUDY = example_files("study")
RUN = "raw/drought_1.mzML"
WRAPPED = {f"My study/{path}": data for path, data in STUDY.items()}


def tree(version):
    return {file.path: read_blob(file.sha256) for file in version.files.all()}


@pytest.mark.parametrize("files", [STUDY, WRAPPED, {"all.zip": zipped(WRAPPED)}], ids=["loose", "top", "zip"])
def test_a_file_and_a_folder_keep_their_bytes_and_free_their_names(files, researcher):
    version = make_draft(researcher, files=files)
    rename_path(researcher, version, RUN, "raw/moved.mzML")
    rename_path(researcher, version, "raw", "runs/")
    upload(version, {RUN: b"other bytes"})

    moved = {path.replace(RUN, "raw/moved.mzML").replace("raw/", "runs/"): STUDY[path] for path in STUDY}
    assert tree(version) == moved | {RUN: b"other bytes"}


def test_a_replaced_file_does_not_come_back(researcher):
    version = make_draft(researcher, files={"all.zip": zipped(STUDY), RUN: b"newer"})
    rename_path(researcher, version, RUN, "newer.bin")
    settle(version)
    assert tree(version) == {path: STUDY[path] for path in STUDY if path != RUN} | {"newer.bin": b"newer"}


def test_a_new_name_mends_the_report_and_lasts_into_later_versions(researcher, curator):
    study = Study().set_cell(5, RAW, RUN)
    study.data["raw/drought 1.mzML"] = study.data.pop(RUN)
    version = make_draft(researcher, files={"all.zip": zipped(study.files())})
    assert version.error_count

    rename_path(researcher, version, "raw/drought 1.mzML", RUN)
    assert settle(version).valid
    assert publish(version, curator).public_files.filter(path=RUN).exists()
    second = drafts.start_new_version(researcher, version)
    assert settle(second).valid


def test_nothing_is_overwritten_hidden_or_moved_outside(researcher, curator):
    version = make_draft(researcher)
    refused = {
        Conflict: ["raw/drought_2.mzML", "raw", "study.idf.txt/run.mzML"],
        Invalid: ["", "../run.mzML", "/run.mzML", "raw/.DS_Store", "a\nb"],
    }
    for refusal, names in refused.items():
        for name in names:
            with pytest.raises(refusal):
                rename_path(researcher, version, RUN, name)
    with pytest.raises(NotFound):
        rename_path(researcher, version, "", "all")
    with pytest.raises(Forbidden):
        rename_path(curator, version, RUN, "run.mzML")
    settle(version)
    assert tree(version) == STUDY
