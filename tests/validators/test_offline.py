import os
import tempfile

import pytest

from tests.support.files.archives import Raw, raw_zip, tarred
from tests.support.files.studies import Study, write_files, zipped
from validators.intake.local import gather
from validators.limits import Limits
from validators.offline import check_paths, open_deposit

STUDY = Study().files()


def errors(report):
    return [(finding.rule, finding.file) for finding in report.findings if finding.severity == "error"]


@pytest.fixture
def folder(tmp_path):
    return write_files(STUDY, tmp_path / "study")


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    (tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "scratch"))
    return tmp_path / "scratch"


def test_a_folder_its_contents_and_its_archive_give_one_report(folder, tmp_path, monkeypatch):
    archive = tmp_path / "study.tar.gz"
    archive.write_bytes(tarred({f"top/{path}": data for path, data in STUDY.items()}, "gz"))
    before = sorted(tmp_path.rglob("*"))
    report = check_paths([folder])
    assert (report.valid, report.kind, report.summary["samples"]) == (True, "study", 6)
    assert check_paths(list(folder.iterdir())) == check_paths([archive]) == report
    monkeypatch.chdir(folder)
    assert check_paths(["."]) == check_paths([".", folder]) == report
    assert sorted(tmp_path.rglob("*")) == before


def test_a_folder_of_sheets_keeps_its_name_beside_the_data(tmp_path):
    files = {path if "/" in path else f"meta/{path}": data for path, data in STUDY.items()}
    with open_deposit([write_files(files, tmp_path)]) as local:
        assert set(local.deposit.files) == set(files)


def test_namesakes_on_the_command_line_are_both_checked(tmp_path):
    write_files({"a/x.txt": b"1", "b/x.txt": b"2"}, tmp_path)
    with open_deposit([tmp_path / "a/x.txt", tmp_path / "b/x.txt"]) as local:
        assert set(local.deposit.files) == {"a/x.txt", "b/x.txt"}


def test_a_lone_maf_is_a_study(folder):
    report = check_paths([folder / "study.maf.txt"], metadata_only=True)
    assert (report.kind, report.valid) == ("study", True)
    assert report.summary["metabolites"] > 0


def test_hidden_files_notes_and_circular_links_make_no_error(folder):
    write_files(
        {".git/x.mzML": b"", "README": b"", "SOURCES.md": b"", "raw/._a.mzML": b"", "../other.mzML": b""},
        folder,
    )
    (folder / "raw" / "up").symlink_to("..")
    (folder / "above").symlink_to("..")
    (folder / "README.md").symlink_to("nowhere")
    assert errors(check_paths([folder])) == []


def test_what_cannot_be_read_is_named(folder):
    (folder / "gone").symlink_to("nowhere")
    (folder / "loop").symlink_to("loop")
    os.mkfifo(folder / "pipe")
    (folder / "two\nlines").write_bytes(b"1")
    assert errors(check_paths([folder])) == [
        *(("tree.unreadable-file", name) for name in ("gone", "loop", "pipe")),
        ("tree.bad-name", "two\\nlines"),
    ]


@pytest.mark.skipif(os.geteuid() == 0, reason="root can read everything")
def test_a_file_without_permission_is_not_also_missing(folder):
    (folder / "raw/watered_1.mzML").chmod(0)
    assert errors(check_paths([folder])) == [("tree.unreadable-file", "raw/watered_1.mzML")]


def test_a_full_submission_is_one_error(folder):
    assert [rule for rule, _ in errors(check_paths([folder], limits=Limits(members=2)))] == ["limit.members"]


def test_members_are_not_copied_yet_each_can_be_opened(tmp_path, scratch):
    large = {f"{number}.raw": bytes([number]) * 500_000 for number in range(3)}
    twice = raw_zip(Raw(b"twice", b"old"), Raw(b"twice", b"new"))
    files = {"x.tar": tarred({"1.zip": zipped(STUDY), "2.tar": tarred(large), "3.zip": twice}), "loose": b"1"}
    with open_deposit([write_files(files, tmp_path / "in")]) as (deposit, _, _, store, _):
        assert sum(path.stat().st_size for path in scratch.rglob("*")) < 100_000
        found = {}
        for path, entry in deposit.files.items():
            with store.open(entry.facts.sha256) as stream:
                found[path] = stream.read()
    assert found == STUDY | large | {"twice": b"new", "loose": b"1"}
    assert not list(scratch.iterdir())


def test_processes_give_the_same_deposit(folder, monkeypatch):
    (folder / "more.zip").write_bytes(zipped({"notes.txt": b"1"}))
    with open_deposit([folder]) as local:
        expected = local.deposit.files
    monkeypatch.setattr(gather, "PARALLEL_FROM", 0)
    monkeypatch.setattr(gather, "BATCH_BYTES", 100_000)
    calls = []
    with open_deposit([folder], progress=lambda *call: calls.append(call)) as local:
        assert local.deposit.files == expected
        assert local.deposit.scans(expected["raw/watered_1.mzML"])
    assert calls[-1][0] == calls[-1][1] > 0
