"""Keeps what raw files gave, and the larger parts of the figures, as derived data of a version."""

import hashlib
from contextlib import suppress
from copy import copy

from django.db.models import QuerySet

from submissions.core.models import Version
from submissions.core.refusals import NotFound
from submissions.core.rows import batches
from submissions.core.services.changes import locked
from submissions.files.models import DerivedData
from submissions.files.storage.blobs import read_blob, save_blob

_PREFIX = "quality "


def parts_of(version: Version) -> QuerySet[DerivedData]:
    return DerivedData.objects.filter(version=version, name__startswith=_PREFIX)


class StoredCache:
    def __init__(self, version: Version) -> None:
        self._version = version
        self._blobs: dict[str, str] = dict(parts_of(version).values_list("name", "content"))
        self._asked_for: set[str] = set()

    def has(self, name: str) -> bool:
        return self._key(name) in self._blobs

    def load(self, name: str) -> bytes:
        return read_blob(self._blobs[self._key(name)])

    def save(self, name: str, data: bytes) -> None:
        key, blob = self._key(name), save_blob(data)
        self._blobs[key] = blob.sha256
        # Locking loads the version afresh, which would hide from a job that it was edited meanwhile.
        with suppress(NotFound), locked(copy(self._version)):
            DerivedData.objects.update_or_create(version=self._version, name=key, defaults={"content": blob})

    def keep(self, data: bytes) -> str:
        """Save bytes unless they are there, and return their blob."""
        sha256 = hashlib.sha256(data).hexdigest()
        if not self.has(sha256):
            self.save(sha256, data)
        return sha256

    def blob(self, name: str) -> str | None:
        return self._blobs.get(self._key(name)) if name else None

    def remove_unused(self) -> None:
        for names in batches(sorted(self._blobs.keys() - self._asked_for)):
            parts_of(self._version).filter(name__in=names).delete()

    def _key(self, name: str) -> str:
        key = _PREFIX + hashlib.sha256(name.encode(errors="replace")).hexdigest()[:32]
        self._asked_for.add(key)
        return key
