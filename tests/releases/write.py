"""Write this release's data folder, for every later release to open: python -m tests.releases.write"""

import json
import sqlite3
import tarfile
import tempfile
import tomllib
from contextlib import closing
from pathlib import Path

import httpx

from tests.support.environment import ROOT
from tests.support.files.studies import zipped
from tests.support.servers.api import create, upload, uploader
from tests.support.servers.site import EmbeddedSite

FOLDER = Path(__file__).parent
RELEASE = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
UNFINISHED = bytes(range(256)) * 8

_NEW_TOKEN = """
from portal.accounts.models import User
from portal.accounts.tokens import create_token
result = create_token(User.objects.get(email=email), "tests")
"""
_COMMENT = """
from portal.accounts.models import User
from submissions.core.models import Version
from submissions.review import comments
version = Version.objects.get(state="submitted")
comments.start_thread(User.objects.get(role="curator"), version, "Which cultivar is this?")
"""
_REMOVE_SECRETS = """
UPDATE accounts_user SET password = '!';
DELETE FROM accounts_apitoken;
DELETE FROM django_session;
DELETE FROM portal_cache;
PRAGMA journal_mode = DELETE;
VACUUM;
"""


def api_of(site, email):
    api = site.api()
    api.headers["Authorization"] = f"Bearer {site.evaluate(_NEW_TOKEN, email=email)}"
    return api


def checksums(api, route):
    return {file["path"]: file["sha256"] for file in api.get(f"{route}/files").json()["items"]}


def contents(api):
    """What a user must find again, told by the routes that outside programs rely on."""
    found = {}
    for item in api.get("/submissions").json()["items"]:
        route = f"/submissions/{item['id']}"
        found[route] = {name: item[name] for name in ("kind", "title", "state", "accession")}
        found[route]["files"] = checksums(api, route)
        if item["state"] == "public":
            route = f"/public/{item['accession']}"
            found[route] = {"files": checksums(api, route)}
    return found


def fill(site):
    """The demo, a comment, an unpacked archive and an upload that stopped half way."""
    site.manage("demo")
    site.evaluate(_COMMENT)
    api = api_of(site, "researcher@example.org")
    draft = create(api, "library", "A library in an archive")
    files = {path.name: path.read_bytes() for path in (ROOT / "examples/library").iterdir() if path.is_file()}
    upload(api, draft, {"library.zip": zipped(files)})
    sender = uploader(api, create(api), "unfinished.bin", UNFINISHED, chunk_size=len(UNFINISHED) // 2)
    sender.upload_chunk()
    return {"contents": contents(api), "unfinished": httpx.URL(sender.url).path}


def without_owner(member):
    return member.replace(uid=0, gid=0, uname="", gname="", mtime=0, deep=False)


def write(name):
    with tempfile.TemporaryDirectory() as folder:
        with closing(EmbeddedSite(Path(folder), {})) as site:
            site.open()
            expected = fill(site)
            site.stop("serve")
        with closing(sqlite3.connect(site.data / "db.sqlite3")) as database:
            database.executescript(_REMOVE_SECRETS)
        with tarfile.open(FOLDER / f"{name}.tar.xz", "w:xz") as archive:
            for part in ("db.sqlite3", "files"):
                archive.add(site.data / part, part, filter=without_owner)
    (FOLDER / f"{name}.json").write_text(json.dumps(expected, indent=1, sort_keys=True) + "\n")


if __name__ == "__main__":
    write(RELEASE)
