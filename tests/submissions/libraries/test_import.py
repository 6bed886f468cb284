from django.test import Client

from submissions.core.services import drafts, ownership
from submissions.files.imports import services as imports
from submissions.libraries.entries import services
from tests.support.environment import ROOT
from tests.support.files.library import PEAKS, mgf, row, scan
from tests.support.in_process import portal
from tests.support.in_process.libraries import address, client_of, draft, names
from validators.library.columns import ALL_COLUMNS

MSP = (ROOT / "examples/records/standards.msp").read_text()
PEOPLE = {"PI": "Example Lab", "DATACOLLECTOR": "Example Researcher"}


def imported(user, version, choices=PEOPLE):
    route, client = f"/api/v1{address(version, 'import')}", client_of(user)
    assert client.post(route, {"choices": choices}, "application/json").status_code == 202
    portal.settle(version)
    return client.get(route)


def test_nothing_is_imported_until_each_question_has_its_answer(researcher, make_user):
    version = draft(researcher, {"a.msp": MSP})
    proposal = imported(researcher, version, {"PI": "Example Lab"}).json()["proposal"]
    assert [(one["name"], one["answer"]) for one in proposal["questions"]] == [
        ("PI", "Example Lab"),
        ("DATACOLLECTOR", ""),
    ]
    assert names(version) == []
    imported(researcher, version)
    assert (names(version), version.error_count) == (["Caffeine", "Creatine", "Citric acid"], 0)
    assert client_of(make_user()).get(address(version, "spectra/import/")).status_code == 404


def test_a_grown_file_in_a_new_version_adds_its_new_records_and_keeps_edits(researcher, admin):
    version = draft(researcher, {"a.msp": MSP.partition("NAME: Citric")[0]})
    imported(researcher, version)
    services.edit_entry(
        researcher, version.spectra.first(), {"COMPOUND_NAME": "Coffein"}, despite_warnings=False
    )
    portal.settle(version)
    second = drafts.start_new_version(researcher, portal.publish(version, admin))
    portal.send(second, "a.msp", MSP.encode())
    portal.settle(second)
    assert second.kind.steps(second)[0].done is False
    imported(researcher, second, {})
    assert names(second) == ["Coffein", "Creatine", "Citric acid"]
    assert second.kind.steps(second)[0].done is True


def test_the_public_gets_the_new_columns_and_no_address(researcher, admin):
    text = MSP.replace(
        "CCS:", 'Comments: "submitter=me@example.org" "instrument model=Ask me@example.org"\nCCS:'
    )
    version = draft(researcher, {"a.msp": text})
    imported(researcher, version)
    record = f"/api/v1/public/{portal.publish(version, admin).accession}"

    def got(rest):
        answer = Client().get(record + rest)
        return b"".join(answer).decode()

    assert [one["path"] for one in Client().get(f"{record}/files").json()["items"]] == [
        "batch.tsv",
        "imported_spectra.mgf",
    ]
    published = got("/files/batch.tsv")
    assert published.splitlines()[0].split("\t") == list(ALL_COLUMNS)
    assert "\t3.42\t" in published
    assert len(got("/exports/sheet").splitlines()[0].split("\t")) == 24
    assert "@" not in published + got("/spectra") + got("/exports/msp") + got("/files/imported_spectra.mgf")
    for asked, found in [
        ({"q": "trimethylxanthine"}, "Caffeine"),
        ({"q": "58-08-2"}, "Caffeine"),
        ({"q": "8-08-2"}, ""),
        ({"q": "hcd c18", "energy": 20}, "Creatine Citric acid"),
        ({"rt": 0.9}, "Creatine"),
        ({"ccs": 142}, "Caffeine"),
        ({"ri": 1000}, ""),
    ]:
        items = Client().get(f"{record}/spectra", asked).json()["items"]
        assert " ".join(one["compound_name"] for one in items) == found, asked


def test_the_warning_about_the_licence_follows_the_submissions(researcher):
    version = draft(researcher, {"a.msp": MSP.replace("CCS:", "LICENSE: CC BY\nCCS:")})
    imported(researcher, version)
    assert version.warning_count == 1
    drafts.update_details(researcher, version, licence="CC-BY-4.0")
    portal.settle(version)
    assert version.warning_count == 0


def test_the_form_starts_from_the_file_keeps_its_plot_and_adds_one_row(researcher):
    annotated = mgf(scan(peaks=[*PEAKS, (60, 0), (61, 0)])).replace(
        "SCANS", "NAME=Coffein\nSMILES=CCO\nCE=20\nSCANS"
    )
    version, client = draft(researcher, {"my  run.mgf": annotated}), client_of(researcher)
    page = address(version, "spectra/add/?file=my%20%20run.mgf&scan=1")
    initial = client.get(page).context["form"].initial
    assert [initial[name] for name in ("COMPOUND_NAME", "SMILES", "COLLISION_ENERGY")] == [
        "Coffein",
        "CCO",
        "20",
    ]
    assert "scan-plot" in client.post(page, row(SMILES="C(")).text
    for _ in range(2):
        assert client.post(page, row() | {"despite": "warnings"}).status_code == 302
    portal.settle(version)
    assert [(one.annotation.path, one.peak_list.count) for one in version.spectra.all()] == [
        ("my  run.mgf", 3)
    ]


def test_an_import_that_waits_through_a_hand_over_does_not_block_the_new_owner(researcher, make_user):
    version, heir = draft(researcher, {"a.msp": MSP}), make_user()
    imports.choose(researcher, version, PEOPLE, confirm=True)
    ownership.hand_over(researcher, version, heir.email)
    portal.settle(version)
    imported(heir, version, {})
    assert len(names(version)) == 3
