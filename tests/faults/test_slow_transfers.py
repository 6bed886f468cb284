"""Transfers that stand still take neither the site's threads nor its database connections."""

from contextlib import ExitStack

import httpx
import psycopg
import pytest

from tests.faults.stage import Transfer
from tests.support.servers import api as calls
from tests.support.servers.processes import wait_until
from tests.support.servers.stalling import stalled_download, stalled_upload

pytestmark = pytest.mark.slow

THREADS, TRANSFERS, DATA = 4, 24, bytes(range(256)) * 100_000


@pytest.mark.parametrize("stack", ["embedded", "full"])
def test_pages_answer_beside_stalled_transfers_and_one_too_many_is_refused(new_site, stack):
    site = new_site(
        stack, METABOPORT_WEB_PROCESSES=1, METABOPORT_WEB_THREADS=THREADS, METABOPORT_WEB_TRANSFERS=TRANSFERS
    )
    api = site.api(site.add_user())
    submission, token = calls.create(api), {"Authorization": api.headers["Authorization"]}
    calls.upload(api, submission, {"a.bin": DATA})
    file = f"{site.urls[0]}/api/v1/submissions/{submission}/files/a.bin"
    uploads = [Transfer(api, submission, f"{number}.bin", b"12345") for number in range(TRANSFERS // 2)]

    def status():
        return api.get(file, headers={"Range": "bytes=0-0"}).status_code

    with ExitStack() as stalled:
        downloads = [stalled.enter_context(stalled_download(file, **token)) for _ in uploads]
        for upload in uploads:
            url = site.urls[0] + httpx.URL(upload.url).path
            stalled.enter_context(stalled_upload(url, 5, b"123", **token))
        assert {answer.status for answer in downloads} == {200}
        wait_until(lambda: status() == 503, "the limit")
        assert api.get(file).headers["Retry-After"] == "10"
        assert [api.get(site.urls[0] + page).status_code for page in ("/", "/healthz")] == [200, 200]
        if stack == "full":
            with psycopg.connect(site.variables["DATABASE_URL"], autocommit=True) as database:
                query = "SELECT count(*) FROM pg_stat_activity WHERE query LIKE '%%files_%%'"
                assert database.execute(query).fetchone()[0] < len(uploads)
        assert downloads[0].read() == DATA
    wait_until(lambda: status() == 206, "a free place")
    wait_until(lambda: uploads[0].offset() == 3, "the bytes that had arrived")
