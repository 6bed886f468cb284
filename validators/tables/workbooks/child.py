"""The process that reads one workbook: a request and the file on stdin, lines of JSON on stdout."""

import io
import json
import sys
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

from validators.children import cap_this_process
from validators.tables.workbooks.merged import fill_merged, spans_of
from validators.tables.workbooks.survey import Survey, cell_name, survey_sheets

_DATE_TYPES = (date, datetime)


class WorkbookError(Exception):
    """A workbook that cannot be read. Its arguments are a rule's id and a message."""


def cell_text(value: object) -> str:
    match value:
        case bool():
            return "TRUE" if value else "FALSE"
        case float():
            # Spreadsheets show 15 digits; the rest is the noise of binary fractions.
            return str(int(value)) if value.is_integer() and abs(value) < 1e16 else f"{value:.15g}"
        case datetime():
            return value.date().isoformat() if value.time() == time() else value.isoformat(" ", "seconds")
        case timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return "" if value is None else str(value)


def _records(data: bytes, request: dict[str, Any]) -> Iterator[object]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    names = [
        sheet.name
        for sheet in workbook.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
        and (request["sheets"] is None or sheet.name in request["sheets"])
    ]
    surveys = survey_sheets(data, names)
    cells_left = request["most_cells"]
    for name in names:
        yield {"sheet": name}
        survey = surveys.get(name, Survey())
        if survey.is_sparse or survey.rows * survey.columns > cells_left:
            if not request["most_rows"]:
                raise _refusal(name, survey, request["most_cells"])
            rows = _top_rows(data, name, request["most_rows"])
        else:
            sheet = workbook.get_sheet_by_name(name)
            if sheet.end and not request["most_rows"]:
                cells_left -= (sheet.end[0] + 1) * (sheet.end[1] + 1)
                if cells_left < 0:
                    raise _refusal(name, survey, request["most_cells"])
            rows = sheet.to_python(skip_empty_area=False, nrows=request["most_rows"])
            if not request["most_rows"]:
                fill_merged(rows, spans_of(sheet, data))
                # calamine does not count a formula without a value as a cell.
                rows += ([] for _ in range(max(survey.errors, default=0) - len(rows)))
        for number, values in enumerate(rows, 1):
            row = [value if type(value) is str else cell_text(value) for value in values]
            for column, error in survey.errors.get(number, ()):
                row += [""] * (column - len(row))
                row[column - 1] = error
            while row and not row[-1]:
                row.pop()
            yield row, [column for column, value in enumerate(values, 1) if type(value) in _DATE_TYPES]


def _refusal(name: str, survey: Survey, most_cells: int) -> WorkbookError:
    if survey.is_sparse:
        return WorkbookError(
            "table.stray-cell",
            f"The sheet {name} reaches to {cell_name(survey.rows, survey.columns)}, "
            f"though only {survey.filled:,} of its cells are filled.",
        )
    return WorkbookError(
        "table.too-large", f"With the sheet {name}, the workbook is over the limit of {most_cells:,} cells."
    )


def _top_rows(data: bytes, name: str, count: int) -> list[list[Any]]:
    """openpyxl is slow but streams, so it can show what a sheet is that calamine must not load."""
    from openpyxl import load_workbook

    sheet = load_workbook(io.BytesIO(data), read_only=True, data_only=True)[name]
    return [list(row) for row in sheet.iter_rows(max_row=count, values_only=True)]


def main() -> None:
    request = json.loads(sys.stdin.buffer.readline())
    data = sys.stdin.buffer.read()
    # openpyxl would import numpy, whose threads alone reserve more address space than the cap allows.
    sys.modules["numpy"] = None  # type: ignore[assignment]
    cap_this_process(request["memory"], request["seconds"])
    room = request["memory"]
    try:
        for line in map(json.dumps, _records(data, request)):
            # The parent holds all sheets at once, and one shared string can stand in each of their cells.
            if (room := room - len(line)) < 0:
                raise MemoryError
            print(line)
        return
    except (MemoryError, KeyboardInterrupt, ImportError):
        raise
    except WorkbookError as refusal:
        rule, message = refusal.args
    except PasswordError:
        rule, message = "table.unreadable", "The workbook is protected by a password."
    except BaseException as problem:  # A panic in Rust is no Exception.
        rule, message = "table.unreadable", f"The file cannot be read as a workbook ({str(problem)[:200]})."
    print(json.dumps({"refused": rule, "message": message}))


if __name__ == "__main__":
    main()
