"""File names, and the files that a submission holds beside its tables."""

from collections.abc import Collection

from validators.archives.names import is_incidental
from validators.deposit import Deposit
from validators.measurements import rules
from validators.report import Findings, Place


def split_name(path: str) -> tuple[str, str]:
    """The stem and the extension of a file's name. `.gz` belongs to neither."""
    name = path.rpartition("/")[2]
    if name.lower().endswith(".gz"):
        name = name[:-3]
    stem, dot, extension = name.rpartition(".")
    return (stem, dot + extension) if stem else (name, "")


def other_files(deposit: Deposit) -> list[str]:
    """The files that are neither sheets, readable or not, nor notes or hidden."""
    sheets = {table.file for table in deposit.tables} | deposit.unreadable.keys()
    return [path for path in deposit.files if path not in sheets and not is_incidental(path)]


def report_unused(deposit: Deposit, used: Collection[str], findings: Findings) -> None:
    for path in other_files(deposit):
        if path not in used and not findings.is_explained(Place(path)):
            findings.add(rules.FILE_UNUSED, "No table refers to this file.", Place(path), value=path)
