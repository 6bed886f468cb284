"""The interface through which a kind of submission plugs into the engine."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache
from importlib import import_module
from itertools import islice
from typing import TYPE_CHECKING

from validators.datafiles.facts import Facts
from validators.deposit import Deposit
from validators.report import Findings
from validators.tables.table import Table

if TYPE_CHECKING:
    from validators.quality.model import Measurements

# Each package has a module `kind` that defines KIND.
PACKAGES = {
    "study": "validators.study",
    "library": "validators.library",
    "peak-tables": "validators.peak_tables",
    "ms-targeted": "validators.ms_targeted",
}


class Kind(ABC):
    """Every check imports every kind to recognise sheets, so a kind imports its rules late."""

    name: str
    roles: tuple[str, ...]
    """The roles of its sheets. No two kinds share one."""
    leading_roles: tuple[str, ...]
    """The roles that tell the kind, and whose folder is the top of a submission."""

    needs = ""
    """What a submission needs at least, where the names of its leading roles would not tell."""

    single_roles: tuple[str, ...] = ()
    """The roles of which a submission has one sheet."""
    roles_naming_files: tuple[str, ...] = ()
    unheaded_roles: tuple[str, ...] = ()
    """The roles whose sheets have no row of headings: each row is named by its first cell."""

    @abstractmethod
    def recognise(self, head: Table) -> str | None:
        """The role of a sheet, judged by its first rows and its sheet name, never by the file's name."""

    def recognise_source(self, head: Table) -> str | None:
        """The name of the format, if the first rows are those of a file that this kind can import."""
        return None

    def recognise_text(self, head: bytes) -> str | None:
        """`recognise_source`, for a text file that is no table."""
        return None

    def role_by_name(self, path: str) -> str | None:
        """The role that a file's name promises. Asked only where no kind recognised the content."""
        return None

    def named_files(self, tables: Sequence[Table]) -> Collection[str]:
        """The paths and bare names that the tables give. An archive among them stays one file."""
        return ()

    def file_cells(self, table: Table) -> Iterable[tuple[int, int]]:
        """The row and column number of each cell that names a file, in one of the `roles_naming_files`."""
        return ()

    def is_empty(self, table: Table) -> bool:
        """Whether a sheet holds nothing that anyone would miss, such as a template."""
        return len(list(islice(filter(any, table.view), 2))) < 2

    def in_use(self, tables: Sequence[Table], role: str) -> Table | None:
        """Which sheet of a single role counts. Of several, those that arrived last come first."""
        return next((table for table in tables if table.role == role), None)

    def all_in_use(self, tables: Sequence[Table], role: str) -> list[Table]:
        """`in_use`, for a kind in which several sheets of such a role may form one set."""
        return list(filter(None, [self.in_use(tables, role)]))

    def foreign_sheets(self, files: Mapping[str, Facts]) -> Collection[str]:
        """The paths that look like its sheets, but that the files beside them show to be another format."""
        return ()

    def private_sources(self, deposit: Deposit) -> Collection[str]:
        """The paths of files for importing that are not to be published."""
        return ()

    def measurements(self, deposit: Deposit) -> "Measurements | None":
        """Its levels and raw files, for judging their quality. None for a kind that has no levels."""
        return None

    @abstractmethod
    def check(self, deposit: Deposit, findings: Findings) -> dict[str, int]:
        """Run the rules of this kind, and return the report's summary."""


@cache
def kind_named(name: str) -> Kind:
    kind: Kind = import_module(f"{PACKAGES[name]}.kind").KIND
    return kind


def all_kinds() -> list[Kind]:
    return [kind_named(name) for name in PACKAGES]
