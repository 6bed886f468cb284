"""What the public and the private pages of a library share."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest

from submissions.core.access import standing
from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.refusals import Invalid
from submissions.libraries.evidence import with_evidence
from submissions.libraries.exports import OF_ONE_SPECTRUM
from submissions.libraries.identifiers import public_spectra
from submissions.libraries.models import Spectrum
from submissions.libraries.quality import quality_of
from submissions.libraries.search.forms import CompareForm, FilterForm
from submissions.libraries.search.similar import Query, compare, read_query
from submissions.libraries.search.within import spectra_in
from validators.library.spectra.cosine import DEFAULT_TOLERANCE
from validators.library.spectra.peaks import Peaks
from validators.library.spectra.scoring import COSINE, METHODS
from validators.library.spectra.subformulas import explain

PER_PAGE = 20
RELATED = 8


def listing(request: HttpRequest, version: Version, *, public: bool) -> dict[str, Any]:
    """A page of a library's spectra. Warnings and the quality summary are for authors and staff alone."""
    in_review = not public and standing(signed_in(request), version).is_insider
    form = FilterForm(request.GET, in_review=in_review)
    found = spectra_in(version, **form.given()) if form.is_valid() else version.spectra.none()
    return {
        "filter_form": form,
        "is_filtered": bool(form.errors or form.given("unit", "tolerance")),
        "page": Paginator(with_evidence(found), PER_PAGE).get_page(request.GET.get("page")),
        "public": public,
        "in_review": in_review,
        "quality": quality_of(version) if in_review else None,
    }


def one_spectrum(request: HttpRequest, spectrum: Spectrum, *, public: bool) -> dict[str, Any]:
    """A spectrum in the viewer, mirrored with whatever the request names."""
    asked = request.POST if request.method == "POST" else request.GET
    form = CompareForm(asked if "compare" in asked else None)
    explanation = explain(spectrum.annotation, spectrum.peaks)
    own = trace(spectrum.annotation.name, spectrum.peaks) | {
        "formulas": explanation.formulas() if explanation else {}
    }
    context = {
        "explanation": explanation,
        "version": spectrum.version,
        "spectrum": spectrum,
        "entry": spectrum.annotation,
        "public": public,
        "compare_form": form,
        "plot": {"spectra": [own]},
        "related": _of_the_same_compound(spectrum),
        "formats": OF_ONE_SPECTRUM,
    }
    if not form.is_valid():
        return context
    tolerance = form.given().get("tolerance", DEFAULT_TOLERANCE)
    method = form.given().get("method", COSINE)
    try:
        other = _other(form.cleaned_data["compare"], spectrum.version)
        other = other._replace(precursor_mz=form.cleaned_data["precursor_mz"] or other.precursor_mz)
        similarity = compare(spectrum, other, tolerance, method)
    except Invalid as refusal:
        form.add_error("compare", str(refusal))
        return context
    label = other.spectrum.annotation.name if other.spectrum else "Your peaks"
    traces = [own, trace(label, other.peaks)]
    plot = {"spectra": traces, "matches": similarity.matches}
    return context | {
        "plot": plot,
        "other": other,
        "similarity": similarity,
        "tolerance": tolerance,
        "method": METHODS[method],
    }


def trace(label: str, peaks: Peaks) -> dict[str, Any]:
    """What the viewer takes for one spectrum."""
    return {"label": label, "mz": peaks.mz.tolist(), "intensity": peaks.intensity.tolist()}


def _other(text: str, version: Version) -> Query:
    if not (text.isascii() and text.isdigit() and len(text) < 10):
        return read_query(text)
    spectrum = version.spectra.filter(**{"number" if version.published_at else "place": int(text)}).first()
    if spectrum is None:
        raise Invalid(f"This library has no spectrum number {text}.")
    return Query(spectrum.peaks, spectrum, spectrum.precursor_mz)


def _of_the_same_compound(spectrum: Spectrum) -> list[tuple[Spectrum, str]]:
    """Each with what names it in the comparison form."""
    if not spectrum.inchikey:
        return []
    published = public_spectra().filter(version__is_newest_public=True, inchikey=spectrum.inchikey)
    found = [(one, one.spectrum_id) for one in published.exclude(pk=spectrum.pk).order_by("pk")[:RELATED]]
    if spectrum.number:
        return found
    own = spectrum.version.spectra.filter(inchikey=spectrum.inchikey).exclude(pk=spectrum.pk)
    return [*((one, str(one.place)) for one in own[:RELATED]), *found]
