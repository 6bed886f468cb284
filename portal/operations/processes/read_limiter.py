"""Keeps a crowd of readers from starving the requests that write.

The threads of a process share one interpreter, and a transaction gives it up at every query. Among thirty
threads that render pages it holds its locks several times as long, and on SQLite all other writers wait.
"""

import threading
from collections.abc import Callable
from typing import Any

Application = Callable[[dict[str, Any], Any], Any]

READERS_AT_ONCE = 3
# A few slow pages, or a store that does not answer, must not stop all the others.
LONGEST_WAIT_SECONDS = 10


def limit_readers(application: Application) -> Application:
    """Limit the reading requests at work. A download frees its slot when its answer begins."""
    slots = threading.Semaphore(READERS_AT_ONCE)

    def serve(environ: dict[str, Any], start_response: Any) -> Any:
        is_reader = environ["REQUEST_METHOD"] == "GET" and environ["PATH_INFO"] != "/healthz"
        has_slot = is_reader and slots.acquire(timeout=LONGEST_WAIT_SECONDS)
        try:
            return application(environ, start_response)
        finally:
            if has_slot:
                slots.release()

    return serve
