"""Searching one library by name, formula, InChIKey, id and precursor m/z."""

import re
from contextlib import suppress

from django.db.models import Q, QuerySet

from submissions.core.models import Version
from submissions.core.text import storable
from submissions.libraries.identifiers import accession_in, number_in
from submissions.libraries.models import Spectrum
from submissions.libraries.quality import CONCERNS
from validators.chemistry.formulas import FormulaError, parse_formula
from validators.chemistry.structures import tidy_inchikey

PRECURSOR_TOLERANCE = 0.01
UNITS = ("Da", "ppm")
LONGEST_QUERY = 300


def spectra_in(
    version: Version,
    *,
    q: str = "",
    mz: float | None = None,
    tolerance: float | None = None,
    unit: str = "Da",
    ion_mode: str = "",
    only: str = "",
) -> QuerySet[Spectrum]:
    spectra = version.spectra.all()
    if text := " ".join(storable(q).split()):
        spectra = spectra.filter(_described_by(text, version))
    if mz is not None:
        if tolerance is None:
            tolerance, unit = PRECURSOR_TOLERANCE, "Da"
        spectra = spectra.filter(precursor_near(mz, tolerance * mz / 1e6 if unit == "ppm" else tolerance))
    if ion_mode:
        spectra = spectra.filter(ion_mode=ion_mode)
    return spectra.filter(CONCERNS[only][1]) if only else spectra


def precursor_near(mz: float, tolerance: float) -> Q:
    # Rounded, so that a precursor exactly at the tolerance is found.
    return Q(precursor_mz__range=(round(mz - tolerance, 9), round(mz + tolerance, 9)))


def _described_by(text: str, version: Version) -> Q:
    if key := tidy_inchikey(text) or tidy_inchikey(text.upper()):
        return Q(inchikey=key)
    found = Q(*(("folded_name__contains", word) for word in text.casefold().split()))
    if accession_in(text) == version.accession:
        found |= Q(number=number_in(text))
    if re.fullmatch("[A-Za-z]{14}", text):
        found |= Q(inchikey__startswith=text.upper())
    with suppress(FormulaError):
        found |= Q(formula=str(parse_formula(text)))
    return found
