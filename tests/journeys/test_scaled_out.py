"""Two web servers and two workers that share no disk, on PostgreSQL, Redis and S3."""

import hashlib
import json
import os
import re
import resource
import subprocess
import sys
import zipfile
from contextlib import closing
from pathlib import Path

import httpx
import psycopg
import pytest

from tests.support.files.deposits import metadata_of
from tests.support.files.studies import zipped
from tests.support.in_process.portal import example_files
from tests.support.servers.api import act, create, report, upload, uploader
from tests.support.servers.compose import SECRETS, compose
from tests.support.servers.full_stack import FullSite
from tests.support.servers.processes import family_of, wait_until
from tests.support.servers.services import program
from tests.support.servers.site import METABOPORT

pytestmark = pytest.mark.slow

MIB = 1 << 20
PORTAL_PARTS = ("web1", "web2", "worker1", "worker2")


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    variables = {"METABOPORT_UNPACK_PROCESSES": 1, "METABOPORT_CHECK_PROCESSES": 1}
    with closing(FullSite(tmp_path_factory.mktemp("site"), variables)) as site:
        site.open()
        yield site


def send_in_turns(stack, sender):
    """Send each chunk to the other web server."""
    sender.upload_chunk()
    route = httpx.URL(sender.url).path
    while sender.offset < sender.get_file_size():
        sender.url = stack.urls[sender.offset // sender.chunk_size % 2] + route
        sender.upload_chunk()


def test_these_processes_are_those_of_the_compose_file(stack, tmp_path):
    services = json.loads(compose(tmp_path, **dict.fromkeys(SECRETS, "secret")).stdout)["services"]
    for service, part in {"web": "web1", "worker": "worker1", "scheduler": "scheduler"}.items():
        server = stack.servers[part]
        assert services[service]["command"][:2] == ["metaboport", server.command[len(METABOPORT)]]
        assert set(services[service]["environment"]) <= set(server.options["env"])

    probe = services["web"]["healthcheck"]["test"][-1].replace("http://localhost:8000", stack.url)
    subprocess.run([sys.executable, "-c", probe], check=True)

    def is_healthy(service, part):
        test = services[service]["healthcheck"]["test"][-1].replace("/data/", f"{stack.folder / part}/data/")
        return subprocess.run(test, shell=True, capture_output=True).returncode == 0

    wait_until(lambda: is_healthy("worker", "worker1"), "a healthy worker")
    wait_until(lambda: is_healthy("scheduler", "scheduler"), "a healthy scheduler")
    assert not is_healthy("worker", "scheduler")
    assert not is_healthy("scheduler", "worker1")
    usage = subprocess.run([program("weed"), "server", "-h"], capture_output=True, text=True).stderr
    assert {option.split("=")[0] for option in services["seaweedfs"]["command"][1:]} <= set(usage.split())


@pytest.mark.parametrize("kind", ["study", "library", "peak-tables", "ms-targeted"])
def test_each_kind_is_published_found_and_downloaded(stack, kind):
    owner, files = stack.add_user(), example_files(kind)
    api, visitor = stack.api(owner), stack.api()
    submission = create(api, kind)
    api.put(f"/submissions/{submission}/metadata", json=metadata_of(kind)).raise_for_status()
    archive = zipped(files)
    send_in_turns(stack, uploader(api, submission, "all.zip", archive, chunk_size=len(archive) // 5))
    assert report(api, submission)["counts"]["error"] == 0
    for web in ("web1", "web2"):
        assert re.search(f'{submission}.*"PATCH ', stack.servers[web].output())

    act(api, submission, "submit")
    accepted = act(stack.api(stack.add_user("admin")), submission, "accept")
    if accepted["state"] == "accepted":
        act(api, submission, "release")
    accession = accepted["accession"]
    wait_until(
        lambda: accession in visitor.get("/public", params={"q": accepted["title"]}).text, "the search"
    )
    listed = visitor.get(f"/public/{accession}/files").json()["items"]
    assert listed
    for file in listed:
        content = visitor.get(f"/public/{accession}/files/{file['path']}").content
        assert hashlib.sha256(content).hexdigest() == file["sha256"]
    wait_until(lambda: stack.mail(owner.email), "mail to the owner")


def peak_memory(pid):
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{pid}/status").read_text()).group(1)) * 1024


def test_a_large_archive_passes_with_no_whole_copy_on_disk_or_in_memory(stack, tmp_path):
    size, digest = 384 * MIB, hashlib.sha256()
    with zipfile.ZipFile(tmp_path / "large.zip", "w") as archive, archive.open("large.bin", "w") as member:
        for _ in range(size // MIB):
            digest.update(block := os.urandom(MIB))
            member.write(block)
    api = stack.api(stack.add_user())
    submission = create(api)
    upload(api, submission, {"small.zip": zipped({"small.bin": b"small"})})
    processes = [pid for part in PORTAL_PARTS for pid in family_of(stack.servers[part].process.pid)]
    for pid in processes:
        resource.prlimit(pid, resource.RLIMIT_FSIZE, (16 * MIB, 16 * MIB))
    before = {pid: peak_memory(pid) for pid in processes}

    with (tmp_path / "large.zip").open("rb") as stream:
        send_in_turns(stack, uploader(api, submission, "large.zip", stream, chunk_size=256 * MIB))
    (tmp_path / "large.zip").unlink()
    report(api, submission, seconds=400)
    downloaded = hashlib.sha256()
    with api.stream("GET", f"/submissions/{submission}/files/large.bin") as answer:
        for block in answer.iter_bytes():
            downloaded.update(block)

    assert downloaded.digest() == digest.digest()
    assert max(peak_memory(pid) - peak for pid, peak in before.items()) < size / 2
    assert not [path for part in PORTAL_PARTS for path in (stack.folder / part).glob("data/files/**/*")]


def test_a_fixed_sheet_is_checked_while_every_unpacker_is_busy(stack):
    api, files = stack.api(stack.add_user()), example_files("study")
    study, sdrf = create(api), files["study.sdrf.txt"]
    misspelt = files | {"study.sdrf.txt": sdrf.replace(b".mzML", b".mzml", 1)}
    assert not upload(api, study, {"study.zip": zipped(misspelt)})["valid"]

    archive, others = zipped({"notes.bin": b"notes"}), [create(api) for _ in range(3)]
    address = stack.variables["DATABASE_URL"]
    with psycopg.connect(address) as holder, psycopg.connect(address, autocommit=True) as watcher:
        # Whoever unpacks this archive waits for the open transaction, however long that takes.
        holder.execute(
            "INSERT INTO files_blob (sha256, md5, size, facts, inspector_version)"
            " VALUES (%s, '', 0, '{}', 0)",
            [hashlib.sha256(archive).hexdigest()],
        )
        for other in others:
            uploader(api, other, "long.zip", archive).upload()
        waiting = "SELECT count(*) FROM pg_stat_activity WHERE wait_event_type = 'Lock'"
        wait_until(lambda: watcher.execute(waiting).fetchone() == (2,), "both unpackers to be busy")

        assert upload(api, study, {"study.sdrf.txt": sdrf})["valid"]
        assert {api.get(f"/submissions/{other}/report").status_code for other in others} == {202}
        holder.rollback()
    for other in others:
        report(api, other)
        assert api.get(f"/submissions/{other}/files/notes.bin").content == b"notes"
