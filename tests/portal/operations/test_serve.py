import os
import signal

import httpx
import pytest

from tests.support.servers.processes import family_of, running_processes, wait_until
from tests.support.servers.site import answers


def test_a_running_site_is_healthy_and_serves_its_static_files(site):
    assert httpx.get(f"{site.url}/healthz").json() == {"database": "ok", "storage": "ok", "broker": "ok"}
    assert "text/css" in httpx.get(f"{site.url}/static/css/system/tokens.css").headers["Content-Type"]


def test_a_busy_port_is_one_clear_line(site):
    done = site.cli("serve", "--port", site.port)
    assert done.returncode == 1
    assert done.stderr.splitlines() == [
        f"Error: port {site.port} is in use. Stop the program that has it, or choose another with --port."
    ]


def all_processes(site):
    """The supervisor, the scheduler, and three servers with two processes each."""
    pid = site.servers["serve"].process.pid
    wait_until(lambda: len(family_of(pid)) >= 11, "every process to start")
    return set(family_of(pid))


@pytest.mark.slow
def test_a_first_start_explains_itself_survives_a_lost_child_and_stops_on_ctrl_c(new_site):
    site = new_site()
    wait_until(lambda: "metaboport user add you@example.org --role admin" in site.log())
    assert f"running at {site.url}" in site.log()
    assert (site.data / "secret-key").stat().st_mode & 0o077 == 0

    all_processes(site)
    web = family_of(site.pid_of("web"))
    os.kill(web[0], signal.SIGKILL)
    wait_until(lambda: not set(web) & set(running_processes()), "the orphans to end")
    wait_until(lambda: answers(site.url), "the web server to return")

    processes = all_processes(site)
    site.servers["serve"].process.send_signal(signal.SIGINT)
    assert site.servers["serve"].process.wait(60) == 0
    assert not processes & set(running_processes())
    assert "Traceback" not in site.log()


@pytest.mark.slow
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, signal.SIGKILL])
def test_no_process_outlives_the_supervisor(new_site, number):
    # Where the tests run under nohup, the site would inherit that, and rightly ignore a hang-up.
    inherited = signal.signal(signal.SIGHUP, signal.SIG_DFL)
    try:
        site = new_site()
    finally:
        signal.signal(signal.SIGHUP, inherited)
    processes = all_processes(site)
    site.servers["serve"].process.send_signal(number)
    wait_until(lambda: not processes & set(running_processes()), "every process to end")
    assert not answers(site.url)
