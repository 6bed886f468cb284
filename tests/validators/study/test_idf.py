from itertools import zip_longest

import pytest

from tests.support.files.studies import Study, faults, only_fault


def changed(field, position, text):
    study = Study()
    study.field(field)[position + 1] = text
    return study


@pytest.mark.parametrize(
    ("field", "values", "rule", "fix"),
    [
        ("Study Title", [], "idf.field-missing", None),
        ("Study Title", ["not provided"], "idf.field-missing", None),
        ("MAGE-TAB Version", [], "idf.field-missing", "1.1"),
        ("Person Affiliation", [], "idf.field-missing", None),
        ("Protocol Description", [], "idf.field-missing", None),
        ("Protocol Name", [], "idf.field-missing", None),
        ("Protocol Type", [], "idf.field-missing", None),
        ("Study Title", ["Drought", "in tomato"], "idf.too-many-values", None),
        ("Study Description", ["Dry plants."], "idf.description-short", None),
        ("Protocol Hardwear", ["x"], "idf.field-unknown", None),
        ("Comment[BioProjects]", ["PRJDB1"], "idf.field-unknown", "Comment[BioProject]"),
        ("Public Release Date", ["soon"], "idf.date-unreadable", None),
        ("Public Release Date", ["01/02/2031"], "idf.date-unreadable", None),
        ("Comment[Submission Date]", ["2999-01-01"], "idf.date-ahead", None),
        ("Comment[Submission type]", ["LC/MS"], "idf.submission-type-unknown", "LC-MS"),
        ("Experimental Design", ["time serie design"], "idf.term-unknown", "time series design"),
        ("Comment[Study type]", ["cancer; biomarkers"], "idf.term-unknown", "cancer; biomarker"),
        ("Comment[Experiment type]", ["orbitrap"], "idf.experiment-type-absent", None),
        ("Comment[BioProject]", ["DB123"], "idf.identifier-malformed", None),
        ("Comment[Related study]", ["our last one"], "idf.identifier-malformed", None),
        ("PubMed ID", ["PMC123"], "idf.identifier-malformed", None),
        ("Publication DOI", ["in press"], "idf.identifier-malformed", None),
        ("Publication Status", ["published"], "idf.doi-absent", None),
        ("Experimental Factor Type", [], "idf.group-incomplete", None),
        ("Term Source Name", ["NCBITaxon"], "idf.group-incomplete", None),
        ("Person Roles", ["investigator"], "idf.submitter-missing", None),
        ("Person Email", [], "idf.submitter-email-absent", None),
        ("Person Email", ["name(at)example.org"], "idf.email-malformed", None),
        ("Comment[Person ORCID]", ["0000-0000-0000-0002"], "idf.orcid-malformed", None),
        ("Comment[Contributor]", ["N/A"], "study.no-value-unclear", None),
        ("Study Title", ["Leaves at 40 Â°C"], "study.text-garbled", "Leaves at 40 °C"),
        ("Study Title", ["Dry\x0bleaves"], "study.text-garbled", "Dry leaves"),
    ],
)
def test_one_wrong_field_gives_one_finding(field, values, rule, fix):
    study = Study().set_field(field, *values)
    finding = only_fault(study.check(), rule)
    assert (finding.file, finding.fix) == ("study.idf.txt", fix)
    if rule != "idf.group-incomplete" and rule != "idf.doi-absent":
        assert (finding.column, finding.row) == (field, study.idf.index(study.field(field)) + 1)


@pytest.mark.parametrize(
    ("field", "values"),
    [
        ("Study Title", ["トマトの葉 at 40 °C, São Paulo"]),
        ("Public Release Date", ["31 March 2031"]),
        ("Comment[Submission type]", ["lc ms"]),
        ("Comment[BioProject]", ["PRJNA12345"]),
        ("Comment[Related study]", ["MTBKS202", "Metabolonote:SE1"]),
        ("Publication DOI", ["DOI: 10.1000/xyz123"]),
        ("Person Roles", ["investigator;Submitter"]),
    ],
)
def test_ordinary_values_pass(field, values):
    assert faults(Study().set_field(field, *values).check()) == []


