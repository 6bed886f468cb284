"""An embedded site on a real, small disk. test_full_disk.py runs this file where it may mount one."""

import errno
import shutil
import subprocess
from contextlib import contextmanager

import pytest

from tests.faults.stage import TUS, Deposit, Gate, errors_of, site_with_gates
from tests.support.servers.processes import wait_until
from validators.limits import MIB


@pytest.fixture(scope="module")
def victim(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    (folder / "data").mkdir()
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=200m", "small", folder / "data"], check=True)
    with site_with_gates("embedded", folder, METABOPORT_MIN_FREE_DISK=0.05) as site:
        yield site


@contextmanager
def filled(site, *, leaving):
    """Another program takes the disk."""
    ballast = site.data / "ballast"
    try:
        with ballast.open("wb", buffering=0) as stream:
            try:
                while shutil.disk_usage(site.data).free >= leaving:
                    stream.write(bytes(MIB))
            except OSError as error:
                assert error.errno == errno.ENOSPC
        yield
    finally:
        ballast.unlink()


def test_the_reserve_is_kept_and_the_upload_is_read_once_there_is_room(victim):
    deposit = Deposit(victim)
    transfer = deposit.begin()
    with filled(victim, leaving=9 * MIB):
        headers = {**TUS, "Upload-Length": "1", "Upload-Metadata": "filename YQ=="}
        refusal = deposit.api.post(f"{deposit.path}/uploads", headers=headers)
        assert (refusal.status_code, "the last 5% of its disk" in refusal.text) == (507, True)
        transfer.send()
        assert ("limit.submission-size", "study.zip") in errors_of(deposit.report())
    wait_until(lambda: deposit.report()["valid"], "the upload to be read")
    deposit.assert_whole()


def test_the_disk_fills_to_its_last_byte_under_a_chunk_an_unpacking_and_a_check(victim):
    unpacking, checking, uploading = (Deposit(victim) for _ in range(3))
    transfer = uploading.begin()
    transfer.send(1000)
    gates = [Gate(victim, "unpack", unpacking.marker), Gate(victim, "check", checking.marker)]
    for deposit, gate in zip((unpacking, checking), gates, strict=True):
        gate.close()
        deposit.upload()
        gate.reached()
    with filled(victim, leaving=0):
        for gate in gates:
            gate.open()
        assert transfer.patch(1000).status_code in (503, 507)
        wait_until(lambda: "A job must wait" in victim.log(), "a job to meet the full disk")
    assert transfer.offset() == 1000
    transfer.send()
    for deposit in (unpacking, checking, uploading):
        wait_until(lambda deposit=deposit: deposit.report()["valid"], "the upload to be read")
        deposit.assert_whole()
    assert victim.cli("verify").returncode == 0
