"""The environment from which the tests start their sites."""

import subprocess

from tests.support.environment import clean_environment
from tests.support.servers.runtime import runtime_python


def imports(module):
    command = [runtime_python(), "-c", f"import {module}"]
    return subprocess.run(command, env=clean_environment(), capture_output=True).returncode == 0


def test_it_has_what_the_redis_transport_needs_and_no_test_package():
    assert imports("kombu.transport.redis")
    assert [module for module in ("pytest", "hypothesis", "pandas", "pip") if imports(module)] == []
