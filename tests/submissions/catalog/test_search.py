import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from portal.operations.demo import load_examples
from submissions.catalog.search.compounds import compounds_like, key_of
from submissions.core.models import State, Version
from submissions.core.services import drafts, workflow
from tests.support.files.studies import Study
from tests.support.in_process.pages import visit
from tests.support.in_process.portal import accept, make_draft, publish, settle, submit

TRYPTOPHAN = "QIVBCDIJIAJPQS-VIFPVBQESA-N"


@pytest.fixture
def study(researcher):
    def make(title, description="What was measured, and why. " * 5, organism=None):
        made = Study().set_field("Study Title", title).set_field("Study Description", description)
        if organism:
            made.set_column("Characteristics[organism]", organism[0])
            made.set_column("Characteristics[taxonomy_id]", organism[1])
        return make_draft(researcher, files=made.files())

    return make


def found(client, **asked):
    assert client.get("/search", asked).status_code == 200
    return [record["accession"] for record in client.get("/api/v1/public", asked).json()["items"]]


def counts(client, facet, **asked):
    return {one["value"]: one["records"] for one in client.get("/api/v1/facets", asked).json()[facet]}


def test_words_are_found_however_they_are_typed_and_titles_come_first(study, curator, client):
    publish(study("Flavonoids of Café beans in the Andes, 代謝物"), curator)
    publish(study("Roots under salt", "We looked for flavonoids, and found few of them. " * 3), curator)
    expected = {
        "flavonoids": ["MTBP1", "MTBP2"],
        "FLAVON": ["MTBP1", "MTBP2"],
        "flavonoid roots": ["MTBP2"],
        "cafe": ["MTBP1"],
        "beans from the andes": ["MTBP1"],
        "代謝": ["MTBP1"],
        "mtbp2": ["MTBP2"],
        "lycopersicum": ["MTBP2", "MTBP1"],
        "": ["MTBP2", "MTBP1"],
        "roots beans": [],
        "example.researcher@example.org": [],
        # No character and no word is an operator.
        '"roots" OR (salt*': ["MTBP2"],
        "roots' & !salt:": ["MTBP2"],
        "roots NOT beans": [],
        "%": [],
        "\x00": [],
    }
    assert {text: found(client, q=text) for text in expected} == expected


def test_short_words_count_and_common_names_find_their_records(study, curator, client):
    publish(study("NO and As in Down syndrome", organism=("Homo sapiens", "9606")), curator)
    publish(study("Metabolomics of a syndrome that builds up"), curator)
    expected = {
        "NO": ["MTBP1"],
        "As": ["MTBP1"],
        "Down": ["MTBP1"],
        "Down syndrome": ["MTBP1"],
        "human": ["MTBP1"],
        "up": ["MTBP2", "MTBP1"],
        "LCMS": ["MTBP2", "MTBP1"],
    }
    assert {text: found(client, q=text) for text in expected} == expected
    assert all("MTBP2" in found(client, q="metabolomics"[:length]) for length in range(3, 13))


def test_every_value_of_a_facet_can_be_ticked_and_a_search_keeps_it(researcher, curator, monkeypatch):
    monkeypatch.setattr("submissions.catalog.search.views.VALUES_SHOWN", 1)
    mixed = Study().set_cell(2, "Characteristics[organism]", "Oryza sativa")
    publish(
        make_draft(researcher, files=mixed.set_cell(2, "Characteristics[taxonomy_id]", "4530").files()),
        curator,
    )
    page = visit(None, "/search")
    assert len(page.html.select("[name=organism]")) == 2
    assert len(page.html.select("details [name=organism]")) == 1
    kept = visit(None, "/search?organism=Oryza+sativa").html.select("#search [type=hidden]")
    assert [(field["name"], field["value"]) for field in kept] == [("organism", "Oryza sativa")]


def test_a_facet_counts_its_own_alternatives_and_narrows_the_others(study, curator, client):
    publish(study("Tomato leaves"), curator)
    publish(study("Tomato roots"), curator)
    year = publish(study("Rice roots", organism=("Oryza sativa", "4530")), curator).published_at.year
    both = {"Solanum lycopersicum": 2, "Oryza sativa": 1}

    assert found(client, organism="Oryza sativa") == ["MTBP3"]
    assert found(client, organism=list(both), q="roots", year=year) == ["MTBP3", "MTBP2"]
    assert found(client, organism="Oryza sativa", kind="library") == []
    assert counts(client, "organism", organism="Oryza sativa") == both
    assert counts(client, "technique", organism="Oryza sativa") == {"LC-MS": 1}
    assert counts(client, "organism", q="roots") == dict.fromkeys(both, 1)


