import pytest

from submissions.core.models import Version
from submissions.core.services import drafts
from submissions.files.imports import services as imports
from submissions.files.models import Import
from submissions.studies import methods
from submissions.studies.sheets.stored import idf_of, sdrf_of
from tests.support.environment import ROOT
from tests.support.files.studies import Study
from tests.support.in_process import portal
from tests.support.in_process.client import Api, route_of
from tests.support.in_process.groups import draft_in, lab_of
from tests.support.in_process.steps import Editor, typed_study

COLUMN = "Parameter Value[Column model]"
PROJECT = {path.name: path.read_bytes() for path in (ROOT / "examples/project").iterdir()}


def test_a_member_starts_from_a_study_and_gets_its_methods_but_no_data(researcher, curator, make_user):
    member = make_user()
    source = draft_in(
        lab_of(researcher, member), researcher, files=Study().set_column(COLUMN, "Example C18").files()
    )
    Api(curator)("POST", f"{route_of(source)}/copies", status=403)
    made = Api(member)("POST", f"{route_of(source)}/copies")
    draft = Version.objects.get(submission=made["id"])
    portal.settle(draft)
    assert (draft.title, draft.authors, made["group_id"]) == (
        "Untitled study",
        source.authors,
        source.submission.group_id,
    )
    assert list(draft.files.values_list("path", flat=True)) == ["study.idf.txt"]
    old, new = idf_of(source), idf_of(draft)
    assert new.cells("Protocol Description") == old.cells("Protocol Description")
    assert [
        any(new.cells(name))
        for name in ("Study Description", "Experimental Factor Name", "Public Release Date")
    ] == [False] * 3
    portal.upload(draft, PROJECT)
    imports.choose(member, draft, {}, confirm=True)
    portal.settle(draft)
    assert sdrf_of(draft).values(COLUMN) == ["Example C18"]
    assert idf_of(draft).cells("Protocol Description") == old.cells("Protocol Description")


def test_column_mappings_pass_to_a_colleagues_draft(researcher, make_user):
    member, files = make_user(), {"levels.csv": b"name,when,a,b\nAlanine,90,1,2\nGlycine,95,3,4\n"}
    source = draft_in(lab_of(researcher, member), researcher, files=files)
    chosen = {
        "use:levels.csv": "runs-in-columns",
        "column:levels.csv:when": "retention_time",
        "unit:levels.csv": "seconds",
    }
    imports.choose(researcher, source, chosen, confirm=True)
    portal.settle(source)
    assert Import.objects.get(version=source).imported_at
    draft = drafts.start_from(member, source)
    portal.upload(draft, {"next.csv": files["levels.csv"].replace(b"90", b"30")})
    imports.choose(member, draft, {}, confirm=True)
    portal.settle(draft)
    (maf,) = draft.tables.filter(role="maf")
    assert "\t0.5\t" in Api(member)("GET", f"{route_of(draft)}/files/{maf.path}").decode()


@pytest.mark.parametrize("kind", ["peak-tables", "ms-targeted", "library"])
def test_the_other_kinds_start_from_their_methods_too(researcher, kind):
    source = portal.make_draft(researcher, kind)
    if kind != "library":
        drafts.set_metadata(researcher, source, {"instrument": "Example GC", "method": "As ever."})
    draft = drafts.start_from(researcher, source)
    copied = (
        Import.objects.get(version=draft).choices["PI"] if kind == "library" else draft.metadata["instrument"]
    )
    assert copied == (source.spectra.last().annotation.cells["PI"] if kind == "library" else "Example GC")
    assert not draft.uploads.exists()


def test_a_study_takes_a_copy_of_the_groups_methods(researcher, make_user):
    manager = make_user()
    route, version = f"/groups/{lab_of(manager, researcher).pk}/methods", typed_study(researcher)
    protocol = {
        "kind": "protocol",
        "name": "Leaves",
        "values": {"type": "extraction", "description": "In methanol."},
    }
    preset = {
        "kind": "instrument",
        "name": "LC",
        "values": {"column model": "Example C18", "Temperature": "40"},
    }
    ids = [Api(researcher)("POST", route, one)["id"] for one in (protocol, preset)]
    Api(researcher)("POST", route, protocol, status=409)
    Api(researcher)("PUT", f"{route}/{ids[0]}", protocol, status=403)
    stranger = make_user()
    Api(stranger)("POST", f"{route_of(typed_study(stranger))}/methods", {"method_ids": ids}, status=404)
    assert "Leaves" in Editor(version, "protocols").text
    Api(researcher)("POST", f"{route_of(version)}/methods", {"method_ids": ids})
    Editor(version, "samples").make_table(names="a\nb")
    Api(manager)(
        "PUT", f"{route}/{ids[0]}", protocol | {"values": {"type": "Extraction", "description": "In water."}}
    )
    Api(manager)("DELETE", f"{route}/{ids[1]}")
    idf, sdrf = idf_of(version), sdrf_of(version)
    assert (
        dict(zip(idf.cells("Protocol Type"), idf.cells("Protocol Description"), strict=True))["Extraction"]
        == "In methanol."
    )
    assert [sdrf.values(name) for name in (COLUMN, "Parameter Value[Temperature]")] == [
        ["Example C18"],
        ["40"],
    ]


def test_a_studys_methods_become_the_groups_and_fill_only_empty_cells(researcher):
    group = lab_of(researcher)
    source = portal.make_draft(researcher, files=Study().set_column(COLUMN, "Example C18").files())
    assert methods.save_to_group(researcher, source, group.pk, "Polar") == 1 + len(
        idf_of(source).cells("Protocol Name")
    )
    other = portal.make_draft(
        researcher, files=Study().set_column(COLUMN, "").set_cell(2, COLUMN, "Own").files()
    )
    methods.use_methods(researcher, other, [group.methods.get(kind="instrument").pk])
    assert sdrf_of(other).values(COLUMN) == ["Own", "Example C18"]
