"""Searching one library by what its spectra are, and how they were measured."""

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
MINUTES_TOLERANCE, INDEX_TOLERANCE, ENERGY_TOLERANCE, CCS_PERCENT = 0.2, 10, 1, 2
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
    rt: float | None = None,
    ri: float | None = None,
    energy: float | None = None,
    ccs: float | None = None,
) -> QuerySet[Spectrum]:
    spectra = version.spectra.all()
    if text := " ".join(storable(q).split()):
        spectra = spectra.filter(_described_by(text, version))
    if mz is not None:
        if tolerance is None:
            tolerance, unit = PRECURSOR_TOLERANCE, "Da"
        spectra = spectra.filter(
            _near("precursor_mz", mz, tolerance * mz / 1e6 if unit == "ppm" else tolerance)
        )
    near = {
        "seconds": None if rt is None else (60 * rt, 60 * MINUTES_TOLERANCE),
        "retention_index": None if ri is None else (ri, INDEX_TOLERANCE),
        "collision_energy": None if energy is None else (energy, ENERGY_TOLERANCE),
        "ccs": None if ccs is None else (ccs, ccs * CCS_PERCENT / 100),
    }
    spectra = spectra.filter(*(_near(name, *window) for name, window in near.items() if window))
    if ion_mode:
        spectra = spectra.filter(ion_mode=ion_mode)
    return spectra.filter(CONCERNS[only][1]()) if only else spectra


def _near(field: str, value: float, tolerance: float) -> Q:
    # Rounded, so that a value exactly at the tolerance is found.
    return Q((f"{field}__range", (round(value - tolerance, 9), round(value + tolerance, 9))))


def _described_by(text: str, version: Version) -> Q:
    if key := tidy_inchikey(text) or tidy_inchikey(text.upper()):
        return Q(inchikey=key)
    found = Q(
        *(Q(folded_name__contains=word) | Q(folded_words__contains=word) for word in text.casefold().split())
    )
    if cas := re.fullmatch(r"(?:CAS\W*)?0*([0-9]{2,7}-[0-9]{2}-[0-9])", text, re.IGNORECASE):
        found |= Q(details__cells__CASNUMBER__iregex=rf"(^|[^0-9])0*{cas[1]}($|[^0-9])")
    if accession_in(text) == version.accession:
        found |= Q(number=number_in(text))
    if re.fullmatch("[A-Za-z]{14}", text):
        found |= Q(inchikey__startswith=text.upper())
    with suppress(FormulaError):
        found |= Q(formula=str(parse_formula(text)))
    return found
