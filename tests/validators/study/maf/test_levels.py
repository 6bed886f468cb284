"""A MAF's levels are judged, written and turned into numbers without splitting most of them."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from validators.study.maf.cells import is_given
from validators.study.maf.levels import read_levels
from validators.study.maf.lines import has_text
from validators.study.maf.writing import WrittenMaf
from validators.tables.headed import Headed, cleaned, is_comment
from validators.tables.lines import Lines
from validators.tables.skipped import is_skipped
from validators.tables.table import LargeTable, Table
from validators.tables.tsv import dump_row
from validators.tables.values import number_ambiguity, parse_number
from validators.tables.write import write_tsv

HEADINGS = ["metabolite_identification", "mass_to_charge", "S1", "S2"]
CELLS = st.text('0123456789.,e-+NA #="\u00a0', max_size=6) | st.sampled_from(["", "NA", "1.5", "1,234"])


@given(st.lists(CELLS, max_size=4))
@settings(max_examples=1000, deadline=None)
def test_a_row_that_passes_unsplit_has_nothing_to_report(row):
    line = dump_row(row)
    assert is_skipped(line) == (not cleaned(row) or is_comment(cleaned(row)))
    if not has_text(line, 1):
        for cell in filter(is_given, row[1:]):
            assert parse_number(cell) is not None and not number_ambiguity(cell)


@given(st.lists(st.lists(CELLS, max_size=5), max_size=5))
@settings(max_examples=400, deadline=None)
def test_writing_gives_the_cleaned_and_guarded_rows(rows):
    table = Table("a.txt", None, [["A title"], HEADINGS, *rows])
    headed = Headed.at(table, 2)
    assert b"".join(WrittenMaf(table)) == write_tsv([headed.headings, *headed.rows])


def test_levels_are_numbers_in_columns_and_follow_edits():
    rows = [HEADINGS, ["a", "1", "1.50", "2e3"], ["# a remark"], ["b", "2", "0,5", "<LOD"], ["c", "3", "1_0"]]
    lines = Lines.of(rows)
    levels = read_levels(LargeTable("a.txt", None, lines))
    assert (levels.headings, levels.row_numbers) == (["S1", "S2"], [2, 4, 5])
    assert levels.numbers.flags.f_contiguous
    np.testing.assert_equal(levels.numbers, [[1.5, 2000], [0.5, np.nan], [np.nan, np.nan]])

    edits = [{"op": "delete-rows", "at": 2, "count": 1}, {"op": "set", "cells": [[4, 4, "7"]]}]
    edited = read_levels(LargeTable("a.txt", None, Lines(lines.source, edits)))
    np.testing.assert_equal(edited.numbers, [[0.5, np.nan], [np.nan, 7]])
