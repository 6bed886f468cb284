"""The S3 store, against SeaweedFS behind a proxy that shows and spoils its answers."""

import os
from dataclasses import replace
from datetime import timedelta

import httpx
import pytest
from django.core.files.storage import storages
from django.test import Client
from django.utils import timezone

from portal.operations.preparation import check_bucket_policy, create_bucket
from portal.settings.services import _file_storage
from submissions.files.storage import s3
from submissions.files.storage.objects import objects, put
from tests.support.in_process.client import Api
from tests.support.in_process.portal import example_files, make_draft, publish
from tests.support.servers import services
from tests.support.servers.proxy import Answer, proxy_to

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def store(tmp_path_factory):
    with services.s3(tmp_path_factory.mktemp("s3")) as started:
        yield started


@pytest.fixture
def proxy(store, settings, monkeypatch, db):
    _, variables = store
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    direct = _file_storage(variables["METABOPORT_S3_ENDPOINT"])
    settings.STORAGES = {**settings.STORAGES, "default": direct}
    create_bucket()
    with proxy_to(variables["METABOPORT_S3_ENDPOINT"]) as proxy:
        settings.STORAGES = {**settings.STORAGES, "default": _file_storage(proxy.url), "presigned": direct}
        yield proxy


def test_a_cut_answer_is_resumed_where_it_broke_off(proxy):
    put("a/b", data := os.urandom(500_000))
    proxy.meddle = lambda request, forward: replace(forward(request), cut_at=200_000)
    assert b"".join(objects().pieces("a/b", 10, 499_000)) == data[10:499_010]
    with objects().open("a/b") as stream:
        assert stream.read() == data
    assert len(proxy.seen("GET")) == 6

    proxy.meddle = lambda request, forward: replace(forward(request), cut_at=0)
    with pytest.raises(OSError, match="breaking off"):
        list(objects().pieces("a/b", 0, 10))


def test_all_parts_but_the_last_have_one_size(proxy):
    data, writer = os.urandom(2 * s3.SMALLEST_PART + 5), objects().create(1)
    for start in range(0, len(data), 3_000_001):
        writer.write(data[start : start + 3_000_001])
    writer.commit("a/large")
    assert [len(part.body) for part in proxy.seen("PUT", "partNumber")] == [s3.SMALLEST_PART] * 2 + [5]
    assert b"".join(objects().pieces("a/large", 0, len(data))) == data


def test_an_interrupted_multipart_upload_is_cleaned_up_once_it_is_old(proxy):
    def unfinished():
        return list(storages["default"].bucket.multipart_uploads.all())

    objects().create(1).write(bytes(s3.SMALLEST_PART))
    objects().discard_unfinished(timezone.now() - timedelta(hours=1))
    assert len(unfinished()) == 1
    objects().discard_unfinished(timezone.now() + timedelta(hours=1))
    assert unfinished() == []


def test_a_policy_without_listing_is_named(proxy):
    check_bucket_policy()
    proxy.meddle = lambda request, forward: Answer(403) if request.method == "HEAD" else forward(request)
    with pytest.raises(PermissionError, match="s3:ListBucket"):
        check_bucket_policy()
    assert Client().get("/healthz").json()["storage"] == "failing"


def test_pages_redirect_to_the_store_and_the_api_does_not(proxy, researcher, admin):
    accession, path = publish(make_draft(researcher), admin).accession, "raw/watered_1.mzML"
    address = httpx.URL(Client().get(f"/records/{accession}/files/{path}")["Location"])
    fetched = httpx.get(address, trust_env=False)
    assert (
        fetched.content == Api()("GET", f"/public/{accession}/files/{path}") == example_files("study")[path]
    )
    assert fetched.headers["Content-Disposition"] == 'attachment; filename="watered_1.mzML"'
    assert address.params["X-Amz-Expires"] == "300"
    assert httpx.get(address.copy_with(query=None), trust_env=False).status_code == 403


def test_the_socket_that_compose_passes_on_asks_for_a_key_too(store, proxy):
    put("a/b", b"bytes")
    address = httpx.URL(objects().address("a/b", "attachment"))
    with httpx.Client(transport=httpx.HTTPTransport(uds=store[0].socket)) as through_socket:
        assert through_socket.get(address).content == b"bytes"
        assert through_socket.get(address.copy_with(query=None)).status_code == 403
