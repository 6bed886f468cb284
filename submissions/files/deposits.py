"""A version as the engine's types show it."""

from collections.abc import Sequence

from submissions.core.models import Version
from submissions.files.storage.blobs import scans_of
from submissions.files.tables import tables_of
from validators.datafiles.facts import Facts, Scan
from validators.deposit import Deposit, Entry


def entries_of(version: Version) -> dict[str, Entry]:
    """The tree of the last check with its facts, by path. Archives come without their members."""
    rows = version.files.values_list("path", "blob__facts")
    return {path: Entry(path, Facts.from_json(facts)) for path, facts in rows.iterator()}


def deposit_of(version: Version) -> Deposit:
    """The tree of the last check, and the tables as they are now. No data file is read."""
    return Deposit(entries_of(version), tables_of(version), scans_of_entry)


def private_paths(version: Version, deposit: Deposit) -> set[str]:
    """The files that may hold contact addresses, and so never leave the circle of authors and staff."""
    unread_sheets = version.files.filter(is_unread_sheet=True).values_list("path", flat=True)
    return {*version.kind.private_files(deposit), *unread_sheets}


def scans_of_entry(entry: Entry) -> Sequence[Scan]:
    return scans_of(entry.facts.sha256)
