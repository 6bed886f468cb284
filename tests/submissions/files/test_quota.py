import pytest

from submissions.core.refusals import TooLarge
from submissions.core.services import drafts
from submissions.files.uploads.receiving import begin_upload
from tests.support.files.studies import zipped
from tests.support.in_process.portal import make_draft, send, upload


@pytest.fixture(autouse=True)
def quota(settings):
    settings.METABOPORT_QUOTA_BYTES = 1000


def test_the_quota_spans_all_that_one_user_owns_and_nothing_else(researcher, curator):
    first = make_draft(researcher, files={"a.bin": b"a" * 600})
    second = make_draft(researcher, files={"b.bin": b"b" * 400})
    with pytest.raises(TooLarge, match=r"quota of 1000\sbytes, of which 0\sbytes is left"):
        send(second, "c.bin", b"c")

    assert make_draft(curator, files={"c.bin": b"c" * 1000}).files.count() == 1
    drafts.delete_draft(researcher, first)
    upload(second, {"c.bin": b"c" * 600})
    assert second.files.count() == 2


def test_a_replaced_file_counts_once_and_an_unfinished_one_in_full(researcher):
    version = make_draft(researcher, files={"a.bin": b"a" * 900})
    upload(version, {"a.bin": b"b" * 950})
    assert version.files.get().size == 950

    begin_upload(researcher, version, name="unfinished.bin", size=50)
    with pytest.raises(TooLarge, match="quota"):
        send(version, "c.bin", b"c")


def test_an_archive_counts_as_what_it_unpacks_to(researcher):
    version = make_draft(researcher, files={"a.bin": b"a"})
    report = upload(version, {"small.zip": zipped({"large.bin": bytes(5000)})})
    (finding,) = [finding for finding in report.findings if finding.rule.startswith("limit.")]
    assert "quota" in f"{finding.message} {finding.hint}"
    assert [file.path for file in version.files.filter(path__endswith=".bin")] == ["a.bin"]
