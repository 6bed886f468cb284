"""Other Python processes that take on work which holds the interpreter's lock, such as parsing.

`multiprocessing` will not do: a Celery worker may not use it, and it runs the caller's script again.
A helper ends when its input does, so none outlives the process that started it.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any, Self

from validators.limits import MIB

# Each holds a parser, and the thread that feeds it a part of an S3 object, so this bounds the memory.
MOST_HELPERS = 8

_NEWS, _RESULT, _FAILURE = range(3)

_replies: IO[bytes] | None = None
_pieces: Iterator[bytes]


def cores() -> int:
    """How many this process can keep busy. For a helper that is one, as the others have helpers too."""
    if _replies:
        return 1
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Helper:
    """Does one job at a time: `begin` it, `feed` it any bytes that it reads, and take its `result`."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"import {__name__} as helpers; helpers.serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            # Ctrl-C is for the parent to act on.
            start_new_session=True,
        )
        assert self._process.stdin and self._process.stdout
        self._orders, self._replies = self._process.stdin, self._process.stdout
        self.is_idle = True
        with suppress(ImportError, AttributeError, OSError):
            import fcntl

            # With the usual 64 KiB, the two processes would take turns instead of working at once.
            fcntl.fcntl(self._orders, fcntl.F_SETPIPE_SZ, MIB)

    def begin(self, job: Callable[..., object], *arguments: object) -> None:
        """`job` is a function at the top of a module."""
        self.is_idle = False
        self._send((job, arguments))

    def feed(self, piece: bytes) -> None:
        self._send(piece)

    def result(self, listen: Callable[[Any], None] = lambda news: None) -> Any:
        """What the job returns or raises. Meanwhile `listen` gets whatever it tells."""
        self._send(None)
        while True:
            with self._alive():
                sort, content = pickle.load(self._replies)
            if sort != _NEWS:
                break
            listen(content)
        self.is_idle = True
        if sort == _FAILURE:
            raise content
        return content

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        self._replies.close()
        with suppress(OSError):
            self._orders.close()

    def _send(self, message: object) -> None:
        with self._alive():
            _write(message, self._orders)

    @contextmanager
    def _alive(self) -> Iterator[None]:
        try:
            yield
        except (BrokenPipeError, EOFError, pickle.UnpicklingError):
            self.end()
            raise ChildProcessError(f"A helper process ended with code {self._process.returncode}.") from None


class Helpers:
    """Helpers that threads share. One is started whenever none is free, and all end with the block."""

    def __init__(self) -> None:
        self._free: list[Helper] = []
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        while self._free:
            self._free.pop().end()

    @contextmanager
    def borrow(self) -> Iterator[Helper]:
        with self._lock:
            helper = self._free.pop() if self._free else Helper()
        try:
            yield helper
        finally:
            if helper.is_idle:
                self._free.append(helper)
            else:
                helper.end()


def pieces() -> Iterator[bytes]:
    """The bytes that the running job is fed."""
    return _pieces


def tell(news: object) -> None:
    """Report progress from a job that is fed nothing."""
    assert _replies
    _write((_NEWS, news), _replies)


def serve() -> None:
    global _replies, _pieces
    if hasattr(signal, "SIGPIPE"):
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    # Whatever a library prints must not get among the replies.
    orders, _replies = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    while True:
        job, arguments = _read(orders)
        _pieces = iter(lambda: _read(orders), None)
        try:
            reply = _RESULT, job(*arguments)
        except Exception as failure:
            reply = _FAILURE, _portable(failure)
        for _ in _pieces:
            pass
        _write(reply, _replies)


def _read(orders: IO[bytes]) -> Any:
    try:
        return pickle.load(orders)
    except (EOFError, pickle.UnpicklingError):
        sys.exit()


def _write(message: object, stream: IO[bytes]) -> None:
    pickle.dump(message, stream, pickle.HIGHEST_PROTOCOL)
    stream.flush()


def _portable(failure: Exception) -> Exception:
    try:
        copy: Exception = pickle.loads(pickle.dumps(failure))
    except Exception:
        copy = RuntimeError(repr(failure))
    copy.add_note("".join(traceback.format_exception(failure)))
    return copy
