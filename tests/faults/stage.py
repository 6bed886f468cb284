"""A site to do harm to, and a deposit that must come through it whole."""

import base64
import hashlib
import os
import random
import uuid
from contextlib import closing, contextmanager
from pathlib import Path

from tests.support.environment import ROOT
from tests.support.files.studies import Study, zipped
from tests.support.servers import api as calls
from tests.support.servers.processes import wait_until
from tests.support.servers.sites import STACKS
from validators.offline import check_paths

TUS = {"Tus-Resumable": "1.0.0"}
CHUNK = {**TUS, "Content-Type": "application/offset+octet-stream"}
LEASE_SECONDS = 4


@contextmanager
def site_with_gates(stack, folder, **variables):
    """It notices a dead worker within seconds, and its workers stop at gates."""
    (folder / "gates").mkdir()
    variables = {
        "METABOPORT_LEASE_SECONDS": LEASE_SECONDS,
        "METABOPORT_SWEEP_SECONDS": 1,
        "METABOPORT_API_REQUESTS_PER_MINUTE": 0,
        "METABOPORT_TEST_GATES": folder / "gates",
        "PYTHONPATH": os.pathsep.join([str(ROOT), str(Path(__file__).with_name("hooks"))]),
        **variables,
    }
    with closing(STACKS[stack](folder, variables)) as site:
        site.stack = stack
        site.open()
        yield site


class Gate:
    """Within its `with` block, workers that come to the file wait there, or die there."""

    def __init__(self, site, stage, name, order="wait"):
        self._path, self._order = site.folder / "gates" / f"{stage}-{name}", order
        self._arrivals = self._path.with_name(f"{self._path.name}.arrivals")

    def close(self):
        self._arrivals.write_text("")
        self._path.write_text(self._order)

    def open(self):
        self._path.unlink(missing_ok=True)

    def __enter__(self):
        self.close()
        return self

    def __exit__(self, *failure):
        self.open()

    @property
    def arrivals(self):
        return [int(pid) for pid in self._arrivals.read_text().split()]

    def reached(self, times=1):
        """Wait for so many arrivals, and return the process id of the last."""
        wait_until(lambda: len(self.arrivals) >= times, f"a worker to reach {self._path.name}")
        return self.arrivals[times - 1]


class Transfer:
    """A tus upload, one request at a time."""

    def __init__(self, api, submission, name, data):
        self.api, self.data = api, data
        metadata = f"filename {base64.b64encode(name.encode()).decode()}"
        headers = {**TUS, "Upload-Length": str(len(data)), "Upload-Metadata": metadata}
        answer = api.post(f"/submissions/{submission}/uploads", headers=headers)
        assert answer.status_code == 201, answer.text
        self.url = answer.headers["Location"]

    def offset(self):
        answer = self.api.head(self.url, headers=TUS)
        assert answer.status_code == 200
        return int(answer.headers["Upload-Offset"])

    def patch(self, start, end=None):
        headers = {**CHUNK, "Upload-Offset": str(start)}
        return self.api.patch(self.url, headers=headers, content=self.data[start:end])

    def send(self, end=None):
        """Go on from where the server stands."""
        answer = self.patch(self.offset(), end)
        assert answer.status_code == 204, answer.text


class Deposit:
    """A draft of a new user, and a zipped study to go into it.

    The file named `marker` lies in the middle of the archive, and no other deposit has it.
    """

    def __init__(self, site, marker_size=1 << 20):
        self.site, self.account = site, site.add_user()
        self.api = site.api(self.account)
        self.id = calls.create(self.api)
        self.path = f"/submissions/{self.id}"
        self.marker = f"{uuid.uuid4().hex}.bin"
        files = list(Study().files().items())
        files.insert(len(files) // 2, (self.marker, random.Random(self.marker).randbytes(marker_size)))
        self.files = dict(files)
        self.archive = zipped(self.files)

    def begin(self):
        return Transfer(self.api, self.id, "study.zip", self.archive)

    def upload(self):
        self.begin().send()
        return self

    def report(self):
        return calls.report(self.api, self.id)

    def items(self, route):
        return self.api.get(f"{self.path}/{route}").raise_for_status().json()["items"]

    def jobs(self):
        code = (
            "from submissions.core.models import Job\n"
            "result = list(Job.objects.filter(version__submission=id).values())"
        )
        return self.site.evaluate(code, id=self.id)

    def assert_whole(self, uploaded="uploaded study.zip"):
        """The report is the one that an undisturbed check gives, and each byte is there, once."""
        assert self.report() == self._undisturbed_report()
        listed = [(file["path"], file["sha256"]) for file in self.items("files")]
        expected = [(path, hashlib.sha256(data).hexdigest()) for path, data in self.files.items()]
        assert sorted(listed) == sorted(expected)
        for path, data in {**self.files, "study.zip": self.archive}.items():
            assert self.api.get(f"{self.path}/files/{path}").content == data, path
        assert [upload["status"] for upload in self.items("uploads")] == ["ready"]
        assert [event["text"] for event in self.items("history") if event["action"] == "upload"] == [uploaded]
        wait_until(lambda: self.jobs() == [], "the last jobs")

    def _undisturbed_report(self):
        path = self.site.folder / self.id / "study.zip"
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(zipped(self.files))
        return check_paths([path]).to_json()


def errors_of(report):
    return [(found["rule"], found["file"]) for found in report["findings"] if found["severity"] == "error"]
