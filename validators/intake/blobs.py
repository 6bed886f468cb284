"""The one pass over a file's bytes, in which they are hashed, inspected and stored."""

import hashlib
import io
import zlib
from collections.abc import Iterable
from contextlib import nullcontext
from typing import BinaryIO

from validators.archives.formats import format_by_head
from validators.datafiles.facts import Facts
from validators.datafiles.stream.addresses import addresses_in_office_file
from validators.helpers import Helpers
from validators.intake.failures import our_fault
from validators.intake.inspecting import inspecting
from validators.intake.model import BlobWriter, Store
from validators.kinds import all_kinds
from validators.limits import Limits
from validators.tables.read import HEAD_BYTES, read_heads


class Nowhere:
    """Takes the place of a writer for bytes that need no keeping."""

    def write(self, data: bytes) -> None: ...

    def commit(self, sha256: str) -> None: ...

    def abort(self) -> None: ...


def keep_file(
    chunks: Iterable[bytes],
    writer: BlobWriter,
    store: Store,
    limits: Limits,
    original: BinaryIO | None = None,
    helpers: Helpers | None = None,
) -> Facts:
    """`original` spares reading a workbook back from the store. Raises a Crash if inspection does."""
    head = bytearray()
    try:
        with inspecting(limits, helpers) as inspector:
            for chunk in chunks:
                writer.write(chunk)
                head += chunk[: HEAD_BYTES - len(head)]
                with our_fault("inspecting the file"):
                    inspector.feed(chunk)
            with our_fault("inspecting the file"):
                inspection = inspector.finish()
        facts = inspection.facts
        writer.commit(facts.sha256)
    except BaseException:
        writer.abort()
        raise
    if inspection.index is not None:
        store.save_index(facts.sha256, inspection.index)
    if facts.format == "thermo-raw" and not facts.damage:
        _look_into_thermo_file(facts, store, original)
    elif facts.format == "text":
        note_sheets(facts, io.BytesIO(head))
    elif facts.format == "mgf":
        is_packed = facts.details.get("compression") == "gzip" and not facts.damage
        _note_importable_text(
            facts, zlib.decompressobj(31).decompress(head, HEAD_BYTES) if is_packed else bytes(head)
        )
    elif facts.format in ("workbook", "document") and original:
        _look_into_office_file(facts, original)
    elif facts.format in ("workbook", "document"):
        with store.open(facts.sha256) as stored:
            _look_into_office_file(facts, stored)
    return facts


def _look_into_thermo_file(facts: Facts, store: Store, original: BinaryIO | None) -> None:
    from validators.datafiles.external.read import NotRead, index_scans, on_disk

    with on_disk([("run.raw", nullcontext(original) if original else store.open(facts.sha256))]) as folder:
        try:
            index = index_scans("thermo", folder / "run.raw", facts)
        except NotRead as failure:
            facts.details["unread"] = str(failure)
            return
    if index is not None:
        store.save_index(facts.sha256, index)


def _look_into_office_file(facts: Facts, stream: BinaryIO) -> None:
    if facts.format == "workbook":
        note_sheets(facts, stream)
    with our_fault("looking for e-mail addresses"):
        if found := addresses_in_office_file(stream):
            facts.details["addresses"] = found


def keep_uninspected(chunks: Iterable[bytes], writer: BlobWriter) -> Facts:
    """Store an archive, whose members are inspected instead: looking twice would halve the speed."""
    md5, sha256 = hashlib.md5(usedforsecurity=False), hashlib.sha256()
    head = b""
    size = 0
    try:
        for chunk in chunks:
            writer.write(chunk)
            md5.update(chunk)
            sha256.update(chunk)
            head += chunk[: 512 - len(head)]
            size += len(chunk)
        writer.commit(sha256.hexdigest())
    except BaseException:
        writer.abort()
        raise
    content = format_by_head(head) or ("binary" if size else "empty")
    return Facts(content, size, md5.hexdigest(), sha256.hexdigest())


def note_sheets(facts: Facts, stream: BinaryIO) -> None:
    """Note in the facts which sheets the file holds, and what else it is that can be imported."""
    with our_fault("recognising the file's sheets"):
        heads = read_heads(stream, "")
        facts.sheets = [
            [head.sheet, role] for head in heads for kind in all_kinds() if (role := kind.recognise(head))
        ]
        facts.details = {name: value for name, value in facts.details.items() if "importable" not in name}
        stream.seek(0)
        if (
            facts.format == "text"
            and not facts.sheets
            and _note_importable_text(facts, stream.read(HEAD_BYTES))
        ):
            return
        sources = ((kind, kind.recognise_source(head)) for kind in all_kinds() for head in heads)
        for kind, source in sources:
            if source and not any(role in kind.roles for _, role in facts.sheets):
                facts.details |= {"importable": source, "importable_as": kind.name}
                return


def _note_importable_text(facts: Facts, head: bytes) -> bool:
    with our_fault("recognising the file's format"):
        for kind in all_kinds():
            if source := kind.recognise_text(head):
                facts.details |= {"importable": source, "importable_as": kind.name}
                return True
    return False
