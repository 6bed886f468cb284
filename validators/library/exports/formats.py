"""MGF, MSP and JSON, written one spectrum at a time. Peaks keep every digit that their file had."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any

from validators.library.columns import QUALITIES, UNKNOWN, bare_name
from validators.library.spectra.build import Spectrum
from validators.library.spectra.pair_text import pairs_as_json, pairs_as_text
from validators.library.spectra.peaks import Peaks

MISFIT = "The precursor does not fit the compound and its adduct."
_WITH_EXPONENT = re.compile(r"[0-9.]++e[+-]?[0-9]+")


def write_mgf(spectra: Iterable[Spectrum]) -> Iterator[bytes]:
    """MGF with the field names of GNPS's libraries. SCANS runs from 1; EXTRACTSCAN is the source's."""
    for number, spectrum in enumerate(spectra, 1):
        entry, cells = spectrum.annotation, spectrum.annotation.cells
        fields = {
            "PEPMASS": entry.precursor_mz,
            "CHARGE": f"{abs(entry.charge)}{'+' if entry.charge > 0 else '-'}",
            "MSLEVEL": entry.ms_level,
            "SOURCE_INSTRUMENT": f"{cells['IONSOURCE']}-{cells['INSTRUMENT']}",
            "FILENAME": bare_name(entry.path),
            "SEQ": cells["SEQ"],
            "IONMODE": cells["IONMODE"],
            "ORGANISM": spectrum.library,
            "NAME": entry.name,
            "PI": cells["PI"],
            "DATACOLLECTOR": cells["DATACOLLECTOR"],
            "SMILES": entry.smiles or UNKNOWN,
            "INCHI": entry.inchi or UNKNOWN,
            "INCHIAUX": cells["INCHIAUX"],
            "PUBMED": cells["PUBMED"],
            "LIBRARYQUALITY": entry.quality,
            "SPECTRUMID": spectrum.id,
            "SCANS": number,
            "RTINSECONDS": entry.seconds,
            "ADDUCT": entry.adduct,
            "RETENTION_INDEX": entry.known("RETENTION_INDEX"),
            "COLLISION_ENERGY": entry.known("COLLISION_ENERGY"),
            "SYNONYMS": entry.known("SYNONYMS"),
            **_further_fields(spectrum),
        }
        yield f"BEGIN IONS\n{_lines(fields, '=')}{peak_lines(spectrum.peaks)}END IONS\n\n".encode()


def write_msp(spectra: Iterable[Spectrum]) -> Iterator[bytes]:
    """NIST's text format, with the field names that MS-DIAL and matchms read."""
    for spectrum in spectra:
        entry, cells = spectrum.annotation, spectrum.annotation.cells
        fields = {
            "PRECURSORMZ": entry.precursor_mz,
            "PRECURSORTYPE": entry.adduct,
            "CHARGE": entry.charge,
            "IONMODE": cells["IONMODE"],
            "SPECTRUM_TYPE": f"MS{entry.ms_level}",
            "INSTRUMENTTYPE": f"{cells['IONSOURCE']}-{cells['INSTRUMENT']}",
            "RETENTIONTIME": entry.minutes,
            "RETENTIONINDEX": entry.known("RETENTION_INDEX"),
            "COLLISIONENERGY": entry.known("COLLISION_ENERGY"),
            "SMILES": entry.smiles,
            "INCHI": entry.inchi,
            "INCHIAUX": entry.known("INCHIAUX"),
            "SEQ": "" if cells["SEQ"] == "*..*" else cells["SEQ"],
            "DB#": spectrum.id,
            "PI": cells["PI"],
            "DATACOLLECTOR": cells["DATACOLLECTOR"],
            "PUBMED": entry.known("PUBMED"),
            "LIBRARYQUALITY": entry.quality,
            "FILENAME": bare_name(entry.path),
            **_further_fields(spectrum),
            "Num Peaks": len(spectrum.peaks),
        }
        names = _lines({"NAME": entry.name}, ": ") + "".join(f"Synon: {name}\n" for name in entry.synonyms)
        yield f"{names}{_lines(fields, ': ')}{peak_lines(spectrum.peaks)}\n".encode()


