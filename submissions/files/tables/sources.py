"""The stored text of a table, and the NumPy arrays that are kept beside a large one.

The arrays follow from the text, so backups leave them out, and one that is missing is made again.
"""

from collections.abc import Callable
from contextlib import suppress
from types import SimpleNamespace
from typing import Any

import numpy as np

from submissions.files import models
from submissions.files.storage.blobs import ARRAYS, blob_key, blob_pieces, open_blob, read_blob, save_pieces
from submissions.files.storage.objects import objects
from validators.tables.lines import Lines
from validators.tables.source import Offsets, Source


class StoredSource(Source):
    def __init__(self, sha256: str) -> None:
        self.sha256 = sha256
        width, *starts = self.cached("offsets-1", self._offsets).tolist()
        super().__init__(lambda start, length: b"".join(blob_pieces(sha256, start, length)), starts, width)

    def _offsets(self) -> list[int]:
        with open_blob(self.sha256) as stream:
            offsets = Offsets.of(stream)
        return [offsets.width, *offsets.starts]

    def cached(self, name: str, compute: Callable[[], Any]) -> Any:
        store, key = objects(), blob_key(self.sha256, f"{ARRAYS}/{name}")
        with suppress(FileNotFoundError), store.open(key) as stream:
            # Given the stream itself, NumPy would ask for a file descriptor, which S3 has not.
            return np.lib.format.read_array(SimpleNamespace(read=stream.read))
        array = np.asarray(compute())
        writer = store.create(array.nbytes)
        try:
            np.lib.format.write_array(writer, array, allow_pickle=False)
            writer.commit(key)
        except BaseException:
            writer.abort()
            raise
        return array


def source_of(sha256: str, size: int) -> Source:
    return StoredSource(sha256) if size > models.LARGE_TABLE_BYTES else Source.in_memory(read_blob(sha256))


def save_lines(lines: Lines) -> models.Blob:
    """Store rows whole. Rows that were read from a file go on to use what is stored."""
    blob = save_pieces(lines.pieces(), lines.source.starts[-1])
    if blob.size > models.LARGE_TABLE_BYTES:
        stored = StoredSource(blob.sha256)
        if not lines.edits:
            lines.source = stored
    return blob


def stored_whole(lines: Lines) -> models.Blob:
    """The blob that holds these rows, which is written only if there is none yet."""
    if isinstance(lines.source, StoredSource) and not lines.edits:
        return models.Blob.objects.get(pk=lines.source.sha256)
    return save_lines(lines)
