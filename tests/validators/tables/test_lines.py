"""A table that is read in parts gives what one in memory gives."""

import io
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from validators.limits import DEFAULT_LIMITS
from validators.tables import large, source
from validators.tables.edits import apply, trimmed
from validators.tables.lines import Lines
from validators.tables.read import TableError, read_tables
from validators.tables.table import LargeTable
from validators.tables.write import dump_rows, guarded_line, write_tsv

CELLS = st.sampled_from(["", "", "1.50", "a,b", 'say "x"', "two\nlines", "\t", "β", "=1+1", "\r"])
ROWS = st.lists(st.lists(CELLS, max_size=5), max_size=6).map(trimmed)
PLACE = st.integers(1, 8)
RESHAPES = st.sampled_from(["insert-rows", "delete-rows", "insert-columns", "delete-columns"])
EDITS = st.lists(
    st.fixed_dictionaries(
        {"op": st.just("set"), "cells": st.lists(st.tuples(PLACE, PLACE, CELLS), max_size=3)}
    )
    | st.fixed_dictionaries({"op": RESHAPES, "at": PLACE, "count": st.integers(1, 3)}),
    max_size=4,
)


@given(ROWS, st.lists(EDITS, max_size=3), st.integers(0, 6))
@settings(max_examples=400, deadline=None)
def test_edits_give_the_same_rows_and_text(rows, revisions, start):
    lines = Lines.of(rows)
    for edits in revisions:
        lines, rows = lines.edited(edits, lambda *_: None), apply(rows, edits)
        assert list(lines) == rows
    assert lines[start : start + 2] == rows[start : start + 2]
    assert b"".join(lines.pieces()) == dump_rows(rows)
    assert b"".join(map(guarded_line, lines.text())) == write_tsv(rows)
    assert lines.width >= max(map(len, rows), default=0)
    assert lines.matching("beta", lambda line: "β".encode() in line) == [
        index for index, row in enumerate(rows) if "β" in row
    ]


def test_a_window_reads_only_its_own_bytes():
    data, asked = dump_rows([[str(number)] * 3 for number in range(1000, 2000)]), []

    def read(start, length):
        asked.append(length)
        return data[start : start + length]

    whole = source.Source.in_memory(data)
    lines = Lines(source.Source(read, whole.starts, 3), [{"op": "set", "cells": [[502, 2, "x"]]}])
    assert lines[500:502] == [["1500"] * 3, ["1501", "x", "1501"]]
    assert asked == [30]


PARTS = ["a", "1.5", "\t", "\t", ",", ";", "\n", "\n", "\r\n", '"', '""', "'", "'=x", " ", "é", "#"]


@given(st.lists(st.sampled_from(PARTS), max_size=40).map("".join), st.sampled_from(["utf-8-sig", "utf-16"]))
@settings(max_examples=400, deadline=None)
def test_a_large_file_reads_like_a_small_one(text, codec):
    data = text.encode(codec)
    (expected,) = read_tables(io.BytesIO(data), "a.txt")
    assert list(large.read_large(io.BytesIO(data), "a.txt", DEFAULT_LIMITS).view) == expected.rows


@pytest.mark.parametrize(
    ("codec", "name", "notice"), [("utf-8", "β-alanine", ""), ("cp1252", "5 µM café", "Windows-1252")]
)
def test_quoted_cells_and_the_encoding_are_found_far_into_a_file(codec, name, notice):
    rows = [[str(number), "a\nb\nc\nd" * 20, "7" * 40] for number in range(12_000)] + [[name, "1"]] * 3
    table = large.read_large(io.BytesIO(dump_rows(rows).decode().encode(codec)), "a.txt", DEFAULT_LIMITS)
    assert (list(table.view), table.legacy_encoding) == (rows, notice)


@pytest.mark.parametrize(
    ("limit", "rule"), [({"table_cells": 100}, "too-large"), ({"cell_bytes": 10}, "cell-too-large")]
)
def test_the_limits_hold_for_a_large_file(limit, rule):
    with pytest.raises(TableError) as refusal:
        large.read_large(io.BytesIO(b"a\tlonger than ten\n" * 20), "a.txt", replace(DEFAULT_LIMITS, **limit))
    assert refusal.value.rule.id.endswith(f".{rule}")


def test_a_large_table_still_has_its_rows_as_a_list():
    table = LargeTable("a.txt", None, Lines.of([["a", "b"], ["1"]]), "maf")
    moved = table.but(file="b.txt")
    table.rows[1].append("2")
    assert list(moved.lines) == replace(moved, role=None).rows == [["a", "b"], ["1", "2"]]
