import pytest

from submissions.core.refusals import TooLarge
from submissions.sheets.edits import TableEdits, as_json, require_room
from submissions.sheets.guides import likely_header
from validators.tables.edits import apply, trimmed
from validators.tables.table import Table


def applied(*edits):
    rows = [["a", "b"], ["c"], ["d", "e"]]
    return trimmed(apply(rows, as_json(TableEdits(revision=0, edits=edits).edits), require_room))


@pytest.mark.parametrize(
    ("edit", "rows"),
    [
        (
            {"op": "set", "cells": [[2, 3, "x"], [5, 1, "y"]]},
            [["a", "b"], ["c", "", "x"], ["d", "e"], [], ["y"]],
        ),
        ({"op": "set", "cells": [[3, 1, ""], [3, 2, ""]]}, [["a", "b"], ["c"]]),
        ({"op": "insert-rows", "at": 2, "count": 2}, [["a", "b"], [], [], ["c"], ["d", "e"]]),
        ({"op": "delete-rows", "at": 2, "count": 9}, [["a", "b"]]),
        ({"op": "insert-columns", "at": 2}, [["a", "", "b"], ["c"], ["d", "", "e"]]),
        ({"op": "delete-columns", "at": 1}, [["b"], [], ["e"]]),
        ({"op": "insert-rows", "at": 9, "count": 10**9}, [["a", "b"], ["c"], ["d", "e"]]),
    ],
)
def test_edits(edit, rows):
    assert applied(edit) == rows


@pytest.mark.parametrize(
    "edit",
    [
        {"op": "set", "cells": [[10**9, 1, "x"]]},
        {"op": "set", "cells": [[1, 10**9, "x"]]},
        {"op": "insert-rows", "at": 1, "count": 10**9},
        {"op": "insert-columns", "at": 1, "count": 10**9},
    ],
)
def test_a_small_edit_cannot_ask_for_a_huge_table(edit):
    with pytest.raises(TooLarge):
        applied(edit)


def test_a_title_is_not_the_likely_header():
    assert likely_header(Table("t", None, [["Title"], ["# a", "b", "c"], ["a", "b", "c"]])) == 3
    assert likely_header(Table("t", None, [])) == 1
