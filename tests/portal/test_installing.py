"""The package as users get it: installed into an empty environment, and run away from the checkout."""

import json
import subprocess
import sys

import httpx
import pytest

from tests.support.environment import ROOT, clean_environment, unavailable
from tests.support.processes import Server, free_port
from tests.support.services import program, running
from tests.support.site import answers

IMPORT_EVERYTHING = """
import django, importlib, os, pkgutil
os.environ["DJANGO_SETTINGS_MODULE"] = "portal.settings"
django.setup()
for package in map(importlib.import_module, ("portal", "submissions", "validators")):
    for module in pkgutil.walk_packages(package.__path__, package.__name__ + "."):
        if not module.name.endswith("__main__"):
            importlib.import_module(module.name)
"""


def wheel(folder):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True
    )
    return next(folder.glob("*.whl"))


def git_url(folder):
    if not (ROOT / ".git").exists():
        unavailable("This copy is no git repository")
    return f"git+{ROOT.as_uri()}"


@pytest.mark.slow
@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_package_checks_and_serves(tmp_path, source):
    programs = tmp_path / "venv" / "bin"
    environment = clean_environment(METABOPORT_DATA=tmp_path / "data", METABOPORT_MIN_FREE_DISK=0)
    del environment["PYTHONPATH"]

    def run(*command):
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    run(sys.executable, "-m", "venv", programs.parent)
    run(programs / "pip", "install", "-q", "--no-compile", source(tmp_path))
    run(programs / "python", "-c", IMPORT_EVERYTHING)
    assert run(programs / "metaboport", "--version").startswith("metaboport 0.")
    assert json.loads(run(programs / "metaboport", "check", ROOT / "examples/study", "--format", "json"))[
        "valid"
    ]

    port = free_port()
    url, command = f"http://127.0.0.1:{port}", [programs / "metaboport", "serve", "--port", port]
    with running(
        Server(command, tmp_path / "serve.log", ready=lambda: answers(url), cwd=tmp_path, env=environment)
    ):
        assert "Sign in" in httpx.get(f"{url}/accounts/login/").text
        assert httpx.get(f"{url}/static/css/metaboport.css").status_code == 200


def compose(folder, **variables):
    command = [program("docker-compose"), "-f", ROOT / "docker-compose.yml", "--project-directory", folder]
    environment = clean_environment(**variables)
    return subprocess.run(
        [*command, "config", "--format", "json"], env=environment, capture_output=True, text=True
    )


def test_the_compose_file_is_valid_and_has_no_default_secret(tmp_path):
    names = ("METABOPORT_SECRET_KEY", "POSTGRES_PASSWORD", "REDIS_PASSWORD", "S3_SECRET")
    for left_out in names:
        refused = compose(tmp_path, **{name: "secret" for name in names if name != left_out})
        assert refused.returncode != 0 and left_out in refused.stderr

    services = json.loads(compose(tmp_path, **dict.fromkeys(names, "secret")).stdout)["services"]
    assert set(services) == {"web", "worker", "scheduler", "postgres", "redis", "s3"}
    assert [name for name, service in services.items() if "ports" in service] == ["web"]
