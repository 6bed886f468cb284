import os
import signal
import subprocess
import sys

import pytest

from tests.support.servers.processes import family_of, running_processes, wait_until
from validators.helpers import Helpers, cores, pieces, tell


def count_bytes():
    return sum(map(len, pieces()))


def chatter():
    print("A library may print.", flush=True)
    tell("half")
    return "done"


def fail_early():
    class Local(Exception):
        pass

    raise Local("It cannot be pickled")


def run(helpers, job, *arguments, fed=(), listen=lambda news: None):
    with helpers.borrow() as helper:
        helper.begin(job, *arguments)
        for piece in fed:
            helper.feed(piece)
        return helper.result(listen)


def test_a_helper_serves_one_job_after_another_and_ends_with_the_block():
    heard = []
    with Helpers() as helpers:
        pid = run(helpers, os.getpid)
        assert run(helpers, count_bytes, fed=[b"x" * 3_000_000, b"", b"y"]) == 3_000_001
        assert run(helpers, chatter, listen=heard.append) == "done"
        assert run(helpers, cores) == 1
        assert run(helpers, os.getpid) == pid != os.getpid()
    assert heard == ["half"]
    assert pid not in running_processes()


def test_a_failure_reaches_the_caller_and_spares_the_helper():
    with Helpers() as helpers:
        pid = run(helpers, os.getpid)
        with pytest.raises(ValueError, match="seven"):
            run(helpers, int, "seven")
        with pytest.raises(RuntimeError, match="cannot be pickled"):
            run(helpers, fail_early, fed=[b"x" * 3_000_000] * 3)
        assert run(helpers, os.getpid) == pid


def test_a_killed_helper_is_a_fault_of_the_machine_and_is_replaced():
    with Helpers() as helpers:
        pid = run(helpers, os.getpid)
        os.kill(pid, signal.SIGKILL)
        with pytest.raises(OSError, match="ended with code -9"):
            run(helpers, count_bytes, fed=[b"x" * 3_000_000])
        assert run(helpers, os.getpid) != pid


def test_a_helper_ends_when_its_parent_is_killed(tmp_path):
    script = tmp_path / "unguarded.py"
    script.write_text(
        "import os, sys\n"
        "from validators.helpers import Helper\n"
        "helper = Helper()\n"
        "helper.begin(os.getpid)\n"
        "print(helper.result(), flush=True)\n"
        "sys.stdin.read()\n"
    )
    with subprocess.Popen([sys.executable, script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        pid = int(parent.stdout.readline())
        assert family_of(parent.pid) == [parent.pid, pid]
        parent.kill()
    wait_until(lambda: pid not in running_processes(), "the helper to end")
