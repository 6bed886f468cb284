"""What the API takes and gives for libraries. A spectrum's fields are those of the JSON export."""

from typing import Annotated, Any, Literal
from uuid import UUID

from ninja import Field, Schema
from pydantic import StrictFloat, StrictInt

from submissions.libraries.exports import for_engine
from submissions.libraries.models import Spectrum
from submissions.libraries.search import files, similar, within
from validators.library.exports.formats import describe
from validators.library.spectra.cosine import DEFAULT_TOLERANCE
from validators.library.spectra.peaks import HIGHEST_MZ, MOST_PASTED_PEAKS
from validators.library.spectra.subformulas import explain

IonMode = Literal["", "positive", "negative"]
Method = Literal["cosine", "modified-cosine", "entropy"]
Mz = Annotated[float, Field(ge=0, le=HIGHEST_MZ)]
Pair = Annotated[list[Annotated[StrictFloat, Field(ge=0, le=1e100)]], Field(min_length=2, max_length=2)]


class Filter(Schema):
    q: str = Field(
        "",
        max_length=within.LONGEST_QUERY,
        description="A formula, CAS number, InChIKey or id; or words of its names, column or instrument.",
    )
    mz: Mz | None = Field(None, description="The precursor m/z.")
    tolerance: Mz | None = Field(None, description=f"Of `mz`; {within.PRECURSOR_TOLERANCE} Da if left out.")
    unit: Literal["Da", "ppm"] = "Da"
    ion_mode: IonMode = ""
    rt: Mz | None = Field(None, description=f"The retention time in minutes, ± {within.MINUTES_TOLERANCE}.")
    ri: Mz | None = Field(None, description=f"The retention index, ± {within.INDEX_TOLERANCE}.")
    energy: Mz | None = Field(None, description=f"The collision energy, ± {within.ENERGY_TOLERANCE}.")
    ccs: Mz | None = Field(None, description=f"In Å², ± {within.CCS_PERCENT}%.")


class ReviewFilter(Filter):
    only: Literal[
        "",
        "warnings",
        "misfit",
        "no-structure",
        "few-peaks",
        "gold",
        "unconfirmed",
        "unexplained",
        "conflict",
        "copy",
    ] = ""


class Listed(Schema):
    spectrum_id: str | None = Field(description="Given on approval, like `usi`.")
    usi: str | None
    splash: str
    library: str | None
    license: str
    compound_name: str
    precursor_mz: float | None
    adduct: str | None
    charge: int
    ionmode: str
    ms_level: int
    retention_time: float | None = Field(description="In seconds.")
    formula: str | None
    parent_mass: float | None
    smiles: str | None
    inchi: str | None
    inchikey: str | None
    cas: str | None
    pubmed: str | None
    instrument: str
    ion_source: str
    compound_source: str
    quality: str
    genus: str | None
    species: str | None
    strain: str | None
    principal_investigator: str
    data_collector: str
    file_name: str
    scan: str
    peak_count: int = Field(description="Of the peaks above zero.")
    versioned_id: str | None = Field(description="Opens this version's entry, like `versioned_usi`.")
    versioned_usi: str | None
    retention_index: float | None
    column: str | None
    collision_energy: str | None
    fragmentation_method: str | None
    ccs: float | None
    instrument_model: str | None
    synonyms: list[str] | None
    source_license: str | None = Field(description="Of the record that it was imported from.")
    precursor_fits: bool | None
    explained_intensity: float | None = Field(
        description="The share that sub-formulas of the precursor explain."
    )


class WithPeaks(Listed):
    peaks: list[Annotated[list[float], Field(min_length=2, max_length=2)]] = Field(
        description="Pairs of m/z and intensity, by m/z."
    )
    formulas: list[str | None] = Field(
        description="For each peak, the sub-formula of the precursor that fits best."
    )


class Remark(Schema):
    column: str | None
    message: str
    hint: str | None


class PublicMatch(Schema):
    spectrum_id: str
    compound_name: str
    score: float = Field(description="The entropy similarity.")
    is_copy: bool
    names_another: bool


class Entry(Listed):
    key: str = Field(description="Names it within its submission.")
    row: int
    cells: dict[str, str] = Field(description="The 24 columns as they were read.")
    matches: list[PublicMatch]
    error_ppm: float | None
    warnings: list[Remark]


