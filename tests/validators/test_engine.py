import pytest

from tests.support.files.archives import assembled, read
from tests.support.files.studies import Study, zipped
from validators import engine
from validators.datafiles.inspector import Inspector
from validators.kinds import kind_named
from validators.study.kind import StudyKind

STUDY = Study().files()


def errors(*uploads, kind="study"):
    deposit, findings = assembled(*uploads, kind=kind)
    report = engine.check(deposit, kind_named(kind), findings)
    return [(finding.rule, finding.file) for finding in report.findings if finding.severity == "error"]


@pytest.mark.parametrize("kind", ["study", "library", "peak-tables", "ms-targeted"])
@pytest.mark.parametrize("uploads", [[], [("notes.txt", b"to do")]])
def test_no_sheet_is_one_error(kind, uploads):
    assert errors(*uploads, kind=kind) == [("tree.no-sheet", None)]


def test_sheets_of_another_kind_are_pointed_out():
    assert errors(*STUDY.items(), kind="library") == [("tree.other-kind", "study.idf.txt")]


def test_a_cut_archive_is_not_followed_by_all_that_it_hides():
    data = {path: content for path, content in STUDY.items() if "/" in path}
    sheets = [(path, content) for path, content in STUDY.items() if path not in data]
    assert errors(("x.zip", zipped(STUDY)[:-30])) == [("archive.truncated", "x.zip")]
    assert errors(*sheets, ("x.zip", zipped(data)[:-30])) == [("archive.truncated", "x.zip")]


def test_a_workbook_that_will_not_open_is_the_one_error():
    locked = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(504) + "EncryptedPackage".encode("utf-16-le")
    for data in (locked, Study().files(workbook=True)["study.xlsx"][:-100]):
        assert [file for _, file in errors(("study.xlsx", data))] == ["study.xlsx"]


def test_a_crash_of_the_rules_is_reported_as_ours(caplog):
    class Broken(StudyKind):
        def check(self, deposit, findings):
            raise KeyError("a bug")

    deposit, findings = assembled(*STUDY.items(), ("raw/cut.mzML", STUDY["raw/watered_1.mzML"][:-99]))
    report = engine.check(deposit, Broken(), findings)
    assert [finding.rule for finding in report.findings] == ["engine.check-failed", "data.damaged"]
    assert "KeyError" in caplog.text


def test_a_crash_of_the_inspector_is_reported_as_ours_and_loses_nothing(monkeypatch, caplog):
    feed = Inspector.feed
    monkeypatch.setattr(Inspector, "feed", lambda self, data: 1 / 0 if data == b"bug" else feed(self, data))
    assert errors(*STUDY.items(), ("a.txt", b"bug")) == [("engine.inspection-failed", "a.txt")]
    assert errors(("x.zip", zipped(STUDY | {"a.txt": b"bug"}))) == [("engine.inspection-failed", "x.zip")]
    assert read("a.txt", b"bug").facts.size == 3
    assert "ZeroDivisionError" in caplog.text
