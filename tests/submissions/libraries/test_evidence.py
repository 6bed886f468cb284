from importlib import import_module

from django.apps import apps
from django.test import Client

from submissions.core.services import drafts, workflow
from submissions.libraries.entries import services
from submissions.libraries.models import PeakList
from submissions.libraries.quality import quality_of
from tests.support.files.library import CREATINE, PEAKS, batch, mgf, row, scan, two_compounds
from tests.support.in_process import portal
from tests.support.in_process.libraries import address, client_of, draft

NOISY = [(mz + 0.001, height * 1.05 if height < 500 else height) for mz, height in PEAKS]


def mislabelled():
    return batch(row(**CREATINE), row(EXTRACTSCAN="2"), run_mgf=mgf(scan(peaks=NOISY), scan(2)))


def counts(version):
    quality = quality_of(version)
    return quality.awaiting_evidence, quality.little_explained, quality.like_another_compound, quality.copies


def test_evidence_counts_only_what_is_public_now(researcher, admin, make_user):
    other = make_user()
    reference = portal.submit(draft(other))
    version = portal.submit(draft(researcher, mislabelled()))
    assert counts(version) == (0, 1, 0, 0)
    workflow.act(admin, reference, "accept")
    portal.settle(reference)
    assert counts(version) == (0, 1, 1, 1)
    page = client_of(admin).get(address(version, "review/"), {"only": "conflict"}).text
    assert f"Caffeine</a>, {reference.accession}-000001, which is another compound" in page
    items = client_of(researcher).get(f"/api/v1{address(version, 'spectra')}").json()["items"]
    assert [[(one["is_copy"], one["names_another"]) for one in item["matches"]] for item in items] == [
        [(False, True)],
        [(True, False)],
    ]
    assert [item["explained_intensity"] > 0.9 for item in items] == [False, True]
    workflow.act(other, reference, "withdraw", comment="Wrong.")
    assert counts(version) == (0, 1, 0, 0)


def test_a_corrected_entry_leads_to_its_earlier_state_which_has_its_own_ids(researcher, admin):
    first = portal.publish(draft(researcher, two_compounds(ADDUCT="M+K")), admin)
    record, caution = first.accession, "The precursor m/z does not fit this compound"
    assert caution in Client().get(f"/spectra/{record}-1").text
    assert "Precursor does not fit" in Client().get(f"/records/{record}").text
    second = drafts.start_new_version(researcher, first)
    portal.settle(second)
    assert counts(second) == (0, 0, 0, 0)
    services.edit_entry(researcher, second.spectra.first(), {"ADDUCT": "M+H"}, despite_warnings=False)
    portal.settle(second)
    portal.publish(second, admin)
    new, old = (Client().get(f"/spectra/{record}{number}-1").text for number in ("", ".1"))
    assert caution not in new
    assert f'<a href="/spectra/{record}.1-000001">In version 1</a>' in new
    assert "was corrected" not in Client().get(f"/spectra/{record}-2").text
    usi = f"mzspec:{record}.1:library:accession:{record}-000001"
    assert f'data-copy="{usi}"' in old
    assert f'data-copy="{record}-000001"' not in old
    answer = Client().get(f"/api/v1/spectra/{usi}").json()
    assert (answer["adduct"], answer["precursor_fits"], answer["formulas"][1]) == (
        "[M+K]+",
        False,
        "C6H8N3O+",
    )


def test_the_upgrade_corrects_what_an_earlier_release_stored_of_a_public_spectrum(researcher, admin):
    run = mgf(scan(peaks=[*PEAKS, (60, 0)])).replace("SCANS", "RTINSECONDS=90\nSCANS")
    version = portal.publish(draft(researcher, batch(row(MOLECULEMASS="233.0435"), run_mgf=run)), admin)
    version.spectra.update(seconds=None, precursor_fits=True)
    PeakList.objects.update(count=4)
    import_module("submissions.libraries.migrations.0005_correct_stored_spectra").correct(apps, None)
    assert list(version.spectra.values_list("seconds", "precursor_fits", "peak_list__count")) == [
        (90, False, 3)
    ]
