"""No upload, removal or new version loses an edit."""

import io

import pytest
from openpyxl import load_workbook

from submissions.core.models import Job
from submissions.core.services import drafts, sharing
from submissions.files.models import Blob
from submissions.files.tables import revisions
from submissions.files.uploads.removal import remove_path
from submissions.files.work.cleanup import clean_up
from tests.support.files.studies import RAW, RAW_MD5, Study, faults, md5, mzml, zipped
from tests.support.in_process import libraries
from tests.support.in_process.pages import visit
from tests.support.in_process.portal import make_draft, publish, send, settle, upload
from tests.support.in_process.steps import Editor, typed_study
from tests.support.in_process.tables import Tables
from validators.tables.read import read_tables
from validators.tables.write import write_tsv, write_workbook

AGE, TISSUE, SDRF = "Characteristics[age]", "Characteristics[tissue]", "study.sdrf.txt"
FILES, WORKBOOK = Study().files(), Study().files(workbook=True)
FOLDER = {f"My study/{path}": data for path, data in FILES.items()}
ZIP = {"study.zip": zipped(FOLDER)}


def edited(owner, files=FILES):
    version = make_draft(owner, files=files)
    tables = Tables(version)
    tables.set("sdrf", 2, AGE, "7 weeks")
    tables.set("sdrf", 3, TISSUE, "root")
    settle(version)
    return version, tables


def has_edits(tables):
    return (tables.cell("sdrf", 2, AGE), tables.cell("sdrf", 3, TISSUE)) == ("7 weeks", "root")


def in_excel(data, sheet, changes):
    workbook, output = load_workbook(io.BytesIO(data)), io.BytesIO()
    for address, text in changes.items():
        workbook[sheet][address] = text
    workbook.save(output)
    return output.getvalue()


@pytest.mark.parametrize(
    ("first", "again"),
    [
        (ZIP, ZIP),
        (FOLDER, FOLDER),
        (ZIP, {"second.zip": zipped(FILES)}),
        (ZIP, {SDRF: FILES[SDRF]}),
        (FILES, ZIP),
        (FILES, {f"copy/{SDRF}": FILES[SDRF]}),
        (FILES, {"samples (1).txt": FILES[SDRF]}),
        (FILES, {SDRF: FILES[SDRF].replace(b"\n", b"\r\n")}),
        (WORKBOOK, {"study (1).xlsx": WORKBOOK["study.xlsx"]}),
    ],
    ids=["zip", "folder", "second zip", "loose", "packed", "subfolder", "name", "line ends", "workbook"],
)
def test_the_same_sheet_again_changes_nothing(researcher, first, again):
    version, tables = edited(researcher, first)
    before = tables.get("/tables"), tables.get("/files")

    assert faults(upload(version, again)) == []

    assert (tables.get("/tables"), tables.get("/files")) == before
    assert has_edits(tables) and tables.set_aside() == []


def test_a_corrected_title_in_the_workbook_keeps_the_edits_of_its_other_sheet(researcher):
    version, tables = edited(researcher, WORKBOOK)
    upload(version, Study().set_field("Study Title", "A better title").files(workbook=True))
    assert (version.title, has_edits(tables), tables.set_aside()) == ("A better title", True, [])


@pytest.mark.parametrize(("first", "then"), [(FILES, WORKBOOK), (WORKBOOK, FILES)], ids=["workbook", "text"])
def test_the_same_rows_in_another_format_keep_the_edits_through_later_checks(researcher, first, then):
    version, tables = edited(researcher, {"study.zip": zipped(first)})
    upload(version, {"study.zip": zipped(then)})
    assert faults(upload(version, {"study.maf.txt": FILES["study.maf.txt"]})) == []
    assert has_edits(tables) and tables.set_aside() == []
    assert {table["path"] for table in tables.get("/tables")["items"]} <= set(then)


def test_an_edit_made_while_the_same_zip_is_unpacked_stays(researcher):
    version, tables = edited(researcher, ZIP)
    send(version, *next(iter(ZIP.items())))
    tables.set("sdrf", 4, AGE, "9 weeks")
    settle(version)
    assert has_edits(tables) and tables.cell("sdrf", 4, AGE) == "9 weeks"


