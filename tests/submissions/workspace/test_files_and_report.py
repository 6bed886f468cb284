import pytest
from django.db.models import F

from submissions.files.uploads import receiving
from submissions.workspace.findings import name_rows
from tests.support.files.studies import RAW, RAW_MD5, Study, md5, zipped
from tests.support.in_process import portal
from tests.support.in_process.pages import visit

NAMES = ".file-table tbody th a"


def test_the_tree_can_be_walked_searched_and_pruned(researcher):
    files = Study().files()
    version = portal.make_draft(researcher, files={"all.zip": zipped(files)})
    top = visit(researcher, version, "files/")
    assert top.texts(NAMES) == ["raw", "study.idf.txt", "study.maf.txt", "study.sdrf.txt"]
    assert top.go("?q=RED_2").texts(NAMES) == ["raw/watered_2.mzML"]
    raw = top.follow("raw")
    assert md5(files["raw/drought_1.mzML"]) in raw.text
    assert "Polaritypositive" in raw.follow("drought_1.mzML").text
    download = raw.follow("Download raw/drought_1.mzML").response
    assert b"".join(download.streaming_content) == files["raw/drought_1.mzML"]
    assert raw.press("Remove raw/drought_1.mzML").texts(NAMES)[0] == "drought_2.mzML"
    assert "raw" not in top.press("Remove raw").texts(NAMES)
    assert top.press("Remove all.zip").texts(NAMES) == []


def test_a_file_and_a_folder_are_renamed(researcher):
    version = portal.make_draft(researcher)
    raw = visit(researcher, version, "files/?folder=raw")
    file = raw.follow("drought_1.mzML")
    refused = file.press("Rename", new="raw/drought_2.mzML")
    assert "is taken" in refused.message
    assert refused.texts("h2") == ["drought_1.mzML"]
    assert "without '..'" in file.press("Rename", new="../a.mzML").message
    assert file.press("Rename", new="raw/a.mzML").texts(NAMES)[0] == "a.mzML"
    portal.settle(version)
    assert raw.press("Rename", new="runs").texts(NAMES)[0] == "runs"


def test_an_archive_that_the_sdrf_names_lists_its_members(researcher):
    study = Study()
    study.set_raw(2, "one.zip", {"one.zip": zipped({"inner/run.mzML": study.data["raw/watered_1.mzML"]})})
    page = visit(researcher, portal.make_draft(researcher, files=study.files()), "files/").follow("one.zip")
    assert page.texts(".file-table tbody th") == ["inner/run.mzML"]


def test_uploads_show_while_unfinished_and_while_unpacking(researcher):
    version = portal.make_draft(researcher, files={})
    half = receiving.begin_upload(researcher, version, name="half.zip", size=10)
    receiving.receive(researcher, half, 0, iter([b"12345"]))
    portal.send(version, "whole.zip", zipped({"a.txt": b"a"}))
    page = visit(researcher, version, "files/")
    assert page.texts(".interrupted li") == ["half.zip · 5 bytes of 10 bytes"]
    assert page.texts("#uploads .transfer") == ["whole.zip waiting"]
    whole = version.uploads.filter(name="whole.zip")
    whole.update(size=200, bytes_read=50, reading="a.txt")
    assert page.go("../uploads/").texts(".transfer") == ["whole.zip a.txt · 25%"]
    whole.update(size=F("offset"))
    assert "1 upload is unfinished" in page.go("../submit/").text
    page.press("Remove half.zip")
    portal.settle(version)
    assert page.go("../uploads/").text == ""


def test_the_frame_is_sent_again_only_after_a_change(researcher):
    version = portal.make_draft(researcher, files={})
    page = visit(researcher, version, "files/")
    status = page.html.find(id="next-step")["hx-get"]
    assert page.go(status).status == 204
    portal.upload(version, Study().files())
    update = page.go(status)
    assert update.texts("h1") == ["Leaf metabolites of tomato after ten days of drought"]
    assert update.texts("[aria-current]") == ["Files (done)"]
    assert "status-changed" in update.response["HX-Trigger"]


def test_one_mistake_in_many_rows_is_one_line(researcher):
    study = Study().set_column("Parameter Value[Scan polarity]", "postive")
    page = visit(researcher, portal.make_draft(researcher, files=study.files()), "report/")
    place = "Rows 2–7, Parameter Value[Scan polarity]"
    assert len([line for line in page.texts(".finding") if "postive" in line]) == 1
    assert "?row=2&column=" in page.follow(place).url
    assert page.press("Fix all 6").message == "Fixed 6 cells."


def test_a_long_group_has_a_page_of_its_own(researcher):
    extra = {f"extra_{number}.bin": bytes([number]) for number in range(8)}
    page = visit(researcher, portal.make_draft(researcher, files=Study().files() | extra), "report/")
    whole = page.follow("Show all 8")
    assert len(whole.texts(".finding")) == 8
    assert whole.follow("extra_7.bin").texts("h2") == ["extra_7.bin"]


def test_every_link_of_a_report_leads_somewhere(researcher):
    study = Study().set_cell(3, RAW, "<i>absent</i>.mzML").set_field("Study Title", "")
    files = study.files() | {
        "cut.zip": zipped({"a.bin": b"a"})[:-30],
        "sums.md5": b"0" * 32 + b"  study.maf.txt\n",
    }
    page = visit(researcher, portal.make_draft(researcher, files=files), "report/")
    assert "<i>absent</i>.mzML" in page.texts(".finding .value")
    assert "cut.zip" in " ".join(page.texts(".finding"))
    assert {page.go(link["href"]).status for link in page.html.select(".finding a")} == {200}


@pytest.mark.parametrize(("choice", "errors"), [("Grant the exception", 0), ("Refuse", 1)])
def test_an_exception_is_asked_for_and_answered(researcher, curator, choice, errors):
    version = portal.make_draft(researcher, files=Study().set_cell(4, RAW_MD5, md5(b"other")).files())
    form = visit(researcher, version, "report/").follow("Ask for an exception")
    assert form.press("Ask the curators", reason=" ").status == 422
    assert (
        "Exception requested: Converted again."
        in form.press("Ask the curators", reason="Converted again.").text
    )
    assert form.go(form.url).value("reason") == "Converted again."
    queue = visit(curator, "/review/")
    assert "Asks for an exception" in queue.text
    queue.follow(version.title).follow("Answer").press(choice, reason="I compared them.")
    portal.settle(version)
    assert version.error_count == errors
    assert "I compared them." in visit(researcher, version, "report/").text
    assert "Nothing is waiting" in visit(curator, "/review/").text


@pytest.mark.parametrize(
    ("rows", "named"),
    [
        ([], ""),
        ([7, 7], "row 7"),
        ([4, 2, 3], "rows 2–4"),
        ([2, 3, 5, 9], "rows 2–3, 5 and 9"),
        (range(1, 21, 2), "rows 1, 3, 5, 7 and 6 more"),
    ],
)
def test_rows_are_named_briefly(rows, named):
    assert name_rows(rows) == named
