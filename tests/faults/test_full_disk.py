import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.environment import ROOT, clean_environment

pytestmark = pytest.mark.slow

WITH_PRIVATE_MOUNTS = ["unshare", "--map-root-user", "--mount"]


def test_an_embedded_site_comes_through_a_full_disk(tmp_path):
    trial = [*WITH_PRIVATE_MOUNTS, "mount", "-t", "tmpfs", "small", tmp_path]
    if not shutil.which("unshare") or subprocess.run(trial, capture_output=True).returncode:
        pytest.skip("a small disk needs Linux's user namespaces")
    tests = ["-m", "pytest", Path(__file__).with_name("small_disk.py"), "--basetemp", tmp_path / "inner"]
    command = [*WITH_PRIVATE_MOUNTS, sys.executable, *tests]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, env=clean_environment())
    assert done.returncode == 0, done.stdout + done.stderr
