"""A version as the engine's types show it."""

from collections.abc import Sequence

from submissions.core.models import Version
from submissions.files.models import File
from submissions.files.storage.blobs import scans_of
from submissions.files.tables import tables_of
from validators.datafiles.facts import Facts, Scan
from validators.deposit import Deposit, Entry


def entries_of(version: Version) -> dict[str, Entry]:
    """The tree of the last check with its facts, by path. Archives come without their members."""
    files = version.files.select_related("blob").defer("origins")
    return {file.path: Entry(file.path, facts_of(file)) for file in files.iterator()}


def facts_of(file: File) -> Facts:
    """A blob is shared, so its facts count only for a file that was inspected: no archive, and no table."""
    if file.table_sha256:
        return Facts("text", file.size, file.md5, file.table_sha256)
    if file.is_archive:
        return Facts(file.blob.archive_format, file.size, file.md5, file.sha256)
    return Facts.from_json(file.blob.facts)


def deposit_of(version: Version) -> Deposit:
    """The tree of the last check, and the tables as they are now. No data file is read."""
    return Deposit(entries_of(version), tables_of(version), scans_of_entry)


def private_paths(version: Version, deposit: Deposit) -> set[str]:
    """The files that may hold contact addresses, and so never leave the circle of authors and staff."""
    unread_sheets = version.files.filter(is_unread_sheet=True).values_list("path", flat=True)
    return {*version.kind.private_files(deposit), *unread_sheets}


def scans_of_entry(entry: Entry) -> Sequence[Scan]:
    return scans_of(entry.facts.sha256)
