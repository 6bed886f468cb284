"""Very many loose files, and very many slow connections."""

import os
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, closing
from itertools import cycle, islice
from pathlib import Path

from benchmarks.harness import MB, Bench, Line, against, memory, require, timed, within
from benchmarks.site import Session, fresh_site, slowest_but_five_percent
from portal.cli.remote.client import Portal
from portal.cli.remote.uploading import Draft, Source
from tests.faults.stage import Transfer
from tests.support.environment import ROOT
from tests.support.servers.stalling import stalled_download, stalled_upload

FILES_IN_FOLDER = 25


def _write_vendor_folders(folder: Path, count: int) -> None:
    (folder / "loose").mkdir(parents=True)
    with zipfile.ZipFile(folder / "raw.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for number in range(count):
            name = f"vendor/run_{number // FILES_IN_FOLDER}.d/AcqData/part_{number % FILES_IN_FOLDER}.bin"
            (folder / "loose" / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / "loose" / name).write_bytes(data := os.urandom(2000))
            archive.writestr(name, data)


def _sent(session: Session, top: Path, paths: list[Path], count: int) -> tuple[float, str]:
    """As `metaboport submit` does it, without its check on this side."""
    sources = [
        Source(str(path.relative_to(top)), path, path.stat().st_size, "", path.suffix == ".zip")
        for path in paths
    ]
    submission = session.create()
    session.upload_folder(submission, ROOT / "examples" / "study")
    session.report(submission)
    with closing(Portal(session.site.url, 0, session.account.token)) as portal:
        seconds, _ = timed(lambda: Draft(portal, submission).take(sources))
    held = session.api.get(f"/submissions/{submission}/files?limit=1").json()["count"]
    require(held > count, f"Only {held} files have arrived.")
    return seconds, submission


def loose_files(bench: Bench) -> Iterator[Line]:
    count = bench.scaled(50_000)
    folder = bench.generated(f"vendor-{count}", lambda path: _write_vendor_folders(path, count))
    with fresh_site(bench) as session:
        zipped, _ = _sent(session, folder, [folder / "raw.zip"], count)
    with fresh_site(bench) as session, session.longest_write() as writes:
        files = sorted(filter(Path.is_file, (folder / "loose").rglob("*")))
        loose, submission = _sent(session, folder / "loose", files, count)
        yield against(f"{count:,} loose files of 2 KB, uploaded and checked", loose, "zipped", zipped, most=3)
        yield within("Longest wait of another writer meanwhile", max(writes), 1)
        api, route = session.api, f"/submissions/{submission}"
        _publish_despite_errors(session, submission)
        for work, method, path, body in (
            ("A new version of that record", "POST", "versions", {}),
            ("Renaming the folder of those files", "PATCH", "files/vendor", {"path": "raw files"}),
            ("Removing that folder", "DELETE", "files/raw files", None),
        ):
            with session.longest_write() as waits:
                api.request(method, f"{route}/{path}", json=body).raise_for_status()
            yield within(f"{work}: longest wait of another writer", max(waits), 1)
            session.report(submission)


def _publish_despite_errors(session: Session, submission: str) -> None:
    """No SDRF names the generated files."""
    code = "from submissions.core.models import Version; Version.objects.update(error_count=0)"
    session.site.evaluate(code)
    curator = session.site.api(session.site.add_user("curator"))
    for client, action in ((session.api, "submit"), (curator, "accept"), (session.api, "release")):
        client.post(f"/submissions/{submission}/actions/{action}", json={}).raise_for_status()


def slow_transfers(bench: Bench) -> Iterator[Line]:
    count = max(2, bench.scaled(500))
    path = bench.generated("large.bin", lambda path: path.write_bytes(os.urandom(50 * MB)))
    with fresh_site(bench) as session, ExitStack() as stalled:
        session.site.manage("demo")
        api, submission = session.api, session.create()
        session.upload(submission, path)
        session.report(submission)
        token, file = (
            {"Authorization": api.headers["Authorization"]},
            f"{api.base_url}submissions/{submission}/files/large.bin",
        )
        for number in range(count // 5):
            upload = Transfer(api, submission, f"{number}.bin", bytes(MB))
            stalled.enter_context(stalled_upload(upload.url, MB, bytes(MB // 2), **token))
        downloads = [
            stalled.enter_context(stalled_download(file, **token)) for _ in range(count - count // 5)
        ]
        require({answer.status for answer in downloads} == {200}, "A download was refused.")
        record = f"/records/{api.get('/public').json()['items'][0]['accession']}"
        pages = islice(cycle(["/", "/search?q=tomato", record, "/healthz"]), 200)
        with session.browser() as visitor:
            seconds = slowest_but_five_percent(visitor, pages)
        require(len(downloads[0].read()) == path.stat().st_size, "A download was cut short.")
        yield within(f"Pages beside {count} stalled transfers, 95th percentile", seconds, 0.2)
        yield memory("Largest web process, for those transfers", session.peak_bytes("web"))
