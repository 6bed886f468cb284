"""Brings a draft's uploads in line with local files, over tus."""

import base64
import time
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

from portal.cli.remote.client import Portal, Refused, Setback
from portal.cli.remote.options import Failure, note
from portal.cli.remote.transfers import PIECE, Position, amount, transfer
from validators.report import Report

TUS = {"Tus-Resumable": "1.0.0"}
# Small enough for the limits that proxies commonly set on a request.
CHUNK = 32 * PIECE
LONGEST_POLL_SECONDS = 3
SMALL_FILE = PIECE
BATCHED_FROM = 20
FILES_IN_BATCH = 500
BATCH_BYTES = 8 * PIECE


class Source(NamedTuple):
    name: str
    path: Path
    size: int
    sha256: str
    is_archive: bool


class Batch(NamedTuple):
    """Small files that go in one upload."""

    sources: Sequence[Source]

    @property
    def name(self) -> str:
        return self.sources[0].name

    @property
    def size(self) -> int:
        return sum(source.size for source in self.sources)


def _grouped(sources: Sequence[Source], keys: Mapping[Source, str | None]) -> Sequence[Source | Batch]:
    small = {one: None for one in sources if one.size <= SMALL_FILE and not (one.is_archive or keys[one])}
    if len(small) < BATCHED_FROM:
        return sources
    return [*_batched(list(small)), *(one for one in sources if one not in small)]


def _batched(sources: Sequence[Source]) -> Iterator[Batch]:
    taken, size = list[Source](), 0
    for source in sources:
        if len(taken) == FILES_IN_BATCH or size + source.size > BATCH_BYTES:
            yield Batch(taken)
            taken, size = [], 0
        taken.append(source)
        size += source.size
    yield Batch(taken)


