"""MassBank's record format (version 2.6), one file for each spectrum."""

from collections.abc import Iterable, Iterator
from datetime import UTC, datetime
from zipfile import ZIP_DEFLATED

import numpy as np

from validators.library.columns import UNKNOWN
from validators.library.exports.formats import MISFIT, peak_lines
from validators.library.spectra.build import Spectrum

_ANALYSERS = {
    "qTof": "QTOF",
    "QQQ": "QQ",
    "Ion Trap": "IT",
    "Hybrid FT": "FT",
    "Orbitrap": "ITFT",
    "ToF": "TOF",
}
_LICENCES = {"CC0-1.0": "CC0", "CC-BY-4.0": "CC BY", "": "CC0"}
# The format has no tag for these, so they are comments.
_COMMENTED = ("PI", "PUBMED", "ACQUISITION", "GENUS", "SPECIES", "STRAIN", "INCHIAUX", "INTEREST")


def write_records(spectra: Iterable[Spectrum]) -> Iterator[bytes]:
    """A zip."""
    from zipstream import ZipStream

    archive = ZipStream(compress_type=ZIP_DEFLATED, compress_level=1)
    for number, spectrum in enumerate(spectra, 1):
        archive.add(record_text(spectrum, number).encode(), f"{_accession(spectrum, number)}.txt")
        yield from archive.all_files()
    yield from archive


def _accession(spectrum: Spectrum, number: int) -> str:
    """MassBank gives a contributor its own prefix."""
    return f"XXXXX-Metaboport-{spectrum.id.replace('-', '_').replace('.', '_') or f'{number:06}'}"


def record_text(spectrum: Spectrum, number: int = 1) -> str:
    entry, cells, known = spectrum.annotation, spectrum.annotation.cells, spectrum.annotation.known
    analyser = _ANALYSERS[cells["INSTRUMENT"]]
    if analyser == "ITFT" and any(
        name in known("INSTRUMENT_MODEL").lower() for name in ("exactive", "exploris")
    ):
        analyser = "QFT"
    kind, level = f"{cells['IONSOURCE']}-{analyser}", f"MS{entry.ms_level}".removesuffix("1")
    energy = known("COLLISION_ENERGY")
    title = filter(None, (entry.name, kind, level, energy and f"CE: {energy}", entry.adduct))
    tags: list[tuple[str, object]] = [
        ("ACCESSION:", _accession(spectrum, number)),
        ("RECORD_TITLE:", "; ".join(title)),
        ("DATE:", f"{spectrum.published or datetime.now(UTC):%Y.%m.%d}"),
        ("AUTHORS:", cells["DATACOLLECTOR"]),
        ("LICENSE:", _LICENCES.get(licence := known("LICENSE") or spectrum.licence, licence)),
        *((f"COMMENT: {name}", known(name)) for name in _COMMENTED),
        ("COMMENT: SEQ", "" if cells["SEQ"] == "*..*" else cells["SEQ"]),
        ("COMMENT: LIBQUALITY", entry.quality),
        ("COMMENT: CHARGE", "" if entry.adduct else abs(entry.charge)),
        ("COMMENT: USI", spectrum.usi),
        ("COMMENT:", MISFIT if entry.precursor_fits is False else ""),
        *(("CH$NAME:", name) for name in (entry.name, *entry.synonyms)),
        ("CH$COMPOUND_CLASS:", UNKNOWN),
        ("CH$FORMULA:", entry.formula or UNKNOWN),
        ("CH$EXACT_MASS:", entry.exact_mass or 0),
        ("CH$SMILES:", entry.smiles or UNKNOWN),
        ("CH$IUPAC:", entry.inchi or UNKNOWN),
        ("CH$LINK: CAS", known("CASNUMBER")),
        ("CH$LINK: INCHIKEY", entry.inchikey),
        ("AC$INSTRUMENT:", known("INSTRUMENT_MODEL") or UNKNOWN),
        ("AC$INSTRUMENT_TYPE:", kind),
        ("AC$MASS_SPECTROMETRY: MS_TYPE", level),
        ("AC$MASS_SPECTROMETRY: ION_MODE", entry.ion_mode.upper()),
        ("AC$MASS_SPECTROMETRY: COLLISION_ENERGY", energy),
        ("AC$MASS_SPECTROMETRY: FRAGMENTATION_MODE", known("FRAGMENTATION_METHOD")),
        ("AC$CHROMATOGRAPHY: COLUMN_NAME", known("COLUMN")),
        ("AC$CHROMATOGRAPHY: KOVATS_RTI", known("RETENTION_INDEX")),
        ("AC$CHROMATOGRAPHY: RETENTION_TIME", entry.minutes and f"{entry.minutes} min"),
        ("AC$ION_MOBILITY: CCS", known("CCS")),
        ("MS$FOCUSED_ION: PRECURSOR_M/Z", entry.precursor_mz or ""),
        ("MS$FOCUSED_ION: PRECURSOR_TYPE", entry.adduct),
        ("PK$SPLASH:", spectrum.splash),
        ("PK$NUM_PEAK:", len(spectrum.peaks)),
        ("PK$PEAK:", "m/z int. rel.int."),
    ]
    lines = [f"{tag} {' '.join(str(value).split())}" for tag, value in tags if value != ""]
    heights = spectrum.peaks.intensity
    relative = np.clip(np.rint(heights / heights.max() * 999), 1, 999).astype(int).tolist()
    pairs = peak_lines(spectrum.peaks).replace("\t", " ").splitlines()
    lines += (f"  {pair} {height}" for pair, height in zip(pairs, relative, strict=True))
    return "\n".join([*lines, "//\n"])
