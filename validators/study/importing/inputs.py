"""The files of a submission that may be imported."""

import os
from typing import BinaryIO

from validators.archives.names import is_incidental
from validators.deposit import Deposit
from validators.importable import UnreadableInput
from validators.limits import Limits
from validators.study.files.names import extension
from validators.study.files.tree import Tree
from validators.study.importing.formats import STUDY_FORMATS
from validators.study.importing.source_table import FEATURE_TABLE, SourceTable
from validators.study.importing.summary import Summary
from validators.study.sources import isa_tables
from validators.tables.read import TableError, read_tables
from validators.tables.table import Table

MOST_TABLES = 40
_TABLE_EXTENSIONS = (".csv", ".tsv", ".txt", ".tab", ".tabular", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


class Inputs:
    def __init__(self, deposit: Deposit, limits: Limits, summary: Summary) -> None:
        assert deposit.open_file is not None
        self._open, self._limits, self._summary = deposit.open_file, limits, summary
        self.tree = Tree(deposit.files)
        sheets = {table.file for table in deposit.tables} | deposit.unreadable.keys()
        sheets |= isa_tables({path: entry.facts for path, entry in deposit.files.items()})
        # What lies in an instrument's folder is the instrument's business.
        loose = (path for path in self.tree.units if path in deposit.files and path not in sheets)
        self._files = {path: deposit.files[path] for path in loose if not is_incidental(path)}
        self.studies = {
            path: entry for path, entry in self._files.items() if entry.facts.importable in STUDY_FORMATS
        }

    def open(self, path: str) -> BinaryIO:
        return self._open(self.tree.files[path].facts.sha256)

    def first_table(self, path: str) -> Table:
        tables = self._read(path)
        return next((table for table in tables if table.view), tables[0])

    def _read(self, path: str) -> list[Table]:
        if damage := self.tree.files[path].facts.damage:
            raise UnreadableInput(damage, path)
        try:
            with self.open(path) as stream:
                return read_tables(stream, path, limits=self._limits) or [Table(path, None, [])]
        except TableError as error:
            raise UnreadableInput(error.message, path, error.row) from None

    def tables(self, *, is_needed: bool) -> list[SourceTable]:
        """An unreadable one stops the import if it is known to belong to it, or if there is nothing else."""
        entries = [
            entry
            for path, entry in self._files.items()
            if path not in self.studies and (entry.facts.importable or extension(path) in _TABLE_EXTENSIONS)
        ]
        entries.sort(key=lambda entry: entry.facts.importable in ("", FEATURE_TABLE))
        self._summary.leave(
            f"Tables past the first {MOST_TABLES}, which were not read",
            [e.path for e in entries[MOST_TABLES:]],
        )
        sources: list[SourceTable] = []
        failures = []
        for entry in sorted(entries[:MOST_TABLES], key=lambda entry: entry.path):
            try:
                tables = [
                    table for table in self._read(entry.path) if len(table.view) > 1 or entry.facts.importable
                ]
            except UnreadableInput as failure:
                if entry.facts.importable:
                    raise
                failures.append(failure)
                continue
            names = (f"{table.file}: {table.sheet}" if len(tables) > 1 else table.file for table in tables)
            sources += filter(None, map(SourceTable.find, tables, names))
        if failures and is_needed and not sources:
            raise failures[0]
        self._summary.leave("Files that could not be read as tables", list(map(str, failures)))
        return sources

    def is_json(self, path: str) -> bool:
        with self.open(path) as stream:
            return stream.read(64).translate(None, b"\0\xef\xbb\xbf\xff\xfe").lstrip().startswith(b"{")

    def ends_abruptly(self, table: Table) -> bool:
        """Whether a text file ends without a line break, and not after a separator."""
        if table.sheet is not None:
            return False
        with self.open(table.file) as stream:
            stream.seek(max(stream.seek(0, os.SEEK_END) - 4, 0))
            return not stream.read().rstrip(b"\0\x1a").endswith((b"\n", b"\r", b"\t", b",", b";", b'""'))
