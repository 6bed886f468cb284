import pytest

from tests.support.files.measurements import EXAMPLES, found, matrix_rows, targeted_files, write
from validators.ms_targeted.layout import CONFIGURATION_KEYS
from validators.offline import check_paths

MATRIX, METADATA, CONF, DATABASE = targeted_files()


def test_the_example_has_no_finding():
    report = check_paths([EXAMPLES / "ms-targeted"])
    assert (report.kind, report.findings) == ("ms-targeted", [])


def test_the_summary_leaves_out_internal_standards(tmp_path):
    report = check_paths([write(tmp_path, targeted_files())])
    assert report.findings == []
    assert report.summary == {"matrices": 1, "metabolites": 2, "samples": 3, "missing_values": 1}


@pytest.mark.parametrize(
    ("file", "row", "column", "text", "rule"),
    [
        (MATRIX, 1, 1, "Kind", "matrix.header-invalid"),
        (MATRIX, 1, 2, "Patient", "matrix.id-heading"),
        (MATRIX, 1, 3, "Organ", "matrix.header-invalid"),
        (MATRIX, 1, 6, "", "matrix.name-missing"),
        (MATRIX, 1, 6, "creatine", "matrix.name-repeated"),
        (MATRIX, 2, 5, "Standard", "matrix.type-invalid"),
        (MATRIX, 3, 5, "None", "matrix.formula-absent"),
        (MATRIX, 3, 5, "C4H9Q", "matrix.formula-invalid"),
        (MATRIX, 4, 5, "132.0768", "matrix.mass-mismatch"),
        (MATRIX, 4, 5, "heavy", "matrix.number-invalid"),
        (MATRIX, 5, 1, "Mta", "matrix.row-type"),
        (MATRIX, 5, 2, "Retention", "matrix.row-unknown"),
        (MATRIX, 5, 6, "", "matrix.cell-empty"),
        (MATRIX, 5, 6, "-1", "matrix.number-invalid"),
        (MATRIX, 6, 5, "12", "matrix.m-id-invalid"),
        (MATRIX, 6, 5, "m_1", "matrix.m-id-invalid"),
        (MATRIX, 6, 6, "m1", "matrix.m-id-repeated"),
        (MATRIX, 7, 5, "57-00-2", "matrix.identifier-invalid"),
        (MATRIX, 8, 5, "57-00-1|creatine", "matrix.identifier-invalid"),
        (MATRIX, 9, 5, "HMDB64", "matrix.identifier-invalid"),
        (MATRIX, 11, 5, "D01947", "matrix.identifier-invalid"),
        (MATRIX, 11, 5, "C00300 ", "matrix.identifier-spaces"),
        *((MATRIX, row, 5, "C00300", "matrix.identifier-invalid") for row in (13, 15, 17, 19, 21)),
        (MATRIX, 23, 5, "yes", "matrix.flag-invalid"),
        (MATRIX, 30, 1, "Smaple", "matrix.row-type"),
        (MATRIX, 30, 3, "urine", "matrix.tissue-or-charge"),
        (MATRIX, 30, 4, "", "matrix.tissue-or-charge"),
        (MATRIX, 30, 5, "NA", "matrix.level-invalid"),
        (MATRIX, 30, 5, "-1", "matrix.level-negative"),
        (MATRIX, 32, 2, "S9", "matrix.sample-unknown"),
        (METADATA, 1, 3, "", "sample-metadata.label-missing"),
        (METADATA, 1, 3, "study-Group", "sample-metadata.label-repeated"),
        (METADATA, 2, 3, "Numerical", "sample-metadata.type-invalid"),
        (METADATA, 3, 3, "40 years", "sample-metadata.number-invalid"),
        (METADATA, 5, 2, "Case", "sample-metadata.group-spelling"),
        (DATABASE, 2, 4, "maybe", "custom-database.value-invalid"),
        (DATABASE, 2, 14, "", "custom-database.value-invalid"),
        (DATABASE, 2, 61, "300", "custom-database.identifier-invalid"),
    ],
)
def test_one_wrong_cell_gives_one_finding_at_that_cell(tmp_path, file, row, column, text, rule):
    files = targeted_files()
    files[DATABASE].append(list(files[DATABASE][1]))
    files[file][row - 1][column - 1] = text
    assert found(write(tmp_path, files)) == [(rule, row, column)]


@pytest.mark.parametrize(
    ("key", "value", "rule"),
    [
        ("NumberOfPermutations", "1e5", "configuration.value-invalid"),
        ("PrintBoxplots", "yes", "configuration.value-invalid"),
        ("CovarDecision", "", "configuration.value-invalid"),
        ("Prefix", "gcms", "configuration.disagrees"),
        ("Suffix", ".csv", "configuration.disagrees"),
        ("FileTabSeparator", ",", "configuration.disagrees"),
        ("IndexOfNumericValues", "5", "configuration.disagrees"),
        ("NumberOfCharges", "3", "configuration.number-of-charges"),
        ("CovarId", "Patient", "configuration.column-unknown"),
        ("CovarCorrelate", "age,BMI", "configuration.column-unknown"),
        ("Cofounders", "sampleWeight", "configuration.column-unknown"),
        ("CovarCorrelate", "study_group", "configuration.column-reused"),
        ("CovarSampleWeight", "Age", "configuration.weight-invalid"),
        ("CovarSampleWeight", "Age#urine_positive", "configuration.weight-invalid"),
        ("CovarSampleWeight", "Age#Serum_positive", None),
        ("ExcludedPhenotypes", "Case", "configuration.phenotype-unknown"),
        ("R_HOME", "C:\\Users\\example\\R", "configuration.local-path"),
    ],
)
def test_settings(tmp_path, key, value, rule):
    files, row = targeted_files(), CONFIGURATION_KEYS.index(key) + 1
    files[CONF][row - 1][1] = value
    assert [finding[:2] for finding in found(write(tmp_path, files))] == ([(rule, row)] if rule else [])


