"""Each release's data folder opens in this one. A folder is never written again: add a migration instead."""

import hashlib
import json
import tarfile

import httpx
import pytest

from tests.releases.write import FOLDER, RELEASE, UNFINISHED, api_of, contents
from tests.support.servers.api import act, report, upload
from tests.support.servers.processes import wait_until

RELEASES = sorted(path.stem for path in FOLDER.glob("*.json"))
CENTURY = 100 * 365 * 24 * 3600

_SIGN_IN = """
from django.test import Client
from portal.accounts.models import User
client = Client()
client.force_login(User.objects.get(email=email))
result = client.session.session_key
"""


def test_this_release_has_its_folder():
    assert RELEASE in RELEASES, "Run: python -m tests.releases.write"


def pages_of(site, email):
    cookies = {"sessionid": site.evaluate(_SIGN_IN, email=email)}
    return httpx.Client(base_url=site.url, cookies=cookies, follow_redirects=True, timeout=120)


@pytest.mark.slow
@pytest.mark.parametrize("release", RELEASES)
def test_a_release_s_data_folder_opens_whole_and_work_goes_on(new_site, tmp_path, release):
    expected = json.loads((FOLDER / f"{release}.json").read_text())
    with tarfile.open(FOLDER / f"{release}.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    # The unfinished upload is as old as the release, and would count as abandoned.
    site = new_site(METABOPORT_DATA=tmp_path, METABOPORT_GRACE_SECONDS=CENTURY)
    api, admin = api_of(site, "researcher@example.org"), api_of(site, "admin@example.org")

    assert contents(api) == expected["contents"]
    assert "none damaged" in site.cli("verify").stdout
    for route, found in expected["contents"].items():
        for path, sha256 in found["files"].items():
            assert hashlib.sha256(api.get(f"{route}/files/{path}").content).hexdigest() == sha256

    submissions = api.get("/submissions").json()["items"]
    published = {item["accession"]: item for item in submissions if item["state"] == "public"}
    assert {item["kind"] for item in published.values()} == {"study", "library", "peak-tables", "ms-targeted"}
    (waiting,) = [item["id"] for item in submissions if item["state"] == "submitted"]
    with pages_of(site, "researcher@example.org") as pages:
        assert "Which cultivar is this?" in pages.get(f"/submissions/{waiting}/comments/").text
        for item in submissions:
            for page in ("", "files/", "report/", "preview/"):
                assert pages.get(f"/submissions/{item['id']}/{page}").status_code == 200
        for accession, item in published.items():
            assert item["title"] in pages.get(f"/records/{accession}").text
            assert accession in api.get("/public", params={"q": item["title"]}).text
            for name in api.get(f"/submissions/{item['id']}/exports").json():
                assert api.get(f"/public/{accession}/exports/{name}").status_code == 200, name

    harvested = httpx.get(
        f"{site.url}/oai?verb=ListRecords&metadataPrefix=datacite&from=2020-01-01", trust_env=False
    ).text
    assert all(f":{accession}</identifier>" in harvested for accession in published)
    (library,) = [accession for accession, item in published.items() if item["kind"] == "library"]
    asked = {"peaks": f"{library}-1", "method": "entropy"}
    wait_until(lambda: api.post("/spectrum-search", json=asked).json()["count"], "the new indexes")
    route, group = (
        f"/submissions/{published[library]['id']}",
        api.post("/groups", json={"name": "Lab"}).json(),
    )
    api.put(f"{route}/group", json={"group_id": group["id"]}).raise_for_status()
    api.patch(f"{route}/references", json={"funding": [{"funder": "Example Council"}]}).raise_for_status()
    assert api.get("/public", params={"group": "Lab"}).json()["count"] == 1

    report(api, waiting)
    assert act(admin, waiting, "accept")["accession"] not in published
    (to_fix,) = [item["id"] for item in submissions if "mistakes" in item["title"]]
    assert not report(api, to_fix)["valid"]
    fixed = api.get(f"/submissions/{waiting}/files/study.sdrf.txt").content
    assert upload(api, to_fix, {"study.sdrf.txt": fixed})["valid"]

    half, route = len(UNFINISHED) // 2, expected["unfinished"].removeprefix("/api/v1")
    tus = {"Tus-Resumable": "1.0.0", "Content-Type": "application/offset+octet-stream"}
    api.patch(
        route, content=UNFINISHED[half:], headers={**tus, "Upload-Offset": str(half)}
    ).raise_for_status()
    draft = route.split("/")[2]
    report(api, draft)
    assert api.get(f"/submissions/{draft}/files/unfinished.bin").content == UNFINISHED
