"""Many spectra against a large public library, beside matchms and Flash entropy search."""

import time
from collections.abc import Iterator

import numpy as np

from benchmarks.data import spectra
from benchmarks.harness import Bench, Line, against, apart, duration, require, timed, within
from benchmarks.site import Session, fresh_site
from validators.library.exports.formats import peak_lines

# matchms scores every pair, so its time for all queries follows from that for a few.
BY_MATCHMS = 10


def _matchms(count: int, asked: int) -> tuple[float, list[int]]:
    from matchms import Spectrum
    from matchms.similarity import CosineGreedy

    library = spectra.library(count)
    references, measured = (
        [Spectrum(peaks.mz, peaks.intensity, {"precursor_mz": mz}, False) for mz, peaks in some]
        for some in (library, spectra.queries(library, asked)[:BY_MATCHMS])
    )
    cosine = CosineGreedy(0.02)
    cosine.pair(references[0], measured[0])
    seconds, scores = timed(lambda: cosine.matrix(references, measured, progress_bar=False))
    return seconds * asked / len(measured), (scores["score"].argmax(axis=0) + 1).tolist()


def _flash(count: int, asked: int) -> tuple[float, list[int]]:
    from ms_entropy import FlashEntropySearch

    library, flash = spectra.library(count), FlashEntropySearch()
    records = [
        {"precursor_mz": mz, "peaks": np.array(peaks.pairs()), "place": at}
        for at, (mz, peaks) in enumerate(library, 1)
    ]
    places = [record["place"] for record in flash.build_index(records, precursor_ions_removal_da=None)]
    measured = [(mz, np.array(peaks.pairs())) for mz, peaks in spectra.queries(library, asked)]

    def best(mz: float, peaks: object) -> int:
        return int(
            places[
                flash.search(mz, peaks, method="open", precursor_ions_removal_da=None)["open_search"].argmax()
            ]
        )

    return timed(lambda: [best(*query) for query in measured])


def _as_a_job(session: Session, text: str, method: str) -> None:
    asked = {"text": text, "method": method, "same_precursor": False}
    route = f"/spectrum-searches/{session.api.post('/spectrum-searches', json=asked).json()['id']}"
    while (answer := session.api.get(route)).status_code == 202:
        time.sleep(0.2)
    items = answer.json()["items"]
    require(sum(bool(item["hits"]) for item in items) > 0.9 * len(items), "The search missed many spectra.")


def search(bench: Bench) -> Iterator[Line]:
    count, asked = max(100, bench.scaled(100_000)), max(BY_MATCHMS, bench.scaled(1000))
    work = f"{asked:,} queries against {count:,} spectra"
    with fresh_site(bench) as session:
        session.site.manage("demo")
        session.wait_for_jobs()
        session.site.evaluate(
            "from benchmarks.data import spectra; result = spectra.publish(count)", count=count
        )
        for method, name, peer, most in (
            ("cosine", "matchms", _matchms, 0.05),
            ("entropy", "Flash", _flash, 3),
        ):
            ours, hits = session.site.evaluate(
                "from benchmarks.data import spectra; result = spectra.search(*given)",
                given=[count, asked, method],
            )
            theirs, expected = apart(peer, count, asked)
            same = sum(one == other for one, other in zip(hits, expected, strict=False))
            yield against(f"{work}, by {method}", ours, name, theirs, most=most)
            yield Line(
                f"The same best hit as {name}",
                f"{same:,} of {len(expected):,}",
                "",
                "",
                "all",
                same == len(expected),
            )
        measured = spectra.queries(spectra.library(count), asked)
        text = "".join(f"BEGIN IONS\nPEPMASS={mz}\n{peak_lines(peaks)}END IONS\n" for mz, peaks in measured)
        dense = [[40 + step / 6, 1.0 + step % 7] for step in range(5000)]
        for method in ("cosine", "modified-cosine", "entropy"):
            seconds, _ = timed(lambda: _as_a_job(session, text, method))  # noqa: B023
            yield Line(f"That file, by {method}: from upload to five hits for each", duration(seconds))
            asking = {"peaks": dense, "tolerance": 1.0, "min_score": 0.0, "limit": 200, "method": method}
            asking |= {"precursor_mz": 900.0} if method == "modified-cosine" else {}
            seconds, answer = timed(lambda: session.api.post("/spectrum-search", json=asking))  # noqa: B023
            require(answer.status_code == 200, answer.text)
            yield within(f"The densest query, 5,000 peaks within 1 Da, by {method}", seconds, 2)
