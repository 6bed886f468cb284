"""Chooses the IDF and the SDRF that count where a study has several."""

from collections.abc import Sequence

from validators.study.idf.fields import SDRF_FILE
from validators.study.idf.sheet import Idf
from validators.study.roles import IDF, SDRF
from validators.tables.table import Table


def table_in_use(tables: Sequence[Table], role: str) -> Table | None:
    """An SDRF goes with the IDF that counts: it is in the same workbook, or that IDF names it."""
    alike = [table for table in tables if table.role == role]
    idf = next((table for table in tables if table.role == IDF), None)
    if role == SDRF and idf and len(alike) > 1:
        named = Idf(idf).value(SDRF_FILE)
        alike.sort(key=lambda table: (table.file != idf.file, table.file.rpartition("/")[2] != named))
    return next(iter(alike), None)
