import pytest
from playwright.sync_api import expect

from tests.support.chromium import journeys
from tests.support.chromium.browser import assert_accessible
from tests.support.files.library import (
    CREATINE,
    CREATINE_PEAKS,
    NO_STRUCTURE,
    batch,
    mzml,
    row,
    scan,
    two_compounds,
)
from tests.support.in_process.libraries import as_bytes
from tests.support.servers import api

# The site is shared, so these peaks are like those of no other test.
ODD_PEAKS = [(611.25, 100.0), (733.5, 40.0)]


def wait_for_spectra(page, names):
    expect(page.locator("#spectra[aria-busy=false] h3")).to_have_text(names)
    # Otherwise a last refresh of the list could swallow the next click.
    page.reload()


@pytest.mark.slow
def test_a_library_goes_from_upload_to_public(new_page, site):
    owner, admin = (journeys.signed_in_page(new_page, site, role) for role in ("researcher", "admin"))
    files = batch(
        row(FILENAME="run.mzML", ADDUCT="M+Na", LIBQUALITY="1"),
        row(FILENAME="run.mzML", EXTRACTSCAN="2", COMPOUND_NAME="Blank", **NO_STRUCTURE),
        run_mzML=mzml(scan(1, peaks=ODD_PEAKS), scan(2, 300.1), scan(3, 132.0768, CREATINE_PEAKS)),
    )
    url = journeys.start_submission(owner, "library", "Standards")
    journeys.upload_files(owner, url, as_bytes(files))
    owner.get_by_role("link", name="Review spectra").click()
    wait_for_spectra(owner, ["Caffeine", "Blank"])
    caffeine = owner.locator(".spectrum").first
    for drawing in ("Structure of Caffeine", "Spectrum of Caffeine"):
        expect(caffeine.get_by_role("img", name=drawing)).to_be_visible()
    expect(caffeine).to_contain_text("The adduct M+H would fit.")

    owner.get_by_role("link", name="Edit Caffeine").click()
    owner.get_by_label("Adduct").fill("M+H")
    owner.get_by_role("button", name="Save").click()
    expect(caffeine).to_contain_text("Precursor fits")
    wait_for_spectra(owner, ["Caffeine", "Blank"])
    owner.get_by_role("button", name="Remove Blank").click()
    wait_for_spectra(owner, ["Caffeine"])

    owner.get_by_role("link", name="Add one spectrum").click()
    owner.get_by_role("link", name="Pick scan 3").click()
    expect(owner.locator(".peak-label").first).to_have_text("90.0550")
    owner.get_by_label("Compound name").fill("Creatine")
    owner.get_by_label("SMILES").fill(CREATINE["SMILES"])
    owner.get_by_role("button", name="Add to the library").click()
    wait_for_spectra(owner, ["Caffeine", "Creatine"])

    owner.get_by_role("button", name="Confirm the spectra").click()
    expect(owner.get_by_label("CC0")).to_be_checked()
    owner.get_by_role("button", name="Submit for review").click()
    expect(owner.locator(".messages")).to_have_text("Submitted for review.")

    admin.goto(f"{url}review/")
    expect(admin.locator("#quality")).to_contain_text("2 of 2")
    admin.get_by_label("Give permission for gold quality").check()
    admin.get_by_role("button", name="Approve and publish").click()
    expect(admin.locator(".messages")).to_have_text("Accepted.")
    accession = journeys.accession_of(owner, url)

    visitor = new_page()
    visitor.goto(f"/records/{accession}")
    visitor.get_by_label("Name, formula, CAS or InChIKey").fill("C4H9N3O2")
    visitor.keyboard.press("Enter")
    expect(visitor.locator("#spectra h3")).to_have_text(["Creatine"])
    visitor.get_by_role("link", name="Spectrum search").click()
    visitor.get_by_label("Peaks", exact=True).fill("611.25 100\n900 75")
    visitor.get_by_role("button", name="Search").click()
    visitor.get_by_role("button", name=f"Mirror plot with {accession}-000001").click()
    expect(visitor.locator("#viewer")).to_contain_text("Cosine 0.743")
    expect(visitor.locator(".peak-label")).to_have_text(["611.2500", "733.5000", "611.2500", "900.0000"])
    for text in (f"mzspec:{accession}:library:accession:{accession}-000001", "splash10-", "Gold"):
        expect(visitor.locator("main")).to_contain_text(text)
    assert_accessible(visitor)


@pytest.mark.slow
def test_the_viewer_zooms_labels_and_lists_the_peaks_in_view(new_page, site):
    page = journeys.signed_in_page(new_page, site)
    client = site.api(page.account)
    submission = api.create(client, "library")
    api.upload(client, submission, as_bytes(two_compounds()))
    page.goto(f"/submissions/{submission}/spectra/")
    page.get_by_role("link", name="Caffeine", exact=True).click()
    plot, labels = page.locator("[data-part=plot]"), page.locator(".peak-label")
    listed = page.get_by_role("region", name="Peak table").locator("td:first-child")
    everything = ["110.0713", "138.0662", "195.0877"]
    expect(listed).to_have_text(everything)

    plot.scroll_into_view_if_needed()
    label = labels.filter(has_text="110.0713").bounding_box()
    page.mouse.move(label["x"] + label["width"] + 20, label["y"])
    page.mouse.down()
    page.mouse.move(label["x"] - 20, label["y"])
    page.mouse.up()
    expect(listed).to_have_text(["110.0713"])
    expect(labels).to_have_text(["110.0713"])
    plot.dblclick()
    expect(listed).to_have_text(everything)
    plot.press("+")
    expect(listed).to_have_text(["138.0662"])
    page.get_by_role("button", name="Reset").click()
    page.get_by_label("m/z from").fill("130")
    page.keyboard.press("Enter")
    expect(listed).to_have_text(everything[1:])

    plot.press("0")
    page.get_by_role("button", name="Intensity").click()
    expect(listed).to_have_text(["138.0662", "195.0877", "110.0713"])
    page.get_by_label("Labels").uncheck()
    expect(labels).to_have_count(0)
    page.get_by_label("Compare with").fill("2")
    page.get_by_role("button", name="Compare").click()
    expect(page.locator("#viewer")).to_contain_text("Cosine 0.000")
    expect(page.locator("#viewer").get_by_role("link", name="Creatine")).to_be_visible()