def spliced(file, start, stop, *rows):
    """The file with the rows numbered `start` to before `stop` replaced."""
    content = targeted_files()[file]
    content[start - 1 : stop - 1] = rows
    return {file: content}


ROWS = matrix_rows()
RENAMED = [[*ROWS[0][:4], "Urea", *ROWS[0][5:]], *matrix_rows("urine")[1:]]
RENAMED[28][4] = "urea"


@pytest.mark.parametrize(
    ("changes", "rule", "row"),
    [
        (spliced(MATRIX, 5, 6), "matrix.row-missing", 5),
        (spliced(MATRIX, 2, 30), "matrix.row-missing", 2),
        (spliced(MATRIX, 2, 6, *ROWS[2:5], ROWS[1]), "matrix.row-order", 5),
        (spliced(MATRIX, 29, 33, *ROWS[29:], ROWS[28]), "matrix.row-order", 32),
        (spliced(MATRIX, 6, 6, ROWS[4]), "matrix.row-repeated", 6),
        (spliced(MATRIX, 6, 6, [*ROWS[4][:4], "9"]), "matrix.row-conflict", 6),
        (spliced(MATRIX, 30, 33), "matrix.empty", None),
        (spliced(MATRIX, 33, 33, ROWS[29]), "ms-targeted.sample-repeated", 33),
        (spliced(MATRIX, 33, 33, ["Sample", "", *ROWS[29][2:]]), "ms-targeted.sample-id-missing", 33),
        (spliced(MATRIX, 32, 33, ROWS[31][:4]), "matrix.levels-absent", 32),
        (spliced(MATRIX, 1, 1, ["Serum, batch 2"], []), "ms-targeted.layout-loose", None),
        ({MATRIX: [row[1:] for row in ROWS[:1]] + ROWS[1:]}, "matrix.header-invalid", 1),
        ({"lcms_urine.tsv": [row[::-1] for row in ROWS]}, "matrix.header-invalid", 1),
        ({MATRIX: matrix_rows(charge="None")}, "matrix.charge-invalid", 2),
        ({"lcms_again.tsv": ROWS}, "matrix.repeated", None),
        ({"urine.tsv": matrix_rows("urine")}, "matrix.file-name", None),
        ({"mixed_urine.tsv": matrix_rows("urine", "none")}, "matrix.file-name", None),
        ({"lcms_urine.txt": matrix_rows("urine")}, "matrix.file-name", None),
        ({"lcms_urine.tsv": RENAMED}, "matrix.m-id-conflict", 6),
        ({"lcms_urine.tsv": [["Export failed"]]}, "matrix.unrecognised", None),
        ({"more.tsv": targeted_files()[METADATA]}, "ms-targeted.file-repeated", None),
        (spliced(METADATA, 2, 3), "ms-targeted.file-missing", None),
        (spliced(METADATA, 3, 6, ["1", "case"], ["2", "control"]), "matrix.sample-unknown", 30),
        (spliced(METADATA, 6, 6, ["S1", "case"]), "ms-targeted.sample-repeated", 6),
        (spliced(METADATA, 6, 6, ["S4", "case"]), "sample-metadata.sample-unmeasured", 6),
        (spliced(METADATA, 4, 5, ["S2", "case"]), "configuration.group-count", 13),
        (spliced(CONF, 1, 2), "configuration.key-missing", None),
        (spliced(CONF, 1, 2, ["NumberOfPermutation", "5"]), "configuration.key-unknown", 1),
        (spliced(CONF, 1, 1, ["Prefix", "gcms"]), "configuration.key-repeated", 1),
        (spliced(CONF, 1, 2, ["NumberOfPermutations 5"]), "configuration.tab-missing", 1),
        ({DATABASE: [row[:70] for row in targeted_files()[DATABASE]]}, "custom-database.width", 1),
        (spliced(DATABASE, 1, 2), "custom-database.header-missing", 1),
    ],
)
def test_one_wrong_row_or_file_gives_one_finding(tmp_path, changes, rule, row):
    assert [finding[:2] for finding in found(write(tmp_path, targeted_files() | changes))] == [(rule, row)]


def test_comma_separated_files_and_the_manuals_misspelling_pass(tmp_path):
    files = targeted_files()
    files[MATRIX][17][1] = "ALT_CHEMSPIDER_IS"
    files[CONF][3:5] = [["Suffix", ".csv"], ["FileTabSeparator", ","]]
    for name in (MATRIX, METADATA):
        files[name.replace(".tsv", ".csv")] = [[",".join(row)] for row in files.pop(name)]
    assert found(write(tmp_path, files)) == []


def test_without_a_configuration_the_id_column_is_found_by_its_values(tmp_path):
    metadata = [row[::-1] for row in targeted_files()[METADATA]]
    metadata[0][2] = "Patient"
    assert found(write(tmp_path, {MATRIX: ROWS, METADATA: metadata})) == []
