import pytest
from typer.testing import CliRunner

from portal.cli import build_app
from portal.cli.remote import client
from tests.support.servers.proxy import proxy_to


@pytest.fixture
def proxy(site):
    with proxy_to(site.url) as proxy:
        yield proxy


@pytest.fixture
def metaboport(monkeypatch, tmp_path):
    """Runs the command in this process, with short pauses between tries."""
    monkeypatch.setattr(client, "FIRST_PAUSE_SECONDS", 0.001)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.chdir(tmp_path)

    def run(command, *arguments, token=None):
        words = [command, *map(str, arguments)]
        environment = {"METABOPORT_TOKEN": token}
        return CliRunner().invoke(build_app(command), words, env=environment, catch_exceptions=False)

    return run