def test_another_sheet_replaces_the_table_and_one_call_applies_the_edits_again(researcher, make_user):
    version, tables = edited(researcher)
    coauthor = make_user()
    sharing.accept_invitation(coauthor, sharing.invite(researcher, version, coauthor.email)[1].split("/")[-2])
    newer = Study().set_cell(3, TISSUE, "stem").set_cell(7, AGE, "8 weeks")
    newer.sdrf[1:] = reversed(newer.sdrf[1:])
    send(version, SDRF, newer.files()[SDRF], coauthor)
    settle(version)

    assert tables.rows("sdrf") == newer.sdrf
    (told,) = tables.set_aside()
    assert [(edit["row"], edit["column"], edit["edited"], edit["conflict"]) for edit in told["edits"]] == [
        (2, AGE, "7 weeks", None),
        (3, TISSUE, "root", "stem"),
    ]
    assert f"An upload replaced {SDRF}, and set aside 2 edits." in visit(researcher, version, "submit/").text

    outcome = tables.post("/set-aside-edits/apply")
    assert (outcome["applied"], [edit["edited"] for edit in outcome["left_out"]]) == (1, ["root"])
    assert tables.rows("sdrf") == newer.set_cell(7, AGE, "7 weeks").sdrf
    assert tables.set_aside() == []
    tables.post("/set-aside-edits/apply", status=409)


def test_the_author_whose_edits_were_set_aside_gets_a_mail(researcher, make_user, mailoutbox):
    version, _ = edited(researcher)
    coauthor = make_user()
    sharing.accept_invitation(coauthor, sharing.invite(researcher, version, coauthor.email)[1].split("/")[-2])
    send(version, SDRF, Study().set_cell(7, AGE, "8 weeks").files()[SDRF], coauthor)
    settle(version)
    assert [mail.to for mail in mailoutbox if "Edits set aside" in mail.subject] == [[researcher.email]]


def test_edits_outlast_two_replacements_and_are_applied_with_one_click(researcher):
    version, tables = edited(researcher)
    for age in ("8 weeks", "9 weeks"):
        upload(version, {SDRF: Study().set_cell(7, AGE, age).files()[SDRF]})
    assert (
        "Applied 2 edits again."
        in visit(researcher, version, "files/").press("Apply the edits again").message
    )
    assert has_edits(tables) and tables.cell("sdrf", 7, AGE) == "9 weeks"


def test_dismissed_edits_stay_in_the_history(researcher, curator):
    version, tables = edited(researcher)
    upload(version, {SDRF: Study().set_cell(7, AGE, "8 weeks").files()[SDRF]})
    Tables(version, curator).post("/set-aside-edits/apply", status=403)
    visit(researcher, version, "tables/set-aside/").press("Keep the new sheet as it is")
    assert tables.set_aside() == [] and not has_edits(tables)
    visit(researcher, version, "tables/").follow(f"History of {SDRF}").press("Restore revision 2")
    assert has_edits(tables)


@pytest.mark.parametrize(("files", "removed"), [(FILES, SDRF), (ZIP, "study.zip"), (WORKBOOK, "study.xlsx")])
def test_every_state_can_be_restored_after_a_removal_and_a_clean_up(researcher, settings, files, removed):
    settings.METABOPORT_GRACE_SECONDS = 0
    version, tables = edited(researcher, files)
    remove_path(researcher, version, removed)
    settle(version)
    for _ in range(4):
        clean_up()
    table = tables.find("sdrf", "?removed=true")
    history = f"/tables/{table['id']}/revisions"
    assert [one["action"] for one in tables.get(history)["items"]] == ["remove", "edit", "edit", "upload"]
    assert tables.get(f"{history}/0/rows")["items"] == Study().sdrf

    path = tables.post(f"{history}/2/restore")["path"]
    settle(version)
    assert has_edits(tables) and b"7 weeks" in tables.get(f"/files/{path}")
    tables.post(f"{history}/0/restore")
    assert tables.rows("sdrf") == Study().sdrf
    tables.post(f"{history}/99/restore", status=404)


def test_a_file_that_is_removed_and_uploaded_again_starts_afresh_and_offers_its_edits(researcher):
    version, tables = edited(researcher)
    remove_path(researcher, version, SDRF)
    upload(version, {SDRF: FILES[SDRF]})
    assert tables.rows("sdrf") == Study().sdrf
    tables.post("/set-aside-edits/apply")
    assert has_edits(tables)


def test_a_table_that_a_broken_upload_took_away_comes_back_with_its_edits(researcher):
    version, tables = edited(researcher, ZIP)
    upload(version, {"study.zip": b"not a zip at all"})
    assert tables.get("/tables")["count"] == 0
    assert [(told["table"]["path"], told["action"]) for told in tables.set_aside()] == [(SDRF, "remove")]
    assert faults(upload(version, ZIP)) == []
    assert has_edits(tables) and tables.set_aside() == []


