"""MS_targeted matrices in the portal: what is asked, shown, exported, published and converted."""

from collections import Counter

import pytest
from django.urls import reverse
from lxml import html

from submissions.core.refusals import Conflict
from submissions.core.services import drafts
from submissions.files.tables import rows_of
from submissions.measurements.services import convert_to_study
from tests.support.files.measurements import (
    ABOUT,
    TO_WRITE,
    as_bytes,
    columns,
    load_by_position,
    matrix_rows,
    table_in,
    targeted_files,
    unzipped,
    write,
)
from tests.support.in_process.portal import make_draft, publish, settle, submit, upload
from validators.offline import check_paths

pytestmark = pytest.mark.django_db
EXPERIMENT = {"organism": "Homo sapiens", "instrument": ABOUT.instrument, "method": ABOUT.method}


@pytest.fixture
def draft(client, researcher):
    client.force_login(researcher)
    return make_draft(researcher, "ms-targeted", as_bytes(targeted_files()))


def preview(client, version, **query):
    return client.get(reverse("workspace:preview", args=[version.submission_id]), query)


def experiment(client, version, **fields):
    url = reverse("ms_targeted:experiment", args=[version.submission_id])
    answer = client.post(url, {"seen": client.get(url).context["form"].initial["seen"], **fields})
    version.refresh_from_db()
    return answer


def test_organism_and_instrument_are_asked_for(client, draft):
    with pytest.raises(Conflict, match="give the organism"):
        submit(draft)
    assert "is 9606, not 10090" in experiment(client, draft, **EXPERIMENT, taxonomy_id="10090").text
    assert "The rest is saved" in experiment(client, draft, organism="Quercus robur", instrument="LC 1").text
    with pytest.raises(Conflict, match="give its taxonomy id"):
        submit(draft)
    assert experiment(client, draft, **EXPERIMENT).status_code == 302
    assert submit(draft).metadata["taxonomy_id"] == "9606"


def test_missing_values_are_counted_by_sample_and_by_metabolite(client, draft):
    assert table_in(preview(client, draft, view="levels"))[1:] == [
        ["Missing in the sample", "1", "0", "1", "0"],
        ["Creatine", "0", "10.50", "11", "12"],
        ["Caffeine", "1", "2e3", "–", "22"],
    ]
    worst_first = table_in(preview(client, draft, view="levels", order="missing"))
    assert worst_first[2] == ["Caffeine", "1", "–", "2e3", "22"]


def test_the_heat_map_groups_the_samples_and_shades_each_level(client, draft):
    page = html.fromstring(preview(client, draft, find="caff").text)
    (plot,) = page.xpath("//figure//svg")
    assert plot.xpath("text/title/text()") == ["Caffeine", "S1", "S3", "S2"]
    cells = plot.xpath("path[not(starts-with(@class, 'series'))]")
    cells.sort(key=lambda path: int(path.get("d")[1:].split()[0]))
    assert [path.get("class") for path in cells] == ["shade-5", "shade-3", "missing"]


def test_each_matrix_can_be_chosen(client, draft):
    urine = matrix_rows("urine")
    urine[29][4] = "777"
    upload(draft, as_bytes({"lcms_urine.tsv": urine}))
    assert table_in(preview(client, draft, view="levels", matrix=2))[2][2] == "777"
    assert table_in(preview(client, draft, view="metabolites"))[3][-1] == "internal standard"
    assert table_in(preview(client, draft, view="samples"))[2] == ["S2", "control", "51.5"]


@pytest.mark.parametrize(
    "files",
    [
        {"lcms_serum.tsv": matrix_rows()[:29]},
        {"lcms_serum.tsv": [row[:4] for row in matrix_rows()]},
        {"lcms_serum.tsv": [matrix_rows()[0], ["Sample", "S9", "serum", "positive", "x", "1e308", "-1e308"]]},
        {"metadata.tsv": [["ID", "Age"], ["Categorical", "Numeric"]]},
    ],
)
def test_faulty_files_can_be_previewed_but_not_exported(client, draft, files):
    assert not upload(draft, as_bytes(files)).valid
    for view in ("heat-map", "levels", "metabolites", "samples"):
        assert preview(client, draft, view=view, matrix="x").status_code == 200
    assert client.get(reverse("core:export", args=[draft.submission_id, "ms-targeted"])).status_code == 409


def test_the_public_copy_has_no_local_path_and_passes_again(client, draft, curator, tmp_path):
    settings = [row for row in targeted_files()["run.conf"] if row[0] != "R_HOME"]
    upload(draft, as_bytes({"run.conf": [*settings, ["R_HOME", "/home/someone/R"]]}))
    experiment(client, draft, **EXPERIMENT)
    publish(draft, curator)
    client.logout()
    record = f"/records/{draft.accession}"
    files, folder = (
        unzipped(client.get(f"{record}/{part}")) for part in ("download.zip", "exports/ms-targeted")
    )
    assert b"someone" not in b"".join([*files.values(), *folder.values()])
    assert load_by_position(folder)[2]["Creatine", "S1", "case"] == 10.5
    again = check_paths([write(tmp_path, files)])
    assert (again.valid, again.summary) == (True, draft.summary)
    assert draft.accession in client.get("/compounds/HMDB0000064", follow=True).text


def test_the_programs_own_sample_keeps_its_values_all_the_way(client, researcher, curator, shared):
    folder = shared / "real" / "ms-targeted"
    files = {path.name: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    draft = make_draft(researcher, "ms-targeted", files, "Plasma in type 2 diabetes")
    assert (draft.error_count, draft.warning_count > 0) == (0, True)
    assert draft.summary == {"matrices": 1, "metabolites": 106, "samples": 56, "missing_values": 71}
    author = {"name": researcher.name, "affiliation": "Example Institute", "orcid": ""}
    drafts.update_details(researcher, draft, description=ABOUT.description, authors=[author])
    drafts.set_metadata(researcher, draft, EXPERIMENT)
    record = f"/records/{publish(draft, curator).accession}"
    assert "71 of 5,936 levels are missing" in client.get(record, {"view": "levels"}).text

    _, groups, levels = load_by_position(unzipped(client.get(f"{record}/exports/ms-targeted")))
    assert (len(levels), list(levels.values()).count(None)) == (106 * 56, 71)
    assert sum(filter(None, levels.values())) == 727_997_042
    assert Counter(groups.values()) == {"diabetic": 44, "healthy": 12}

    study = convert_to_study(researcher, draft)
    left = {(f.rule, f.column) for f in settle(study).findings if f.severity != "info"}
    assert left == TO_WRITE | {("sdrf.raw-data-absent", "Raw Data File")}
    maf, sdrf = (columns(rows_of(study.tables.get(role=role))) for role in ("maf", "sdrf"))
    converted = [
        float(cell) if cell else None
        for cells in zip(*map(maf.get, sdrf["Assay Name"]), strict=True)
        for cell in cells
    ]
    assert converted == list(levels.values())
    assert Counter(sdrf["Factor Value[Status]"]) == {"diabetic": 44, "healthy": 12}
