from datetime import date

import pytest

from validators.tables.headed import Headed
from validators.tables.table import Table
from validators.tables.values import (
    clean,
    date_readings,
    decimal_mark,
    fold,
    number_ambiguity,
    parse_date,
    parse_number,
)


@pytest.mark.parametrize(
    "text",
    [
        "1234.5",
        "1234,5",
        "1,234.5",
        "1.234,5",
        "1 234,5",
        "1\u202f234,5",
        "1'234.5",
        "1,2345E+03",
        "１２３４．５",
    ],
)
def test_spellings_of_a_number(text):
    assert parse_number(text) == 1234.5
    assert parse_number(f" −{text}\xa0") == -1234.5


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1e999", "1_000", "1,2,3", "1.2.3", "12 34", "5 mg", "10³", "-"]
)
def test_what_is_no_number(text):
    assert parse_number(text) is None


def test_other_cells_settle_an_ambiguous_number():
    assert parse_number("1,234", decimal_mark(["1,234", "0.5"])) == 1234
    assert parse_number("1,234", decimal_mark(["1,234", "1,234,567"])) == 1234
    assert parse_number("1,234", decimal_mark(["1,234", "0,5"])) == 1.234
    assert parse_number("1.234", decimal_mark(["1.234", "0,5"])) == 1234
    assert decimal_mark(["1,234", "7"]) is None
    assert "1.234 or 1234" in number_ambiguity("1,234")
    assert number_ambiguity("0,234") is None


@pytest.mark.parametrize(
    "text",
    [
        *(
            "2024-02-13",
            "2024/2/13",
            "13.02.2024",
            "13/02/2024",
            "2/13/2024",
            "2/13/24",
            "20240213",
            "13-Feb-24",
        ),
        *(
            "13th February 2024",
            "Tuesday, Feb. 13, 2024",
            "2024年2月13日",
            "2024-02-13T10:00:00Z",
            "2/13/2024 0:00",
        ),
    ],
)
def test_spellings_of_a_date(text):
    assert parse_date(text) == date(2024, 2, 13)


def test_an_ambiguous_date_is_not_guessed():
    assert parse_date("01/02/2024") is None
    assert date_readings("01/02/2024") == [date(2024, 1, 2), date(2024, 2, 1)]
    assert date_readings("2024-02-30") == date_readings("soon") == []


def test_clean_and_fold():
    assert clean("\xa0Mus\xa0musculus\u200b ") == "Mus musculus"
    assert fold(" Comment [ Scan  Polarity ]") == "comment[scan polarity]"


def headed(*rows):
    return Headed.find(Table("t.txt", None, list(rows)), lambda cell: fold(cell) in ("name", "value"))


def test_the_header_is_found_below_titles_and_comments():
    found = headed(
        ["Name"],
        ["# fill in", "Name", "Value"],
        [" NAME", "Value"],
        [" "],
        ["# note"],
        ["a ", "1", "x"],
        ["b"],
    )
    assert (found.header_row, found.headings) == (3, ["NAME", "Value", ""])
    assert (found.row_numbers, found.rows) == ([6, 7], [["a", "1", "x"], ["b", "", ""]])
    assert (found.index("name"), found.index("other"), found.column(1)) == (0, None, ["1", ""])
    assert found.place(6, 1) == ("t.txt", None, 6, "Value", 2)


def test_data_that_start_with_a_hash_are_no_comment():
    assert headed(["#", "Name"], ["#1", "a"], ["#N/A", "b"]).row_numbers == [2, 3]


def test_no_header():
    assert headed(["a", "b"]) is None
