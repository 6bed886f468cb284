"""Many uploaders beside many readers, on a fresh site with its default settings.

python -m benchmarks.load [--stack embedded|full] [--uploaders 50] [--readers 50] [--megabytes 20]
"""

import argparse
import base64
import hashlib
import io
import itertools
import random
import sys
import tempfile
import threading
import time
import zipfile
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import httpx

from tests.support.files.studies import Study
from tests.support.servers import api as calls
from tests.support.servers.site import Site
from tests.support.servers.sites import STACKS

MB = 10**6
CHUNKS_PER_UPLOAD = 4
SECONDS_BETWEEN_POLLS = SECONDS_BETWEEN_READS = 1
LONGEST_WAIT_SECONDS = 480
TUS = {"Tus-Resumable": "1.0.0"}


class Wrong(Exception):
    """The site gave an answer that it should not have."""


@dataclass
class Outcome:
    seconds: float = 0
    bytes_uploaded: int = 0
    times: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    files_verified: list[str] = field(default_factory=list)
    reads_verified: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)


class Client:
    """One person, with one connection. No request is tried twice."""

    def __init__(self, site: Site, outcome: Outcome) -> None:
        self.outcome, self.url = outcome, site.url
        self.http = site.api(site.add_user())
        self.http.timeout = httpx.Timeout(LONGEST_WAIT_SECONDS)

    def ask(self, label: str, method: str, url: str, **options: Any) -> httpx.Response:
        start = time.perf_counter()
        answer: httpx.Response = self.http.request(method, url, **options)
        self.outcome.times[label].append(time.perf_counter() - start)
        if not answer.is_success:
            raise Wrong(f"{method} {url} answered {answer.status_code}: {answer.text[:200]}")
        return answer


def study_with(name: str, size: int) -> dict[str, bytes]:
    """The example study, and a file that no other deposit has."""
    return {**Study().files(), f"{name}.bin": random.Random(name).randbytes(size)}


