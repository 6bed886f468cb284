import pytest

from submissions.core.services import drafts
from submissions.studies.advice import COLUMNS, FIELDS, PROTOCOLS
from submissions.studies.services import idf_rows_of
from submissions.studies.sheets.stored import idf_of, sdrf_of
from submissions.studies.steps.progress import study_steps
from submissions.studies.steps.questions import PAGES
from tests.support.files.studies import Study, faults, mzml
from tests.support.in_process.portal import make_draft, settle, submit, upload
from tests.support.in_process.steps import METHOD, Editor, typed_study, url_of
from validators.study.submission_types import PROTOCOL_TYPES, SUBMISSION_TYPES

RUNS = {f"raw/{name}.mzML": mzml(name) for name in ("dry_1", "dry_2", "wet_1", "wet_2")}


def left(version):
    return [step.name for step in study_steps(version) if step.done is False and not step.is_optional]


def with_samples(version):
    upload(version, RUNS)
    assert Editor(version, "samples").make_table(tissue="leaf").response.status_code == 302
    return version


def headings(version):
    return [column.written for column in sdrf_of(version).columns]


def test_every_question_and_column_has_help_and_an_example():
    asked = [field for page in PAGES.values() for field in page.fields]
    asked += [field for page in PAGES.values() for group in page.groups for field in group.asked]
    advice = [FIELDS[field] for field in asked]
    advice += [COLUMNS[heading] for kind in SUBMISSION_TYPES.values() for heading in kind.headings]
    assert all(each.help and each.example for each in advice)
    assert set(PROTOCOLS) == set(PROTOCOL_TYPES)


def test_a_new_draft_shows_what_is_left_and_stores_nothing_until_it_is_answered(researcher):
    version = drafts.create_submission(researcher, kind="study")
    assert left(version) == ["type", "description", "people", "protocols", "factors", "samples"]
    assert "Left to do: Affiliation of Example Researcher" in Editor(version, "people").text
    assert "Choose the type of study first" in Editor(version, "samples").text
    assert not version.tables.exists()
    editor = Editor(version, "description").send("autosave", study_title="Leaves", study_description="Short.")
    assert "Left to do: Kind of study, Design, Measurement" in editor.text
    assert "The description has only 6 characters." in editor.text
    settle(version)
    assert (version.title, version.description) == ("Leaves", "Short.")


@pytest.mark.parametrize(
    "technique",
    [n if n == "NMR" else pytest.param(n, marks=pytest.mark.slow) for n in SUBMISSION_TYPES],
)
def test_the_steps_alone_give_a_faultless_study(researcher, technique):
    version = typed_study(researcher, technique)
    assert left(version) == ["samples"]
    assert faults(settle(with_samples(version))) == []
    assert left(version) == []
    assert submit(version).state == "submitted"


@pytest.mark.slow
def test_another_type_brings_its_protocols_and_columns_and_loses_nothing(researcher):
    version = with_samples(typed_study(researcher))
    Editor(version, "protocols").send(protocol_description_3="")
    Editor(version, "type").send(comment_submission_type="CE-MS")
    idf = idf_of(version)
    assert idf.cells("Protocol Type") == [step.protocol for step in SUBMISSION_TYPES["CE-MS"].steps]
    assert idf.cells("Protocol Description") == [METHOD, METHOD, "", METHOD, METHOD, METHOD]
    assert idf.terms("Comment[Experiment type]") == ["capillary electrophoresis-mass spectrometry"]
    roles = ["Characteristics[sample_type]", "Comment[Injection order]", "Comment[Batch]"]
    own = ["Characteristics[tissue]", "Factor Value[watering]"]
    expected = [*SUBMISSION_TYPES["CE-MS"].headings, *roles, *own]
    assert sorted(headings(version)) == sorted(expected)
    assert left(version) == ["protocols"]
    Editor(version, "protocols").send(protocol_description_3=METHOD)
    assert faults(settle(version)) == []

    Editor(version, "type").send(comment_submission_type="NMR")
    assert idf_of(version).cells("Protocol Description").count(METHOD) == 6
    assert sdrf_of(version).values("Parameter Value[Scan polarity]") == ["positive"]


def test_names_of_factors_and_protocols_reach_the_sdrf(researcher):
    version = with_samples(typed_study(researcher))
    Editor(version, "protocols").send(protocol_name_2="Polar extraction")
    Editor(version, "factors", query="?add=factors").send(
        experimental_factor_name_1="water", experimental_factor_name_2="time"
    )
    assert headings(version)[-2:] == ["Factor Value[water]", "Factor Value[time]"]
    assert faults(settle(version)) == []
    assert left(version) == ["samples"]

    Editor(version, "factors").send("remove factors 1")
    Editor(version, "factors").send("remove factors 0")
    assert headings(version)[-1] == "Comment[water]"
    assert sdrf_of(version).values("Comment[water]") == ["dry", "wet"]
    assert idf_of(version).cells("Experimental Factor Type") == []


@pytest.mark.parametrize(
    ("name", "reason"), [("", "Give it a name"), ("extraction", "already has this name")]
)
def test_a_name_that_the_sdrf_could_not_follow_is_not_saved(researcher, name, reason):
    version = typed_study(researcher)
    editor = Editor(version, "protocols").send(protocol_name_1=name, protocol_software_1="R 4.4")
    assert editor.response.status_code == 422
    assert reason in editor.text
    assert idf_of(version).cell("Protocol Name", 0) == "Sample collection"
    assert idf_of(version).cell("Protocol Software", 0) == "R 4.4"


