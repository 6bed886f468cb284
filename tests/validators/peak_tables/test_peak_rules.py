import pytest

from tests.support.files.measurements import EXAMPLES, found, peak_files, peak_rows, raw_file, write
from validators.offline import check_paths


def test_the_example_has_no_finding():
    report = check_paths([EXAMPLES / "peak-tables"])
    assert (report.kind, report.findings) == ("peak-tables", [])
    assert (report.summary["tables"], report.summary["peaks"]) == (8, 117)


@pytest.mark.parametrize(
    ("row", "column", "text", "rule"),
    [
        (1, 2, "RT", "peak-table.column-missing"),
        (1, 5, "value", "peak-table.column-repeated"),
        (1, 5, "Score", "peak-table.heading-invalid"),
        (1, 5, "AMDIS:Annotation", "peak-table.heading-invalid"),
        (1, 5, "::Annotation", "peak-table.heading-invalid"),
        (1, 5, "", "peak-table.heading-invalid"),
        (1, 6, "AMDIS::annotation", "peak-table.column-repeated"),
        (2, 1, "", "peak-table.cell-empty"),
        (2, 4, "\xa0", "peak-table.cell-empty"),
        (2, 4, "high", "peak-table.number-invalid"),
        (2, 2, "NaN", "peak-table.number-invalid"),
        (2, 2, "-1", "peak-table.number-impossible"),
        (3, 3, "0", "peak-table.number-impossible"),
        (3, 4, "-0.2", "peak-table.value-negative"),
        (3, 2, "25.0", "peak-table.time-outside-run"),
        (3, 3, "502", "peak-table.ion-outside-scan"),
    ],
)
def test_one_wrong_cell_gives_one_finding_at_that_cell(tmp_path, row, column, text, rule):
    rows = peak_rows()
    rows[row - 1][column - 1 : column] = [text]
    assert found(write(tmp_path, peak_files(leaf=rows))) == [(rule, row, column)]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (peak_rows()[:1], ("peak-table.empty", 1, None)),
        ([row[:3] for row in peak_rows()], ("peak-table.column-missing", 1, None)),
        ([*peak_rows(), peak_rows()[1]], ("peak-table.peak-repeated", 4, 1)),
        (
            [[*peak_rows()[0], "A::score", "a::Score"], *peak_rows()[1:]],
            ("peak-table.qualifier-repeated", 1, 7),
        ),
        ([peak_rows()[0], ["a", "9", "174", "1,234"]], ("table.number-ambiguous", 2, 4)),
        (
            [peak_rows()[0], ["a", "1500", "174", "1"], ["b", "1800", "174", "1"]],
            ("peak-table.time-outside-run", 2, 2),
        ),
        ([*peak_rows(), ["Total", "23.21", "406", "1457471"]], ("peak-table.row-skipped", 4, None)),
        (
            [peak_rows()[0], ["", "min", "m/z", "counts"], *peak_rows()[1:]],
            ("peak-table.row-skipped", 2, None),
        ),
        ([["My peaks"], ["9.38", "174"]], ("peak-table.unrecognised", None, None)),
    ],
)
def test_a_wrong_table_gives_one_finding(tmp_path, rows, expected):
    assert found(write(tmp_path, peak_files(leaf=rows, root=peak_rows()))) == [expected]


@pytest.mark.parametrize(
    "rows",
    [
        [["Exported peaks"], [], *peak_rows()],
        [peak_rows()[0], ["Glucose", "1056.6", "319", "9"], ["Glucose", "1077", "319", "2"]],
        [
            ["value", "RET TIME", "name", "peak_ion", "X::Annotation", "Y::Annotation"],
            ["0,5", "9,38", "#12", "174"],
        ],
    ],
    ids=["title", "seconds and two derivatives", "loose headings and decimal commas"],
)
def test_ordinary_variations_pass(tmp_path, rows):
    assert found(write(tmp_path, peak_files(leaf=rows))) == []


@pytest.mark.parametrize(
    ("added", "rules"),
    [
        ({"root.txt": peak_rows()}, ["peak-table.raw-missing"]),
        ({"root.cdf": raw_file(1)}, ["peak-table.table-missing"]),
        ({"root_1.txt": peak_rows(), "Root_01.cdf": raw_file(1)}, ["peak-table.raw-missing"]),
        (
            {"r_a.txt": peak_rows(), "r_b.cdf": raw_file(1)},
            ["peak-table.raw-missing", "peak-table.table-missing"],
        ),
        ({"root 1.txt": peak_rows(), "root 1.cdf": raw_file(1)}, ["peak-table.file-name"]),
        ({"root.tsv": peak_rows(), "root.cdf": raw_file(1)}, ["peak-table.extension"]),
        ({"old/leaf_01_a.cdf": raw_file(1)}, ["peak-table.replicate-repeated"]),
        ({"notes.csv": b"a,b\n1,2\n"}, ["measurements.file-unused"]),
        ({"tables/root.txt": peak_rows(), "raw/root.CDF": raw_file(1), "README.txt": b"Read me.\n"}, []),
    ],
)
def test_files_come_in_pairs_with_plain_names(tmp_path, added, rules):
    assert [rule for rule, *_ in found(write(tmp_path, peak_files() | added))] == rules


def test_raw_files_alone_give_one_finding(tmp_path):
    write(tmp_path, {"a.cdf": raw_file(), "b.cdf": raw_file(1)})
    assert found(tmp_path, "peak-tables") == [("tree.no-sheet", None, None)]


def test_metadata_only_needs_no_raw_file(tmp_path):
    assert found(write(tmp_path, {"leaf.txt": peak_rows()}), metadata_only=True) == []
