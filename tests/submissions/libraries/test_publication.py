import pytest

from submissions.core.refusals import Conflict
from submissions.core.services import drafts, workflow
from submissions.files.storage.blobs import BlobStore
from submissions.libraries.entries.services import edit_entry, remove_entry
from tests.support.files.library import (
    CREATINE,
    NO_STRUCTURE,
    PEAKS,
    batch,
    mgf,
    mzml,
    row,
    scan,
    sheet,
    two_compounds,
    write,
)
from tests.support.in_process import portal
from tests.support.in_process.libraries import address, as_bytes, client_of, draft, names
from validators.library.spectra.peaks import Peaks
from validators.library.spectra.splash import splash
from validators.offline import check_paths

LATER_BATCH = {
    "another.tsv": sheet(row(FILENAME="later.mgf", COMPOUND_NAME="Later")),
    "later.mgf": mgf(scan(peaks=[(50.0, 1.0)])),
}


def decide(user, version, decision, **fields):
    sent = {"decision": decision, "revision": version.revision, **fields}
    answer = client_of(user).post(address(version, "review/"), sent)
    version.refresh_from_db()
    return answer


def qualities(version):
    return [spectrum.get_quality_display() for spectrum in version.spectra.all()]


def test_a_valid_batch_is_a_private_library_at_once(researcher):
    version = draft(researcher)
    page = client_of(researcher).get(address(version, "spectra/")).text
    assert (version.state, version.licence, names(version)) == ("draft", "CC0-1.0", ["Caffeine", "Creatine"])
    for name in names(version):
        assert f"Spectrum of {name}" in page
        assert f"Structure of {name}" in page


def test_a_row_with_an_error_is_left_out_and_stops_submitting(researcher):
    version = draft(researcher, two_compounds(EXTRACTSCAN="9"))
    assert names(version) == ["Creatine"]
    assert "1 row gives no spectrum" in client_of(researcher).get(address(version, "spectra/")).text
    with pytest.raises(Conflict, match="1 error"):
        portal.submit(version)


def test_peaks_that_cannot_be_decoded_are_an_error_that_spares_the_other_files(researcher):
    rows = row(FILENAME="bad.mzML", COMPOUND_NAME="Bad"), row()
    files = batch(*rows, bad_mzML=mzml(scan(peaks=[(50, float("nan"))])), run_mgf=mgf(scan()))
    version = draft(researcher, files)
    errors = [
        (found.rule, found.file) for found in portal.settle(version).findings if found.severity == "error"
    ]
    assert errors == [("library.peaks-unreadable", "bad.mzML")]
    assert (version.error_count, names(version)) == (1, ["Caffeine"])


def test_the_worker_finds_what_the_offline_check_finds(researcher, tmp_path):
    files = two_compounds(ADDUCT="M+Na", PI="", CASNUMBER="58-08-3", PUBMED="")
    offline = check_paths([write(tmp_path, files)])
    assert offline.counts == {"error": 1, "warning": 3, "info": 1}
    assert portal.settle(draft(researcher, files)).to_json() == offline.to_json()


def test_a_library_grows_by_later_batches_and_no_file_is_opened_twice(researcher, monkeypatch):
    opened, open_blob = [], BlobStore.open

    def noting(store, sha256):
        opened.append(sha256)
        return open_blob(store, sha256)

    monkeypatch.setattr(BlobStore, "open", noting)
    version = draft(researcher)
    portal.upload(version, as_bytes(LATER_BATCH))
    assert names(version) == ["Caffeine", "Creatine", "Later"]
    runs = version.files.filter(path__endswith=".mgf").values_list("blob", flat=True)
    assert [opened.count(sha256) for sha256 in runs] == [1, 1]


def test_the_approval_page_sums_up_the_quality(researcher, admin):
    rows = row(LIBQUALITY="1"), row(EXTRACTSCAN="2", **CREATINE), row(EXTRACTSCAN="3", **NO_STRUCTURE)
    scans = scan(1, 195.0887), scan(2, 154.0587, [(50, 1)]), scan(3, peaks=[(50 + n, 1) for n in range(5)])
    version = portal.submit(draft(researcher, batch(*rows, run_mgf=mgf(*scans))))
    client = client_of(admin)
    page = client.get(address(version, "review/"), {"only": "misfit"}).text
    quality = client.get(f"/api/v1{address(version, 'quality')}").json()
    counts = ("precursor_fits", "precursor_misfits", "precursor_unchecked", "with_warnings", "with_few_peaks")
    assert [quality[name] for name in counts] == [1, 1, 1, 1, 2]
    assert [quality[name] for name in ("without_structure", "asking_for_gold", "bronze")] == [1, 1, 2]
    assert all(text in page for text in ("Quality summary", "1 of 3", "M+Na would fit", 'name="gold"'))
    assert "Spectrum of Caffeine" not in page


