from hypothesis import given, settings
from hypothesis import strategies as st

from submissions.review.table_diff import CellChange, RowChange, compare_tables

HEADER = ["Sample Name", "Organism", "Raw Data File"]
ROWS = [[f"S{n}", "Mus musculus", f"S{n}.mzML"] for n in range(1, 5)]
TABLE = [HEADER, *ROWS]


def test_a_changed_cell_is_found_below_an_inserted_row():
    added = ["S0", "Homo sapiens", "S0.mzML"]
    diff = compare_tables(TABLE, [HEADER, added, *ROWS[:3], ["S4", "Mus musculus", "S04.mzML"]])
    assert diff.cells == [CellChange(6, 3, "Raw Data File", "S4.mzML", "S04.mzML")]
    assert diff.added_rows == [RowChange(2, added)]
    assert not diff.removed_rows
    assert not diff.reordered


def test_a_removed_row_keeps_its_old_number():
    diff = compare_tables(TABLE, [HEADER, ROWS[0], *ROWS[2:]])
    assert (diff.removed_rows, diff.cells) == ([RowChange(3, ROWS[1])], [])


def test_sorting_changes_no_cell():
    diff = compare_tables(TABLE, [HEADER, *reversed(ROWS)])
    assert diff.reordered
    assert not (diff.cells or diff.added_rows or diff.removed_rows)


def test_an_inserted_column_shows_only_its_own_values():
    new = [[row[0], cell, *row[1:]] for row, cell in zip(TABLE, ["Sex", "female", "", "", ""], strict=True)]
    diff = compare_tables(TABLE, new)
    assert diff.added_columns == ["Sex"]
    assert diff.cells == [CellChange(2, 2, "Sex", "", "female")]
    assert compare_tables(new, TABLE).removed_columns == ["Sex"]


def test_a_title_above_the_header_names_no_column():
    diff = compare_tables([["Mice"], *TABLE], [["Mice"], *TABLE[:4], ["S4", "Rattus", "S4.mzML"]])
    assert diff.cells == [CellChange(6, 2, "Organism", "Mus musculus", "Rattus")]


def test_the_fields_of_an_idf_are_named_by_their_first_cell():
    old = [["Study Title", "Mice"], ["Person Last Name", "One", "Two"]]
    new = [["Study Title", "Fasted mice"], ["Person Last Name", "One"]]
    assert compare_tables(old, new, headed=False).cells == [
        CellChange(1, 2, "Study Title", "Mice", "Fasted mice"),
        CellChange(2, 3, "Person Last Name", "Two", ""),
    ]


def filled(rows):
    return [{i: cell for i, cell in enumerate(row) if cell} for row in rows if any(row)]


tables = st.lists(st.lists(st.sampled_from(["", "a", "b", "c"]), max_size=4), max_size=5)


@settings(derandomize=True, deadline=None, max_examples=300)
@given(tables, tables, st.booleans())
def test_no_difference_goes_unreported(old, new, headed):
    assert not compare_tables(old, old, headed=headed)
    assert bool(compare_tables(old, new, headed=headed)) == (filled(old) != filled(new))
