from datetime import timedelta

import numpy as np
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from submissions.core.services import workflow
from submissions.libraries.search import similar
from submissions.libraries.search.index import PublicIndex
from submissions.libraries.tasks import queue_maintenance
from tests.support.files.library import CREATINE_PEAKS, NO_STRUCTURE, PEAKS, batch, mgf, row, scan
from tests.support.in_process import portal
from tests.support.in_process.libraries import address, client_of, draft
from validators.library.spectra.peaks import Peaks
from validators.library.spectra.scoring import METHODS, Scorer

CAFFEINE_KEY = "RYYVLZVUVIJVGH-UHFFFAOYSA-N"
PASTED = "\n".join(f"{mz} {intensity}" for mz, intensity in PEAKS[:2])


def search(client, peaks, **options):
    return client.post("/api/v1/spectrum-search", {"peaks": peaks, **options}, "application/json").json()


def of_peaks(spectra):
    rows = [row(EXTRACTSCAN=str(n), COMPOUND_NAME=str(n), **NO_STRUCTURE) for n in spectra]
    return batch(*rows, run_mgf=mgf(*(scan(n, 200 + n, peaks) for n, peaks in spectra.items())))


def test_a_library_is_searched_by_name_formula_inchikey_and_precursor(researcher, admin, client):
    accession = portal.publish(portal.make_draft(researcher, "library"), admin).accession
    cases = [
        ({"q": "CAFFE"}, "Caffeine Caffeic"),
        ({"q": "acid citric"}, "Citric"),
        ({"q": "C7H8N4O2"}, "Theobromine Theophylline"),
        ({"q": "N4O2C8H10"}, "Caffeine"),
        ({"q": CAFFEINE_KEY}, "Caffeine"),
        ({"q": CAFFEINE_KEY[:14].lower()}, "Caffeine"),
        ({"q": f"{accession}-000004"}, "Creatine"),
        ({"q": "%"}, ""),
        ({"mz": 181.07}, "Theobromine Theophylline"),
        ({"mz": 181}, ""),
        ({"mz": 181, "tolerance": 2.5}, "Theobromine Theophylline Caffeic"),
        ({"mz": 181, "tolerance": 2.5, "ion_mode": "negative"}, "Caffeic"),
        ({"mz": 195.09, "tolerance": 30, "unit": "ppm"}, "Caffeine"),
        ({"mz": 195.09, "tolerance": 3, "unit": "ppm"}, ""),
    ]
    for asked, expected in cases:
        on_page = map(str, client.get(f"/records/{accession}", asked).context["page"])
        by_api = client.get(f"/api/v1/public/{accession}/spectra", asked).json()["items"]
        for found in (on_page, (item["compound_name"] for item in by_api)):
            assert [name.split()[0] for name in found] == expected.split(), asked
    assert "Enter a number" in client.get(f"/records/{accession}", {"mz": "nan"}).text


@pytest.mark.slow
def test_the_search_finds_what_matchms_finds(researcher, admin, client):
    from matchms import Spectrum
    from matchms.similarity import CosineGreedy

    random = np.random.default_rng(4)

    def invented():
        # Crowded around whole numbers, so that peaks compete and cross the edges of the index's bins.
        mz = np.sort(random.integers(50, 62, 14) + random.normal(0, 0.02, 14))
        return list(zip(mz.tolist(), random.exponential(100, 14).tolist(), strict=True))

    spectra = {number: invented() for number in range(1, 121)}
    for half in (0, 1):
        portal.publish(
            draft(researcher, of_peaks({n: p for n, p in spectra.items() if n % 2 == half})), admin
        )
    for tolerance, limit, min_score in [(0.02, 200, 0.01), (0.005, 7, 0.1), (1.0, 20, 0.5), (0.05, 200, 0.6)]:
        query = invented()
        scored = {
            number: CosineGreedy(tolerance).pair(*(Spectrum(*np.array(p).T.copy()) for p in (query, peaks)))
            for number, peaks in spectra.items()
        }
        best = sorted(scored.items(), key=lambda item: -item[1]["score"])[:limit]
        theirs = [
            (str(number), pytest.approx(float(one["score"]), abs=1e-12), one["matches"])
            for number, one in best
            if one["score"] >= min_score
        ]
        ours = search(client, query, tolerance=tolerance, limit=limit, min_score=min_score)["items"]
        assert len(theirs) > 3
        assert [
            (hit["spectrum"]["compound_name"], hit["score"], hit["matched_peaks"]) for hit in ours
        ] == theirs


