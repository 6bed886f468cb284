"""Imports files of this computer into a folder."""

import shutil
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from validators.deposit import Deposit
from validators.importable import UnknownChoices, UnreadableInput, require_read
from validators.intake.model import Progress
from validators.offline import Paths, open_deposit
from validators.study.importing.choices import Choices
from validators.study.importing.merging_study import Existing, merge_study
from validators.study.importing.study import import_study
from validators.study.importing.summary import Summary
from validators.study.roles import IDF, MAF, SDRF
from validators.tables.read import TableError, read_tables
from validators.tables.table import Table
from validators.tables.write import guarded_line

# Holds the sheets as last imported, by which the next import tells edits. `check` passes over hidden folders.
LAST_IMPORT = ".imported"


class Imported(NamedTuple):
    summary: Summary
    written: list[str]
    kept_edits: list[str]


def import_paths(
    paths: Paths, output: Path, given: Mapping[str, str], progress: Progress | None = None
) -> Imported:
    """Raises `UnreadableInput` and `UnknownChoices`, and then writes nothing."""
    with open_deposit(paths, "study", progress=progress) as local:
        require_read(local.findings)
        return import_into(local.deposit, output, given)


def import_into(deposit: Deposit, output: Path, given: Mapping[str, str]) -> Imported:
    summary, choices = Summary(), Choices(given)
    sheets = import_study(deposit, choices, summary)
    if choices.unused:
        raise UnknownChoices(", ".join(f"{name}={choices.given[name]}" for name in choices.unused))
    merged = merge_study(sheets, _existing(output), lambda path: (output / path).exists())
    (output / LAST_IMPORT).mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=output / LAST_IMPORT) as folder:
        scratch = Path(folder)
        # A sheet may be read from the file that it replaces, so all are written before any is moved.
        moves = []
        for number, (sheet, imported, _) in enumerate(merged.outcomes):
            new, base = scratch / f"{number}", scratch / f"{number}.base"
            _write(new, sheet.lines())
            if sheet is imported:
                shutil.copyfile(new, base)
            else:
                _write(base, imported.lines())
            moves += [(new, output / sheet.path), (base, output / LAST_IMPORT / sheet.path)]
        for source, target in moves:
            source.replace(target)
    return Imported(summary, [outcome.sheet.path for outcome in merged.outcomes], merged.kept)


def _write(path: Path, lines: Iterable[bytes]) -> None:
    with path.open("wb") as file:
        file.writelines(map(guarded_line, lines))


def _existing(output: Path) -> list[Existing]:
    found = []
    for role in (IDF, SDRF, MAF):
        for path in sorted(output.glob(f"*.{role}.txt")):
            base = output / LAST_IMPORT / path.name
            found.append(Existing(_read(path, role), _read(base, role) if base.exists() else None))
    return found


def _read(path: Path, role: str) -> Table:
    try:
        with path.open("rb") as stream:
            return read_tables(stream, path.name)[0].but(role=role)
    except TableError as error:
        raise UnreadableInput(error.message, str(path), error.row) from None