@pytest.mark.parametrize(
    ("field", "position", "text", "rule"),
    [
        ("Protocol Description", 2, "", "idf.protocol-incomplete"),
        ("Protocol Name", 2, "", "idf.protocol-incomplete"),
        ("Protocol Type", 2, "", "idf.protocol-incomplete"),
        ("Protocol Description", 2, "As usual.", "idf.protocol-description-thin"),
        (
            "Protocol Description",
            2,
            "Please update this protocol description.",
            "idf.protocol-description-thin",
        ),
        ("Protocol Name", 5, "Data processing", "idf.protocol-name-repeated"),
        ("Protocol Type", 2, "Chromotography", "idf.protocol-type-missing"),
        ("Protocol Parameters", 0, "Time of day", "idf.parameter-unused"),
    ],
)
def test_a_protocol_is_reported_in_its_own_column(field, position, text, rule):
    finding = only_fault(changed(field, position, text).check(), rule)
    assert (finding.column, finding.column_number) == (field, position + 2)


def test_the_type_decides_which_protocols_are_needed():
    study = Study().set_field("Comment[Submission type]", "DI-MS")
    study.set_field("Comment[Experiment type]", "direct infusion-mass spectrometry")
    assert only_fault(study.check(), "idf.protocol-type-missing").value == "Direct infusion"


def test_a_standard_parameter_is_absent():
    study = changed("Protocol Parameters", 1, "Post extraction").remove_column(
        "Parameter Value[Derivatization]"
    )
    assert only_fault(study.check(), "idf.parameter-absent").value == "Derivatization"


def test_a_second_person_lacks_a_part():
    study = Study()
    for field, text in [
        ("Person Last Name", "Colleague"),
        ("Person First Name", "Example"),
        ("Person Roles", "x"),
    ]:
        study.field(field).append(text)
    finding = only_fault(study.check(), "idf.person-incomplete")
    assert (finding.column, finding.column_number) == ("Person Affiliation", 3)


def test_a_field_twice():
    study = Study()
    study.idf.append(["study title", "Another"])
    assert only_fault(study.check(), "idf.field-repeated").row == len(study.idf)


def test_a_misspelt_required_field_is_one_finding():
    study = Study()
    study.field("Study Title")[0] = "Study Titel"
    finding = only_fault(study.check(), "idf.field-missing")
    assert (finding.row, finding.column_number, finding.fix) == (2, 1, "Study Title")


def test_advice():
    study = changed("Protocol Parameters", 0, "Time of day").set_field("Experimental Factor Type", "water")
    study.set_field("Comment[BioProject]", "not applicable")
    rules = {finding.rule for finding in study.check().findings}
    assert {"idf.parameter-added", "idf.factor-type-differs", "idf.null-word-needless"} <= rules


def test_titles_comments_loose_labels_and_a_margin_change_nothing():
    study = Study()
    fields = [["", f" {row[0].upper()} ", *row[1:], ""] for row in study.idf if row]
    study.idf = [["", "Our study"], [], ["", "# a comment", "more"], *fields]
    assert faults(study.check()) == []


def test_an_idf_on_its_side_is_one_finding():
    study = Study()
    study.idf = [list(row) for row in zip_longest(*filter(None, study.idf), fillvalue="")]
    assert only_fault(study.check(), "idf.transposed").row == 1


@pytest.mark.parametrize("kept", [0, 1])
def test_an_idf_with_no_values_is_one_finding(kept):
    study = Study()
    study.idf = [row[:kept] for row in study.idf]
    assert only_fault(study.check(), "idf.field-missing").file == "study.idf.txt"


@pytest.mark.parametrize("name", ["Na", "Null", "Nan"])
def test_a_name_is_no_null_word(name):
    study = Study()
    study.field("Person Last Name")[1] = study.field("Person First Name")[1] = name
    assert faults(study.check()) == []
