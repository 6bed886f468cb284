"""A fresh site with its default settings, and a researcher who uses it over HTTP."""

import base64
import http.client
import re
import threading
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import httpx

from benchmarks.harness import Bench, require, timed
from tests.support.servers.processes import family_of, running_processes, wait_until
from tests.support.servers.site import Site
from tests.support.servers.sites import STACKS

# As the page's uploader sends on a fast line.
CHUNK_BYTES = 32 << 20
SECONDS_BETWEEN_POLLS = 0.05


class Session:
    def __init__(self, site: Site) -> None:
        self.site = site
        self.account = site.add_user()
        self.api: httpx.Client = site.api(self.account)

    def create(self, kind: str = "study") -> str:
        answer = self.api.post("/submissions", json={"kind": kind, "title": "An example"})
        return str(answer.raise_for_status().json()["id"])

    def upload(self, submission: str, path: Path, name: str = "") -> None:
        """Speaks tus with `sendfile`, so that the client takes little of the machine from the server."""
        size, tus = path.stat().st_size, {"Tus-Resumable": "1.0.0"}
        metadata = f"filename {base64.b64encode((name or path.name).encode()).decode()}"
        headers = {**tus, "Upload-Length": str(size), "Upload-Metadata": metadata}
        begun = self.api.post(f"/submissions/{submission}/uploads", headers=headers).raise_for_status()
        target = urlsplit(begun.headers["Location"])
        connection = http.client.HTTPConnection(target.netloc)
        headers = {
            **tus,
            "Authorization": self.api.headers["Authorization"],
            "Content-Type": "application/offset+octet-stream",
        }
        with path.open("rb") as stream:
            for offset in range(0, size, CHUNK_BYTES):
                length = min(CHUNK_BYTES, size - offset)
                place = {"Upload-Offset": str(offset), "Content-Length": str(length)}
                connection.request("PATCH", target.path, headers=headers | place)
                connection.sock.sendfile(stream, offset, length)
                answer = connection.getresponse()
                require(answer.status == 204, f"A chunk was refused: {answer.read()!r}")
        connection.close()

    def upload_folder(self, submission: str, folder: Path) -> None:
        for path in sorted(filter(Path.is_file, folder.rglob("*"))):
            self.upload(submission, path, path.relative_to(folder).as_posix())

    def report(self, submission: str) -> Any:
        start = time.monotonic()
        while (answer := self.api.get(f"/submissions/{submission}/report")).status_code == 202:
            # Asking takes time from the work that is measured, so a long wait asks less often.
            time.sleep(max(SECONDS_BETWEEN_POLLS, (time.monotonic() - start) / 50))
        return answer.raise_for_status().json()

    def seconds_to_valid_report(self, submission: str, **summary: int) -> float:
        seconds, report = timed(lambda: self.report(submission))
        is_right = report["valid"] and summary.items() <= report["summary"].items()
        require(is_right, f"Wrong report: {report['summary']} {report['findings'][:3]}")
        return seconds

    def wait_for_jobs(self) -> None:
        code = "from submissions.core.models import Job; result = Job.objects.exclude(version=None).exists()"
        wait_until(lambda: not self.site.evaluate(code), "the queues to empty")

    @contextmanager
    def longest_write(self) -> Iterator[list[float]]:
        """Another user edits a draft five times a second. Gives the time that each edit took."""
        api, times, done = self.site.api(self.site.add_user()), list[float](), threading.Event()
        route = (
            f"/submissions/{api.post('/submissions', json={'kind': 'library', 'title': 'A'}).json()['id']}"
        )

        def keep_writing() -> None:
            while not (times and done.wait(0.2)):
                times.append(
                    timed(lambda: api.patch(route, json={"title": f"{len(times)}"}).raise_for_status())[0]
                )

        with ThreadPoolExecutor(1) as pool:
            writing = pool.submit(keep_writing)
            try:
                yield times
            finally:
                done.set()
            writing.result()

    def workers_peak_bytes(self) -> int:
        return self.peak_bytes("worker")

    def peak_bytes(self, command: str) -> int:
        """The most that any one process of a command has held since the site started, as Linux counts it."""
        ours = {pid for server in self.site.servers.values() for pid in family_of(server.process.pid)}
        processes = running_processes().items()
        pids = [pid for pid, (_, words) in processes if pid in ours and f"portal.cli {command}" in words]
        statuses = "".join(Path(f"/proc/{pid}/status").read_text() for pid in pids)
        return 1024 * max(map(int, re.findall(r"VmHWM:\s*(\d+)", statuses)))

    @contextmanager
    def browser(self, account: Any = None) -> Iterator[httpx.Client]:
        """Signed in by the form, or a visitor."""
        with httpx.Client(base_url=self.site.url, timeout=120, trust_env=False) as client:
            if account:
                token = client.get("/accounts/login/").cookies["csrftoken"]
                form = {"login": account.email, "password": account.password, "csrfmiddlewaretoken": token}
                require(client.post("/accounts/login/", data=form).is_redirect, "Signing in failed.")
            yield client


@contextmanager
def fresh_site(bench: Bench) -> Iterator[Session]:
    with bench.scratch() as folder:
        site = STACKS[bench.stack](folder, {})
        try:
            site.open()
            session = Session(site)
            session.report(session.create())  # Waits for the workers.
            yield session
        finally:
            site.close()


def slowest_but_five_percent(client: httpx.Client, urls: Iterable[str]) -> float:
    """The 95th percentile of the time to fetch each page whole, one after the other."""
    times = []
    for url in urls:
        start = time.perf_counter()
        client.get(url).raise_for_status()
        times.append(time.perf_counter() - start)
    return sorted(times)[-1 - len(times) // 20]
