"""Loads the tables of a submission from the files that hold its sheets."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from validators.archives.names import is_incidental
from validators.deposit import Entry, Origin
from validators.intake import rules
from validators.intake.failures import Crash, our_fault
from validators.intake.model import Store
from validators.limits import Limits
from validators.report import Findings, Place
from validators.tables.read import TableError, read_tables
from validators.tables.table import Table

LoadTables = Callable[[Entry, Callable[[], list[Table]]], list[Table]]
Roles = dict[str | None, str]

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_MOST_TRIED = 3


@dataclass(slots=True)
class Sheets:
    """Remembers each file's tables, since the tree may be laid out several times."""

    store: Store
    limits: Limits
    load_tables: LoadTables | None
    _loaded: dict[Origin, list[Table] | TableError | Crash] = field(default_factory=dict)

    def tables(self, entry: Entry, roles: Roles) -> list[Table]:
        origin = entry.origins[0]
        if origin not in self._loaded:
            parse = partial(self._parse, entry, roles)
            try:
                self._loaded[origin] = self.load_tables(entry, parse) if self.load_tables else parse()
            except (TableError, Crash) as failure:
                self._loaded[origin] = failure
        loaded = self._loaded[origin]
        return [table.but(file=entry.path) for table in loaded] if isinstance(loaded, list) else []

    def report_failure(self, entry: Entry, findings: Findings) -> bool:
        """Report why the file gave no tables, and return whether there was such a reason."""
        failure = self._loaded[entry.origins[0]]
        if isinstance(failure, TableError):
            findings.add(failure.rule, failure.message, Place(entry.path, row=failure.row), value=entry.path)
        elif isinstance(failure, Crash):
            findings.add(rules.INSPECTION_FAILED, str(failure), Place(entry.path), value=entry.path)
        return not isinstance(failure, list)

    def report_unreadable_workbook(
        self, files: Iterable[Entry], reported: Collection[str], findings: Findings
    ) -> bool:
        """Where no sheet was found, a workbook that will not open is the likely cause."""
        workbooks = (
            entry
            for entry in files
            if entry.path.lower().endswith(_WORKBOOK_SUFFIXES)
            and entry.facts.format in ("workbook", "binary", "zip")
            and not (entry.facts.sheets or entry.path in reported or is_incidental(entry.path))
        )
        for entry in islice(workbooks, _MOST_TRIED):
            if entry.facts.damage:
                return True  # The rules for data files report it.
            try:
                self._parse(entry, {None: ""})
            except (TableError, Crash) as failure:
                self._loaded[entry.origins[0]] = failure
                return self.report_failure(entry, findings)
        return False

    def _parse(self, entry: Entry, roles: Roles) -> list[Table]:
        names = [name for name in roles if name is not None]
        with self.store.open(entry.facts.sha256) as stream, our_fault("reading the table", TableError):
            tables = read_tables(stream, entry.path, limits=self.limits, sheets=names or None)
        if names:
            return [table.but(role=roles[table.sheet]) for table in tables if table.sheet in roles]
        filled = [table for table in tables if table.view] or tables
        return [table.but(role=roles[None]) for table in filled[:1]]
