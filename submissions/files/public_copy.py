"""What the public gets of a version: data files byte for byte, and the sheets written afresh."""

import json
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import count
from typing import NamedTuple

from django.db.models import QuerySet, Sum

from submissions.core.kinds import Switch
from submissions.core.models import Version
from submissions.core.rows import copy_rows, insert_all
from submissions.files.deposits import deposit_of, private_paths
from submissions.files.models import Blob, File, PublicFile
from submissions.files.on_demand import built_once
from submissions.files.storage.blobs import read_blob, save_pieces
from validators.deposit import Deposit


class Public(NamedTuple):
    sha256: str
    size: int
    md5: str


def prepare_public_copy(version: Version, deposit: Deposit) -> Switch:
    """The publishing step that stores the rewritten sheets, and lists the public files."""
    private = private_paths(version, deposit)
    written = _write(version, deposit, private, lambda _, pieces: save_pieces(pieces))
    sheets = [
        PublicFile(
            version=version, path=path, folder=path.rpartition("/")[0], blob_id=sha256, size=size, md5=md5
        )
        for path, (sha256, size, md5) in written.items()
    ]

    def switch() -> None:
        copy_rows(_as_they_are(version, {*private, *written}), PublicFile)
        insert_all(PublicFile, sheets)
        files = PublicFile.objects.filter(version=version)
        total_size = files.aggregate(total=Sum("size"))["total"] or 0
        Version.objects.filter(pk=version.pk).update(file_count=files.count(), total_size=total_size)

    return switch


def withheld_paths(version: Version) -> set[str]:
    """The `private_paths` of a version, without reading its facts and sheets for each visitor."""

    def build() -> Iterator[bytes]:
        yield json.dumps(sorted(private_paths(version, deposit_of(version)))).encode()

    return set(json.loads(read_blob(built_once(version, "private paths", build).sha256)))


def sheets_for_reviewers(version: Version) -> dict[str, Public]:
    """The files that publishing would write."""

    def keep(number: int, pieces: Iterable[bytes]) -> Blob:
        return built_once(version, f"public sheet {number}", lambda: pieces)

    def build() -> Iterator[bytes]:
        yield json.dumps(_write(version, deposit_of(version), withheld_paths(version), keep)).encode()

    listed = json.loads(read_blob(built_once(version, "public sheets", build).sha256))
    return {path: Public(*file) for path, file in listed.items()}


def copy_for_reviewers(version: Version) -> dict[str, Public]:
    written = sheets_for_reviewers(version)
    others = _as_they_are(version, {*withheld_paths(version), *written})
    rows = others.values_list("path", "blob", "size", "md5")
    return {path: Public(sha256, size, md5) for path, sha256, size, md5 in rows} | written


def _as_they_are(version: Version, left_out: Collection[str]) -> QuerySet[File]:
    return File.objects.filter(version=version, table_sha256="").exclude(path__in=left_out)


def _write(
    version: Version, deposit: Deposit, private: set[str], save: Callable[[int, Iterable[bytes]], Blob]
) -> dict[str, Public]:
    written: dict[str, Public] = {}
    numbers = count()

    def saved(pieces: Iterable[bytes]) -> Public:
        blob = save(next(numbers), pieces)
        return Public(blob.sha256, blob.size, blob.md5)

    # Processed data that look like a sheet can be edited like one.
    edited = set(version.files.exclude(table_sha256="").values_list("path", flat=True)) - private
    written |= {table.file: saved(table.lines.pieces()) for table in deposit.tables if table.file in edited}
    taken = {path: entry.facts.sha256 for path, entry in deposit.files.items() if path not in private}
    for path, pieces in version.kind.public_sheet_pieces(version, deposit).items():
        sheet = saved(pieces)
        # A sheet never takes the place of a data file that happens to have its name.
        while taken.setdefault(path, sheet.sha256) != sheet.sha256:
            folder, slash, name = path.rpartition("/")
            path = f"{folder}{slash}_{name}"
        written[path] = sheet
    return written