def test_a_compound_links_studies_matrices_and_spectra(researcher, admin, client):
    load_examples(researcher, admin)
    terms = (
        "L-Tryptophan",
        "tryptophan",
        "(2S)-tryptophan",
        TRYPTOPHAN,
        TRYPTOPHAN[:14],
        "CHEBI:16828",
        "HMDB0000929",
        "hmdb00929",
    )

    for term in terms:
        mentions = client.get("/api/v1/compound/mentions", {"q": term}).json()["items"]
        assert sorted(one["kind"] for one in mentions) == ["library", "ms-targeted", "study"], term
        assert sorted(found(client, metabolite=term)) == ["MTBP1", "MTBP3", "MTBP4"], term
    compound = client.get("/api/v1/compound", {"q": "HMDB0000929"}).json()
    assert (compound["inchikey"], compound["formula"]) == (TRYPTOPHAN, "C11H12N2O2")
    page = client.get(f"/compounds/{TRYPTOPHAN}").text
    spectrum = next(one["spectrum_url"] for one in mentions if one["kind"] == "library")
    assert all(link in page for link in ("/records/MTBP1", "/records/MTBP3", spectrum))
    assert "/compounds/" in client.get("/search", {"q": "proline"}).text
    assert sorted(found(client, metabolite="CHEBI:17203")) == ["MTBP1", "MTBP2"]
    assert client.get("/compounds/unobtainium").status_code == 404


def test_only_what_is_public_now_is_listed(study, researcher, curator, client):
    study("A draft")
    submit(study("In review"))
    accept(study("On hold"), curator)
    workflow.act(researcher, publish(study("Withdrawn"), curator), "withdraw", comment="A mistake.")

    assert found(client) == found(client, metabolite="L-proline") == []
    assert not any(client.get("/api/v1/facets").json().values())
    assert client.get("/compounds/L-proline").status_code == 404
    assert "/records/" not in client.get("/sitemap.xml").text + client.get("/").text
    assert "/compounds/" not in client.get("/search", {"q": "L-proline"}).text

    second = drafts.start_new_version(researcher, publish(study("Early title"), curator))
    drafts.update_details(researcher, second, title="Later title")
    settle(second)
    assert (found(client, q="later"), found(client, q="early")) == ([], ["MTBP3"])
    publish(second, curator)
    assert (found(client, q="later"), found(client, q="early")) == (["MTBP3"], [])
    assert counts(client, "kind") == {"study": 1}


def test_more_records_need_no_more_queries(study, curator, client):
    addresses = ("/", "/search?q=tomato", "/compounds/L-proline", "/sitemap.xml", "/api/v1/public")
    addresses += ("/records/MTBP1", "/records/MTBP1/files", "/api/v1/compound/mentions?q=L-proline")

    def queries(address):
        with CaptureQueriesContext(connection) as made:
            assert client.get(address).status_code == 200
        # The rate limit writes more at the start of each minute.
        return sum(any(app in query["sql"] for app in ("catalog_", "core_", "files_")) for query in made)

    publish(study("Tomato 1"), curator)
    for address in addresses:
        queries(address)
    with_one = {address: queries(address) for address in addresses}
    for number in (2, 3):
        publish(study(f"Tomato {number}"), curator)
    assert {address: queries(address) for address in addresses} == with_one


def test_the_search_box_suggests_compounds_by_the_start_of_a_name_or_by_an_id(researcher, admin, client):
    load_examples(researcher, admin)

    def suggested(text):
        return list(map(key_of, compounds_like(text)))

    for text in ("trypto", "L-Tryptophan", TRYPTOPHAN, TRYPTOPHAN[:14], "HMDB0000929"):
        assert "name:tryptophan" in suggested(text), text
    assert suggested("trypto") == ["name:tryptophan", "name:tryptophan (synthetic spectrum)"]
    assert suggested("tr") == suggested("unobtainium") == suggested(" ") == []

    Version.objects.update(state=State.WITHDRAWN)
    assert suggested("trypto") == suggested(TRYPTOPHAN) == []
    assert client.get("/compounds/tryptophan").status_code == 404