def test_a_search_is_narrowed_and_says_when_it_stopped_early(researcher, admin, client, monkeypatch):
    files = of_peaks({1: PEAKS, 2: PEAKS[1:2], 3: CREATINE_PEAKS})
    accession = portal.publish(draft(researcher, files), admin).accession

    def found(peaks=PEAKS, **options):
        return [hit["spectrum"]["compound_name"] for hit in search(client, peaks, **options)["items"]]

    assert found() == found(f"{accession}-1") == found(ion_mode="positive", min_score=0) == ["1", "2"]
    assert (found(precursor_mz=202.01), found(min_matches=2), found(ion_mode="negative")) == (
        ["2"],
        ["1"],
        [],
    )
    assert search(client, PEAKS)["complete"]
    monkeypatch.setattr(similar, "MOST_SCORED", 1)
    assert not search(client, PEAKS)["complete"]


def test_pasted_peaks_lead_to_a_mirror_plot_with_the_same_score(researcher, admin, client):
    accession = portal.publish(draft(researcher), admin).accession
    # The pasted peaks are two of the spectrum's three.
    score = np.linalg.norm([120, 1000]) / np.linalg.norm([120, 1000, 450])
    page = f"/spectra/{accession}-000001"
    assert f"Cosine {score:.3f}" in client.post("/spectra", {"peaks": PASTED}).text
    mirror = client.post(page, {"compare": PASTED})
    assert f"Cosine {score:.3f}" in mirror.text
    assert mirror.context["plot"]["matches"] == [(0, 0), (1, 1)]
    by_api = client.post(f"/api/v1{page}/comparison", {"peaks": PASTED}, "application/json").json()
    assert by_api == {"score": pytest.approx(score), "matched_peaks": 2}
    for other in ("2", f"{accession}-2"):
        assert "Cosine 0.000" in client.get(page, {"compare": other}).text
    assert "no spectrum number 3" in client.get(page, {"compare": "3"}).text


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("100 5\n101 x", "Line 2 is not"),
        ("caffeine", "There are no peaks"),
        ("MTBP9-1", "No public spectrum"),
    ],
)
def test_a_query_that_cannot_be_read_is_explained(db, client, text, says):
    assert says in client.post("/spectra", {"peaks": text}).text
    assert says in search(client, text)["detail"]


def test_a_compounds_page_draws_its_public_spectra_alone(researcher, admin, client):
    for _ in range(2):
        portal.publish(draft(researcher), admin)
    portal.submit(draft(researcher))
    page = client.get(f"/compounds/{CAFFEINE_KEY}").text
    assert (page.count('"Spectrum of Caffeine"'), page.count("Creatine")) == (2, 0)


def test_a_large_library_is_paged_with_as_many_queries_as_a_small_one(researcher):
    client = client_of(researcher)

    def last_page(count):
        version = draft(researcher, of_peaks({n: [(50 + n, 1)] for n in range(1, count + 1)}))
        with CaptureQueriesContext(connection) as queries:
            page = client.get(address(version, "spectra/"), {"page": 3}).context["page"]
        return list(map(str, page)), len(queries)

    (few, queries), many = last_page(2), last_page(65)
    assert (few, many) == (["1", "2"], (list(map(str, range(41, 61))), queries))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("tolerance", [0.02, 0.3])
