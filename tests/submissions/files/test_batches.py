"""Small files that come in one upload count as if each had come alone."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from submissions.core.jobs.runner import run
from submissions.core.refusals import Refusal, TooLarge
from submissions.core.services import drafts
from submissions.files.uploads import receiving
from submissions.files.uploads.removal import remove_path
from submissions.files.uploads.renaming import rename_path
from submissions.files.work import check
from tests.support.files.studies import Study, faults, md5
from tests.support.in_process.client import Api, route_of
from tests.support.in_process.portal import make_draft, publish, send, settle, upload


def begin(version, files):
    return receiving.begin_batch(version.submission.owner, version, [(n, len(d)) for n, d in files.items()])


def send_batch(version, files):
    receiving.receive(version.submission.owner, begin(version, files), 0, iter(files.values()))


def held(version):
    settle(version)
    return dict(version.files.values_list("path", "md5"))


@pytest.fixture
def version(researcher):
    return make_draft(researcher, files={})


def test_a_study_in_one_batch_is_the_same_study(version, researcher):
    files, api = Study().files() | {"raw/.empty": b""}, Api(researcher)
    listed = [{"name": name, "size": len(data)} for name, data in files.items()]
    location = api.answer("POST", f"{route_of(version)}/uploads/batches", {"files": listed})["Location"]
    chunk = {
        "Tus_Resumable": "1.0.0",
        "Upload_Offset": "0",
        "Content_Type": "application/offset+octet-stream",
    }
    api("PATCH", location.partition("/api/v1")[2], b"".join(files.values()), **chunk)

    assert not faults(settle(version))
    assert held(version) == held(make_draft(researcher, files=files))
    assert [each["name"] for each in api("GET", f"{route_of(version)}/uploads")["items"]] == list(files)
    assert version.submission.events.filter(action="upload").get().text == f"uploaded {len(files)} files"


def test_the_latest_upload_of_a_name_counts_whichever_is_read_first(version):
    upload(version, {"a": b"first"})
    send_batch(version, {"a": b"second", "b": b"second", "c.txt": b"second"})
    send(version, "c.txt", b"third")
    run(version.jobs.order_by("-pk").first().pk)
    assert held(version) == {"a": md5(b"second"), "b": md5(b"second"), "c.txt": md5(b"third")}
    assert version.uploads.count() == 3


def test_a_batch_that_was_interrupted_goes_when_its_files_come_again(version):
    begin(version, {"a": b"1", "b": b"2"})
    other = begin(version, {"x": b"1", "y": b"2"})
    send_batch(version, {"b": b"2", "c": b"3"})
    settle(version)
    assert list(version.uploads.filter(status="receiving")) == [other]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ([("a", 1), ("./a", 1)], "twice"),
        ([("a.zip", 1)], "archive"),
        ([("../a", 1)], "within the submission"),
        ([("a", 33 << 20)], "32 MiB"),
    ],
)
def test_a_batch_is_refused_before_its_bytes(version, researcher, files, words):
    with pytest.raises(Refusal, match=words):
        receiving.begin_batch(researcher, version, files)


def test_the_quota_counts_a_batch_once(version, settings):
    settings.METABOPORT_QUOTA_BYTES = 100
    for _ in range(2):
        send_batch(version, {"a": bytes(40), "b": bytes(40)})
        settle(version)
    with pytest.raises(TooLarge, match="quota"):
        begin(version, {"c": bytes(11), "d": bytes(10)})


def test_no_step_asks_the_database_once_for_each_file(researcher, admin):
    def queries(count):
        version = make_draft(researcher)
        with CaptureQueriesContext(connection) as asked:
            send_batch(version, {f"extra/.{number}": b"%d" % number for number in range(count)})
            settle(version)
            draft = drafts.start_new_version(researcher, publish(version, admin))
            rename_path(researcher, draft, "extra", "more")
            remove_path(researcher, draft, "more")
        assert held(draft).keys() == Study().files().keys()
        return len(asked)

    queries(1)
    # Far fewer than one more for each further file.
    assert queries(150) < queries(10) + 20


def test_an_upload_adds_up_no_others(version):
    upload(version, {"a": b"1"})
    with CaptureQueriesContext(connection) as asked:
        upload(version, {"b": b"2"})
    assert not [query for query in asked if 'SUM("files_upload' in query["sql"]]


def test_a_large_draft_is_checked_once_uploads_pause(version, monkeypatch):
    coming, checked, assemble = ["x", "y"], [], check.assemble
    monkeypatch.setattr(check, "MANY_UPLOADS", 2)
    monkeypatch.setattr(check.time, "sleep", lambda _: coming and send(version, coming.pop(), b"1"))
    monkeypatch.setattr(
        check, "assemble", lambda got, *a, **k: checked.append(len(got)) or assemble(got, *a, **k)
    )
    send_batch(version, {"a": b"1", "b": b"2"})
    assert len(held(version)) == 4 and checked == [4]
