"""Spectra for the search. As in real libraries, a few fragments are in very many of them."""

from typing import Any

import numpy as np

from validators.library.spectra.peaks import Peaks

FRAGMENTS, PEAKS = 20_000, 40


def library(count: int) -> list[tuple[float, Peaks]]:
    """Each with its precursor."""
    random = np.random.default_rng(8)
    fragments = random.integers(45, 60 + np.arange(FRAGMENTS) // 30 + 200) * 1.0005 + random.normal(
        0, 0.03, FRAGMENTS
    )
    commonness = np.cumsum(1 / (np.arange(FRAGMENTS) + 20))
    spectra = []
    for precursor in random.uniform(200, 900, count).round(4).tolist():
        draws = random.uniform(0, commonness[-1], random.integers(PEAKS // 2, 2 * PEAKS))
        mz = fragments[np.unique(commonness.searchsorted(draws))]
        mz = mz[mz < precursor - 2]
        spectra.append(
            (precursor, Peaks.of(mz + random.normal(0, 0.001, len(mz)), random.lognormal(6, 1.3, len(mz))))
        )
    return spectra


def queries(spectra: list[tuple[float, Peaks]], count: int) -> list[tuple[float, Peaks]]:
    """Spectra of the library, as if measured again: shifted, with other heights, and with some noise."""
    random = np.random.default_rng(9)
    measured = []
    for at in random.choice(len(spectra), count, replace=False):
        precursor, peaks = spectra[at]
        mz = np.append(peaks.mz + random.normal(0, 0.003, len(peaks)), random.uniform(50, precursor, 8))
        heights = np.append(peaks.intensity * random.lognormal(0, 0.3, len(peaks)), random.lognormal(4, 1, 8))
        measured.append((precursor, Peaks.of(mz.round(5), heights.round(2))))
    return measured


def publish(count: int) -> None:
    """Put them in the place of the demo's library. It runs beside the site, with Django set up."""
    from django.db import transaction

    from submissions.core.rows import batches
    from submissions.libraries.models import PeakList, Spectrum
    from submissions.libraries.search.index import prepare_peak_index, public_libraries

    version = public_libraries().get()
    kept = ("details", "ion_mode", "quality")
    model: dict[str, Any] = dict(version.spectra.values(*kept)[0])
    with transaction.atomic():
        version.spectra.all().delete()
        for some in batches(enumerate(library(count), 1)):
            lists = PeakList.objects.bulk_create(
                PeakList(
                    submission=version.submission,
                    position=place,
                    splash=str(place),
                    count=len(peaks),
                    data=peaks.to_bytes(),
                )
                for place, (_, peaks) in some
            )
            Spectrum.objects.bulk_create(
                Spectrum(
                    version=version,
                    key=str(at),
                    number=at,
                    place=at,
                    row=at,
                    peak_list=own,
                    precursor_mz=mz,
                    **model,
                )
                for (at, (mz, _)), own in zip(some, lists, strict=True)
            )
        prepare_peak_index(version)()


def search(count: int, asked: int, method: str) -> tuple[float, list[int]]:
    """The seconds that a job searches, from reading the index on, and the place of each best hit."""
    from benchmarks.harness import timed
    from submissions.libraries.search.index import PublicIndex
    from submissions.libraries.search.similar import Options, best_matches

    measured, options, index = (
        queries(library(count), asked),
        Options(method, limit=1),
        PublicIndex(keeps_all=True),
    )
    seconds, found = timed(lambda: [best_matches(index, peaks, mz, options)[0] for mz, peaks in measured])
    return seconds, [hits[0].position if hits else 0 for hits in found]
