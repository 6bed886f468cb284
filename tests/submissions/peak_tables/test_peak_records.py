"""What peak tables become: previews, exports, a public record and a study."""

import pytest
from django.urls import reverse
from lxml import html

from submissions.core.models import Version
from submissions.core.refusals import Conflict, Forbidden
from submissions.core.services import drafts
from submissions.files.tables import rows_of
from submissions.measurements.services import convert_to_study
from submissions.peak_tables.chromatogram import BOTTOM, LEFT, RIGHT, TOP
from tests.support.files.measurements import (
    ABOUT,
    TO_WRITE,
    as_bytes,
    columns,
    peak_files,
    split,
    table_in,
    unzipped,
    write,
)
from tests.support.files.spectra import Spectrum, cdf
from tests.support.in_process.pages import visit
from tests.support.in_process.portal import make_draft, publish, settle, upload
from validators.offline import check_paths

pytestmark = pytest.mark.django_db
HEADER = ["Name", "Ret_Time", "Peak_Ion", "Value"]
TABLES = {
    "leaf_01_a": [HEADER, ["<b>Serine</b>", "10", "204", "90.0"], ["=Glucose", "15", "319", "0.007250"]],
    "leaf_01_b": [HEADER, ["<b>Serine</b>", "10.02", "204", "110"]],
}


@pytest.fixture
def draft(client, researcher):
    client.force_login(researcher)
    version = make_draft(researcher, "peak-tables", as_bytes(peak_files(**TABLES)), ABOUT.title)
    author = {"name": researcher.name, "affiliation": "Example Institute", "orcid": ""}
    drafts.update_details(researcher, version, description=ABOUT.description, authors=[author])
    about = {"organism": "Zea mays", "tissue": "leaf", "treatment": "none", "sample": "plant_1"}
    rows = [{"name": name, "replicate": name[-1], **about} for name in TABLES]
    metadata = {"instrument": ABOUT.instrument, "method": ABOUT.method, "replicates": rows}
    drafts.set_metadata(researcher, version, metadata)
    return version


def preview(client, version, **query):
    return client.get(reverse("workspace:preview", args=[version.submission_id]), query)


def export(client, version, name):
    return client.get(reverse("core:export", args=[version.submission_id, name]))


def test_each_table_is_shown_as_it_was_uploaded(client, draft):
    assert [row[1:] for row in table_in(preview(client, draft))] == TABLES["leaf_01_a"]
    assert [row[1:] for row in table_in(preview(client, draft, run="leaf_01_b"))] == TABLES["leaf_01_b"]
    assert table_in(preview(client, draft, find="GLUC"))[1:] == [["2", *TABLES["leaf_01_a"][2]]]


@pytest.mark.parametrize("time", ["10", "600"], ids=["minutes", "seconds"])
def test_a_peak_is_marked_on_its_apex(client, draft, time):
    scans = [
        Spectrum(peaks=[(50.0, 0.0), (500.0, 1000.0 if seconds == 600 else 0.0)], seconds=float(seconds))
        for seconds in range(300, 1201, 100)
    ]
    upload(
        draft,
        as_bytes({"leaf_01_a.cdf": cdf(scans), "leaf_01_a.txt": [HEADER, ["Serine", time, "204", "9"]]}),
    )
    page = html.fromstring(preview(client, draft).text)
    (mark,) = page.xpath("//g[contains(@class, 'peak')]/circle")
    assert (float(mark.get("cx")), float(mark.get("cy"))) == (LEFT + (RIGHT - LEFT) / 3, TOP)
    heights = [float(point.split(",")[1]) for point in page.xpath("//polyline/@points")[0].split()]
    assert heights == [BOTTOM] * 3 + [TOP] + [BOTTOM] * 6


def test_the_merged_matrix_has_each_value_and_the_spread(client, draft):
    assert table_in(preview(client, draft, view="matrix"))[1:] == [
        ["a", "b", "Mean", "CV %"],
        ["<b>Serine</b>", "10", "204", "90.0", "110", "100", "14.1"],
        ["=Glucose", "15", "319", "0.007250", "–", "0.00725", ""],
    ]
    matrix, spread = (columns(split(export(client, draft, name).getvalue())) for name in ("matrix", "spread"))
    assert (matrix["leaf_01_a"], matrix["leaf_01_b"]) == (["90.0", "0.007250"], ["110", ""])
    assert not matrix["Name"][1].startswith("="), "a spreadsheet would run it"
    assert float(spread["plant_1 CV %"][0]) == pytest.approx(200**0.5)


