"""The figures on which an admin decides."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

from django.db.models import Count, Exists, OuterRef, Q, QuerySet

from submissions.core.models import Version
from submissions.libraries.evidence import has_match
from submissions.libraries.models import GOLD, SILVER, Evidence, Spectrum
from validators.library.spectra.subformulas import LOW_SHARE

FEW_PEAKS = 5
# What a list of spectra can be narrowed to in review, with a label for each.
CONCERNS: dict[str, tuple[str, Callable[[], Q | Exists]]] = {
    "warnings": ("With warnings", lambda: Q(has_warnings=True)),
    "misfit": ("Precursor does not fit", lambda: Q(precursor_fits=False)),
    "no-structure": ("Without a structure", lambda: Q(inchikey="")),
    "few-peaks": (f"Under {FEW_PEAKS} peaks", lambda: Q(peak_list__count__lt=FEW_PEAKS)),
    "unexplained": ("Little is explained", lambda: Q(evidence__explained__lt=LOW_SHARE)),
    "conflict": ("Like another compound", lambda: has_match(names_another=True)),
    "copy": ("Public already", lambda: has_match(is_copy=True)),
    "gold": ("Gold", lambda: Q(quality=GOLD)),
    "unconfirmed": ("Not yet confirmed", lambda: Q(looked_over=False)),
}


@dataclass(frozen=True)
class Quality:
    spectra: int
    rows_left_out: int
    """Rows of the sheets that give no spectrum because of an error, waived or not."""
    precursor_fits: int
    precursor_misfits: int
    precursor_unchecked: int
    median_error_ppm: float | None
    """Without its sign."""
    with_warnings: int
    without_structure: int
    with_few_peaks: int
    unconfirmed: int
    positive: int
    negative: int
    gold: int
    silver: int
    bronze: int
    asking_for_gold: int
    awaiting_evidence: int
    """Spectra that the figures below do not count yet."""
    median_explained: float | None
    little_explained: int
    like_another_compound: int
    copies: int


def quality_of(version: Version) -> Quality:
    counts = version.spectra.aggregate(
        spectra=Count("pk"),
        fits=Count("pk", filter=Q(precursor_fits=True)),
        positive=Count("pk", filter=Q(ion_mode="positive")),
        silver=Count("pk", filter=Q(quality=SILVER)),
        **{name: Count("pk", filter=concern()) for name, (_, concern) in CONCERNS.items()},
    )
    total = counts["spectra"]
    errors = version.spectra.filter(error_ppm__isnull=False).order_by().values_list("error_ppm", flat=True)
    sizes = [abs(error or 0) for error in errors]
    shares = Evidence.objects.filter(spectrum__version=version).values_list("explained", flat=True)
    known = [share for share in shares if share is not None]
    return Quality(
        spectra=total,
        rows_left_out=max(version.summary.get("spectra", 0) - total, 0) if version.is_checked else 0,
        precursor_fits=counts["fits"],
        precursor_misfits=counts["misfit"],
        precursor_unchecked=total - counts["fits"] - counts["misfit"],
        median_error_ppm=median(sizes) if sizes else None,
        with_warnings=counts["warnings"],
        without_structure=counts["no-structure"],
        with_few_peaks=counts["few-peaks"],
        unconfirmed=counts["unconfirmed"],
        positive=counts["positive"],
        negative=total - counts["positive"],
        gold=counts["gold"],
        silver=counts["silver"],
        bronze=total - counts["gold"] - counts["silver"],
        asking_for_gold=asking_for_gold(version).count() if counts["gold"] else 0,
        awaiting_evidence=total - len(shares),
        median_explained=median(known) if known else None,
        little_explained=counts["unexplained"],
        like_another_compound=counts["conflict"],
        copies=counts["copy"],
    )


def asking_for_gold(version: Version) -> QuerySet[Spectrum]:
    """Leave that was given for a scan and its compound still stands in the next version."""
    had_permission = Spectrum.objects.filter(
        version__submission=version.submission_id,
        version__is_newest_public=True,
        quality=GOLD,
        key=OuterRef("key"),
        inchikey=OuterRef("inchikey"),
    )
    return version.spectra.filter(~Exists(had_permission), quality=GOLD)