def test_people_are_added_moved_and_removed_with_the_fields_that_we_do_not_know(researcher):
    study = Study().set_field("Person Twitter", "@first")
    version = make_draft(researcher, files=study.files())
    assert Editor(version, "people").send("add people").response.url.endswith("?add=people")
    editor = Editor(version, "people", query="?add=people")
    editor.send("up people 1", person_first_name_2="Second", person_last_name_2="Author")
    idf = idf_of(version)
    assert (idf.cells("Person Last Name"), idf.cells("Person Roles")) == (
        ["Author", "Researcher"],
        ["submitter"] * 2,
    )
    assert idf_rows_of(version)[-1] == ["Person Twitter", "", "@first"]
    Editor(version, "people").send("remove people 0")
    assert [row for row in idf_rows_of(version) if row[1:]] == [row for row in study.idf if row[1:]]


def test_walking_through_uploaded_sheets_changes_nothing(researcher):
    study = (
        Study()
        .set_field("Study Title", "Two\nlines")
        .set_field("Experimental Design", "own term; twin design")
    )
    study.set_field("Study Description", "One paragraph.\r\n\r\nAnother.\u00a0").set_field("Lab book", "p. 7")
    version = make_draft(researcher, files=study.files(workbook=True))
    revision = version.revision
    assert left(version) == []
    for name in PAGES:
        assert Editor(version, name).send().response.status_code == 302
    assert version.revision == revision


def test_two_editors_of_different_fields_both_keep_their_changes(researcher):
    version = typed_study(researcher)
    first, second = Editor(version, "protocols"), Editor(version, "protocols")
    first.send("autosave", protocol_description_1="By the first.")
    second.send("autosave", protocol_description_2="By the second.")
    first.send("autosave", protocol_description_1="By the first, again.")
    assert second.send().response.status_code == 302
    assert idf_of(version).cells("Protocol Description")[:2] == ["By the first, again.", "By the second."]


def test_the_second_editor_of_one_field_sees_both_texts_and_decides(researcher):
    version = typed_study(researcher)
    first, second = Editor(version, "description"), Editor(version, "description")
    first.send("autosave", study_title="First")
    second.send("autosave", study_title="Second", comment_bioproject="PRJDB1")
    assert second.response.status_code == 409
    assert "Title First Second" in second.text
    assert (idf_of(version).value("Study Title"), idf_of(version).value("Comment[BioProject]")) == (
        "First",
        "PRJDB1",
    )

    first.send("autosave", study_title="First, again")
    assert "Title First, again Second" in second.keep_mine().text
    assert second.keep_mine().response.status_code == 200
    assert idf_of(version).value("Study Title") == "Second"


def test_an_edit_never_lands_on_another_person(researcher):
    version = typed_study(researcher)
    Editor(version, "people", query="?add=people").send(
        person_first_name_2="Second", person_last_name_2="Author"
    )
    late, remover = Editor(version, "people"), Editor(version, "people")
    Editor(version, "people").send("up people 1")
    assert late.send(comment_person_orcid_1="0000-0002-1825-0097").response.status_code == 409
    remover.send("remove people 0")
    assert idf_of(version).cells("Comment[Person ORCID]") == []
    assert idf_of(version).cells("Person Last Name") == ["Author", "Researcher"]


def test_text_typed_after_somebody_submitted_stays_on_the_page(researcher):
    version = make_draft(researcher)
    editor = Editor(version, "description")
    submit(version)
    assert editor.send(study_title="<b>Late</b>").response.status_code == 409
    assert editor.page.get_element_by_id("study-title").value == "<b>Late</b>"
    assert "cannot be changed" in editor.text
    assert Editor(version, "description").page.xpath("//fieldset[@disabled]")


@pytest.mark.parametrize("seen", ["", "[]", '{"study-title": 1}', '{"other": ""}'])
def test_a_broken_form_is_refused(researcher, seen):
    assert Editor(make_draft(researcher, files={}), "description").send(seen=seen).response.status_code == 422


def test_only_authors_of_a_study_change_it(researcher, curator, make_user, client):
    version = make_draft(researcher)
    assert Editor(version, "description", curator).send(study_title="Mine").response.status_code == 403
    client.force_login(make_user())
    assert client.get(url_of(version, "people")).status_code == 404
    client.force_login(researcher)
    assert client.get(url_of(drafts.create_submission(researcher, kind="library"), "type")).status_code == 404


def test_sheets_uploaded_beside_typed_ones_can_replace_them(researcher):
    version = typed_study(researcher)
    upload(version, Study().files(workbook=True))
    editor = Editor(version, "type")
    (form,) = editor.page.xpath("//form[.//button[@name='path']]")
    assert form.xpath(".//button/@value") == ["study.xlsx", "study.idf.txt"]
    assert (
        "study.xlsx In use: IDF Newer" in editor.text
        and "study.idf.txt Not in use: IDF Typed here" in editor.text
    )
    editor.client.post(form.action, {"path": "study.idf.txt"})
    assert faults(settle(version)) == []


def test_a_factor_typed_letter_by_letter_finds_the_column_that_it_already_has(researcher):
    study = Study().set_field("Experimental Factor Name").set_field("Experimental Factor Type")
    version = make_draft(researcher, files=study.files())
    editor = Editor(version, "factors").send("autosave", experimental_factor_name_1="wat")
    editor.send(experimental_factor_name_1="watering")
    assert sdrf_of(version).table.rows == study.sdrf
    assert faults(settle(version)) == []