class Draft:
    def __init__(self, portal: Portal, submission_id: str) -> None:
        self.portal = portal
        self.route = f"/submissions/{submission_id}"

    def take(self, sources: Sequence[Source]) -> Report:
        """Upload what is lacking, and return the report once the portal's checksums agree with ours."""
        lacking = self._lacking(sources)
        if held := [source for source in sources if source not in lacking]:
            note(f"The submission already holds {amount(held)}.")
        # A second round replaces an upload that was begun before its file changed.
        for _ in range(2):
            # A loose file counts before an archive's member, so it should be the newer upload too.
            for archives in (True, False):
                wave = [source for source in lacking if source.is_archive == archives]
                transfer(
                    self.portal, "Uploading", wave, partial(self._send, lacking), _grouped(wave, lacking)
                )
            report = self.report()
            if not (lacking := self._lacking(sources)):
                return report
        raise Failure(f"{next(iter(lacking)).path} changed while it was sent. Run the command again.")

    def report(self) -> Report:
        pause = 0.1
        while "findings" not in (answer := self.portal.call("GET", f"{self.route}/report")):
            if pause < 1 <= pause * 1.5:
                note("Waiting for the portal's report.")
            time.sleep(pause)
            pause = min(pause * 1.5, LONGEST_POLL_SECONDS)
        return Report.from_json(answer)

    def holds(self, sources: Sequence[Source]) -> bool:
        return not self._lacking(sources)

    def others(self, sources: Sequence[Source]) -> list[dict[str, Any]]:
        """The uploads that are none of these files."""
        names = {source.name for source in sources}
        uploads = self.portal.items(f"{self.route}/uploads")
        return [each for each in uploads if each["name"] not in names and not each.get("is_batch")]

    def remove(self, upload: Mapping[str, Any]) -> None:
        route = f"{self.route}/uploads/{upload['key']}"
        self.portal.persist(lambda: self.portal.request("DELETE", route, headers=TUS))

    def _lacking(self, sources: Sequence[Source]) -> dict[Source, str | None]:
        """Each file to send, with the key of its unfinished upload."""
        uploads = self.portal.items(f"{self.route}/uploads")
        newest = {upload["name"]: upload for upload in uploads}
        tree = {(file["path"], file["sha256"]) for file in self.portal.items(f"{self.route}/files")}
        lacking: dict[Source, str | None] = {}
        for source in sources:
            upload = newest.get(source.name)
            if upload is None:
                if (source.name, source.sha256) not in tree:
                    lacking[source] = None
            elif upload["size"] != source.size:
                lacking[source] = None
            elif upload["status"] == "receiving":
                lacking[source] = upload["key"]
            # Either side has no checksum for a file that it has not read to its end.
            elif upload["sha256"] and source.sha256 and upload["sha256"] != source.sha256:
                lacking[source] = None
        return lacking

    def _send(self, keys: Mapping[Source, str | None], what: Source | Batch, show: Position) -> None:
        if isinstance(what, Source):
            self._upload(what, keys[what], show)
        elif key := self._begin_batch(what):
            self._upload(what, key, show)
        else:
            for source in what.sources:
                self._upload(source, None, lambda _: show(0))

    def _begin_batch(self, batch: Batch) -> str | None:
        """None if the portal is an older one, or refuses a file: sent alone, that one says why."""
        files = [{"name": source.name, "size": source.size} for source in batch.sources]
        try:
            return self._key_from("uploads/batches", json={"files": files})
        except Refused:
            return None

    def _upload(self, source: Source | Batch, key: str | None, show: Position) -> None:
        portal, offset, is_sure = self.portal, 0, key is None or isinstance(source, Batch)

        def attempt() -> None:
            nonlocal offset, is_sure
            if not is_sure:
                offset = int(portal.request("HEAD", route, headers=TUS).headers["Upload-Offset"])
            is_sure = False
            while offset < source.size:
                offset = self._send_chunk(route, source, offset, show)

        try:
            route = f"{self.route}/uploads/{key or self._begin(source)}"
            portal.persist(attempt, lambda: offset)
        except Refused as refusal:
            raise Failure(f"{source.name}: {refusal}") from None

    def _begin(self, source: Source | Batch) -> str:
        name = base64.b64encode(source.name.encode()).decode()
        headers = {**TUS, "Upload-Length": str(source.size), "Upload-Metadata": f"filename {name}"}
        return self._key_from("uploads", headers=headers)

    def _key_from(self, route: str, **request: Any) -> str:
        answer = self.portal.persist(lambda: self.portal.request("POST", f"{self.route}/{route}", **request))
        # Only the key is taken: behind a proxy, the rest may be an address that is not the user's.
        return answer.headers["Location"].rpartition("/")[2]

    def _send_chunk(self, route: str, source: Source | Batch, offset: int, show: Position) -> int:
        end = min(offset + CHUNK, source.size)
        headers = {
            **TUS,
            "Upload-Offset": str(offset),
            "Content-Type": "application/offset+octet-stream",
            "Content-Length": str(end - offset),
        }
        try:
            answer = self.portal.request(
                "PATCH", route, headers=headers, content=_content(source, offset, end, show)
            )
        except Refused as refusal:
            # A request that seemed lost may have arrived after all, and moved the offset.
            if refusal.status == 409 and self._is_editable():
                raise Setback(f"{source.name}: {refusal}") from None
            raise
        return int(answer.headers["Upload-Offset"])

    def _is_editable(self) -> bool:
        return is_draft(self.portal.call("GET", self.route))


def is_draft(submission: Mapping[str, Any]) -> bool:
    return submission["state"] in ("draft", "changes-requested")


def _content(what: Source | Batch, start: int, end: int, show: Position) -> Iterator[bytes]:
    if isinstance(what, Source):
        yield from _pieces(what.path, start, end, show)
        return
    show(start)
    files = (_pieces(source.path, 0, source.size, lambda _: None) for source in what.sources)
    yield b"".join(chain.from_iterable(files))[start:end]


def _pieces(path: Path, position: int, end: int, show: Position) -> Iterator[bytes]:
    # The HTTP client would take an OSError for a failure of the network.
    try:
        with path.open("rb") as file:
            file.seek(position)
            while position < end:
                show(position)
                piece = file.read(min(PIECE, end - position))
                if not piece:
                    raise Failure(f"{path} changed while it was sent. Run the command again.")
                yield piece
                position += len(piece)
    except OSError as error:
        raise Failure(f"Cannot read {path}: {error.strerror}.") from None