@pytest.mark.usefixtures("without_quality")
def test_an_edit_stores_the_change_and_no_copy(researcher, monkeypatch):
    monkeypatch.setattr(revisions, "MOST_REVISIONS_APPLIED", 10)
    version, tables = edited(researcher)
    blobs = Blob.objects.count()
    for weeks in range(10, 17):
        tables.set("sdrf", 4, AGE, f"{weeks} weeks")
        settle(version)
    assert Blob.objects.count() == blobs

    for weeks in range(17, 20):
        tables.set("sdrf", 4, AGE, f"{weeks} weeks")
    assert Blob.objects.count() == blobs + 1
    history = f"/tables/{tables.find('sdrf')['id']}/revisions"
    ages = [tables.get(f"{history}/{number}/rows")["items"][3][Study().index(AGE)] for number in range(3, 13)]
    assert ages == [f"{weeks} weeks" for weeks in range(10, 20)]
    (listed,) = [file for file in tables.get("/files")["items"] if file["path"] == SDRF]
    assert listed["md5"] == md5(tables.get(f"/files/{SDRF}"))


def test_the_next_version_keeps_the_edits_and_their_history(researcher, curator):
    version, tables = edited(researcher, ZIP)
    second = drafts.start_new_version(researcher, publish(version, curator))
    upload(second, ZIP)
    assert has_edits(tables)
    tables.post(f"/tables/{tables.find('sdrf')['id']}/revisions/0/restore")
    assert tables.rows("sdrf") == Study().sdrf
    assert b"7 weeks" in tables.api("GET", "/public/MTBP1.1/files/MTBP1.sdrf.txt")


def test_a_library_s_sheet_under_a_second_name_does_not_double_its_spectra(researcher):
    version = libraries.draft(researcher)
    tables = Tables(version)
    role, path = version.tables.values_list("role", "path").get()
    original = tables.get(f"/files/{path}")
    tables.set(role, 2, "COMPOUND_NAME", "Theine")
    upload(version, {"batch (1).tsv": original})
    assert libraries.names(version) == ["Theine", "Creatine"]


def test_the_pages_hand_out_a_workbook_with_its_edits_and_the_api_as_uploaded(researcher):
    study = Study()
    sheets = {"Notes": [["Ask the greenhouse"]], "MB_Study_IDF": study.idf, "MB_Assay_SDRF": study.sdrf}
    original = write_workbook(sheets)
    version, tables = edited(researcher, WORKBOOK | {"study.xlsx": original})
    page = visit(researcher, version, "files/")

    download = page.follow("Download study.xlsx").response.getvalue()
    read = {table.sheet: table.rows for table in read_tables(io.BytesIO(download), "study.xlsx")}
    assert read == sheets | {"MB_Assay_SDRF": tables.rows("sdrf")}
    assert page.follow("As uploaded").response.getvalue() == tables.get("/files/study.xlsx") == original

    upload(version, {"study.xlsx": in_excel(download, "MB_Assay_SDRF", {"A2": "plant_one"})})
    assert (has_edits(tables), tables.rows("sdrf")[1][0], tables.set_aside()) == (True, "plant_one", [])


@pytest.mark.parametrize(
    ("route", "sheet"),
    [
        ("/exports/workbook", "MB_Assay_SDRF"),
        ("/tables/{}/download?format=xlsx", None),
        ("/report/workbook", SDRF),
    ],
)
def test_the_portal_s_own_workbook_goes_back_into_its_tables(researcher, route, sheet):
    version, tables = edited(researcher)
    data = tables.get(route.format(tables.find("sdrf")["id"]))
    changed = {"from excel (2).xlsx": in_excel(data, sheet or "study.sdrf", {"A2": "plant_one"})}
    tables.set("sdrf", 5, AGE, "since the download")

    assert faults(upload(version, changed)) == []
    assert set(version.files.values_list("path", flat=True)) == set(FILES)
    assert has_edits(tables) and tables.rows("sdrf")[1][0] == "plant_one"
    assert [edit["edited"] for told in tables.set_aside() for edit in told["edits"]] == ["since the download"]

    tables.post("/set-aside-edits/apply")
    upload(version, changed)
    assert tables.cell("sdrf", 5, AGE) == "since the download"


def test_a_sheet_of_a_workbook_that_was_downloaded_as_text_goes_back_too(researcher):
    version, tables = edited(researcher, WORKBOOK)
    text = tables.get(f"/tables/{tables.find('sdrf')['id']}/download")
    assert faults(upload(version, {"study.MB_Assay_SDRF.tsv": text.replace(b"root", b"stem")})) == []
    assert tables.cell("sdrf", 3, TISSUE) == "stem"


