"""Sheets in, edited in the portal, sheets out."""

import io

import pytest
from openpyxl import load_workbook

from submissions.files.tables.downloads import annotated_download
from submissions.sheets.edits import SetCells, TableEdits
from submissions.sheets.services import save_edits
from submissions.studies.sheets.stored import stored_sheet
from tests.support.files.studies import RAW, Study, check_files, faults
from tests.support.in_process.portal import make_draft, settle
from tests.support.in_process.steps import Editor
from validators.tables.read import read_tables


def export(version, name):
    found = next(export for export in version.kind.exports(version) if export.name == name)
    return b"".join(found.build(version, False))


def rows_in(data):
    return read_tables(io.BytesIO(data), "sheet.txt")[0].rows


def edit_in_grid(version, row, column, text):
    stored = stored_sheet(version, "sdrf")
    edits = TableEdits(revision=stored.edits, edits=[SetCells(op="set", cells=[(row, column, text)])])
    save_edits(version.submission.owner, stored, edits)


@pytest.mark.parametrize("workbook", [pytest.param(False, marks=pytest.mark.slow), True])
def test_nothing_is_lost(researcher, workbook):
    study = Study().add_column("Our own column", "=1+1").add_column("Comment[code]", "007")
    study.set_field("Our own field", "two\nlines", "", "1E5")
    study.idf.insert(0, ["# draft", "of March"])
    study.sdrf.insert(3, ["# measured again"])
    version = make_draft(researcher, files=study.files(workbook=workbook))
    edit_in_grid(version, 2, study.index("Our own column") + 1, "1-Mar")
    Editor(version, "description").send(study_title="葉の代謝物")
    study.set_cell(2, "Our own column", "1-Mar").set_field("Study Title", "葉の代謝物")

    again = make_draft(researcher, files={"study.xlsx": export(version, "workbook")})
    for role, rows in (("idf", study.idf), ("sdrf", study.sdrf)):
        assert export(again, role) == export(version, role)
        assert rows_in(export(again, role)) == rows


@pytest.mark.slow
@pytest.mark.parametrize("number", [70, 85, 102, 201, 208, 231, 232, 238])
def test_no_cell_of_a_published_study_is_lost(researcher, shared, number):
    folder = shared / f"real/study/metabobank/MTBKS{number}"
    sheets = {role: (folder / f"MTBKS{number}.{role}.txt").read_bytes() for role in ("idf", "sdrf")}
    version = make_draft(researcher, files={f"{role}.txt": data for role, data in sheets.items()})
    edit_in_grid(version, 2, 1, "edited")
    again = make_draft(researcher, files={"study.xlsx": export(version, "workbook")})

    def cells(rows):
        return {
            (r, c): text.strip() for r, row in enumerate(rows) for c, text in enumerate(row) if text.strip()
        }

    assert cells(rows_in(export(again, "idf"))) == cells(rows_in(sheets["idf"]))
    assert cells(rows_in(export(again, "sdrf"))) == cells(rows_in(sheets["sdrf"])) | {(1, 0): "edited"}


def test_the_annotated_workbook_can_be_fixed_and_checked_again(researcher):
    study = Study().set_cell(3, RAW, "raw/watered_2.mzml")
    version = make_draft(researcher, files=study.files())
    settle(version)
    workbook = load_workbook(io.BytesIO(annotated_download(version).getvalue()))
    cell = workbook["study.sdrf.txt"].cell(3, study.index(RAW) + 1)
    assert "Did you mean raw/watered_2.mzML?" in cell.comment.text
    assert cell.fill.fgColor.rgb.endswith("FFC7CE")
    cell.value = "raw/watered_2.mzML"
    workbook.save(fixed := io.BytesIO())
    assert faults(check_files({"findings.xlsx": fixed.getvalue()} | study.data)) == []
