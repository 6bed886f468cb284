import pytest

from submissions.core.models import Version
from submissions.core.services import drafts, workflow
from tests.support.files.studies import RAW, Study
from tests.support.in_process import portal
from tests.support.in_process.pages import visit


def test_a_first_visit_leads_to_a_draft(researcher):
    home = visit(researcher, "/submissions/")
    assert "Nothing deposited yet" in home.text
    page = home.follow("New submission").press("Start the draft", kind="library", title="<b>Alkaloids</b>")
    assert page.texts("h1") == ["<b>Alkaloids</b>"]
    assert Version.objects.get().kind.name == "library"


@pytest.mark.parametrize(("kind", "title"), [("study", "study"), ("peak-tables", "GC-MS peak tables")])
def test_a_draft_without_a_title_is_named_after_its_kind(researcher, kind, title):
    page = visit(researcher, "/submissions/new/").press("Start the draft", kind=kind)
    assert page.texts("h1") == [f"Untitled {title}"]


def test_an_unknown_kind_keeps_the_title(researcher):
    page = visit(researcher, "/submissions/new/").press("Start the draft", kind="poem", title="Mine")
    assert (page.status, page.value("title")) == (422, "Mine")
    assert not Version.objects.exists()


def test_home_gives_each_state_its_next_step(researcher, curator):
    def row():
        return visit(researcher, "/submissions/").texts(".submission-row")[0]

    version = portal.make_draft(researcher, files=Study().set_cell(3, RAW, "absent.mzML").files())
    assert "Draft The check found 1 error to fix. Open the report" in row()
    portal.send(version, "study.sdrf.txt", Study().files()["study.sdrf.txt"])
    assert "checking the latest changes" in row()
    portal.settle(version)
    assert "Go on to submit" in row()
    portal.submit(version)
    assert "In review It is waiting for a curator" in row()
    workflow.act(curator, version, "request-changes", comment="More, please.")
    assert "Read the request" in row()
    portal.accept(version, curator)
    assert "private until its owner releases it. Release" in row()
    workflow.act(researcher, version, "release")
    assert f"Cite it as {version.accession}.1." in row()


def test_home_lists_and_finds_only_ones_own(researcher, curator):
    drafts.create_submission(researcher, kind="study", title="Rice of another")
    for number in range(9):
        drafts.create_submission(curator, kind="study", title=f"Wheat {number}" if number else "Rice")
    home = visit(curator, "/submissions/")
    assert len(home.texts(".submission-row")) == 9
    assert home.press("Find", q="rice").texts(".submission-row h2") == ["Rice"]
    assert "Nothing matches" in home.press("Find", q="oats\0").text


@pytest.fixture
def library(researcher):
    return drafts.create_submission(researcher, kind="library", title="Alkaloids")


def test_details_are_saved_and_lead_on_to_the_files(researcher, library):
    page = visit(researcher, library, "details/").press(
        "Save and continue",
        description="Standards.",
        author_name=["First Author", "", "Second Author"],
        author_affiliation=["", "", "Example Institute"],
        author_orcid=["https://orcid.org/0000-0002-1825-0097", "", ""],
    )
    library.refresh_from_db()
    assert page.url.endswith("/files/")
    assert library.authors == [
        {"name": "First Author", "affiliation": "", "orcid": "0000-0002-1825-0097"},
        {"name": "Second Author", "affiliation": "Example Institute", "orcid": ""},
    ]


def test_a_missing_description_is_pointed_out_before_submitting(researcher, library):
    details = visit(researcher, library, "submit/").follow("Edit the details")
    assert (
        "no description" not in details.press("Save and continue", description="Why.").go("../submit/").text
    )


def test_refused_details_come_back_as_typed(researcher, library):
    page = visit(researcher, library, "details/").press(
        "Save and continue", description="Long text", author_orcid="1234"
    )
    assert "ORCID of Example Researcher is not valid" in page.message
    assert (page.value("description"), page.value("author_orcid")) == ("Long text", "1234")


def test_two_people_do_not_overwrite_each_others_details(researcher, library):
    slower = visit(researcher, library, "details/")
    visit(researcher, library, "details/").press("Save and continue", description="Theirs")
    warned = slower.press("Save and continue", description="Mine")
    assert "The details have changed meanwhile" in warned.message
    assert "Theirs" in warned.text
    assert Version.objects.get().description == "Theirs"
    warned.press("Save and continue")
    assert Version.objects.get().description == "Mine"


def test_the_rules_can_be_searched_without_an_account(db):
    page = visit(None, "/rules/").press("Search", q="md5 SUM", severity="error")
    assert "sdrf.md5-differs" in page.texts(".rule a")
    assert set(page.texts(".rule .badge")) == {"Error"}
    assert "No rule matches" in page.press("Search", q="zebra crossing").text