@pytest.mark.parametrize(
    "files",
    [Study().data | {"study.maf.txt": FILES["study.maf.txt"], "tomato.xlsx": WORKBOOK["study.xlsx"]}, ZIP],
)
def test_an_upload_replaces_tables_that_are_still_empty(researcher, files):
    version = drafts.create_submission(researcher, kind="study")
    Editor(version, "type").send(comment_submission_type="NMR")
    assert faults(upload(version, files)) == []
    assert Tables(version).rows("idf") == Study().idf
    assert (version.tables.count(), Tables(version).set_aside()) == (3, [])


def test_a_filled_maf_takes_the_place_of_the_empty_one_that_the_sdrf_names(researcher):
    study = Study().set_column("Metabolite Assignment File", "")
    maf, study.maf = study.files()["study.maf.txt"], None
    version = make_draft(researcher, files=study.files())
    Tables(version).post("/metabolite-table")
    assert settle(version) and faults(upload(version, {"results.maf.txt": maf})) == []
    assert [table.path for table in version.tables.filter(role="maf")] == ["results.maf.txt"]


def test_an_archive_s_sheet_replaces_a_typed_one_of_its_name(researcher):
    version = typed_study(researcher)
    assert faults(upload(version, ZIP)) == []
    assert [told["table"]["path"] for told in Tables(version).set_aside()] == ["study.idf.txt"]


def test_typed_rows_that_an_upload_lacks_are_reported_though_never_edited(researcher):
    version = make_draft(researcher, files={})
    tables, typed = Tables(version), Study().maf
    tables.post("/tables", {"path": "study.maf.txt", "role": "maf", "rows": typed})
    upload(version, {"study.maf.txt": write_tsv(typed[:2] + typed[3:])})
    (told,) = tables.set_aside()
    assert [(edit["row"], edit["conflict"]) for edit in told["edits"]] == [(3, "its row is gone")]
    tables.post(f"/tables/{told['table']['id']}/revisions/0/restore")
    assert (tables.rows("maf"), tables.set_aside()) == (typed, [])


@pytest.mark.parametrize("name", ["a.xlsx", "z.xlsx"])
def test_of_two_sets_the_newer_counts_whatever_its_name(researcher, name):
    version, _ = edited(researcher)
    workbook = Study().set_field("Study Title", "The newer").files(workbook=True)["study.xlsx"]
    report = upload(version, {name: workbook})
    assert {(found.rule, found.file) for found in faults(report)} == {
        ("study.sheet-twice", "study.idf.txt"),
        ("study.sheet-twice", SDRF),
    }
    assert version.title == "The newer"
    text = visit(researcher, version, "report/").text
    assert f"{name} In use: IDF, SDRF Newer" in text and f"{SDRF} Not in use: SDRF Edited" in text


def test_replacing_a_file_updates_the_sum_that_the_portal_wrote(researcher):
    version = typed_study(researcher)
    upload(version, {"raw/a.mzML": mzml("a"), "raw/b.mzML": mzml("b")})
    Editor(version, "samples").make_table()
    settle(version)
    report = upload(version, {"raw/a.mzML": mzml("corrected")})
    assert report.valid and Tables(version).cell("sdrf", 2, RAW_MD5) == md5(mzml("corrected"))


def test_a_sum_that_the_lab_wrote_is_only_offered_for_fixing(researcher):
    version, tables = edited(researcher)
    (finding,) = faults(upload(version, {tables.cell("sdrf", 2, RAW): mzml("corrected")}))
    assert (finding.rule, finding.fix) == ("sdrf.md5-differs", md5(mzml("corrected")))
    visit(researcher, version, "report/").press("Fix")
    assert faults(settle(version)) == [] and not Job.objects.filter(version=version).exists()


@pytest.mark.parametrize("is_nested", [False, True])
def test_one_zip_for_each_sample_works_in_the_guided_steps(researcher, is_nested):
    version = typed_study(researcher)
    zips = {
        f"raw/{name}.zip": zipped({"run.mzML": mzml(name), "method.txt": name.encode()})
        for name in ("dry_1", "wet_1")
    }
    upload(version, {"all.zip": zipped(zips)} if is_nested else zips)
    Editor(version, "samples").make_table(tissue="leaf")
    assert faults(settle(version)) == []
    tables = Tables(version)
    rows = [
        [tables.cell("sdrf", row, heading) for heading in ("Sample Name", RAW, RAW_MD5)] for row in (2, 3)
    ]
    assert rows == [[path[4:-4], path, md5(data)] for path, data in zips.items()]
