"""Files that are no sheets of ours, but from which sheets can be made."""

from validators.archives.names import is_incidental
from validators.deposit import Deposit, Entry
from validators.report import Findings
from validators.rules import Severity

IMPORT_ADVICE = "Import it: in the portal under Import, or with metaboport import PATH --output DIR."


class UnreadableInput(Exception):
    """An input cannot be imported. The text names its file and row, and says what to do."""

    def __init__(self, message: str, file: str | None = None, row: int | None = None) -> None:
        place = ", ".join(filter(None, (file, f"row {row:,}" if row else "")))
        super().__init__(f"{place}: {message}" if place else message)
        self.message, self.file, self.row = message, file, row


class UnknownChoices(ValueError):
    """Names or values that mean nothing for these files."""


def require_read(findings: Findings) -> None:
    """Refuse to import from files of which some could not be unpacked."""
    for finding in findings:
        if finding.severity is Severity.ERROR:
            raise UnreadableInput(finding.message, finding.file, finding.row)


def first_importable(deposit: Deposit, kind: str) -> Entry | None:
    """The largest, which says more of the submission than a list of samples does."""
    found = (entry for entry in deposit.files.values() if entry.facts.details.get("importable_as") == kind)
    return max(
        (one for one in found if not is_incidental(one.path)), key=lambda e: e.facts.size, default=None
    )


def describe(entry: Entry) -> str:
    return f"{entry.path} was recognised ({entry.facts.importable}), and the sheets can be made from it."
