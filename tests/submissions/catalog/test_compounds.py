"""No single record merges or renames compounds against the others."""

import pytest

from portal.operations.demo import load_examples
from submissions.core.services import workflow
from submissions.core.services.reports import latest_report
from tests.support.files.studies import Study
from tests.support.in_process.pages import visit
from tests.support.in_process.portal import make_draft, publish
from validators.chemistry.claims import is_feature_id

pytestmark = pytest.mark.django_db
PROLINE = "CHEBI:17203"


def with_first_row(owner, **cells):
    study = Study()
    for heading, text in cells.items():
        study.maf[1][study.maf[0].index(heading)] = text
    return make_draft(owner, files=study.files())


def title(term):
    return visit(None, f"/compounds/{term}").texts("h1")[0]


def records(client, term):
    return [one["accession"] for one in client.get("/api/v1/compound/mentions", {"q": term}).json()["items"]]


def test_a_wrong_id_is_reported_and_changes_no_page(researcher, curator, admin, client):
    right = publish(with_first_row(researcher), curator)
    wrong = with_first_row(
        researcher, metabolite_identification="Cholesterol", chemical_formula="C27H46O", smiles="", inchi=""
    )
    [finding] = [f for f in latest_report(wrong).findings if f.rule == "compound.identifier-disputed"]
    assert (finding.severity, finding.row, finding.column) == ("warning", 2, "database_identifier")
    assert "L-proline" in finding.message

    publish(wrong, curator)
    assert (title(PROLINE), title("cholesterol")) == ("L-proline", "Cholesterol")
    assert records(client, PROLINE) == records(client, "proline") == [right.accession]
    assert records(client, "cholesterol") == [wrong.accession]

    workflow.act(admin, right, "withdraw", comment="Superseded")
    assert records(client, PROLINE) == [wrong.accession]


def test_a_library_and_a_matrix_meet_by_their_cas_number(researcher, admin, client):
    load_examples(researcher, admin)
    found = client.get("/api/v1/compound/mentions", {"q": "58-08-2"}).json()["items"]
    assert {one["kind"] for one in found} == {"library", "ms-targeted"}
    assert records(client, "caffeine") == records(client, "RYYVLZVUVIJVGH") == records(client, "58-08-2")


def test_a_feature_id_is_no_compound(researcher, curator, client):
    blank = dict.fromkeys(("database_identifier", "chemical_formula", "smiles", "inchi"), "")
    publish(with_first_row(researcher, metabolite_identification="10.12_357.2791m/z", **blank), curator)
    assert records(client, "10.12_357.2791m/z") == []
    assert all(map(is_feature_id, ["M357T607", "357.2791@10.12", "Unknown 12", "FT0012"]))
    assert not any(map(is_feature_id, ["2,3-butanediol", "PC 34:1", "T3", "C16:0"]))
