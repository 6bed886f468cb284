"""Fuzzes the reader of text tables, the writers and the MAF check.

python -m tests.fuzz.fuzz_tables -max_total_time=60
"""

import io
import sys

import atheris

with atheris.instrument_imports(include=["validators"]):
    from validators.report import Findings
    from validators.study.maf.check import check_maf
    from validators.study.maf.columns import MS_COLUMNS
    from validators.tables.read import TableError, read_heads, read_tables
    from validators.tables.table import Table
    from validators.tables.values import date_readings, parse_number
    from validators.tables.write import dump_rows, load_rows


def one_input(data):
    read_heads(io.BytesIO(data), "t")
    try:
        tables = read_tables(io.BytesIO(data), "t")
    except TableError:
        return
    for table in tables:
        assert load_rows(dump_rows(table.rows)) == table.rows
        cells = [cell for row in table.rows for cell in row][:8]
        for cell in cells:
            parse_number(cell)
            date_readings(cell)
        # Each cell is tried in every column.
        rows = [[*MS_COLUMNS, "S1"], *([cell] * 20 for cell in cells)]
        check_maf(Table("t", None, rows), Findings(), measured=cells, nmr=None)


if __name__ == "__main__":
    atheris.Setup(sys.argv, one_input)
    atheris.Fuzz()
