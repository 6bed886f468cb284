"""S3 refuses writes for a while.

This needs a site of its own: killed soon afterwards, SeaweedFS can come back with the refusal in force again.
"""

import subprocess
from contextlib import contextmanager

import pytest

from tests.faults.stage import Deposit, Gate
from tests.support.servers.processes import wait_until
from tests.support.servers.site import answers

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("victim", ["full"], indirect=True)]


@contextmanager
def bucket_full(site):
    """SeaweedFS enforces a bucket's quota in this way: it serves reads, and refuses writes."""
    program, *words = site.servers["s3"].command
    options = dict(word.split("=", 1) for word in words if "=" in word)
    master = f"-master=127.0.0.1:{options['-master.port']}.{options['-master.port.grpc']}"

    def configure(change, *, healthy):
        order = f"fs.configure -locationPrefix=/buckets/metaboport/ {change} -apply"
        subprocess.run([program, "shell", master], input=order, text=True, capture_output=True, check=True)
        wait_until(lambda: answers(site.url) == healthy, "the store to take the setting")

    configure("-readOnly", healthy=False)
    try:
        yield
    finally:
        configure("-delete", healthy=True)


def test_the_store_is_full_for_a_while(victim):
    unpacking, uploading, stored = Deposit(victim), Deposit(victim), Deposit(victim).upload()
    stored.report()
    transfer = uploading.begin()
    transfer.send(1000)
    with Gate(victim, "unpack", unpacking.marker) as gate:
        unpacking.upload()
        gate.reached()
        with bucket_full(victim):
            gate.open()
            assert transfer.patch(1000).status_code == 503
            wait_until(lambda: any(job["delays"] for job in unpacking.jobs()), "the job to meet the refusal")
            stored.assert_whole()
    assert transfer.offset() == 1000
    transfer.send()
    unpacking.assert_whole()
    uploading.assert_whole()