def test_a_curator_cannot_decide_on_a_library(researcher, curator, admin):
    version = portal.submit(draft(researcher))
    client = client_of(curator)
    assert "Only an admin decides" in client.get(address(version, "review/")).text
    for decision in ("accept", "request-changes", "reject"):
        assert decide(curator, version, decision, comment="Why").status_code == 403
        answer = client.post(f"/api/v1{address(version, 'actions/')}{decision}", {}, "application/json")
        assert answer.status_code == 403
    assert version.state == "submitted"


@pytest.mark.parametrize(
    ("decision", "state"),
    [("accept", "public"), ("request-changes", "changes-requested"), ("reject", "rejected")],
)
def test_an_admin_approves_sends_back_or_rejects(researcher, admin, client, decision, state):
    version = portal.submit(draft(researcher))
    decide(admin, version, decision, comment="Why")
    found = client.post("/api/v1/spectrum-search", {"peaks": PEAKS}, "application/json").json()["count"]
    assert (version.state, found) == (state, state == "public")


@pytest.mark.parametrize(("ticked", "quality"), [({}, "silver"), ({"gold": "on"}, "gold")])
def test_gold_needs_an_admins_permission(researcher, admin, client, ticked, quality):
    version = draft(researcher, two_compounds(LIBQUALITY="1"))
    workflow.act(researcher, version, "submit", options={"gold": True})
    decide(admin, version, "accept", **ticked)
    assert qualities(version) == [quality, "bronze"]
    assert client.get(f"/api/v1/spectra/{version.accession}-1").json()["quality"] == quality
    cells = (
        client.get(f"/records/{version.accession}/files/batch.tsv").getvalue().split(b"\n")[1].split(b"\t")
    )
    assert cells[18] == {"gold": b"1", "silver": b"2"}[quality]


def test_permission_for_gold_lasts_into_the_next_version_but_covers_no_other_spectrum(researcher, admin):
    first = portal.submit(draft(researcher, two_compounds(LIBQUALITY="1")))
    decide(admin, first, "accept", gold="on")
    second = drafts.start_new_version(researcher, first)
    portal.settle(second)
    edit_entry(researcher, second.spectra.last(), {"LIBQUALITY": "1"}, despite_warnings=False)
    portal.settle(second)
    assert qualities(portal.publish(second, admin)) == ["gold", "silver"]


def test_approval_gives_each_spectrum_an_id_a_usi_and_a_splash(researcher, admin, client):
    accession = portal.publish(draft(researcher), admin).accession
    spectrum_id = f"{accession}-000001"
    usi = f"mzspec:{accession}:library:accession:{spectrum_id}"
    hashed = splash(Peaks.of(*zip(*PEAKS, strict=True)))
    assert f"/spectra/{spectrum_id}" in client.get(f"/records/{accession}").text
    for reference in (spectrum_id, usi):
        assert all(text in client.get(f"/spectra/{reference}").text for text in (spectrum_id, usi, hashed))
        given = client.get(f"/api/v1/spectra/{reference}").json()
        assert (given["spectrum_id"], given["usi"], given["splash"]) == (spectrum_id, usi, hashed)
        assert list(map(tuple, given["peaks"])) == PEAKS


def test_a_correction_is_a_reviewed_new_version_in_which_ids_stay(researcher, admin, client):
    first = portal.publish(draft(researcher), admin)
    second = drafts.start_new_version(researcher, first)
    portal.upload(second, as_bytes(LATER_BATCH))
    caffeine, creatine, _ = second.spectra.all()
    remove_entry(researcher, caffeine)
    edit_entry(researcher, creatine, {"COMPOUND_NAME": "Corrected"}, despite_warnings=False)
    portal.settle(second)

    def public(reference):
        given = client.get(f"/api/v1/spectra/{first.accession}{reference}").json()
        return given.get("compound_name"), given.get("library", "")[-2:]

    portal.submit(second)
    assert [public("-2"), public(".2-2"), public("-3")] == [("Creatine", ".1"), (None, ""), (None, "")]
    decide(admin, second, "accept")
    assert [public("-2"), public(".1-2"), public("-3")] == [
        ("Corrected", ".2"),
        ("Creatine", ".1"),
        ("Later", ".2"),
    ]
    assert "was removed" in client.get(f"/spectra/{first.accession}-000001").text
    assert client.post("/api/v1/spectrum-search", {"peaks": PEAKS}, "application/json").json()["count"] == 0


def test_an_id_stays_with_its_peaks_when_the_file_is_converted(researcher, admin):
    second = drafts.start_new_version(researcher, portal.publish(draft(researcher), admin))
    rows = row(FILENAME="new.mzML", COMPOUND_NAME="New"), row(FILENAME="new.mzML", EXTRACTSCAN="7")
    portal.upload(second, as_bytes(batch(*rows, new_mzML=mzml(scan(1, peaks=[(50, 1)]), scan(7)))))
    assert [spectrum.number for spectrum in portal.publish(second, admin).spectra.all()] == [3, 1]
