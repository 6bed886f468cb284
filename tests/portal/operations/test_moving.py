"""Backup, restore and verify as an operator runs them, beside running sites."""

import pytest

from tests.support.in_process.portal import example_files
from tests.support.servers.api import act, create, report, upload, uploader


def succeeded(done):
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.slow
def test_a_site_moves_to_postgresql_and_s3_and_back(new_site, tmp_path):
    site = new_site()
    owner, curator = site.add_user(), site.add_user("curator")
    api, files = site.api(owner), example_files("study")
    study, draft = create(api), create(api)
    upload(api, study, files)
    act(api, study, "submit")
    act(site.api(curator), study, "accept")
    accession = act(api, study, "release")["accession"]
    listing = site.api().get(f"/public/{accession}/files").json()
    large = bytes(range(256)) * 80_000
    unfinished = uploader(api, draft, "large.bin", large, chunk_size=9_000_000)

    for stack in ("full", "embedded"):
        unfinished.upload_chunk()
        succeeded(site.cli("backup", tmp_path / "site.zip"))
        old, site = site, new_site(stack)
        old.close()
        succeeded(site.cli("restore", tmp_path / "site.zip"))
        assert "none damaged" in succeeded(site.cli("verify"))

        assert site.api().get(f"/public/{accession}/files").json() == listing
        assert site.api().get("/public", params={"q": accession}).json()["count"] == 1
        unfinished.url = unfinished.url.replace(old.url, site.url)
        create(site.api(site.add_user(email=f"new-in-{stack}@example.org")))

    unfinished.upload()
    api = site.api(owner)
    report(api, draft)
    assert api.get(f"/submissions/{draft}/files/large.bin").content == large
