import base64
import json
import os
import pty
import socket
import subprocess
from contextlib import suppress
from dataclasses import replace

import pytest

from portal.cli.remote import uploading
from tests.support.files.deposits import EXAMPLES
from tests.support.files.studies import RAW, Study, md5, write_files, zipped
from tests.support.servers import api as calls
from tests.support.servers.proxy import Answer
from tests.support.servers.site import METABOPORT


@pytest.fixture
def owner(site):
    return site.add_user()


@pytest.fixture
def submit(metaboport, proxy, owner):
    return lambda *arguments: metaboport("submit", *arguments, "--server", proxy.url, token=owner.token)


@pytest.fixture
def study(tmp_path):
    return write_files(Study().files(), tmp_path / "study")


@pytest.fixture
def draft(site, owner):
    """The owner's one submission, with the MD5 of each of its files."""

    def look():
        api = site.api(owner)
        (submission,) = api.get("/submissions").json()["items"]
        files = api.get(f"/submissions/{submission['id']}/files").json()["items"]
        return submission | {"files": {file["path"]: file["md5"] for file in files}}

    return look


def sums(files):
    return {path: md5(data) for path, data in files.items()}


def begun(proxy):
    names = (request.headers["upload-metadata"].split()[1] for request in proxy.seen("POST", "/uploads"))
    return sorted(base64.b64decode(name).decode() for name in names)


def test_it_leaves_a_draft_then_skips_what_is_held_and_sends_what_changed(submit, study, proxy, draft):
    first = submit(study)
    assert first.exit_code == 0, first.output
    assert "Valid: 0 errors" in first.stdout
    assert first.stdout.splitlines()[-1] == draft()["url"]
    assert (draft()["state"], draft()["files"]) == ("draft", sums(Study().files()))
    assert draft()["title"] == "Leaf metabolites of tomato after ten days of drought"

    proxy.requests.clear()
    # Of the same size, so that only its checksum tells.
    idf = study / "study.idf.txt"
    idf.write_bytes(idf.read_bytes().replace(b"after ten days", b"after six days"))
    second = submit(study, "--send")
    assert "already holds 8 files" in second.stderr
    assert begun(proxy) == ["study.idf.txt"]
    assert (draft()["state"], "six days" in draft()["title"]) == ("submitted", True)


def test_errors_found_here_stop_it_before_any_request(submit, tmp_path, proxy, draft):
    folder = write_files(Study().set_cell(2, RAW, "raw/watered_1.mzml").files(), tmp_path / "study")
    refused = submit(folder, "--send")
    assert (refused.exit_code, proxy.requests) == (1, [])
    assert "sdrf.file-missing" in refused.stdout and "Nothing was uploaded" in refused.stderr

    forced = submit(folder, "--send", "--despite-errors")
    assert forced.exit_code == 1 and "sdrf.file-missing" in forced.stdout
    assert forced.stdout.splitlines()[-1] == draft()["url"]
    assert (draft()["state"], len(draft()["files"])) == ("draft", 9)


def test_a_second_run_resumes_at_the_byte_where_the_first_broke_off(submit, tmp_path, proxy, draft):
    archive = tmp_path / "study.zip"
    archive.write_bytes(zipped(Study().files()))

    def cut(request, forward):
        if request.method != "PATCH":
            return forward(request)
        forward(replace(request, body=request.body[:1000]))
        return None

    proxy.meddle = cut
    assert submit(archive, "--retries", 0).exit_code == 1

    proxy.requests.clear()
    proxy.meddle = lambda request, forward: forward(request)
    assert submit(archive).exit_code == 0
    (rest,) = proxy.seen("PATCH", "/uploads")
    assert (rest.headers["upload-offset"], rest.body) == ("1000", archive.read_bytes()[1000:])
    assert draft()["files"] == sums(Study().files())


@pytest.mark.slow
def test_it_gets_through_a_line_that_fails_every_other_request(submit, tmp_path, proxy, draft, monkeypatch):
    monkeypatch.setattr(uploading, "CHUNK", 4000)
    archive = tmp_path / "study.zip"
    archive.write_bytes(zipped(Study().files()))

    def flaky(request, forward):
        if len(proxy.seen(request.method, request.path)) % 2 == 0:
            return forward(request)
        if request.method == "PATCH" or "/actions/submit" in request.path:
            forward(request)
            return None
        return Answer(503)

    proxy.meddle = flaky
    done = submit(archive, "--send")
    assert done.exit_code == 0, done.output
    assert len(proxy.seen("PATCH")) > 2
    assert (draft()["state"], draft()["files"]) == ("submitted", sums(Study().files()))


@pytest.mark.slow
def test_a_lost_answer_leaves_no_second_draft_and_no_unfinished_upload(
    submit, tmp_path, proxy, draft, site, owner
):
    archive = tmp_path / "study.zip"
    archive.write_bytes(zipped(Study().files()))

    def lose_first_answers(request, forward):
        answer = forward(request)
        is_first = sum((seen.method, seen.path) == ("POST", request.path) for seen in proxy.requests) == 1
        return None if request.method == "POST" and is_first else answer

    proxy.meddle = lose_first_answers
    assert submit(archive).exit_code == 0
    uploads = site.api(owner).get(f"/submissions/{draft()['id']}/uploads").json()["items"]
    assert [upload["status"] for upload in uploads] == ["ready"]


@pytest.mark.slow
def test_a_file_that_changed_since_its_upload_began_is_sent_afresh(submit, study, site, owner, draft):
    api, data = site.api(owner), (study / "raw/watered_1.mzML").read_bytes()
    submission = calls.create(api)
    calls.uploader(api, submission, "raw/watered_1.mzML", b"x" * len(data), chunk_size=100).upload_chunk()
    assert submit(study, "--submission", submission).exit_code == 0
    assert draft()["files"] == sums(Study().files())


