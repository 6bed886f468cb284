"""Every sheet that the portal writes, of every kind, with a formula in each place that takes free text."""

import csv
import io
import zipfile

import pytest
from openpyxl import load_workbook

from submissions.core.services import drafts
from tests.support.files.deposits import complete_draft, metadata_of
from tests.support.files.studies import Study
from tests.support.in_process.client import Api, route_of
from tests.support.in_process.portal import example_files, publish

pytestmark = pytest.mark.django_db
FORMULAS = ["=SUM(7331,1)", "+SUM(7331,2)", "-7331+SUM(3)", "@SUM(7331,4)"]
EQUALS, PLUS, MINUS, AT = FORMULAS


def replaced(kind, changes):
    files = example_files(kind)
    for old, new in changes.items():
        tables = {path: data for path, data in files.items() if path.endswith((".txt", ".tsv"))}
        assert any(old.encode() in data for data in tables.values()), old
        files |= {path: data.replace(old.encode(), new.encode()) for path, data in tables.items()}
    return files


def study():
    made = Study().set_field("Study Description", EQUALS).set_field("Person Affiliation", PLUS)
    made.set_column("Comment[sample_title]", MINUS).add_column(
        "Characteristics[frozen at]", "-80", after="Characteristics[age]"
    )
    for heading, text in {"search_engine": AT, "watered_1": "-1.5e3"}.items():
        made.maf[1][made.maf[0].index(heading)] = text
    return made.files(), {}, ["-80", "-1.5e3", "[M+H]+"]


def library():
    changes = {"Caffeine (synthetic spectrum)": EQUALS, "Example Researcher": PLUS, "Example Lab": MINUS}
    return replaced("library", changes | {"Theobromine (synthetic spectrum)": AT}), {}, ["M-H", "M+H"]


def peak_tables():
    rows = [
        row | {"tissue": PLUS, "extra": {"Frozen at": "-80"}}
        for row in metadata_of("peak-tables")["replicates"]
    ]
    files = replaced("peak-tables", {"Lactic acid (2TMS)": EQUALS, "Example library": AT})
    return files, {"instrument": MINUS, "replicates": rows}, ["-80"]


def ms_targeted():
    files = replaced("ms-targeted", {"Creatinine": EQUALS, "Caffeine": PLUS, "L-Leucine": AT})
    return files, {"instrument": MINUS}, []


def cells_of(name, data):
    """Each cell's text, and whether a spreadsheet would run it."""
    if name.endswith(".xlsx"):
        rows = (row for sheet in load_workbook(io.BytesIO(data)) for row in sheet.iter_rows())
        return [(str(cell.value), cell.data_type == "f") for row in rows for cell in row]
    if name.endswith(".zip"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        return [cell for member in archive.namelist() for cell in cells_of(member, archive.read(member))]
    if not name.endswith((".txt", ".tsv", ".csv", ".conf")):
        return []
    text = io.StringIO(data.decode("utf-8-sig"), newline="")
    rows = csv.reader(text, delimiter="," if name.endswith(".csv") else "\t")
    return [(cell, "7331" in cell and cell.lstrip()[0] in "=+-@") for row in rows for cell in row]


@pytest.mark.parametrize("make", [study, library, peak_tables, ms_targeted])
def test_no_cell_runs_and_numbers_and_adducts_keep_their_values(researcher, admin, make):
    files, metadata, unchanged = make()
    version = complete_draft(researcher, make.__name__.replace("_", "-"), files, **metadata)
    drafts.update_details(researcher, version, title=EQUALS, authors=[{"name": f"{PLUS} {AT}"}])
    publish(version, admin)

    api, own, public = Api(researcher), route_of(version), f"/public/{version.accession}"
    table = api("GET", f"{own}/tables")["items"][0]["id"]
    routes = [f"{public}/zip", f"{own}/report/workbook"]
    routes += [f"{own}/tables/{table}/download?format={name}" for name in ("tsv", "xlsx")]
    routes += [f"{own}/exports/{name}" for name in api("GET", f"{own}/exports")]
    routes += [f"{public}/exports/{name}" for name in api("GET", public)["exports"]]
    seen = set()
    for route in routes:
        answer = api.answer("GET", route)
        assert answer.status_code == 200, route
        cells = cells_of(answer["Content-Disposition"].rstrip('"'), answer.getvalue())
        assert [text for text, runs in cells if runs] == [], route
        assert not {f"'{value}" for value in unchanged} & {text for text, _ in cells}, route
        seen |= {text for text, _ in cells}
    assert {*unchanged, *(f"'{formula}" for formula in FORMULAS)} <= seen
