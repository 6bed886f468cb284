"""Chooses the IDF and the SDRFs that count where a study has several."""

from collections.abc import Sequence

from validators.study.files.names import normalised
from validators.study.idf.fields import SDRF_FILE
from validators.study.idf.sheet import Idf
from validators.study.roles import IDF, SDRF
from validators.tables.table import Table


def table_in_use(tables: Sequence[Table], role: str) -> Table | None:
    return next(iter(tables_in_use(tables, role)), None)


def tables_in_use(tables: Sequence[Table], role: str) -> list[Table]:
    """SDRFs go with the IDF that counts: it lists them, in this order, or they are in its workbook."""
    alike = [table for table in tables if table.role == role]
    idf = next((table for table in tables if table.role == IDF), None)
    if role != SDRF or idf is None or len(alike) < 2:
        return alike[:1]
    names = listed_sdrfs(Idf(idf))
    beside = [table for table in alike if table.file == idf.file]
    if len(beside) >= max(len(names), 1):
        return beside[: max(len(names), 1)]
    chosen: list[Table] = []
    for name in names:
        left = [table for table in alike if all(table is not other for other in chosen)]
        chosen += sorted((t for t in left if is_named(t, name)), key=lambda t: t.file != normalised(name))[:1]
    return chosen or (beside or alike)[:1]


def listed_sdrfs(idf: Idf) -> list[str]:
    return list(dict.fromkeys(idf.terms(SDRF_FILE)))


def is_named(table: Table, name: str) -> bool:
    return table.sheet == name or f"/{table.file}".endswith(f"/{normalised(name)}")
