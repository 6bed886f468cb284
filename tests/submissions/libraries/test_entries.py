from io import BytesIO

import pytest
from openpyxl import load_workbook

from submissions.core.refusals import Conflict
from submissions.files.tables import edit_table, rows_of
from submissions.libraries.entries.services import remove_entry
from tests.support.files.library import (
    CREATINE,
    CREATINE_PEAKS,
    PEAKS,
    mgf,
    mzml,
    row,
    scan,
    sheet,
    two_compounds,
)
from tests.support.in_process import portal
from tests.support.in_process.libraries import address, as_bytes, client_of, draft, names
from validators.library.columns import COLUMNS

RUN = {
    "run.mzML": mzml(scan(1, None, level=1), scan(2), scan(3, 132.0768, CREATINE_PEAKS), scan(4, peaks=[]))
}


@pytest.fixture
def owner(researcher):
    return client_of(researcher)


def typed(client, url, **changes):
    """Send the page's form as it is filled in, with changes."""
    form = client.get(url).context["form"]
    return client.post(url, {field.name: field.value() or "" for field in form} | changes)


def to_add(version, number):
    return address(version, f"spectra/add/?file=run.mzML&scan={number}")


def edit_url(version):
    return f"{version.spectra.first().private_url}edit/"


def test_the_picker_offers_fragment_spectra_with_peaks(researcher, owner):
    version = draft(researcher, RUN)

    def offered(**asked):
        picks = owner.get(address(version, "spectra/scans/"), asked).context["picks"]
        return [pick.name for pick, _ in picks]

    assert (offered(), offered(mz="132")) == (["2", "3"], ["3"])
    assert owner.get(address(version, "spectra/scans/plot/?file=run.mzML&scan=3")).context["plot"] == {
        "spectra": [{"label": "Scan 3", "mz": [44.0495, 90.055, 132.0768], "intensity": [300, 1000, 610]}]
    }


def test_a_scan_whose_number_repeats_can_still_be_picked(researcher, owner):
    version = draft(researcher, {"run.mgf": mgf(scan(5, 132.0768, CREATINE_PEAKS), scan(5))})
    api = f"/api/v1{address(version)}"
    second = owner.get(f"{api}scans", {"file": "run.mgf"}).json()["items"][1]["scan"]
    assert (
        owner.post(f"{api}spectra", {"cells": row(EXTRACTSCAN=second)}, "application/json").status_code == 202
    )
    portal.settle(version)
    assert version.spectra.get().peaks.pairs() == PEAKS


def test_the_form_alone_makes_a_library(researcher, owner, admin):
    version = draft(researcher, RUN)
    first = {name: row()[name] for name in ("COMPOUND_NAME", "SMILES", "INSTRUMENT", "IONSOURCE", "PI")}
    assert typed(owner, to_add(version, 2), **first).status_code == 302
    portal.settle(version)
    assert typed(owner, to_add(version, 3), **CREATINE).status_code == 302
    report = portal.settle(version)
    assert (report.counts["error"], report.counts["warning"]) == (0, 0)
    assert [spectrum.peaks.pairs() for spectrum in version.spectra.all()] == [PEAKS, CREATINE_PEAKS]
    assert portal.publish(version, admin).state == "public"


def test_an_error_is_shown_at_its_field_and_nothing_typed_is_lost(researcher, owner):
    version = draft(researcher)
    answer = typed(owner, edit_url(version), SMILES="C1CC", GENUS="Coffea", despite="warnings")
    assert (answer.status_code, list(answer.context["form"].errors)) == (422, ["SMILES"])
    assert 'value="Coffea"' in answer.text
    assert version.tables.get().edits == 0


def test_a_warning_is_shown_first_and_can_be_overruled(researcher, owner):
    version = draft(researcher)
    assert "M+H would fit" in typed(owner, edit_url(version), ADDUCT="M+Na").text
    assert version.tables.get().edits == 0
    assert typed(owner, edit_url(version), ADDUCT="M+Na", despite="warnings").status_code == 302
    assert portal.settle(version).counts["warning"] == 1


def test_editing_changes_only_what_was_changed(researcher, owner):
    version = draft(researcher, two_compounds(ADDUCT="M+Na", PI="Lab (lab@example.org)"))
    expected = rows_of(version.tables.get())
    expected[1][list(COLUMNS).index("ADDUCT")] = "M+H"
    typed(owner, edit_url(version), ADDUCT="M+H")
    assert portal.settle(version).counts["warning"] == 0
    assert rows_of(version.tables.get()) == expected


