"""Changes to one entry of a library. They edit its sheet, from which the next check builds the spectrum."""

import re
from collections.abc import Mapping

from submissions.core.models import Version
from submissions.core.people import User
from submissions.core.refusals import Conflict, Invalid
from submissions.core.services.changes import editing, record, record_edit, require_editable
from submissions.core.services.reports import findings_for, require_report
from submissions.core.text import storable
from submissions.files.deposits import entries_of, scans_of_entry
from submissions.files.models import StoredTable
from submissions.files.tables import Rows, create_table, edit_table, rows_of
from submissions.libraries.building import row_digest
from submissions.libraries.models import Spectrum
from validators.deposit import Deposit
from validators.library.check import check_library
from validators.library.columns import ALL_COLUMNS, COLUMNS, ROLE, column_named
from validators.report import Finding
from validators.rules import Severity
from validators.tables.headed import find_header, is_comment
from validators.tables.table import Table

ADDED_SHEET = "added_spectra.tsv"
Cells = Mapping[str, str]
_CHANGED = "This entry has changed meanwhile. Wait for the check to finish, then look at it again."


class UnsoundEntry(Invalid):
    def __init__(self, findings: list[Finding]) -> None:
        super().__init__(" ".join(f"{found.column or 'The entry'}: {found.message}" for found in findings))
        self.findings = findings


def add_entry(user: User, version: Version, cells: Cells, *, despite_warnings: bool) -> list[Finding]:
    """Add a row to the sheet of single spectra, and return its warnings."""
    require_editable(user, version)
    cells = _tidy(dict.fromkeys(ALL_COLUMNS, "") | dict(cells))
    warnings = _require_sound(version, ADDED_SHEET, cells, despite_warnings)
    with editing(user, version):
        if stored := version.tables.filter(path=ADDED_SHEET, role=ROLE).first():
            edit_table(user, stored, lambda rows: _with_row(rows, cells))
        else:
            create_table(user, version, path=ADDED_SHEET, role=ROLE, rows=_with_row([], cells))
    return warnings


def _with_row(rows: Rows, cells: Cells) -> Rows:
    """A form that is sent twice adds one row."""
    rows = _written([*(rows or [list(COLUMNS)]), []], -1, cells)
    _, columns = _layout(rows)
    new, *earlier = (
        [
            (row[index] if index < len(row) else "") or ALL_COLUMNS[name].default
            for name, index in columns.items()
        ]
        for row in reversed(rows)
    )
    return rows[:-1] if new in earlier else rows


def edit_entry(user: User, spectrum: Spectrum, changes: Cells, *, despite_warnings: bool) -> list[Finding]:
    """Change the given cells of a spectrum's row, and return the warnings that it then has."""
    version = spectrum.version
    require_editable(user, version)
    changes = _tidy(changes)
    cells = _tidy(written_cells(spectrum)) | changes
    warnings = _require_sound(version, spectrum.annotation.sheet_file, cells, despite_warnings)
    edit_table(user, _sheet_of(spectrum), lambda rows: _written(rows, _index_of(spectrum, rows), changes))
    return warnings


def remove_entry(user: User, spectrum: Spectrum) -> None:
    """Delete a spectrum's row. The history keeps its cells."""
    version = spectrum.version

    def without_it(rows: Rows) -> Rows:
        removed = rows.pop(_index_of(spectrum, rows))
        record(version, user, "drop", f"removed {spectrum.annotation.name[:200]}", " | ".join(removed))
        return rows

    with editing(user, version):
        edit_table(user, _sheet_of(spectrum), without_it)
        Spectrum.objects.filter(pk=spectrum.pk).delete()


def confirm_spectra(user: User, version: Version, *, revision: int) -> None:
    """Note that an author has looked over the spectra of this revision."""
    with editing(user, version):
        require_report(version, revision)
        if version.spectra.filter(looked_over=False).update(looked_over=True):
            record_edit(version, user, "confirm", "looked over the spectra")


def written_cells(spectrum: Spectrum) -> dict[str, str]:
    """The cells as they stand in the sheet."""
    rows = rows_of(_sheet_of(spectrum))
    row = rows[_index_of(spectrum, rows)]
    filled = {name: row[index] for name, index in _layout(rows)[1].items() if index < len(row)}
    return dict.fromkeys(ALL_COLUMNS, "") | filled


def _tidy(cells: Cells) -> dict[str, str]:
    if unknown := [name for name in cells if name not in ALL_COLUMNS]:
        raise Invalid(f"There is no column {storable(unknown[0])[:60]}. Use: {', '.join(ALL_COLUMNS)}.")
    return {
        name: _one_line(name, storable(text)) or ALL_COLUMNS[name].default or ""
        for name, text in cells.items()
    }


def _one_line(name: str, text: str) -> str:
    """A file's name has to keep each of its spaces."""
    return text.strip() if name == "FILENAME" and not re.search(r"[\t\r\n]", text) else " ".join(text.split())


def _require_sound(version: Version, sheet: str, cells: Cells, despite_warnings: bool) -> list[Finding]:
    """Run the rules on this row alone, as if it stood in the given sheet."""
    table = Table(sheet, None, [list(ALL_COLUMNS), [cells[name] for name in ALL_COLUMNS]], ROLE)
    findings = findings_for(version)
    check_library(Deposit(entries_of(version), [table], scans_of_entry), findings)
    found = [finding for finding in findings if finding.severity is not Severity.INFO]
    if findings.errors or (found and not despite_warnings):
        raise UnsoundEntry(found)
    return found


def _sheet_of(spectrum: Spectrum) -> StoredTable:
    entry = spectrum.annotation
    stored = spectrum.version.tables.filter(path=entry.sheet_file, sheet=entry.sheet_name or "").first()
    if stored is None:
        raise Conflict(_CHANGED)
    return stored


def _index_of(spectrum: Spectrum, rows: Rows) -> int:
    """Rows may have moved since the last check, so the nearest one with the same cells is taken."""
    for index in sorted(range(len(rows)), key=lambda index: abs(index + 1 - spectrum.row)):
        if row_digest(rows[index]) == spectrum.row_digest:
            return index
    raise Conflict(_CHANGED)


def _layout(rows: Rows) -> tuple[int, dict[str, int]]:
    """The number of the header row, and the index of each column that the sheet has."""
    header = find_header(Table("", None, rows), lambda cell: column_named(cell) is not None)
    if header is None:
        raise Conflict("The sheet has lost its headings. Fix it in the grid first.")
    named = [(column_named(heading), index) for index, heading in enumerate(rows[header - 1])]
    return header, {name: index for name, index in reversed(named) if name}


def _written(rows: Rows, index: int, cells: Cells) -> Rows:
    """A column that the sheet lacks is added where it is needed, with its default in the other rows."""
    header, columns = _layout(rows)
    for name, text in cells.items():
        default = ALL_COLUMNS[name].default or ""
        if name not in columns:
            if text == default:
                continue
            columns[name] = max(map(len, rows))
            _put(rows[header - 1], columns[name], name)
            for row in rows[header:]:
                if any(row) and not is_comment(row):
                    _put(row, columns[name], default)
        _put(rows[index], columns[name], text)
    return rows


def _put(row: list[str], index: int, text: str) -> None:
    row += [""] * (index + 1 - len(row))
    row[index] = text
