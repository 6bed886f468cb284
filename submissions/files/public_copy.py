"""What the public gets of a version: data files byte for byte, and the sheets written afresh."""

import hashlib
from typing import NamedTuple, Self

from submissions.core.kinds import Switch
from submissions.core.models import Version
from submissions.core.rows import insert_all
from submissions.files.deposits import private_paths
from submissions.files.models import PublicFile
from submissions.files.storage.blobs import save_blob
from validators.deposit import Deposit
from validators.tables.write import dump_rows


class Public(NamedTuple):
    sha256: str
    size: int
    md5: str
    data: bytes | None = None
    """None where the bytes are a stored blob."""

    @classmethod
    def written(cls, data: bytes) -> Self:
        return cls(
            hashlib.sha256(data).hexdigest(),
            len(data),
            hashlib.md5(data, usedforsecurity=False).hexdigest(),
            data,
        )


def prepare_public_copy(version: Version, deposit: Deposit) -> Switch:
    """The publishing step that stores the rewritten sheets, and lists the public files."""
    listed = {
        path: (save_blob(file.data).sha256 if file.data is not None else file.sha256, file.size, file.md5)
        for path, file in public_copy(version, deposit).items()
    }

    def switch() -> None:
        files = (
            PublicFile(
                version=version, path=path, folder=path.rpartition("/")[0], blob_id=sha256, size=size, md5=md5
            )
            for path, (sha256, size, md5) in listed.items()
        )
        insert_all(PublicFile, files)
        total_size = sum(size for _, size, _ in listed.values())
        Version.objects.filter(pk=version.pk).update(file_count=len(listed), total_size=total_size)

    return switch


def public_copy(version: Version, deposit: Deposit) -> dict[str, Public]:
    private = private_paths(version, deposit)
    listed = {
        path: Public(entry.facts.sha256, entry.facts.size, entry.facts.md5)
        for path, entry in deposit.files.items()
        if path not in private
    }
    # Processed data that look like a sheet can be edited like one.
    edited = set(version.files.exclude(table_sha256="").values_list("path", flat=True)) - private
    listed |= {
        table.file: Public.written(dump_rows(table.rows)) for table in deposit.tables if table.file in edited
    }
    for path, data in version.kind.public_sheets(version, deposit).items():
        sheet = Public.written(data)
        # A sheet never takes the place of a data file that happens to have its name.
        while path in listed and listed[path].sha256 != sheet.sha256:
            folder, slash, name = path.rpartition("/")
            path = f"{folder}{slash}_{name}"
        listed[path] = sheet
    return listed