class EntryWithPeaks(Entry, WithPeaks):
    pass


class ListedPage(Schema):
    items: list[Listed]
    count: int


class EntryPage(Schema):
    items: list[Entry]
    count: int


class Cells(Schema):
    cells: dict[str, str] = Field(description="By the batch sheet's headings, such as `COMPOUND_NAME`.")


class Saved(Schema):
    revision: int = Field(description="The spectrum is built when this revision has been checked.")
    warnings: list[Remark]


class Confirmation(Schema):
    revision: StrictInt


class ScanOut(Schema):
    scan: str = Field(description="What to give as `EXTRACTSCAN`.")
    ms_level: int
    polarity: str | None
    seconds: float | None
    precursor_mz: float | None
    peak_count: int


class ScanPage(Schema):
    items: list[ScanOut]
    count: int


class Comparison(Schema):
    peaks: Annotated[list[Pair], Field(min_length=1, max_length=MOST_PASTED_PEAKS)] | str = Field(
        description="Pairs of m/z and intensity; or as text a peak list, or a public spectrum's id or USI."
    )
    tolerance: StrictFloat = Field(DEFAULT_TOLERANCE, ge=0, le=similar.WIDEST_TOLERANCE, description="In Da.")
    method: Method = "cosine"
    precursor_mz: StrictFloat | None = Field(
        None,
        ge=0,
        le=HIGHEST_MZ,
        description="Of the peaks. It narrows a search, unless that is by modified cosine.",
    )


class _Thresholds(Schema):
    ion_mode: IonMode = ""
    min_score: StrictFloat = Field(similar.LOWEST_SCORE, ge=0, le=1)
    min_matches: StrictInt = Field(1, ge=1)


class Search(Comparison, _Thresholds):
    limit: StrictInt = Field(similar.HITS, ge=1, le=200)


class NewFileSearch(_Thresholds):
    text: str = Field(description="The content of an MGF, MSP or MassBank file.")
    name: str = "spectra"
    method: Method = "cosine"
    tolerance: StrictFloat = Field(DEFAULT_TOLERANCE, ge=0, le=similar.WIDEST_TOLERANCE)
    same_precursor: bool = Field(True, description="The modified cosine takes any precursor.")
    limit: StrictInt = Field(files.HITS_FOR_EACH, ge=1, le=20)


class FileSearchOut(Schema):
    id: UUID
    name: str
    status: str = Field(description="`working`, `ready` or `failed`.")
    error: str
    count: int
    done: int
    items: list[dict[str, Any]] = Field(description="Each query as it was read, with its `hits`.")


class QueryRead(Schema):
    peak_count: int
    precursor_mz: float | None
    notes: list[str]


class Score(Schema):
    score: float
    matched_peaks: int


class Hit(Score):
    spectrum: Listed


class Hits(Schema):
    items: list[Hit]
    count: int
    query: QueryRead = Field(description="What was read.")
    complete: bool = Field(description="False where only the likeliest of very many spectra were scored.")


def shown(spectrum: Spectrum, *, peaks: bool = False) -> dict[str, Any]:
    """The fields of every schema of a spectrum. A route's own schema picks those that its caller may see."""
    own = ("key", "row", "precursor_fits", "error_ppm", "warnings")
    explanation = explain(spectrum.annotation, spectrum.peaks) if peaks else None
    formulas = explanation.formulas() if explanation else {}
    evidence = getattr(spectrum, "evidence", None)
    matches = [
        {"spectrum_id": one.other.spectrum_id, "compound_name": str(one.other)}
        | {name: getattr(one, name) for name in ("score", "is_copy", "names_another")}
        for one in getattr(spectrum, "public_matches", ())
    ]
    return {
        "versioned_id": spectrum.versioned_id or None,
        "versioned_usi": spectrum.versioned_usi or None,
        "explained_intensity": explanation.share if explanation else evidence and evidence.explained,
        "formulas": list(map(formulas.get, range(len(spectrum.peaks)))) if peaks else [],
        "matches": matches,
        **describe(for_engine(spectrum)),
        **{name: getattr(spectrum, name) for name in own},
        "cells": spectrum.annotation.cells,
        "peak_count": spectrum.peak_list.count,
        "peaks": spectrum.peaks.pairs() if peaks else [],
    }
