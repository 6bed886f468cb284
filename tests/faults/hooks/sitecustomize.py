"""Loaded by the workers of a site under test, so that a test can stop them at a chosen file.

A gate is a file named `STAGE-FILENAME` in the folder METABOPORT_TEST_GATES. A worker that comes to that
file notes its process id, and waits until the gate is gone. A gate that holds the word `kill` kills it.
"""

import os
import signal
import sys
import time
from contextlib import suppress
from pathlib import Path


def pass_gate(stage, path):
    gate = Path(os.environ["METABOPORT_TEST_GATES"], f"{stage}-{path.rpartition('/')[2]}")
    with suppress(FileNotFoundError):
        order = gate.read_text()
        with gate.with_name(f"{gate.name}.arrivals").open("a") as arrivals:
            print(os.getpid(), file=arrivals)
        if order == "kill":
            os.kill(os.getpid(), signal.SIGKILL)
    while gate.exists():
        time.sleep(0.05)


def build_gates(**_):
    from submissions.core import kinds
    from submissions.files.storage.blobs import BlobStore

    create, check = BlobStore.create, kinds.run_engine

    def gated_create(store, name, *rest, **options):
        pass_gate("unpack", name)
        return create(store, name, *rest, **options)

    def gated_check(deposit, *rest, **options):
        for path in deposit.files:
            pass_gate("check", path)
        return check(deposit, *rest, **options)

    BlobStore.create, kinds.run_engine = gated_create, gated_check


if "worker" in sys.orig_argv:
    from celery.signals import worker_process_init

    worker_process_init.connect(build_gates)
