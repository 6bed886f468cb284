"""Holds rows against the limits for a table."""

from validators.limits import Limits
from validators.tables import rules
from validators.tables.rules import TableError

# An empty row costs about as much memory as this many cells.
LEAST_ROW_CELLS = 10


class RowCounter:
    """A short row counts as the widest does."""

    def __init__(self, limits: Limits) -> None:
        self._limits, self._rows, self._width = limits, 0, LEAST_ROW_CELLS

    def count(self, cells: int) -> None:
        self._rows += 1
        self._width = max(self._width, cells)
        if self._rows * (self._width if cells else LEAST_ROW_CELLS) > self._limits.table_cells:
            raise too_many_cells(self._limits)

    def keep(self, row: list[str]) -> list[str]:
        """Count a row, and remove its empty end."""
        while row and not row[-1]:
            row.pop()
        self.count(len(row))
        largest = self._limits.cell_bytes
        for column, cell in enumerate(row if 4 * len("".join(row)) > largest else (), 1):
            if (size := len(cell.encode(errors="replace"))) > largest:
                message = f"The cell in column {column} has {size:,} bytes, and the limit is {largest:,}."
                raise TableError(rules.CELL_TOO_LARGE, message, self._rows)
        return row


def too_many_cells(limits: Limits) -> TableError:
    return TableError(
        rules.TOO_LARGE,
        f"The table is over the limit of {limits.table_cells:,} cells "
        f"or {limits.table_cells // LEAST_ROW_CELLS:,} rows.",
    )


def require_text(nuls: int, length: int) -> None:
    if nuls > max(length // 500, 3):
        raise TableError(rules.UNREADABLE, "The file holds binary data, not text or a workbook.")
