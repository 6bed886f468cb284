"""A study goes from a zip with a mistake in it to a public page."""

import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.chromium import journeys
from tests.support.files.studies import CONTACT, RAW, Study, zipped
from tests.support.servers.site import PASSWORD
from validators.tables.write import dump_rows, load_rows


def signed_up(page, address):
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto("/accounts/signup/")
    page.get_by_label("Full name").fill("Example Depositor")
    page.locator("input[name=email]").fill(address)
    page.locator("input[name=password1]").fill(PASSWORD)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    return page


def download(page, link):
    with page.expect_download() as started:
        link.click()
    return Path(started.value.path()).read_bytes()


def take_the_journey(new_page, site, address, *, files, sdrf, name, misspelt):
    """The first upload's `sdrf` has `misspelt` in the place of `name`."""
    owner = signed_up(new_page(), address)
    url = journeys.start_submission(owner)
    faulty = files | {sdrf: files[sdrf].replace(name.encode(), misspelt.encode())}
    archive = zipped({f"my study/{path}": data for path, data in faulty.items()})
    journeys.upload_files(owner, url, {"study.zip": archive})

    finding = journeys.wait_for_report(owner, url).locator(
        ".finding", has_text="No uploaded file has this name."
    )
    for part in (sdrf, RAW, misspelt, f"Did you mean {name}?"):
        expect(finding).to_contain_text(part)
    expect(owner.locator("#next-step")).to_contain_text("1 error to fix")

    journeys.upload_files(owner, url, {sdrf: files[sdrf]})
    expect(journeys.wait_for_report(owner, url)).to_contain_text("No errors")
    journeys.submit(owner, url)
    journeys.decide(journeys.signed_in_page(new_page, site, "curator"), url)
    accession = journeys.accession_of(owner, url)
    assert site.api().get(f"/public/{accession}").status_code == 404
    journeys.release(owner, url)
    record = owner.get_by_role("link", name="Open the public page").get_attribute("href")

    visitor = new_page()
    visitor.goto(record)
    assert "@example.org" not in visitor.content()
    visitor.get_by_role("link", name=re.compile("^Files")).click()
    sheets = [
        download(visitor, visitor.get_by_role("link", name=f"{accession}.{role}.txt").first)
        for role in ("idf", "sdrf")
    ]
    visitor.get_by_role("link", name="raw/", exact=True).click()
    for path, data in files.items():
        if path.startswith("raw/"):
            assert download(visitor, visitor.get_by_role("link", name=Path(path).name).first) == data
    assert b"Person Last Name" in sheets[0]
    assert name.encode() in sheets[1]
    assert b"@" not in b"".join(sheets)


def test_a_zip_with_a_misspelt_name_is_fixed_accepted_and_downloaded(new_page, site):
    files = Study().files()
    assert CONTACT.encode() in files["study.idf.txt"]
    names = {"sdrf": "study.sdrf.txt", "name": "raw/drought_2.mzML", "misspelt": "raw/drougth_2.mzML"}
    take_the_journey(new_page, site, "depositor@example.org", files=files, **names)


@pytest.mark.slow
def test_the_same_journey_with_the_sheets_of_mtbks85_and_real_spectra(new_page, site, shared):
    """The study's own data are not at hand, so other labs' files stand in under its names."""
    folder, spectra = shared / "real/study/metabobank/MTBKS85", shared / "real/spectra"
    files = {path.name: path.read_bytes() for path in folder.iterdir()}
    # A published IDF has lost its addresses, and the journey must show that ours does too.
    idf = [row for row in load_rows(files["MTBKS85.idf.txt"]) if row[:1] != ["Person Email"]]
    files["MTBKS85.idf.txt"] = dump_rows([*idf, ["Person Email", CONTACT]])
    stand_ins = {
        "RAW": (spectra / "vendor/small.RAW").read_bytes(),
        "mzXML": (spectra / "files/A1-0_A2.mzXML").read_bytes(),
    }
    named = re.findall(r"raw/\w+\.\w+", files["MTBKS85.sdrf.txt"].decode())
    assert len(named) == 6
    files |= {name: stand_ins[name.rpartition(".")[2]] for name in named}
    names = {"sdrf": "MTBKS85.sdrf.txt", "name": "raw/MDLC1_12975.mzXML", "misspelt": "raw/MDLC1_12975.mzxml"}
    take_the_journey(new_page, site, "real.depositor@example.org", files=files, **names)
