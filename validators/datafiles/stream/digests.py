"""MD5 and SHA-256 of a stream, worked out beside the parser."""

import hashlib
from collections.abc import Iterable
from threading import Thread

from validators.limits import MIB

# A thread waits for the interpreter lock after each call, so each call must be worth the wait.
BATCH_BYTES = 4 * MIB


class Digests:
    """Each batch has threads of its own that end with it, so an abandoned stream leaves none behind."""

    def __init__(self) -> None:
        self._hashes = (hashlib.md5(usedforsecurity=False), hashlib.sha256())
        self._batch: list[bytes] = []
        self._batch_bytes = 0
        self._threads: list[Thread] = []

    def feed(self, block: bytes, *, is_parsed: bool = False) -> None:
        self._batch.append(block)
        self._batch_bytes += len(block)
        if self._batch_bytes >= BATCH_BYTES:
            batch = self._next_batch()
            # One thread keeps up with a parser, and a second could take the parser's core.
            shares = [self._hashes] if is_parsed else [(digest,) for digest in self._hashes]
            self._threads = [Thread(target=_update, args=(share, batch)) for share in shares]
            for thread in self._threads:
                thread.start()

    def finish(self) -> tuple[str, str]:
        _update(self._hashes, self._next_batch())
        md5, sha256 = self._hashes
        return md5.hexdigest(), sha256.hexdigest()

    def _next_batch(self) -> bytes:
        batch = b"".join(self._batch)
        self._batch, self._batch_bytes = [], 0
        for thread in self._threads:
            thread.join()
        return batch


def _update(hashes: Iterable["hashlib._Hash"], batch: bytes) -> None:
    for digest in hashes:
        digest.update(batch)
