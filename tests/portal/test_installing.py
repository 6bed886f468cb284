"""The package as users get it: installed into an empty environment, and run away from the checkout."""

import json
import re
import signal
import subprocess
import sys

import httpx
import pytest

from tests.support.environment import ROOT, clean_environment, unavailable
from tests.support.servers.compose import SECRETS, compose
from tests.support.servers.processes import Server, family_of, free_port, running_processes, wait_until
from tests.support.servers.services import running
from tests.support.servers.site import answers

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


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A fresh clone after its first command, which builds the one environment that these tests share."""
    folder = tmp_path_factory.mktemp("installing") / "a clone"
    subprocess.run(["git", "clone", "-q", git_url(folder).removeprefix("git+"), folder], check=True)
    environment = clean_environment(METABOPORT_MIN_FREE_DISK=0, PYTHON=sys.executable, PIP_COMPILE="no")
    del environment["PYTHONPATH"]
    subprocess.run(["./run", "--version"], check=True, cwd=folder, env=environment)
    return {"cwd": folder, "env": environment}


@pytest.mark.slow
def test_a_fresh_clone_serves_the_demo_with_one_command(clone, tmp_path):
    port = free_port()
    url = f"http://127.0.0.1:{port}"
    server = Server(
        ["./run", "demo", "--port", port], tmp_path / "run.log", ready=lambda: answers(url), **clone
    )

    with running(server), httpx.Client(base_url=url) as browser:
        wait_until(lambda: f"running at {url}" in server.output())
        assert browser.get("/api/v1/public").json()["count"] == 4
        browser.get("/accounts/login/")
        form = {
            "login": "admin@example.org",
            "password": re.search(r"admin@example.org +(\S+)", server.output())[1],
            "csrfmiddlewaretoken": browser.cookies["csrftoken"],
        }
        browser.post("/accounts/login/", data=form)
        assert browser.get("/admin/users/").status_code == 200

        processes = set(family_of(server.process.pid))
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
        assert not processes & set(running_processes())
    assert subprocess.check_output(["git", "status", "--short"], **clone) == b""


@pytest.mark.slow
@pytest.mark.parametrize("source", [wheel, git_url])
def test_an_installed_package_checks_and_serves(clone, tmp_path, source):
    programs = clone["cwd"] / ".venv" / "bin"
    environment = clone["env"] | {"METABOPORT_DATA": str(tmp_path / "data")}

    def run(*command):
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    run(programs / "pip", "uninstall", "-q", "-y", "metaboport")
    # `./run` then installs the clone again.
    (programs.parent / "requirements.txt.installed").unlink(missing_ok=True)
    assert re.search(
        "Successfully installed metaboport-[^ ]+$", run(programs / "pip", "install", source(tmp_path)), re.M
    )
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


def test_the_compose_file_is_valid_and_has_no_default_secret(tmp_path):
    for left_out in SECRETS:
        refused = compose(tmp_path, **{name: "secret" for name in SECRETS if name != left_out})
        assert refused.returncode != 0 and left_out in refused.stderr

    services = json.loads(compose(tmp_path, **dict.fromkeys(SECRETS, "secret")).stdout)["services"]
    assert set(services) == {"web", "worker", "scheduler", "postgres", "redis", "s3", "seaweedfs"}
    assert services["seaweedfs"]["network_mode"] == "none"
    assert [name for name, service in services.items() if "ports" in service] == ["web"]