@pytest.mark.parametrize(
    "rows",
    [
        [HEADER],
        [HEADER[:3], ["a", "9", "174"]],
        [HEADER, ["", "x", "1e999", "-"], ["a", "1e300", "0", "1e308"]],
    ],
)
def test_faulty_tables_can_be_previewed_but_not_exported_or_converted(client, draft, rows):
    assert not upload(draft, as_bytes({"leaf_01_a.txt": rows, "leaf_01_a.cdf": b"CDF\1broken"})).valid
    for view in ("peaks", "matrix", "heat-map", "replicates", "unknown"):
        assert preview(client, draft, view=view, rows="x", columns=99).status_code == 200
    assert export(client, draft, "matrix").status_code == 409
    with pytest.raises(Conflict, match="no value is lost"):
        convert_to_study(draft.submission.owner, draft)


def test_the_public_record_has_the_files_and_what_was_entered(client, draft, curator, tmp_path):
    publish(draft, curator)
    client.logout()
    record = f"/records/{draft.accession}"
    assert table_in(client.get(record, {"view": "replicates"}))[1][3:5] == ["Zea mays", "4577"]
    files = {
        path.split("/")[-1]: data for path, data in unzipped(client.get(f"{record}/download.zip")).items()
    }
    assert files["leaf_01_a.cdf"] == peak_files(**TABLES)["leaf_01_a.cdf"]
    assert split(files["leaf_01_b.txt"]) == TABLES["leaf_01_b"]
    assert columns(split(files["replicates.tsv"]))["Instrument"] == [ABOUT.instrument] * 2
    again = check_paths([write(tmp_path, files)])
    assert (again.valid, again.summary["peaks"]) == (True, 3)
    sheets = unzipped(client.get(f"{record}/exports/study"))
    assert b"@" not in b"".join(sheets.values())
    assert client.get("/api/v1/public", {"q": "Zea mays"}).json()["count"] == 1


def test_conversion_gives_a_draft_study_with_the_same_values(client, draft):
    answer = client.post(f"/api/v1/submissions/{draft.submission_id}/convert")
    assert (answer.status_code, answer.json()["kind"], answer.json()["state"]) == (201, "study", "draft")
    study = Version.objects.get(submission=answer.json()["id"])
    report = settle(study)
    assert {(f.rule, f.column) for f in report.findings if f.severity != "info"} == TO_WRITE
    maf, sdrf = (columns(rows_of(study.tables.get(role=role))) for role in ("maf", "sdrf"))
    assert maf["metabolite_identification"] == ["<b>Serine</b>", "=Glucose"]
    assert maf["leaf_01_a"] == ["90.0", "0.007250"]
    assert sdrf["Sample Name"] == ["plant_1"] * 2
    assert study.files.get(path="raw/leaf_01_a.cdf").blob == draft.files.get(path="leaf_01_a.cdf").blob
    assert (study.title, study.description) == (ABOUT.title, ABOUT.description)


def test_only_authors_convert_and_only_these_kinds(draft, curator, researcher):
    with pytest.raises(Forbidden):
        convert_to_study(curator, draft)
    with pytest.raises(Conflict, match="Only peak tables"):
        convert_to_study(researcher, make_draft(researcher, "study", {}))
    with pytest.raises(Conflict):
        convert_to_study(researcher, make_draft(researcher, "peak-tables", {}))
    assert Version.objects.count() == 3


def test_the_convert_page_links_the_study_that_it_made(draft, researcher):
    study = convert_to_study(researcher, draft)
    links = [link["href"] for link in visit(researcher, draft, "convert").html.select("main a")]
    assert f"/submissions/{study.submission_id}/" in links


def test_another_organism_takes_the_place_of_the_taxonomy_id_that_was_filled_in(draft, researcher):
    rows = [{**row, "organism": "Oryza sativa"} for row in draft.metadata["replicates"]]
    assert {row["taxonomy_id"] for row in rows} == {"4577"}
    drafts.set_metadata(researcher, draft, draft.metadata | {"replicates": rows})
    draft.refresh_from_db()
    assert {row["taxonomy_id"] for row in draft.metadata["replicates"]} == {"4530"}
