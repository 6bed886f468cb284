import io
from datetime import date, datetime, time

import pytest

from tests.support.files.workbooks import FIRST_SHEET, open_document, with_member, workbook
from validators.limits import MIB, Limits
from validators.tables.read import TableError, read_heads, read_tables


def read(data, sheets=None, **limits):
    return read_tables(io.BytesIO(data), "t.xlsx", sheets=sheets, limits=Limits(**limits))


def refusal(data, **limits):
    with pytest.raises(TableError) as caught:
        read(data, **limits)
    return caught.value


def test_cells_read_as_the_spreadsheet_shows_them():
    values = [
        9606,
        1.0,
        0.1 + 0.2,
        1e-7,
        "007",
        True,
        "#N/A",
        date(2024, 2, 1),
        datetime(2024, 2, 1, 9, 30),
        time(1, 2),
    ]
    (table,) = read(workbook(Data=[[], [], [None, *values]]))
    assert table.rows == [
        [],
        [],
        [
            "",
            "9606",
            "1",
            "0.3",
            "1e-07",
            "007",
            "TRUE",
            "#N/A",
            "2024-02-01",
            "2024-02-01 09:30:00",
            "01:02:00",
        ],
    ]
    assert table.date_cells == {(3, 9), (3, 10)}


def test_only_the_wanted_sheets_are_read():
    tables = read(workbook(A={"XFD1048576": 1}, B=[["b"]], C=[]), sheets=["B", "C"])
    assert [(table.sheet, table.rows) for table in tables] == [("B", [["b"]]), ("C", [])]


def test_open_document():
    cell = '<table:table-cell office:value-type="float" office:value="3" table:number-columns-repeated="2"/>'
    assert read(open_document(f"<table:table-row>{cell}</table:table-row>"))[0].rows == [["3", "3"]]


def test_a_far_cell_is_named_and_the_sheet_can_still_be_recognised():
    data = workbook(Data={"A1": "Name", "XFD1048576": "x"})
    problem = refusal(data)
    assert problem.rule.id == "table.stray-cell"
    assert "XFD1048576" in problem.message
    assert read_heads(io.BytesIO(data), "t.xlsx")[0].rows == [["Name"]]


def test_a_far_cell_that_the_survey_misses_meets_the_memory_cap():
    data = workbook(Data={"A1": "Name", "Z1048576": 1})
    hidden = with_member(data, FIRST_SHEET, lambda xml: xml.replace(b'<c r="Z', b'<c  r="Z'))
    assert "memory" in refusal(hidden).message


def test_repeated_cells_meet_a_limit():
    cell = (
        '<table:table-cell office:value-type="float" office:value="3" table:number-columns-repeated="16000"/>'
    )
    data = open_document(f'<table:table-row table:number-rows-repeated="3000">{cell}</table:table-row>')
    assert refusal(data).rule.id == "table.too-large"


def test_a_workbook_that_expands_too_far():
    data = with_member(workbook(Data=[["a"]]), FIRST_SHEET, lambda xml: xml + b" " * 20 * MIB)
    assert "times its size" in refusal(data, expansion_after_bytes=MIB).message


def test_entities_are_not_expanded():
    entities = b'<!ENTITY a0 "lol">' + b"".join(
        b'<!ENTITY a%d "%s">' % (n + 1, b"&a%d;" % n * 10) for n in range(9)
    )
    data = with_member(
        workbook(Data=[["a"]]),
        "xl/workbook.xml",
        lambda xml: b"<!DOCTYPE workbook [%s]>" % entities + xml.replace(b"<sheets>", b"<sheets>&a9;"),
    )
    assert refusal(data).rule.id in ("table.unreadable", "table.too-large")


def test_the_cell_limit_counts_all_sheets():
    rows = [list(range(20))] * 30
    assert refusal(workbook(A=rows, B=rows), table_cells=1000).rule.id == "table.too-large"


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (workbook(Data=[["a"]])[:2000], "cut short"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "cannot be read"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
    ],
    ids=["cut", "damaged", "encrypted"],
)
def test_unreadable_workbooks(data, says):
    assert says in refusal(data).message
    assert read_heads(io.BytesIO(data), "t.xlsx") == []
