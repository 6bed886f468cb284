import dataclasses
import re
import secrets
import subprocess
import sys

import pytest

from portal.settings.environment import env
from tests.support.environment import ROOT, clean_environment
from validators.limits import Limits


def settings_with(folder, shown, **variables):
    command = [sys.executable, "-c", f"from portal.settings import *; print(({shown}))"]
    variables = clean_environment(METABOPORT_DATA=folder, **variables)
    return subprocess.run(command, env=variables, cwd=ROOT, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("text", "size"), [("1048576", 1 << 20), ("500GB", 500 * 10**9), ("2 TiB", 2 << 40), ("1.5kib", 1536)]
)
def test_sizes_are_read_as_people_write_them(monkeypatch, text, size):
    monkeypatch.setenv("SIZE", text)
    assert env.size("SIZE", 7) == size


def test_values_are_read_as_operators_write_them(tmp_path):
    done = settings_with(
        tmp_path,
        "METABOPORT_SITE_NAME, METABOPORT_WEB_THREADS, METABOPORT_SIGNUP, DEBUG, SECRET_KEY, METABOPORT_URL",
        METABOPORT_SITE_NAME="",
        METABOPORT_WEB_THREADS=" ",
        METABOPORT_SIGNUP=" Closed ",
        METABOPORT_DEBUG="YES",
        METABOPORT_SECRET_KEY="${HOME}",
        METABOPORT_URL="https://data.example.org/",
    )
    assert done.stdout == "('Metaboport', 32, 'closed', True, '${HOME}', 'https://data.example.org')\n"


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("METABOPORT_QUOTA_BYTES", "1,5", "500GB"),
        ("METABOPORT_WEB_THREADS", "0", "greater than or equal to 1"),
        ("METABOPORT_MIN_FREE_DISK", "nan", "not permitted"),
        ("METABOPORT_SIGNUP", "shut", "open, closed"),
        ("METABOPORT_URL", "https://example.org/portal", "without a path"),
    ],
)
def test_a_wrong_value_is_refused_by_name(tmp_path, name, text, reason):
    command = [sys.executable, "-m", "portal.cli", "serve"]
    variables = clean_environment(METABOPORT_DATA=tmp_path, **{name: text})
    done = subprocess.run(command, env=variables, cwd=ROOT, capture_output=True, text=True, timeout=60)
    assert done.returncode == 2
    assert name in done.stderr
    assert reason in done.stderr
    assert "Traceback" not in done.stderr


def test_the_deployment_check_is_clean_behind_tls(tmp_path):
    variables = clean_environment(
        METABOPORT_DATA=tmp_path,
        METABOPORT_URL="https://data.example.org",
        METABOPORT_PROXIES=1,
        METABOPORT_SECRET_KEY=secrets.token_hex(32),
    )
    command = [sys.executable, ROOT / "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    done = subprocess.run(command, env=variables, capture_output=True, text=True)
    assert "no issues (0 silenced)" in done.stdout, done.stderr


def test_the_guide_lists_exactly_the_settings_that_exist():
    source = "".join(path.read_text() for path in (ROOT / "portal/settings").glob("*.py"))
    read = set(re.findall(r'\(\s*"(METABOPORT_\w+|\w+_URL)"', source))
    read |= {f"METABOPORT_MAX_{field.name.upper()}" for field in dataclasses.fields(Limits)}
    listed = re.findall(
        r"^\| `(METABOPORT_\w+|\w+_URL)`", (ROOT / "docs/settings.md").read_text(), re.MULTILINE
    )
    assert sorted(listed) == sorted(read)
