"""Evidence on each spectrum, as a derived product: its sub-formulas, and its matches in public libraries."""

from collections import defaultdict
from collections.abc import Iterator
from hashlib import blake2b

from django.db.models import Exists, OuterRef, Prefetch, QuerySet

from submissions.core.jobs.queue import DERIVE, enqueue
from submissions.core.kinds import Built, Product
from submissions.core.models import Version
from submissions.core.rows import batches, insert_all
from submissions.libraries.models import Evidence, Match, Spectrum
from submissions.libraries.search.index import PublicIndex, public_libraries
from submissions.libraries.search.similar import Options, best_matches
from validators.library.spectra.cosine import DEFAULT_TOLERANCE
from validators.library.spectra.peaks import MOST_PASTED_PEAKS, PeakListError
from validators.library.spectra.scoring import ENTROPY
from validators.library.spectra.subformulas import explain

# One strong fragment gives a whole class of compounds a high cosine, but not a high entropy similarity.
CLOSE = Options(method=ENTROPY, min_score=0.9, min_matches=3, limit=10)
MOST_MATCHES = 3
# For more spectra than this, reading the whole index once is quicker than looking each up.
_FEW = 20


def queue_evidence(version: Version) -> None:
    enqueue(DERIVE, version, EVIDENCE.name)


def standing_matches() -> QuerySet[Match]:
    """Those with spectra that are still public, in their newest version."""
    return Match.objects.filter(other__version__in=public_libraries().values("pk"))


def has_match(**kind: bool) -> Exists:
    return Exists(standing_matches().filter(spectrum=OuterRef("pk"), **kind))


def with_evidence(spectra: QuerySet[Spectrum]) -> QuerySet[Spectrum]:
    """With their peaks, their evidence and, as `public_matches`, the matches that still stand."""
    matches = standing_matches().select_related("other__version__submission").order_by("-score", "pk")
    return spectra.prefetch_related("peak_list", "evidence", Prefetch("matches", matches, "public_matches"))


def _build(version: Version, _: bytes | None) -> Built:
    """Only for the spectra that are new, or that were compared with other libraries than today's."""
    others = public_libraries().exclude(submission=version.submission_id)
    if version.published_at:
        others = others.none()
    index = PublicIndex(others)
    digest = blake2b(repr((index.versions, index.lacks(ENTROPY))).encode(), digest_size=8).hexdigest()
    owed = list(version.spectra.exclude(evidence__public_libraries=digest).values_list("pk", flat=True))
    index.keeps_all = len(owed) > _FEW
    evidence, matches = [], list[Match]()
    for some in batches(owed):
        spectra = list(Spectrum.objects.filter(pk__in=some).select_related("peak_list"))
        copies = _copies(spectra, index)
        for spectrum in spectra:
            found = explain(spectrum.annotation, spectrum.peaks)
            share = found.share if found else None
            evidence.append(Evidence(spectrum_id=spectrum.pk, explained=share, public_libraries=digest))
            matches += _matches(spectrum, copies[spectrum.peak_list.splash], index)

    def store() -> None:
        present = set(version.spectra.values_list("pk", flat=True))
        for some in batches(owed):
            Evidence.objects.filter(spectrum__in=some).delete()
            Match.objects.filter(spectrum__in=some).delete()
        insert_all(Evidence, (one for one in evidence if one.spectrum_id in present))
        insert_all(Match, (one for one in matches if one.spectrum_id in present))

    return Built(store_rows=store)


EVIDENCE = Product("evidence", 1, _build)


def _copies(spectra: list[Spectrum], index: PublicIndex) -> dict[str, list[Spectrum]]:
    # Unrelated spectra of one or two peaks are often the same.
    splashes = {one.peak_list.splash for one in spectra if one.peak_list.count >= CLOSE.min_matches}
    same = Spectrum.objects.filter(version__in=index.libraries.values("pk"), peak_list__splash__in=splashes)
    by_splash = defaultdict(list)
    for other in same.select_related("peak_list").defer("details", "peak_list__data").order_by("pk"):
        by_splash[other.peak_list.splash].append(other)
    return by_splash


def _matches(spectrum: Spectrum, copies: list[Spectrum], index: PublicIndex) -> Iterator[Match]:
    for other in sorted(copies, key=lambda one: not _names_another(spectrum, one))[:MOST_MATCHES]:
        yield Match(
            spectrum_id=spectrum.pk,
            other_id=other.pk,
            score=1,
            is_copy=True,
            names_another=_names_another(spectrum, other),
        )
    if not index.versions or spectrum.peak_list.count < CLOSE.min_matches:
        return
    is_coarse = spectrum.annotation.cells["INSTRUMENT"] in ("QQQ", "Ion Trap")
    options = CLOSE._replace(
        ion_mode=spectrum.ion_mode, precursor_tolerance=0.5 if is_coarse else DEFAULT_TOLERANCE
    )
    try:
        found, _ = best_matches(
            index, spectrum.peaks.strongest(MOST_PASTED_PEAKS), spectrum.precursor_mz, options
        )
    except PeakListError:
        return
    scores = {one.pk: one.similarity.score for one in found}
    close = Spectrum.objects.filter(pk__in=scores.keys() - {one.pk for one in copies}).defer("details")
    conflicts = sorted(
        (one for one in close if _names_another(spectrum, one)), key=lambda one: -scores[one.pk]
    )
    for other in conflicts[:MOST_MATCHES]:
        yield Match(
            spectrum_id=spectrum.pk,
            other_id=other.pk,
            score=scores[other.pk],
            is_copy=False,
            names_another=True,
        )


def _names_another(first: Spectrum, second: Spectrum) -> bool:
    """A mass spectrum does not tell stereoisomers apart, so only the InChIKey's first block counts."""
    if first.inchikey and second.inchikey:
        return first.inchikey[:14] != second.inchikey[:14]
    return first.folded_name != second.folded_name