class Uploader(Client):
    def prepare(self, name: str, size: int) -> None:
        files, archive = study_with(name, size), io.BytesIO()
        with zipfile.ZipFile(archive, "w") as package:
            for path, data in files.items():
                package.writestr(path, data)
        self.archive = archive.getvalue()
        self.digests = {path: _digests(data) for path, data in files.items()}

    def deposit(self) -> None:
        created = self.ask("Start a draft or upload", "POST", "/submissions", json={"kind": "study"})
        draft = f"/submissions/{created.json()['id']}"
        self._upload(draft)
        if not self._report(draft)["valid"]:
            raise Wrong(f"The report of {draft} has errors.")
        listed = self.ask("Poll a draft", "GET", f"{draft}/files").json()["items"]
        if {file["path"]: (file["md5"], file["sha256"]) for file in listed} != self.digests:
            raise Wrong(f"{draft} lists other files or checksums than were sent.")
        for path, digests in self.digests.items():
            if _digests(self.ask("Download", "GET", f"{draft}/files/{path}").content) != digests:
                raise Wrong(f"{draft} gives other bytes for {path} than were sent.")
            self.outcome.files_verified.append(path)

    def _upload(self, draft: str) -> None:
        size, metadata = len(self.archive), f"filename {base64.b64encode(b'study.zip').decode()}"
        headers = {**TUS, "Upload-Length": str(size), "Upload-Metadata": metadata}
        begun = self.ask("Start a draft or upload", "POST", f"{draft}/uploads", headers=headers)
        step = -(-size // CHUNKS_PER_UPLOAD)
        for offset in range(0, size, step):
            headers = {**TUS, "Content-Type": "application/offset+octet-stream", "Upload-Offset": str(offset)}
            chunk = self.archive[offset : offset + step]
            self.ask("Send a chunk", "PATCH", begun.headers["Location"], headers=headers, content=chunk)

    def _report(self, draft: str) -> Any:
        start = time.perf_counter()
        while (answer := self.ask("Poll a draft", "GET", f"{draft}/report")).status_code == 202:
            if time.perf_counter() - start > LONGEST_WAIT_SECONDS:
                raise Wrong(f"The report of {draft} did not come.")
            time.sleep(SECONDS_BETWEEN_POLLS)
        self.outcome.times["From the last chunk to the report"].append(time.perf_counter() - start)
        return answer.json()


class Reader(Client):
    def browse(self, accession: str, files: dict[str, bytes], enough: threading.Event) -> None:
        """Go round the public pages and a download, pausing as a person does, at least once."""
        pages = ["/", "/search?q=drought", f"/records/{accession}", f"/records/{accession}/files"]
        # The sheets are written afresh when they are published.
        for path in itertools.cycle(path for path in files if not path.endswith(".txt")):
            for page in random.sample(pages, len(pages)):
                if accession not in self.ask("Read a public page", "GET", f"{self.url}{page}").text:
                    raise Wrong(f"{page} does not show {accession}.")
                enough.wait(SECONDS_BETWEEN_READS)
            if self.ask("Download", "GET", f"/public/{accession}/files/{path}").content != files[path]:
                raise Wrong(f"{accession} gives other bytes for {path} than were sent.")
            self.outcome.reads_verified.append(path)
            if enough.wait(SECONDS_BETWEEN_READS):
                return


def _digests(data: bytes) -> tuple[str, str]:
    return hashlib.md5(data, usedforsecurity=False).hexdigest(), hashlib.sha256(data).hexdigest()


def _publish(site: Site, files: dict[str, bytes]) -> str:
    api = site.api(site.add_user())
    submission = calls.create(api, title="Leaves under drought")
    calls.upload(api, submission, files)
    calls.act(api, submission, "submit")
    calls.act(site.api(site.add_user("curator")), submission, "accept")
    return str(calls.act(api, submission, "release")["accession"])


def put_under_load(site: Site, *, uploaders: int, readers: int, size: int) -> Outcome:
    outcome, public_files = Outcome(), study_with("public", MB)
    accession = _publish(site, public_files)
    senders = [Uploader(site, outcome) for _ in range(uploaders)]
    for number, sender in enumerate(senders):
        sender.prepare(f"extra-{number}", size)
    visitors = [Reader(site, outcome) for _ in range(readers)]
    start, enough = threading.Barrier(uploaders + readers + 1), threading.Event()

    def attempt(work: Callable[..., None], *arguments: object) -> None:
        start.wait()
        try:
            work(*arguments)
        except (Wrong, httpx.HTTPError) as failure:
            outcome.failures.append(repr(failure))

    with ThreadPoolExecutor(uploaders + readers) as threads:
        reading = [threads.submit(attempt, one.browse, accession, public_files, enough) for one in visitors]
        sending = [threads.submit(attempt, one.deposit) for one in senders]
        start.wait()
        began = time.perf_counter()
        try:
            for future in sending:
                future.result()
        finally:
            enough.set()
        outcome.seconds = time.perf_counter() - began
        for future in reading:
            future.result()
    outcome.bytes_uploaded = sum(len(sender.archive) for sender in senders)
    outcome.failures += [line for line in site.log().splitlines() if "Traceback" in line]
    return outcome


def show(outcome: Outcome) -> None:
    print("| Step | Count | Median | 95th percentile | Longest |\n| --- | --- | --- | --- | --- |")
    for label, times in sorted(outcome.times.items()):
        times.sort()
        marks = (times[int(share * (len(times) - 1))] for share in (0.5, 0.95, 1))
        print(f"| {label} | {len(times):,} |", *(f"{seconds:.2f} s |" for seconds in marks))
    print(
        f"\n{outcome.bytes_uploaded / MB:,.0f} MB went up, were checked and came back in "
        f"{outcome.seconds:.0f} s. Right bytes: {len(outcome.files_verified):,} uploaded files and "
        f"{len(outcome.reads_verified):,} public downloads. Failures: {len(outcome.failures)}."
    )
    for failure in outcome.failures:
        print(failure, file=sys.stderr)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.load", description=__doc__.splitlines()[0])
    parser.add_argument("--stack", choices=STACKS, default="embedded")
    parser.add_argument("--uploaders", type=int, default=50)
    parser.add_argument("--readers", type=int, default=50)
    parser.add_argument("--megabytes", type=float, default=20, help="of each uploader's archive")
    options = parser.parse_args()
    with (
        tempfile.TemporaryDirectory(prefix="metaboport-") as folder,
        closing(STACKS[options.stack](Path(folder), {})) as site,
    ):
        site.open()
        size = round(options.megabytes * MB)
        outcome = put_under_load(site, uploaders=options.uploaders, readers=options.readers, size=size)
    show(outcome)
    return 1 if outcome.failures else 0


if __name__ == "__main__":
    sys.exit(main())
