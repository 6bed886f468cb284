import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from validators.limits import Limits
from validators.tables.read import HEAD_BYTES, TableError, read_heads, read_tables

ROWS = [
    ["Name", "Amount", "Note"],
    ["Ethanolamine-N,N,O-TMS", "1,5", 'a 5" column; new'],
    ["Müller's µL", "2,25", "two\nlines"],
    ["creatine", "3"],
]


def read(data, **limits):
    data = data.encode() if isinstance(data, str) else data
    (table,) = read_tables(io.BytesIO(data), "t.txt", limits=Limits(**limits))
    return table.rows


def saved(rows, **dialect):
    output = io.StringIO()
    csv.writer(output, **dialect).writerows(row + [""] * (3 - len(row)) for row in rows)
    return output.getvalue()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("delimiter", "\t,;")
def test_every_way_of_saving_gives_the_same_rows(encoding, delimiter):
    for line_end in ("\n", "\r\n", "\r"):
        for quoting in (csv.QUOTE_MINIMAL, csv.QUOTE_ALL):
            text = saved(ROWS, delimiter=delimiter, quoting=quoting).replace("\r\n", line_end)
            assert read(text.encode(encoding)) == ROWS


@pytest.mark.parametrize("cell", ["シロイヌナズナ", "葉", "肝臓 liver", "5 μL", "37℃", "ｻﾝﾌﾟﾙ", "1±2"])
def test_shift_jis(cell):
    rows = [["Sample Name", "Description"], *([f"S{n}", "対照群の試料"] for n in range(5)), ["S5", cell]]
    (table,) = read_tables(io.BytesIO("\n".join(map("\t".join, rows)).encode("cp932")), "a.txt")
    assert (table.rows, table.legacy_encoding) == (rows, "Shift-JIS")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("padding", [0, 512])
def test_a_sign_far_down_is_read_and_only_a_guess_is_noted(encoding, padding):
    data = ("sample\tvolume\n" * 30_000 + "last\t5 µL\n").encode(encoding) + bytes(padding)
    (table,) = read_tables(io.BytesIO(data), "a.txt")
    assert table.rows[-1] == ["last", "5 µL"]
    assert table.legacy_encoding == ("Windows-1252" if encoding == "cp1252" else "")


@pytest.mark.parametrize(
    "cell", ["5 µL", "37°C", "Müller", "éléments", "Ward’s", "a–b", "1±2", "\xa0", "Größe"]
)
def test_western_text_is_not_taken_for_shift_jis(cell):
    assert read(f"a\tb\n{cell}\t1\n".encode("cp1252"))[1][0] == cell


def test_utf8_with_a_line_added_in_windows_1252_is_noted():
    (table,) = read_tables(io.BytesIO("β-alanine\t1\n".encode() + "5 µL\t2".encode("cp1252")), "a.txt")
    assert table.legacy_encoding


@pytest.mark.parametrize("delimiter", "\t,;")
def test_ragged_rows_with_prose(delimiter):
    rows = [
        ["Title", "Mice, rats, and voles"],
        ["Date"],
        ["Parameters", "a;b;c;d;e;f", "g;h"],
        ["Name", "A", "B"],
    ]
    output = io.StringIO()
    csv.writer(output, delimiter=delimiter).writerows(rows)
    assert read(output.getvalue()) == rows


def test_semicolons_win_over_decimal_commas():
    assert read("id;a;b\n1,5;2,5;3,5\n4,5;5,5;6,5\n")[2] == ["4,5", "5,5", "6,5"]


def test_a_title_and_empty_rows_keep_their_numbers():
    assert read("My data, 2024\n\na;b;;\n;;;\n1;2;;\n;;;\n\n") == [
        ["My data, 2024"],
        [],
        ["a", "b"],
        [],
        ["1", "2"],
    ]


def test_a_markdown_fence_is_no_row():
    assert read("```csv\na,b\n1,2\n```\n") == [[], ["a", "b"], ["1", "2"]]


def test_a_declared_separator():
    assert read("sep=;\na,x;b\n1,2;3\n") == [[], ["a,x", "b"], ["1,2", "3"]]


@pytest.mark.parametrize("delimiter", "\t,")
@pytest.mark.parametrize(
    "rows",
    [
        [["a", "b", "c"], ['"open', "1", "x"], ["q", "2", "y"]],
        [["a", "b", "c"], ['"open', "1", "x"], ["q", "2", "y"], ["r", '5"', "z"]],
        [["a", "b", "c"], ["p", '"', "x"], ["q", '"', "y"]],
        [["a", "b", "c"], ['"Best" sample', "1", 'say "no"']],
    ],
)
def test_stray_quotes_swallow_nothing(rows, delimiter):
    assert read("\n".join(map(delimiter.join, rows))) == rows


def test_spaces_around_a_quoted_cell():
    assert read('a,b,c\n1, "x, y" ,3')[1] == ["1", "x, y", "3"]


def test_nul_padding_and_the_dos_end_mark_are_dropped():
    assert read(b"name\tvalue\nx\0\t1\n\x1a" + bytes(600)) == [["name", "value"], ["x", "1"]]


@pytest.mark.parametrize(
    ("data", "limits", "rule", "row"),
    [
        (bytes(range(256)) * 20, {}, "table.unreadable", None),
        ("a\tb\n" * 200, {"table_cells": 1000}, "table.too-large", None),
        ("h\t" * 99 + "h\n" + "x\n" * 20, {"table_cells": 1000}, "table.too-large", None),
        ("a\tb\nc\t" + "é" * 60, {"cell_bytes": 100}, "table.cell-too-large", 2),
    ],
    ids=["binary", "long", "wide header over short rows", "cell"],
)
def test_refusals(data, limits, rule, row):
    with pytest.raises(TableError) as refusal:
        read(data, **limits)
    assert (refusal.value.rule.id, refusal.value.row) == (rule, row)


def test_a_table_over_the_limit_is_refused_before_it_is_read():
    stream = io.BytesIO(b"1\t" * 2_000_000)
    with pytest.raises(TableError, match="500,000 cells"):
        read_tables(stream, "t.txt", limits=Limits(table_cells=500_000))
    assert stream.tell() < 2_000_000


def test_heads_of_a_file_cut_within_a_character():
    data = ("β\tγ\n" * 100_000).encode()[: HEAD_BYTES + 1]
    (head,) = read_heads(io.BytesIO(b"x" + data), "t.txt")
    assert (len(head.rows), head.rows[1]) == (60, ["β", "γ"])


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.binary() | st.text("ab\t,;\"\n\r\0# '=é").map(str.encode))
def test_any_bytes_give_rows_or_a_refusal(data):
    heads = read_heads(io.BytesIO(data), "t.txt")
    try:
        assert heads[0].rows == read(data) if heads else read(data) is None
    except TableError as refusal:
        assert refusal.message