def test_editing_adds_a_column_that_the_sheet_lacks(researcher, owner):
    columns = [name for name in reversed(COLUMNS) if name != "GENUS"]
    text = "A title\n\n" + sheet(row(), row(EXTRACTSCAN="2", **CREATINE), columns=columns)
    version = draft(researcher, two_compounds() | {"batch.tsv": text})
    typed(owner, edit_url(version), GENUS="Coffea")
    assert portal.settle(version).counts["warning"] == 0
    assert [spectrum.annotation.cells["GENUS"] for spectrum in version.spectra.all()] == ["Coffea", "N/A"]


def test_the_template_is_filled_uploaded_and_edited(researcher, owner, client):
    workbook = load_workbook(BytesIO(client.get("/library-template.xlsx").content))
    lists = [rule for rule in workbook["Batch"].data_validations.dataValidation if rule.type == "list"]
    headings = [workbook["Batch"].cell(1, next(iter(rule.sqref)).min_col).value for rule in lists]
    assert headings == ["INSTRUMENT", "IONSOURCE", "IONMODE", "ACQUISITION", "LIBQUALITY"]
    workbook["Batch"].append(list(row().values()))
    workbook.save(saved := BytesIO())
    version = draft(researcher, {"batch.xlsx": saved.getvalue(), "run.mgf": mgf(scan())})
    typed(owner, edit_url(version), COMPOUND_NAME="Theine")
    portal.settle(version)
    assert names(version) == ["Theine"]


def test_entries_are_removed_one_after_another_before_any_check(researcher, owner):
    version = portal.make_draft(researcher, "library")
    spectra, before = list(version.spectra.all()), names(version)
    for spectrum in spectra[:3]:
        owner.post(f"{spectrum.private_url}remove/", {"seen": spectrum.row_digest})
    assert names(version) == before[3:]
    portal.settle(version)
    assert names(version) == before[3:]
    assert spectra[0].annotation.smiles in version.submission.events.filter(action="drop").last().comment


def test_a_row_that_somebody_else_has_changed_is_left_alone(researcher, owner):
    version = draft(researcher)
    stale = version.spectra.first()
    edit_table(researcher, version.tables.get(), lambda rows: [rows[0], [*rows[1][:-1], "Other"], rows[2]])
    with pytest.raises(Conflict):
        remove_entry(researcher, stale)
    portal.settle(version)
    owner.post(f"{stale.private_url}remove/", {"seen": stale.row_digest})
    assert "has changed" in typed(owner, edit_url(version), seen=stale.row_digest, PI="Mine").text
    portal.settle(version)
    assert [spectrum.annotation.cells["PI"] for spectrum in version.spectra.all()] == ["Other", "Example Lab"]


def test_confirming_covers_only_the_spectra_that_were_there(researcher, owner):
    version = draft(researcher)
    seen = {"revision": version.revision}
    assert owner.post(address(version, "spectra/confirm/"), seen)["Location"] == address(version, "submit/")
    assert version.kind.steps(version)[0].done
    portal.upload(version, as_bytes({"more.tsv": sheet(row(COMPOUND_NAME="Theine"))}))
    assert owner.post(address(version, "spectra/confirm/"), seen)["Location"] == address(version, "spectra/")
    page = owner.get(address(version, "spectra/"), {"only": "unconfirmed"}).context["page"]
    assert (list(map(str, page)), version.kind.steps(version)[0].done) == (["Theine"], False)


def test_only_authors_change_entries_and_only_in_a_draft(researcher, owner, admin):
    version = draft(researcher)
    one = f"/api/v1{version.spectra.first().private_url.rstrip('/')}"

    def attempts(client):
        sent = {"cells": row()}, "application/json"
        answers = client.post(one.rpartition("/")[0], *sent), client.patch(one, *sent), client.delete(one)
        return {answer.status_code for answer in (*answers, client.get(edit_url(version)))}

    assert attempts(client_of(admin)) == {403}
    portal.submit(version)
    assert attempts(owner) == {409}


def test_the_api_edits_and_removes(researcher, owner):
    version = draft(researcher)
    listing = f"/api/v1{address(version, 'spectra')}"
    caffeine, creatine = (f"{listing}/{item['key']}" for item in owner.get(listing).json()["items"])

    def edit(**cells):
        return owner.patch(creatine, {"cells": cells}, "application/json")

    assert owner.delete(caffeine).status_code == 204
    assert edit(COLOUR="red").json()["detail"].startswith("There is no column COLOUR.")
    assert edit(EXTRACTSCAN="9").json()["detail"].startswith("EXTRACTSCAN: run.mgf has no scan 9.")
    assert [warning["column"] for warning in edit(ADDUCT="M+K").json()["warnings"]] == ["ADDUCT"]
    portal.settle(version)
    assert [item["adduct"] for item in owner.get(listing).json()["items"]] == ["[M+K]+"]
    assert list(map(tuple, owner.get(creatine).json()["peaks"])) == CREATINE_PEAKS
