"""Telling what changed between two states of a table, and applying it to a third."""

from copy import deepcopy

from hypothesis import given, seed, settings
from hypothesis import strategies as st

from validators.tables.edits import apply, edits_between, trimmed
from validators.tables.merge import merge

BASE = [
    ["Name", "Tissue", "Age", "File"],
    ["a", "leaf", "6", "a.raw"],
    ["b", "leaf", "6", "b.raw"],
    ["c", "leaf", "6", "c.raw"],
]
tables = st.lists(st.lists(st.sampled_from(["", "a", "b", "c", "d", "e", "f"]), max_size=5), max_size=6).map(
    trimmed
)


def changed(*edits):
    return apply(deepcopy(BASE), edits)


def cells(*cells):
    return {"op": "set", "cells": cells}


def reshape(op, at):
    return {"op": op, "at": at, "count": 1}


@seed(1)
@settings(max_examples=400, deadline=None, database=None)
@given(tables, tables, st.booleans())
def test_the_edits_between_two_tables_lead_from_one_to_the_other(old, new, headed):
    assert apply(deepcopy(old), edits_between(old, new, headed=headed)) == new


@seed(1)
@settings(max_examples=300, deadline=None, database=None)
@given(tables, tables, st.booleans())
def test_without_edits_the_newer_sheet_stays_as_it_is(base, newer, headed):
    merged = merge(base, base, newer, headed=headed)
    assert (trimmed(merged.rows), merged.applied, merged.left_out) == (newer, [], [])


def test_an_inserted_row_or_column_is_recorded_without_its_neighbours():
    edits = [reshape("insert-rows", 3), reshape("insert-columns", 2), cells([1, 2, "Sex"], [3, 1, "new"])]
    assert edits_between(BASE, changed(*edits)) == [
        *edits[:2],
        {"op": "set", "cells": [[1, 2, "Sex"], [3, 1, "new"]]},
    ]


def test_an_edit_finds_its_cell_in_a_sheet_that_is_sorted_and_has_other_columns():
    newer = [["File", "Sex", "Name", "Age", "Tissue"], *([f"{n}.raw", "f", n, "7", "leaf"] for n in "dcab")]
    merged = merge(BASE, changed(cells([2, 2, "root"])), newer)
    assert [row[4] for row in merged.rows[1:]] == ["leaf", "leaf", "root", "leaf"]
    assert ([tuple(edit) for edit in merged.applied], merged.left_out) == (
        [(2, "a", "Tissue", "leaf", "root", None)],
        [],
    )


def test_a_cell_that_the_newer_sheet_changed_keeps_its_value():
    merged = merge(
        BASE, changed(cells([2, 3, "7"], [3, 3, "8"], [4, 3, "9"])), changed(cells([2, 3, "5"], [4, 3, "9"]))
    )
    assert [row[2] for row in merged.rows[1:]] == ["5", "8", "9"]
    assert [(edit.row_name, edit.edited, edit.conflict) for edit in merged.left_out] == [("a", "7", "5")]
    assert [edit.row_name for edit in merged.applied] == ["b"]


def test_an_edit_never_goes_to_the_sample_that_took_the_place_of_its_own():
    newer = changed(cells([3, 1, "x"], [3, 4, "x.raw"]))
    merged = merge(BASE, changed(cells([3, 2, "root"])), newer)
    assert merged.rows == newer
    assert [(edit.row_name, edit.conflict) for edit in merged.left_out] == [("b", "its row is gone")]


def test_added_and_deleted_rows_and_columns_are_carried_over():
    edited = [
        ["Name", "Sex", "Tissue", "File"],
        ["a", "f", "leaf", "a.raw"],
        ["n", "m", "root", "n.raw"],
        ["c", "f", "leaf", "c.raw"],
    ]
    merged = merge(BASE, edited, changed(cells([4, 2, "stem"], [5, 1, "d"])))
    assert merged.rows == [*edited[:3], ["c", "f", "stem", "c.raw"], ["d"]]
    assert merged.left_out == []


def test_a_deleted_row_stays_if_the_newer_sheet_changed_it():
    newer = changed(cells([3, 3, "7"]))
    merged = merge(BASE, changed(reshape("delete-rows", 3)), newer)
    assert (merged.rows, [edit.edited for edit in merged.left_out]) == (newer, ["row deleted"])


def test_the_fields_of_an_idf_are_found_by_their_names():
    base = [["Study Title", "Old"], ["Person Last Name", "Curie"]]
    edited = [["Study Title", "Old"], ["Person Last Name", "Curie", "Na"], ["Comment[BioProject]", "PRJDB1"]]
    merged = merge(
        base, edited, [["# Note"], ["Person Last Name", "Curie"], ["Study Title", "New"]], headed=False
    )
    assert merged.rows == [["# Note"], *edited[1:], ["Study Title", "New"]]
