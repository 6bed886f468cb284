import pytest

from submissions.core.jobs.runner import run
from submissions.core.refusals import Conflict, Forbidden, Invalid, NotFound
from submissions.core.services import drafts
from submissions.files.storage.blobs import read_blob
from submissions.files.uploads.renaming import rename_path
from submissions.studies.sheets.stored import idf_of, sdrf_of
from tests.support.files.studies import RAW, Study, faults, md5, zipped
from tests.support.in_process import libraries
from tests.support.in_process.portal import example_files, make_draft, publish, send, settle, upload

SDRF = "study.sdrf.txt"
STUDY = example_files("study")
DATA = {path: data for path, data in STUDY.items() if path != SDRF}
RUN = "raw/drought_1.mzML"
WRAPPED = {f"My study/{path}": data for path, data in STUDY.items()}


def tree(version):
    """Without the SDRF, whose cells follow the files."""
    return {file.path: read_blob(file.sha256) for file in version.files.exclude(path=SDRF)}


@pytest.mark.parametrize("files", [STUDY, WRAPPED, {"all.zip": zipped(WRAPPED)}], ids=["loose", "top", "zip"])
def test_a_file_and_a_folder_keep_their_bytes_and_free_their_names(files, researcher):
    version = make_draft(researcher, files=files)
    rename_path(researcher, version, RUN, "raw/moved.mzML")
    rename_path(researcher, version, "raw", "runs/")
    upload(version, {RUN: b"other bytes"})

    moved = {path.replace(RUN, "raw/moved.mzML").replace("raw/", "runs/"): DATA[path] for path in DATA}
    assert tree(version) == moved | {RUN: b"other bytes"}


def test_a_replaced_file_does_not_come_back(researcher):
    version = make_draft(researcher, files={"all.zip": zipped(STUDY), RUN: b"newer"})
    rename_path(researcher, version, RUN, "newer.bin")
    settle(version)
    assert tree(version) == {path: DATA[path] for path in DATA if path != RUN} | {"newer.bin": b"newer"}


def test_a_new_name_fixes_the_report_and_lasts_into_later_versions(researcher, curator):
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
    assert tree(version) == DATA


@pytest.mark.parametrize(("new", "path"), [("other/", "other/drought_1.mzML"), ("/", "drought_1.mzML")])
def test_a_path_that_ends_in_a_slash_moves_the_file_there(researcher, new, path):
    version = make_draft(researcher)
    assert rename_path(researcher, version, RUN, new) == path
    assert faults(settle(version)) == []
    assert tree(version)[path] == STUDY[RUN]
    assert path in sdrf_of(version).values(RAW)


def test_cells_follow_a_file_and_keep_their_style(researcher):
    study = Study().set_cell(5, RAW, "drought_1.mzML").set_field("SDRF File", SDRF)
    version = make_draft(researcher, files=study.files())
    rename_path(researcher, version, "raw", "runs")
    assert sdrf_of(version).values(RAW)[2:5] == [
        "runs/watered_3.mzML",
        "drought_1.mzML",
        "runs/drought_2.mzML",
    ]
    rename_path(researcher, version, "runs/drought_1.mzML", "runs/dry_1.mzML")
    rename_path(researcher, version, SDRF, "leaves.sdrf.txt")
    rename_path(researcher, version, "study.maf.txt", "leaves.maf.txt")
    assert faults(settle(version)) == []
    assert (sdrf_of(version).values(RAW)[3], idf_of(version).value("SDRF File")) == (
        "dry_1.mzML",
        "leaves.sdrf.txt",
    )


def test_a_library_s_sheet_follows_its_spectrum_file(researcher):
    version = libraries.draft(researcher)
    rename_path(researcher, version, version.spectra.first().annotation.path, "renamed.mgf")
    assert settle(version).valid
    assert libraries.names(version) == ["Caffeine", "Creatine"]


@pytest.mark.parametrize(
    "again",
    [STUDY, WRAPPED, {"all.zip": zipped(WRAPPED)}, {"second.zip": zipped(STUDY)}],
    ids=["loose", "top", "same zip", "other zip"],
)
@pytest.mark.parametrize("files", [WRAPPED, {"all.zip": zipped(WRAPPED)}], ids=["top", "zip"])
def test_a_rename_outlasts_a_repeated_upload(researcher, files, again):
    version = make_draft(researcher, files=files)
    rename_path(researcher, version, RUN, "raw/first.mzML")
    rename_path(researcher, version, "raw/first.mzML", "raw/second.mzML")
    rename_path(researcher, version, "study.maf.txt", "leaves.maf.txt")
    settle(version)
    before = dict(version.files.values_list("path", "md5"))

    for _ in range(2):
        assert faults(upload(version, again)) == []
        assert dict(version.files.values_list("path", "md5")) == before


@pytest.mark.parametrize("folder", ["raw/", "sheets/"])
@pytest.mark.parametrize("files", [STUDY, WRAPPED, {"all.zip": zipped(WRAPPED)}], ids=["loose", "top", "zip"])
def test_a_sheet_that_is_moved_into_a_folder_stays_there_and_moves_no_other_file(researcher, files, folder):
    version, sheets = make_draft(researcher, files=files), ("study.idf.txt", SDRF)
    for name in sheets:
        rename_path(researcher, version, name, folder)
    newer = Study().set_cell(2, "Characteristics[age]", "7 weeks").files()[SDRF]
    for again in ({}, files, {folder + SDRF: newer}):
        assert upload(version, again).valid
        paths = set(version.files.values_list("path", flat=True))
        assert paths == {folder + path if path in sheets else path for path in STUDY}
    assert version.files.get(path=folder + SDRF).md5 == md5(newer)


def test_a_rename_outlasts_two_uploads_of_which_the_second_is_read_late(researcher):
    version = make_draft(researcher)
    rename_path(researcher, version, RUN, "raw/first.mzML")
    send(version, RUN, STUDY[RUN])
    late = send(version, "all.zip", zipped(STUDY))
    while job := version.jobs.exclude(subject=str(late.key)).order_by("-task").first():
        run(job.pk)
    assert faults(settle(version)) == [] and not version.files.filter(path=RUN).exists()
