"""tus 1.0.0 against a running site, with the real tuspy client."""

import base64
import io
import random

import pytest
from tusclient.client import TusClient
from tusclient.exceptions import TusCommunicationError

from tests.support.files.studies import md5
from tests.support.servers.api import create, report, uploader

DATA = random.Random(0).randbytes(300_000)
TUS = {"Tus-Resumable": "1.0.0"}
CHUNK = {**TUS, "Content-Type": "application/offset+octet-stream", "Upload-Offset": "0"}


@pytest.fixture
def api(site):
    return site.api(site.add_user())


@pytest.fixture
def draft(api):
    return create(api)


def files(api, draft):
    report(api, draft)
    return {file["path"]: file["md5"] for file in api.get(f"/submissions/{draft}/files").json()["items"]}


def begun(api, draft, name="run.bin"):
    sender = uploader(api, draft, name, DATA, chunk_size=100_000)
    sender.set_url(sender.create_url())
    return sender


def test_chunks_checksums_empty_files_and_a_name_sent_again(api, draft):
    name = "raw/Müller 試料 1.bin"
    uploader(api, draft, name, b"an earlier file").upload()
    uploader(api, draft, name, DATA, chunk_size=70_000, upload_checksum=True).upload()
    uploader(api, draft, "empty.bin", b"").upload()
    assert files(api, draft) == {name: md5(DATA), "empty.bin": md5(b"")}
    assert api.get(f"/submissions/{draft}/files/{name}").content == DATA


def test_another_client_resumes_where_the_first_stopped(api, draft):
    first = begun(api, draft)
    first.upload(stop_at=200_000)
    assert files(api, draft) == {}
    (listed,) = api.get(f"/submissions/{draft}/uploads").json()["items"]
    assert (listed["offset"], listed["status"]) == (200_000, "receiving") and first.url.endswith(
        listed["key"]
    )

    client = TusClient(first.client.url, headers=first.client.headers)
    second = client.uploader(file_stream=io.BytesIO(DATA), url=first.url)
    assert second.offset == 200_000
    second.upload()
    assert files(api, draft) == {"run.bin": md5(DATA)}


def test_the_protocol_is_announced_and_an_upload_described_and_ended(site, api, draft):
    offer = site.api().options(f"/submissions/{draft}/uploads")
    assert (offer.status_code, offer.headers["Tus-Version"]) == (204, "1.0.0")
    assert {"creation", "checksum", "termination", "expiration"} == set(
        offer.headers["Tus-Extension"].split(",")
    )
    url = begun(api, draft).url
    head = api.head(url, headers=TUS).headers
    assert (head["Upload-Offset"], head["Upload-Length"], head["Cache-Control"]) == (
        "0",
        "300000",
        "no-store",
    )
    assert head["Upload-Metadata"] == "filename cnVuLmJpbg==" and head["Upload-Expires"].endswith("GMT")
    assert api.delete(url, headers=TUS).status_code == 204
    assert api.head(url, headers=TUS).status_code == 404


def test_a_refused_chunk_changes_nothing(site, api, draft):
    sender, stranger = begun(api, draft), site.api(site.add_user())
    refusals = [
        (api, {"Tus-Resumable": "0.2.2"}, b"x", 412),
        (api, {"Content-Type": "text/plain"}, b"x", 415),
        (api, {"Upload-Offset": "5"}, b"x", 409),
        (api, {"Upload-Offset": "-1"}, b"x", 400),
        (api, {"Upload-Checksum": f"sha1 {base64.b64encode(bytes(20)).decode()}"}, b"x", 460),
        (api, {"Upload-Checksum": "crc32 AAAA"}, b"x", 400),
        (api, {}, DATA + b"x", 413),
        (stranger, {}, b"x", 404),
        (site.api(), {}, b"x", 401),
    ]
    for caller, headers, body, status in refusals:
        answer = caller.patch(sender.url, headers=CHUNK | headers, content=body)
        assert (answer.status_code, answer.headers["Tus-Resumable"]) == (status, "1.0.0"), headers
        assert answer.json()["detail"] and sender.get_offset() == 0
    sender.upload()
    assert files(api, draft) == {"run.bin": md5(DATA)}


def test_a_wrong_name_or_size_is_refused_at_creation(api, draft):
    for name in ("../up.bin", "/root.bin", "folder/", "a\nb"):
        with pytest.raises(TusCommunicationError) as refusal:
            begun(api, draft, name)
        assert refusal.value.status_code == 400
    named = {**TUS, "Upload-Metadata": "filetype dGV4dA==,filename YQ=="}
    for headers, status in [
        ({**TUS, "Upload-Length": "1"}, 400),
        (named, 400),
        (named | {"Upload-Length": "9" * 20}, 413),
    ]:
        assert api.post(f"/submissions/{draft}/uploads", headers=headers).status_code == status
    assert api.get(f"/submissions/{draft}/uploads").json()["count"] == 0


def test_a_client_that_can_only_post_names_the_method_in_a_header(api, draft):
    path = begun(api, draft).url.partition("/api/v1")[2]
    sent = api.post(path, headers={**CHUNK, "X-HTTP-Method-Override": "PATCH"}, data=DATA)
    assert (sent.status_code, sent.headers["Upload-Offset"]) == (204, str(len(DATA)))
    assert files(api, draft) == {"run.bin": md5(DATA)}
    assert api.get(f"/submissions/{draft}", headers={"X-HTTP-Method-Override": "DELETE"}).status_code == 200
