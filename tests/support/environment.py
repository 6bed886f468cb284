"""What the tests take from the machine they run on."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def is_site_variable(name):
    """Tell whether the variable configures a site, as opposed to the tests."""
    if name == "METABOPORT_SHARED" or name.startswith("METABOPORT_TEST_"):
        return False
    return name.startswith(("METABOPORT_", "AWS_")) or name in ("DATABASE_URL", "REDIS_URL")


def clean_environment(**variables):
    """The environment for a child process, with nothing that points at a site but `variables`."""
    kept = {name: value for name, value in os.environ.items() if not is_site_variable(name)}
    # Without bytecode, each of a site's processes would compile the whole project again.
    for name in ("DJANGO_SETTINGS_MODULE", "DJANGO_ALLOW_ASYNC_UNSAFE", "PYTHONDONTWRITEBYTECODE"):
        kept.pop(name, None)
    return {**kept, "PYTHONPATH": str(ROOT), **{name: str(value) for name, value in variables.items()}}


def unavailable(reason):
    """Skip for want of a browser or a service, except in CI, which must run everything."""
    if os.environ.get("CI") == "true":
        pytest.fail(reason, pytrace=False)
    pytest.skip(reason)
