import json
from dataclasses import replace

import pytest

from tests.support.files.studies import Study, zipped
from tests.support.servers import api as calls
from tests.support.servers.proxy import Answer

RUN = "raw/watered_1.mzML"
DATA = Study().data


@pytest.fixture(scope="module")
def accession(site):
    api = site.api(site.add_user())
    submission = calls.create(api)
    calls.upload(api, submission, {"study.zip": zipped(Study().files())})
    calls.act(api, submission, "submit")
    calls.act(site.api(site.add_user("curator")), submission, "accept")
    return calls.act(api, submission, "release")["accession"]


@pytest.fixture
def download(metaboport, proxy, accession):
    return lambda *options: metaboport("download", accession, "--server", proxy.url, "-o", "copy", *options)


def held(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def test_it_fills_a_folder_named_after_the_version(metaboport, site, accession, tmp_path):
    done = metaboport("download", accession.lower(), "--server", f"{site.url}/records/{accession}")
    assert (done.exit_code, done.stdout) == (0, f"{accession}.1\n")
    assert "Verified 9 files" in done.stderr
    sheets = {f"{accession}.idf.txt", f"{accession}.sdrf.txt", "study.maf.txt"}
    files = held(tmp_path / f"{accession}.1")
    assert {path: data for path, data in files.items() if path not in sheets} == DATA
    assert sheets < files.keys()


def test_a_second_run_fetches_only_what_differs_and_keeps_the_users_edits(download, proxy, tmp_path):
    download("--only", "*.mzML")
    (tmp_path / "copy" / RUN).write_bytes(b"edited")
    proxy.requests.clear()
    assert download("--only", "*.mzML").exit_code == 0
    assert len(proxy.seen("GET", "/files/")) == 1
    assert held(tmp_path / "copy") == DATA | {f"{RUN}.old": b"edited"}


@pytest.mark.parametrize("retries", [0, 1], ids=["in a second run", "by itself"])
def test_it_resumes_a_file_that_broke_off(download, proxy, tmp_path, retries):
    def cut_once(request, forward):
        is_first = RUN in request.path and len(proxy.seen("GET", RUN)) == 1
        return replace(forward(request), cut_at=1000 if is_first else None)

    proxy.meddle = cut_once
    if not retries:
        assert download("--only", RUN, "--retries", 0).exit_code == 1
        assert not (tmp_path / "copy" / RUN).exists()
    assert download("--only", RUN, "--retries", retries).exit_code == 0
    assert [request.headers.get("range") for request in proxy.seen("GET", RUN)] == [None, "bytes=1000-"]
    assert held(tmp_path / "copy") == {RUN: DATA[RUN]}


def test_bytes_that_fail_their_checksum_never_get_the_files_name(download, proxy, tmp_path):
    def spoil(request, forward):
        answer = forward(request)
        return replace(answer, body=answer.body[::-1]) if RUN in request.path else answer

    proxy.meddle = spoil
    done = download("--only", RUN)
    assert done.exit_code == 1 and "wrong checksum" in done.stderr
    assert held(tmp_path / "copy") == {}


def test_it_gives_up_after_the_retries_and_never_repeats_a_refusal(download, proxy):
    for status, tries in [(503, 4), (429, 4), (403, 1)]:
        proxy.requests.clear()
        refusal = Answer(status, b'{"detail": "Not now."}')
        proxy.meddle = lambda request, forward, no=refusal: no if RUN in request.path else forward(request)
        done = download("--only", RUN, "--retries", 3)
        assert (done.exit_code, len(proxy.seen("GET", RUN))) == (1, tries)
        assert done.stderr.splitlines()[-1].endswith("Not now.")


@pytest.mark.parametrize("path", ["../outside.txt", "raw/../../outside.txt", "{here}/outside.txt"])
def test_a_listed_path_outside_the_folder_is_refused(download, proxy, tmp_path, path):
    def mislist(request, forward):
        answer = forward(request)
        if "/files?" not in request.path:
            return answer
        listing = json.loads(answer.body)
        listing["items"][0]["path"] = path.format(here=tmp_path)
        return replace(answer, body=json.dumps(listing).encode())

    proxy.meddle = mislist
    done = download()
    assert done.exit_code == 1 and "Nothing was written" in done.stderr
    assert held(tmp_path) == {}


def test_a_wrong_accession_or_pattern_is_explained(metaboport, download, site):
    unknown = metaboport("download", "MTBP999999", "--server", site.url)
    assert (unknown.exit_code, unknown.stderr) == (1, f"Error: {site.url} has no public record MTBP999999.\n")
    assert metaboport("download", "../me", "--server", site.url).exit_code == 2
    assert "matches *.nothing" in download("--only", "*.nothing").stderr