def write_json(spectra: Iterable[Spectrum]) -> Iterator[bytes]:
    """An array with one object on each line, which matchms's `load_from_json` reads."""
    yield b"["
    for number, spectrum in enumerate(spectra):
        known = {name: value for name, value in describe(spectrum).items() if value is not None}
        peaks = pairs_as_json(spectrum.peaks.mz, spectrum.peaks.intensity)
        record = json.dumps(known, separators=(",", ":"))[:-1] + f',"peaks_json":{peaks}}}'
        yield f"{',' if number else ''}\n{record}".encode()
    yield b"\n]\n"


def describe(spectrum: Spectrum) -> dict[str, Any]:
    """All but the peaks, under matchms's names where it has one. What is unknown is None."""
    entry, cells = spectrum.annotation, spectrum.annotation.cells
    fields = {
        "spectrum_id": spectrum.id,
        "usi": spectrum.usi,
        "splash": spectrum.splash,
        "library": spectrum.library,
        "license": spectrum.licence,
        "compound_name": entry.name,
        "precursor_mz": entry.precursor_mz,
        "adduct": entry.adduct,
        "charge": entry.charge,
        "ionmode": entry.ion_mode,
        "ms_level": entry.ms_level,
        "retention_time": entry.seconds,
        "formula": entry.formula,
        "parent_mass": entry.exact_mass,
        "smiles": entry.smiles,
        "inchi": entry.inchi,
        "inchikey": entry.inchikey,
        "cas": entry.known("CASNUMBER"),
        "pubmed": entry.known("PUBMED"),
        "instrument": cells["INSTRUMENT"],
        "ion_source": cells["IONSOURCE"],
        "compound_source": cells["ACQUISITION"],
        "quality": QUALITIES[entry.quality],
        "genus": entry.known("GENUS"),
        "species": entry.known("SPECIES"),
        "strain": entry.known("STRAIN"),
        "principal_investigator": cells["PI"],
        "data_collector": cells["DATACOLLECTOR"],
        "file_name": bare_name(entry.path),
        "scan": entry.scan,
        "retention_index": entry.number("RETENTION_INDEX"),
        "column": entry.known("COLUMN"),
        "collision_energy": entry.known("COLLISION_ENERGY"),
        "fragmentation_method": entry.known("FRAGMENTATION_METHOD"),
        "ccs": entry.number("CCS"),
        "instrument_model": entry.known("INSTRUMENT_MODEL"),
        "synonyms": entry.synonyms or None,
        "source_license": entry.known("LICENSE"),
    }
    return {name: None if value == "" else value for name, value in fields.items()}


def _further_fields(spectrum: Spectrum) -> dict[str, object]:
    entry = spectrum.annotation
    return {
        "EXTRACTSCAN": entry.scan,
        "FORMULA": entry.formula,
        "EXACTMASS": entry.exact_mass,
        "INCHIKEY": entry.inchikey,
        **{name: entry.known(name) for name in ("CASNUMBER", "ACQUISITION", "GENUS", "SPECIES", "STRAIN")},
        **{name: entry.known(name) for name in ("COLUMN", "FRAGMENTATION_METHOD", "CCS", "INTEREST")},
        "INSTRUMENT": entry.known("INSTRUMENT_MODEL"),
        "SPLASH": spectrum.splash,
        "USI": spectrum.usi,
        "LICENSE": entry.known("LICENSE") or spectrum.licence,
        "COMMENT": MISFIT if entry.precursor_fits is False else "",
    }


def _lines(fields: Mapping[str, object], separator: str) -> str:
    """One line for each field that has a value, whatever line breaks the value holds."""
    return "".join(
        f"{name}{separator}{' '.join(str(value).split())}\n"
        for name, value in fields.items()
        if value is not None and value != ""
    )


def peak_lines(peaks: Peaks) -> str:
    text = pairs_as_text(peaks.mz, peaks.intensity, within="\t", between="\n") + "\n" if len(peaks) else ""
    # MS-DIAL's parser stops at the e, and would read 2.5e-6 as 2.5.
    return _WITH_EXPONENT.sub(lambda number: f"{Decimal(number[0]):f}", text) if "e" in text else text