@pytest.mark.slow
def test_other_uploads_stay_unless_they_are_pruned(submit, study, site, owner, draft):
    submission = calls.create(site.api(owner))
    calls.upload(site.api(owner), submission, {"notes.pdf": b"%PDF-1.4"})
    assert "notes.pdf" in submit(study, "--submission", submission).stderr
    assert "notes.pdf" in draft()["files"]
    assert submit(study, "--submission", submission, "--prune").exit_code == 0
    assert draft()["files"] == sums(Study().files())


@pytest.mark.slow
def test_what_the_files_do_not_say_is_asked_for_as_a_form(submit, tmp_path, draft):
    folder = EXAMPLES / "ms-targeted"
    lacking = submit(folder, "--send")
    assert lacking.exit_code == 1 and "--metadata FILE" in lacking.stderr
    form = json.loads(lacking.stdout[lacking.stdout.index("{") : lacking.stdout.rindex("}") + 1])
    assert {"organism", "instrument"} <= form.keys()

    metadata = tmp_path / "about.toml"
    metadata.write_text('organsim = "Homo sapiens"')
    assert "Did you mean organism?" in submit(folder, "--metadata", metadata).stderr
    metadata.write_text('organism = "Homo sapiens"\ninstrument = "QTRAP"\nlicence = "CC0-1.0"')
    assert submit(folder, "--metadata", metadata, "--send").exit_code == 0
    assert (draft()["state"], draft()["licence"]) == ("submitted", "CC0-1.0")


@pytest.mark.slow
def test_sending_the_same_paths_twice_makes_no_duplicate_unless_asked(submit, tmp_path, draft, site, owner):
    archive = tmp_path / "study.zip"
    archive.write_bytes(zipped(Study().files()))
    assert submit(archive, "--send").exit_code == 0
    again = submit(archive, "--send")
    assert (again.exit_code, again.stdout.splitlines()[-1]) == (0, draft()["url"])

    archive.write_bytes(zipped(Study().set_field("Study Title", "Another").files()))
    changed = submit(archive, "--send")
    assert changed.exit_code == 0 and "Started the draft" in changed.stderr
    assert submit(archive, "--new").exit_code == 0
    assert site.api(owner).get("/submissions").json()["count"] == 3


def test_a_terminal_shows_progress_bars(site, owner, study, tmp_path):
    ours, theirs = pty.openpty()
    variables = {"METABOPORT_TOKEN": owner.token, "XDG_STATE_HOME": str(tmp_path), "no_proxy": "*"}
    environment = site.environment | variables | {"TERM": "xterm", "COLUMNS": "120"}
    command = [*METABOPORT, "submit", study, "--server", site.url]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=theirs, env=environment) as process:
        os.close(theirs)
        shown = b""
        with suppress(OSError):
            while piece := os.read(ours, 65536):
                shown += piece
        printed = process.stdout.read()
    os.close(ours)
    assert process.returncode == 0
    assert b"All files" in shown and b"All files" not in printed


def one_line(result):
    assert result.stdout == ""
    (line,) = result.stderr.splitlines()
    return result.exit_code, line


def test_a_wrong_or_missing_token_is_explained_in_one_line(metaboport, proxy, study):
    status, line = one_line(metaboport("submit", study, "--server", proxy.url, token="mtbp_wrong"))
    assert status == 1 and "does not accept the token in METABOPORT_TOKEN" in line
    assert len(proxy.seen("GET", "/me")) == 1
    status, line = one_line(metaboport("submit", study, "--server", proxy.url))
    assert status == 2 and "Set METABOPORT_TOKEN" in line


@pytest.mark.parametrize("command", ["submit", "download"])
def test_a_wrong_address_is_explained_in_one_line(metaboport, proxy, command):
    def run(address):
        subject = EXAMPLES / "study" if command == "submit" else "MTBP1"
        return one_line(metaboport(command, subject, "--server", address, token="mtbp_any"))

    assert run("data.example.org")[0] == 2
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        status, line = run(f"http://127.0.0.1:{deaf.getsockname()[1]}")
    assert status == 1 and "Cannot reach" in line and "Check the address" in line

    others = [Answer(404, b"<h1>No</h1>"), Answer(200, b"<h1>Welcome</h1>"), Answer(200, b'{"hello": 1}')]
    for answer in [*others, Answer(404, b'{"detail": "Not Found"}')]:
        proxy.meddle = lambda request, forward, answer=answer: answer
        assert "is not a Metaboport site" in run(proxy.url)[1]

    proxy.requests.clear()
    proxy.meddle = lambda request, forward: Answer(301, headers={"Location": f"{proxy.url}/moved"})
    assert "redirects to" in run(proxy.url)[1]
    assert len(proxy.requests) == 1


@pytest.mark.parametrize("is_older", [False, True])
def test_small_files_go_in_a_batch_unless_the_portal_is_older(submit, tmp_path, proxy, draft, is_older):
    files = Study().set_raw(2, "raw/a.d/", {f"raw/a.d/AcqData/{n}.bin": b"%d" % n for n in range(20)}).files()
    if is_older:
        proxy.meddle = lambda request, forward: Answer(405) if "batches" in request.path else forward(request)
    for _ in range(2):
        submit(write_files(files, tmp_path / "study"), "--despite-errors")
    assert draft()["files"] == sums(files)
    assert len(proxy.seen("PATCH", "/uploads/")) == (len(files) if is_older else 1)
