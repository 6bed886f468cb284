import pytest

from submissions.core.services import drafts, workflow
from submissions.files.models import Snapshot
from submissions.review.changes import FileChange, changes_since, compare_files
from tests.support.files.studies import Study
from tests.support.in_process import portal
from tests.support.in_process.pages import visit
from tests.support.in_process.showcase import study_with_bad_runs


@pytest.fixture
def submitted(researcher):
    return portal.submit(portal.make_draft(researcher))


@pytest.mark.parametrize("button", ["Request changes", "Reject"])
def test_turning_down_needs_a_reason_which_the_authors_read(researcher, curator, submitted, button):
    page = visit(curator, submitted, "review/").press(button)
    assert page.message == "Tell the authors why."
    page.press(button, comment="The blanks are missing.")
    assert "The blanks are missing." in visit(researcher, submitted).texts(".card")[0]


def test_nobody_accepts_what_they_have_not_seen(researcher, curator, submitted):
    page = visit(curator, submitted, "review/")
    workflow.act(researcher, submitted, "reopen")
    drafts.update_details(researcher, submitted, licence="CC0-1.0")
    portal.submit(submitted)
    page = page.press("Accept", comment="Thank you.")
    assert "has changed meanwhile" in page.message
    assert page.value("comment") == "Thank you."
    assert page.press("Accept").message == "Accepted."


def test_a_curator_cannot_decide_on_their_own_work(curator, admin):
    page = visit(curator, portal.submit(portal.make_draft(curator)), "review/")
    assert "somebody else decides" in page.text
    assert "Accept" not in page.buttons


def test_bad_runs_are_pointed_out(researcher, curator):
    version = portal.make_draft(researcher, files=study_with_bad_runs().files())
    plot = visit(curator, version, "review/chromatograms/")
    assert len(plot.html.select("polyline")) == 6
    assert {row.a.text: row.select_one(".badge").text for row in plot.html.select("tr:has(.badge)")} == {
        "raw/watered_2.mzML": "Weak signal",
        "raw/drought_2.mzML": "Ends early",
    }


def test_a_thread_is_answered_resolved_and_reopened(researcher, curator, submitted):
    file = visit(curator, submitted, "files/about/?path=raw/watered_1.mzML")
    file.follow("Comment").press("Add the comment", text="Is this <b>a blank</b>?")
    page = visit(researcher, submitted).follow("Comments 1 open")
    assert page.texts(".thread summary") == ["Open On raw/watered_1.mzML"]
    assert page.follow("Open the file").texts(".file-table tbody th") == ["raw/watered_1.mzML"]
    assert page.press("Reply").message == "Write a reply first."
    page = page.press("Resolve", text="No.")
    assert page.texts(".comment .lines") == ["Is this <b>a blank</b>?", "No."]
    assert page.texts(".thread summary .badge") == ["Resolved"]
    page.press("Reopen")
    assert "1 comment is still open." in visit(curator, submitted, "review/").text


def test_a_comment_on_a_cell_remembers_its_text(researcher, curator, submitted):
    column = Study().index("Characteristics[age]") + 1
    page = visit(curator, submitted, f"comments/?file=study.sdrf.txt&row=4&column={column}")
    page = page.press("Add the comment", text="Really?")
    assert page.texts(".thread h3") == ["On study.sdrf.txt, row 4, Characteristics[age]"]
    assert page.texts(".thread .value") == ["6 weeks"]
    assert page.follow("Open the cell").url.endswith(f"?row=4&column={column}")


@pytest.mark.parametrize("place", ["file=absent.txt", "file=study.sdrf.txt&row=99&column=1", "row=x"])
def test_a_place_that_is_not_there_is_named(curator, submitted, place):
    page = visit(curator, submitted, f"comments/?{place}")
    assert page.status == 200
    assert " no " in page.message


def test_a_staff_note_leaves_no_trace_for_the_authors(researcher, curator, submitted):
    def seen_by_author():
        return [visit(researcher, submitted, path).text for path in ("", "comments/")]

    before = seen_by_author()
    page = visit(curator, submitted, "review/").press("Add the comment", text="Doubtful.", staff_only="on")
    assert page.url.endswith("/review/")
    assert "Staff only" in page.texts(".thread summary")[0]
    assert seen_by_author() == before
    assert not visit(researcher, submitted, "comments/").html.select("[name=staff_only]")


def test_a_resubmission_shows_each_changed_cell_and_file(researcher, curator, submitted):
    assert "no earlier submission" in visit(curator, submitted, "changes/").text
    workflow.act(curator, submitted, "request-changes", comment="The age.")
    study = Study().set_cell(4, "Characteristics[age]", "7 weeks")
    portal.upload(submitted, {"study.sdrf.txt": study.files()["study.sdrf.txt"], "README.txt": b"Notes"})
    drafts.update_details(researcher, submitted, licence="CC0-1.0")
    page = visit(curator, portal.submit(submitted), "changes/")
    assert page.texts("del") == ["CC-BY-4.0", "6 weeks"]
    assert page.texts("ins") == ["CC0-1.0", "7 weeks"]
    assert page.texts("[aria-label='Changed files'] tbody :is(th, .badge)") == [
        *("README.txt", "Added"),
        *("study.sdrf.txt", "Changed"),
    ]


def test_one_more_replicate_does_not_shift_the_others(researcher):
    version = drafts.create_submission(researcher, kind="peak-tables")
    leaf, root = {"name": "b", "tissue": "leaf"}, {"name": "a", "tissue": "root"}
    earlier = Snapshot.objects.create(
        version=version, revision=1, files={}, details={"metadata": {"rows": [leaf]}}
    )
    version.metadata = {"rows": [root, leaf]}
    assert changes_since(version, earlier).details == [
        ("Metadata › rows a › name", "", "a"),
        ("Metadata › rows a › tissue", "", "root"),
    ]


def test_a_moved_file_is_one_change():
    old = {"a": ("same", 1), "b": ("same", 1), "c": ("kept", 2)}
    assert compare_files(old, {"raw/a": ("same", 1), "c": ("kept", 2)}) == [
        FileChange("removed", "b", old_size=1),
        FileChange("renamed", "raw/a", "a", size=1),
    ]
