import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from portal.operations.processes import read_limiter
from tests.support.servers.processes import wait_until


@contextmanager
def crowded():
    """A server with every turn taken and two more readers behind, and the paths that have got in."""
    entered, done = [], threading.Event()

    def application(environ, start_response):
        entered.append(environ["PATH_INFO"])
        if environ["PATH_INFO"] == "/slow":
            done.wait()

    serve = read_limiter.limit_readers(application)

    def ask(method, path):
        serve({"REQUEST_METHOD": method, "PATH_INFO": path}, None)

    with ThreadPoolExecutor(read_limiter.READERS_AT_ONCE + 2) as threads:
        try:
            for _ in range(read_limiter.READERS_AT_ONCE + 2):
                threads.submit(ask, "GET", "/slow")
            wait_until(lambda: len(entered) >= read_limiter.READERS_AT_ONCE)
            yield ask, entered
        finally:
            done.set()
    assert entered.count("/slow") == read_limiter.READERS_AT_ONCE + 2


@pytest.mark.parametrize(("method", "path"), [("PATCH", "/upload"), ("GET", "/healthz")])
def test_writers_and_the_health_check_pass_the_readers_who_wait(monkeypatch, method, path):
    monkeypatch.setattr(read_limiter, "LONGEST_WAIT_SECONDS", 600)
    with crowded() as (ask, entered):
        ask(method, path)
        assert entered == ["/slow"] * read_limiter.READERS_AT_ONCE + [path]


def test_slow_pages_do_not_stop_another_for_good(monkeypatch):
    monkeypatch.setattr(read_limiter, "LONGEST_WAIT_SECONDS", 0.01)
    with crowded() as (ask, entered):
        ask("GET", "/quick")
        assert "/quick" in entered
