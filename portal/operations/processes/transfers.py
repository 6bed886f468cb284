"""Lets hundreds of slow uploads and downloads wait on their sockets while pages are answered.

Each has a thread, which costs little while it waits. It holds neither one of the few places for requests
at work, nor a database connection.
"""

import json
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from django.conf import settings
from django.db import connection

from portal.operations.processes.read_limiter import Application
from submissions.files.uploads.tus import CHUNK_TYPE

RETRY_SECONDS = 10
# A shorter body mostly arrives together with its headers.
LONG_BODY = 64 * 1024
_BUSY = json.dumps({"detail": "The server is busy with other transfers. Try again in a moment."}).encode()


def limit_transfers(application: Application) -> Application:
    working = threading.Semaphore(settings.METABOPORT_WEB_THREADS)
    transfers = threading.Semaphore(settings.METABOPORT_WEB_TRANSFERS)
    # A connection stays with its thread, so only so many threads may keep one between requests.
    keepers, thread = threading.Semaphore(settings.METABOPORT_WEB_THREADS // 2), threading.local()

    def work(environ: dict[str, Any], start_response: Any) -> Any:
        try:
            if environ["PATH_INFO"] == "/healthz":
                return application(environ, start_response)
            with working:
                return application(environ, start_response)
        finally:
            thread.is_keeper = getattr(thread, "is_keeper", False) or keepers.acquire(blocking=False)
            if not thread.is_keeper:
                connection.close()

    def upload(environ: dict[str, Any], start_response: Any) -> Any:
        if not transfers.acquire(blocking=False):
            return _refuse(start_response)
        try:
            environ["wsgi.input"] = _Body(environ["wsgi.input"], working)
            return work(environ, start_response)
        finally:
            transfers.release()

    def serve(environ: dict[str, Any], start_response: Any) -> Any:
        if _has_long_body(environ):
            return upload(environ, start_response)
        begun: list[Any] = []
        answer = work(environ, lambda *head: begun.append(head))
        is_static = environ["PATH_INFO"].startswith(settings.STATIC_URL)
        if getattr(answer, "streaming", False) and environ["REQUEST_METHOD"] != "HEAD" and not is_static:
            connection.close()
            if not transfers.acquire(blocking=False):
                answer.close()
                return _refuse(start_response)
            answer = _Download(answer, transfers.release)
        start_response(*begun[-1])
        return answer

    return serve


def _has_long_body(environ: dict[str, Any]) -> bool:
    return environ["PATH_INFO"] != "/healthz" and (
        environ.get("CONTENT_TYPE") == CHUNK_TYPE
        or "HTTP_TRANSFER_ENCODING" in environ
        or int(environ.get("CONTENT_LENGTH") or 0) > LONG_BODY
    )


def _refuse(start_response: Any) -> list[bytes]:
    headers = {"Content-Type": "application/json", "Content-Length": len(_BUSY), "Retry-After": RETRY_SECONDS}
    start_response("503 Service Unavailable", [(name, str(value)) for name, value in headers.items()])
    return [_BUSY]


class _Body:
    """Gives up the request's place, and its connection, while it waits for the client."""

    def __init__(self, stream: Any, working: threading.Semaphore) -> None:
        self._stream, self._working = stream, working

    def read(self, size: int = -1) -> bytes:
        return self._waiting(self._stream.read, size)

    def readline(self, size: int = -1) -> bytes:
        return self._waiting(self._stream.readline, size)

    def _waiting(self, read: Callable[[int], bytes], size: int) -> bytes:
        if connection.in_atomic_block:
            return read(size)
        connection.close()
        self._working.release()
        try:
            return read(size)
        finally:
            self._working.acquire()


class _Download:
    def __init__(self, answer: Any, done: Callable[[], None]) -> None:
        self._answer: Iterable[bytes] = answer
        self._close, self._done = answer.close, done

    def __iter__(self) -> Iterator[bytes]:
        return iter(self._answer)

    def close(self) -> None:
        try:
            self._close()
            # An export may have asked the database while it was sent.
            connection.close()
        finally:
            self._done()
