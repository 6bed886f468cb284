"""A store that keeps next to nothing, because the bytes are already on this computer."""

import hashlib
import io
import tempfile
import threading
import uuid
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from validators.archives.formats import all_members
from validators.archives.member import ArchiveError
from validators.archives.names import clean_path, is_archive
from validators.archives.source import Source
from validators.intake.blobs import Nowhere
from validators.intake.model import BlobWriter, Node
from validators.limits import MIB

# Sheets are opened again at once, and finding one in a compressed tar means reading all before it.
_SHEET_SUFFIXES = (".txt", ".tsv", ".csv", ".xlsx", ".xls", ".md5", ".conf", ".idf", ".sdrf", ".maf")
_ROOM_FOR_SHEETS = 256 * MIB
# Workbooks, and Thermo RAW.
_SIGNATURES_READ_AGAIN = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x01\xa1F\0")


class Step(NamedTuple):
    """One member on the way from a file on disk down to a blob."""

    path: str
    size: int
    sha256: str


class LocalStore:
    """Notes where each blob is, and unpacks a member again if it is asked for.

    A nested archive or a workbook, which the reader opens straight after writing it, lies in a
    nameless temporary file for just that long.
    """

    def __init__(self, scratch: Path) -> None:
        self.scratch = scratch
        self.reading = ""
        """The name of the file being read, which needs no copy."""
        self._places: dict[str, tuple[Path, tuple[Step, ...]]] = {}
        self._held: dict[int, tuple[str, BinaryIO]] = {}
        self._room = _ROOM_FOR_SHEETS

    def create(self, name: str, size: int | None) -> BlobWriter:
        self._let_go(threading.get_ident())
        if name == self.reading:
            return Nowhere()
        if name.lower().endswith(_SHEET_SUFFIXES) and size is not None and size <= self._room // 2:
            self._room -= max(size, 4096)
            return _Copy(self.scratch)
        return _Held(self, always=is_archive(name))

    def hold(self, sha256: str, stream: BinaryIO) -> None:
        self._held[threading.get_ident()] = sha256, stream

    def remember(self, path: Path, node: Node, route: tuple[Step, ...] = ()) -> None:
        """Note where the file that gave `node` is, and so where all its members are."""
        known = self._places.get(node.facts.sha256)
        if known is None or len(route) < len(known[1]):
            self._places[node.facts.sha256] = path, route
        for member in node.members or ():
            self.remember(path, member, (*route, Step(member.path, member.facts.size, member.facts.sha256)))

    def open(self, sha256: str) -> BinaryIO:
        thread = threading.get_ident()
        if thread in self._held and self._held[thread][0] == sha256:
            stream = self._held.pop(thread)[1]
            stream.seek(0)
            return stream
        if (self.scratch / sha256).exists():
            return (self.scratch / sha256).open("rb")
        path, route = self._places[sha256]
        stream = path.open("rb")
        for step in route:
            with stream as archive:
                stream = self._extract(archive, step)
        return stream

    def save_index(self, sha256: str, index: bytes) -> None:
        copy = _Copy(self.scratch)
        copy.write(index)
        copy.commit(f"{sha256}.index")

    def load_index(self, sha256: str) -> bytes | None:
        path = self.scratch / f"{sha256}.index"
        return path.read_bytes() if path.exists() else None

    def close(self) -> None:
        for thread in list(self._held):
            self._let_go(thread)

    def _let_go(self, thread: int) -> None:
        if thread in self._held:
            self._held.pop(thread)[1].close()

    def _extract(self, archive: BinaryIO, step: Step) -> BinaryIO:
        """A path may be in an archive twice, so the digest decides."""
        with suppress(ArchiveError):
            for member in all_members(Source(archive)):
                if member.error or member.is_folder or member.size != step.size:
                    continue
                with suppress(ArchiveError), ExitStack() as unless_right:
                    if clean_path(member.name) == step.path:
                        copy = unless_right.enter_context(_nameless(self.scratch))
                        copy.writelines(member.chunks())
                        copy.seek(0)
                        if hashlib.file_digest(copy, "sha256").hexdigest() == step.sha256:
                            copy.seek(0)
                            unless_right.pop_all()
                            return copy
        raise OSError(f"The archive that held {step.path} has changed since it was read.")


def _nameless(folder: Path) -> io.BufferedRandom:
    return tempfile.TemporaryFile(dir=folder)


class _Copy:
    def __init__(self, folder: Path) -> None:
        self._path = folder / f"{uuid.uuid4()}.part"
        self._stream = self._path.open("wb")

    def write(self, data: bytes) -> None:
        self._stream.write(data)

    def commit(self, sha256: str) -> None:
        self._stream.close()
        self._path.replace(self._path.with_name(sha256))

    def abort(self) -> None:
        self._path.unlink(missing_ok=True)
        self._stream.close()


class _Held:
    """Writes only what the reader will open next: an archive, a workbook or a Thermo file."""

    def __init__(self, store: LocalStore, *, always: bool) -> None:
        self._store = store
        self._stream = _nameless(store.scratch) if always else None
        self._start = b""

    def write(self, data: bytes) -> None:
        if self._stream is None and len(self._start) < 4:
            earlier, self._start = self._start, self._start + data[: 4 - len(self._start)]
            if self._start in _SIGNATURES_READ_AGAIN:
                self._stream = _nameless(self._store.scratch)
                self._stream.write(earlier)
        if self._stream:
            self._stream.write(data)

    def commit(self, sha256: str) -> None:
        if self._stream:
            self._store.hold(sha256, self._stream)

    def abort(self) -> None:
        if self._stream:
            self._stream.close()