def test_the_index_misses_no_hit_of_any_method(researcher, admin, method, tolerance):
    random = np.random.default_rng(5)

    def invented():
        return Peaks.of(random.integers(50, 75, 14) + random.normal(0, 0.02, 14), random.exponential(100, 14))

    spectra = {number: invented() for number in range(1, 41)}
    for half in (0, 1):
        portal.publish(
            draft(researcher, of_peaks({n: p.pairs() for n, p in spectra.items() if n % 2 == half})), admin
        )
    options = similar.Options(method, tolerance, min_score=0.1, limit=5)
    for query in (invented() for _ in range(5)):
        score = Scorer(method, query, 221.0, tolerance)
        expected = sorted((score(peaks, 200 + n).score for n, peaks in spectra.items()), reverse=True)[:5]
        for keeps_all in (False, True):
            best, is_complete = similar.best_matches(PublicIndex(keeps_all=keeps_all), query, 221.0, options)
            assert ([one.similarity.score for one in best], is_complete) == (expected, True)


def test_the_modified_cosine_finds_an_analogue(researcher, admin, client):
    portal.publish(draft(researcher), admin)
    heavier = [(mz + 14.0157, height) for mz, height in PEAKS]
    assert search(client, heavier)["count"] == 0
    assert "needs the precursor" in search(client, heavier, method="modified-cosine")["detail"]
    found = search(client, mgf(scan(1, 209.1034, heavier)), method="modified-cosine")
    assert (found["items"][0]["score"], found["query"]["precursor_mz"]) == (pytest.approx(1), 209.1034)


@pytest.mark.parametrize(
    "limit",
    ["submissions.libraries.search.similar.MOST_WORK", "submissions.libraries.search.index.MOST_POSTINGS"],
)
def test_a_dense_query_stops_at_its_limits(researcher, admin, client, monkeypatch, limit):
    dense = [(50 + step / 4, 1 + step % 7) for step in range(1000)]
    portal.publish(draft(researcher, of_peaks({1: dense, 2: dense[1:], 3: dense[2:]})), admin)
    assert search(client, dense, tolerance=1.0)["complete"]
    monkeypatch.setattr(limit, 100)
    assert not search(client, dense, tolerance=1.0)["complete"]


def test_a_library_from_before_the_other_scores_gets_their_indexes(researcher, admin, client):
    version = portal.publish(draft(researcher), admin)
    version.peak_bins.exclude(index="cosine").delete()
    assert [search(client, PEAKS, method=name)["complete"] for name in ("cosine", "entropy")] == [True, False]
    queue_maintenance()
    portal.settle(version)
    found = search(client, PEAKS, method="entropy")
    assert (found["complete"], found["items"][0]["score"]) == (True, pytest.approx(1))


def test_a_file_of_spectra_is_searched_by_a_job_for_its_owner_alone(researcher, admin, client, time_machine):
    version, own = portal.publish(draft(researcher), admin), client_of(researcher)
    text = mgf(scan(), scan(2, 300), scan(3, peaks=[])).replace("SCANS=1", "TITLE==1+1")
    asked = "/api/v1/spectrum-searches"
    assert client.post(asked, {"text": text}, "application/json").status_code == 401
    assert "more than 1,000" in own.post(asked, {"text": text * 334}, "application/json").json()["detail"]
    route = f"{asked}/{own.post(asked, {'text': text}, 'application/json').json()['id']}"
    assert (own.get(route).status_code, own.get(f"{route}/table").status_code) == (202, 409)
    portal.settle(version)
    rows = [line.split("\t") for line in own.get(f"{route}/table").text.splitlines()[1:]]
    assert [(one[1], one[4][:18], one[8]) for one in rows] == [
        ("'=1+1", "", "Caffeine"),
        ("Scan 2", "", ""),
        ("Scan 3", "There are no peaks", ""),
    ]
    assert client_of(admin).get(route).status_code == 404
    workflow.act(researcher, version, "withdraw", comment="Wrong.")
    assert "Caffeine" not in own.get(route).text
    time_machine.move_to(timezone.now() + timedelta(days=8))
    queue_maintenance()
    assert own.get(route).status_code == 404
