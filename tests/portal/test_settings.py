import dataclasses
import re
import secrets
import subprocess
import sys

import pytest
from django.core.exceptions import ImproperlyConfigured

from portal.settings import environment
from tests.support.environment import ROOT, clean_environment
from validators.limits import Limits


@pytest.mark.parametrize(
    ("text", "size"),
    [("1048576", 1 << 20), ("500GB", 500 * 10**9), ("2 TiB", 2 << 40), ("1.5kib", 1536), ("", 7)],
)
def test_sizes_are_read_as_people_write_them(monkeypatch, text, size):
    monkeypatch.setenv("SIZE", text)
    assert environment.size("SIZE", 7) == size


@pytest.mark.parametrize("read", [environment.size, environment.integer, environment.number])
@pytest.mark.parametrize("text", ["-1", "lots", "1,5", "nan"])
def test_a_wrong_value_is_refused_by_name(monkeypatch, read, text):
    monkeypatch.setenv("AMOUNT", text)
    with pytest.raises(ImproperlyConfigured, match=f"AMOUNT is '{text}', but must be"):
        read("AMOUNT", 1)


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
