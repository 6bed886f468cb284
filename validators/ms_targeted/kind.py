"""MS_targeted input as a kind of submission."""

import re
import warnings
from typing import TYPE_CHECKING

from validators.deposit import Deposit
from validators.kinds import Kind
from validators.ms_targeted import layout
from validators.report import Findings
from validators.tables.table import Table

if TYPE_CHECKING:
    from validators.quality.model import Measurements

_KEYS = {key.casefold() for key in layout.CONFIGURATION_KEYS}
_LEADING = [heading.casefold() for heading in layout.LEADING_HEADINGS]


class MsTargeted(Kind):
    name = "ms-targeted"
    roles = (layout.MATRIX, layout.SAMPLE_METADATA, layout.CONFIGURATION, layout.DATABASE)
    leading_roles = (layout.MATRIX, layout.SAMPLE_METADATA, layout.CONFIGURATION)
    single_roles = (layout.SAMPLE_METADATA, layout.CONFIGURATION, layout.DATABASE)
    unheaded_roles = (layout.CONFIGURATION,)

    def recognise(self, head: Table) -> str | None:
        rows = [[cell.strip().casefold() for cell in row] for row in head.rows]
        rows = [row for row in rows if any(row) and not row[0].startswith("#")]
        if _is_matrix(rows):
            return layout.MATRIX
        if any(layout.is_row_of_types(row) for row in rows[1:5]):
            return layout.SAMPLE_METADATA
        if len({re.split(r"[\s=:]", row[0])[0] for row in rows} & _KEYS) >= 3:
            return layout.CONFIGURATION
        if _is_database(rows):
            return layout.DATABASE
        return None

    def role_by_name(self, path: str) -> str | None:
        # Whatever it holds, a configuration must not be published as a plain file: it may have local paths.
        return layout.CONFIGURATION if path.casefold().endswith(".conf") else None

    def measurements(self, deposit: Deposit) -> "Measurements":
        from validators.ms_targeted.measurements import matrix_measurements

        return matrix_measurements(deposit)

    def check(self, deposit: Deposit, findings: Findings) -> dict[str, int]:
        from validators.ms_targeted.check import check_ms_targeted

        return check_ms_targeted(deposit, findings)


def _is_matrix(rows: list[list[str]]) -> bool:
    has_header = any(row[:1] == _LEADING[:1] and row[2:4] == _LEADING[2:] for row in rows[:5])
    return has_header or sum("meta" in (row[0], row[-1]) for row in rows) >= 5


def is_row_of_types(row: list[str]) -> bool:
    warnings.warn("is_row_of_types has moved to validators.ms_targeted.layout.", DeprecationWarning, 2)
    return layout.is_row_of_types(row)


def _is_database(rows: list[list[str]]) -> bool:
    """The program ignores the database's header, so only a record tells: many cells, the fourth a flag."""
    records = [row for row in rows[:5] if len(row) >= 16 and row[3] in ("true", "false")]
    return any(row[0].startswith("hmdb") or len(rows[0]) == layout.DATABASE_WIDTH for row in records)


KIND = MsTargeted()
