"""Peak tables as a kind of submission."""

from typing import TYPE_CHECKING

from validators.deposit import Deposit
from validators.kinds import Kind
from validators.peak_tables.columns import PEAK_TABLE, is_header
from validators.report import Findings
from validators.tables.table import Table

if TYPE_CHECKING:
    from validators.quality.model import Measurements


class PeakTables(Kind):
    name = "peak-tables"
    roles = leading_roles = (PEAK_TABLE,)

    def recognise(self, head: Table) -> str | None:
        return PEAK_TABLE if any(is_header(row) for row in head.rows) else None

    def measurements(self, deposit: Deposit) -> "Measurements":
        from validators.peak_tables.measurements import peak_measurements

        return peak_measurements(deposit)

    def check(self, deposit: Deposit, findings: Findings) -> dict[str, int]:
        from validators.peak_tables.check import check_peak_tables

        return check_peak_tables(deposit, findings)


KIND = PeakTables()
