"""Each kind goes from `metaboport submit` to `metaboport download`, and shows nowhere before it is public."""

import secrets
import shutil

import httpx
import pytest

from tests.support.chromium.grid import Draft
from tests.support.files.deposits import EXAMPLES, metadata_file
from tests.support.files.studies import Study, write_files
from tests.support.servers.api import act

# For each kind, the name of a compound in its tables, and the pattern of its data files.
KINDS = {
    "study": ("L-proline", "raw/*.mzML"),
    "library": ("Caffeine (synthetic spectrum)", "synthetic_*"),
    "peak-tables": ("Lactic acid (2TMS)", "*.cdf"),
    "ms-targeted": ("Creatinine", "*.tsv"),
}


def example_with(kind, compound, folder):
    """The kind's example, with one compound under a name that no other record has."""
    shutil.copytree(EXAMPLES / kind, folder)
    for table in [*folder.glob("*.txt"), *folder.glob("*.tsv")]:
        table.write_bytes(table.read_bytes().replace(KINDS[kind][0].encode(), compound.encode()))
    return folder


def traces(site, word, compound, accession):
    """For each public place, whether it shows the record."""
    anonymous = site.api()

    def page(path, **query):
        return httpx.get(site.url + path, params=query, timeout=120, trust_env=False)

    def found(route, **query):
        return anonymous.get(route, params=query).json()["count"] > 0

    link = f"/records/{accession}"
    return {
        "search": found("/public", q=word),
        "search by metabolite": found("/public", metabolite=compound),
        "search page": link in page("/search", q=word).text,
        "facet counts": any(anonymous.get("/facets", params={"q": word}).json().values()),
        "mentions": found("/compound/mentions", q=compound),
        "compound page": page(f"/compounds/{compound}").status_code == 200,
        "sitemap": f"{link}<" in page("/sitemap.xml").text,
        "record": anonymous.get(f"/public/{accession}").status_code == 200,
        "files": anonymous.get(f"/public/{accession}/files").status_code == 200,
    }


@pytest.mark.parametrize("kind", KINDS)
def test_a_deposit_is_published_found_and_downloaded_byte_for_byte(site, kind, tmp_path):
    owner, admin = site.add_user(), site.add_user("admin")
    word, compound = f"word{secrets.token_hex(6)}", f"compound{secrets.token_hex(6)}"
    folder = example_with(kind, compound, tmp_path / "deposit")
    here = {"XDG_STATE_HOME": str(tmp_path), "no_proxy": "*"}

    def shown(accession):
        return {place for place, shows in traces(site, word, compound, accession).items() if shows}

    options = ["--server", site.url, "--title", f"About {word}", "--metadata", metadata_file(kind, tmp_path)]
    sent = site.cli("submit", folder, *options, "--send", METABOPORT_TOKEN=owner.token, **here)
    assert sent.returncode == 0, sent.stdout + sent.stderr
    (submission,) = site.api(owner).get("/submissions").json()["items"]
    assert (submission["kind"], submission["state"]) == (kind, "submitted")
    assert sent.stdout.splitlines()[-1] == f"{site.url}/submissions/{submission['id']}/"
    assert not shown("MTBP0")

    accession = act(site.api(admin), submission["id"], "accept")["accession"]
    if kind != "library":
        assert not shown(accession)
        assert site.cli("download", accession, "--server", site.url, **here).returncode == 1
        act(site.api(owner), submission["id"], "release")

    assert all(traces(site, word, compound, accession).values())
    found = site.api().get("/public", params={"q": word}).json()
    assert [(item["accession"], item["kind"]) for item in found["items"]] == [(accession, kind)]

    copy = tmp_path / "copy"
    fetched = site.cli("download", accession, "--server", site.url, "--output", copy, **here)
    assert (fetched.returncode, fetched.stdout) == (0, f"{copy}\n"), fetched.stderr
    data_files = sorted(folder.glob(KINDS[kind][1]))
    assert data_files
    for path in data_files:
        assert (copy / path.relative_to(folder)).read_bytes() == path.read_bytes(), path.name

    act(site.api(owner), submission["id"], "withdraw", "A test.")
    assert not shown(accession)


def test_a_sheet_that_sets_edits_aside_is_named(site, tmp_path):
    draft, newer = Draft(site, Study().files()), Study().set_cell(3, "Characteristics[age]", "8 weeks")
    edit = {"revision": 0, "edits": [{"op": "set", "cells": [[2, 5, "7 weeks"]]}]}
    assert draft.api.patch(draft.tables["sdrf"], json=edit).is_success
    for study, is_told in ((Study(), False), (newer, True)):
        arguments = [write_files(study.files(), tmp_path), "--server", site.url, "--submission", draft.id]
        sent = site.cli("submit", *arguments, METABOPORT_TOKEN=draft.account.token, no_proxy="*")
        assert (sent.returncode, "study.sdrf.txt in the portal are set aside" in sent.stderr) == (0, is_told)
