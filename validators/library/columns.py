"""The 24 columns of the GNPS batch sheet, and the optional ones that a reference spectrum needs."""

import re
from typing import NamedTuple
from unicodedata import normalize

ROLE = "library"

UNKNOWN = "N/A"


class Column(NamedTuple):
    name: str
    label: str
    help: str
    default: str | None = UNKNOWN
    """What stands for an unknown value. None where one is required."""
    choices: tuple[str, ...] = ()


COLUMNS = {
    column.name: column
    for column in (
        Column("FILENAME", "File", "The mzML, mzXML or MGF file that holds the spectrum.", None),
        Column("SEQ", "Peptide sequence", "*..* for anything but a peptide.", "*..*"),
        Column("COMPOUND_NAME", "Compound name", "The compound's common name.", None),
        Column("MOLECULEMASS", "Precursor m/z", "The precursor m/z. 0 takes it from the file.", "0"),
        Column(
            "INSTRUMENT", "Instrument", "The kind of mass analyser.", None,
            ("qTof", "QQQ", "Ion Trap", "Hybrid FT", "Orbitrap", "ToF"),
        ),
        Column(
            "IONSOURCE", "Ion source", "How the compound was ionised.", None,
            ("LC-ESI", "DI-ESI", "EI", "APCI", "ESI"),
        ),
        Column("EXTRACTSCAN", "Scan", "The scan's number in the file, or its whole native id.", None),
        Column("SMILES", "SMILES", "The structure of the neutral compound, as SMILES."),
        Column("INCHI", "InChI", "The structure of the neutral compound, as InChI."),
        Column("INCHIAUX", "InChI AuxInfo", "The InChI's auxiliary information."),
        Column("CHARGE", "Charge", "The charge of the precursor. 0 takes it from the file.", "0"),
        Column("IONMODE", "Ion mode", "The polarity of the scan.", "Positive", ("Positive", "Negative")),
        Column("PUBMED", "PubMed id", "The PubMed id of a paper on this compound or spectrum."),
        Column(
            "ACQUISITION", "Compound source", "Where the measured material came from.", "Crude",
            ("Crude", "Lysate", "Commercial", "Isolated", "Other"),
        ),
        Column("EXACTMASS", "Exact mass", "The neutral monoisotopic mass. 0 if it is unknown.", "0"),
        Column("DATACOLLECTOR", "Data collector", "Who measured the spectrum.", None),
        Column("ADDUCT", "Adduct", "The precursor ion, such as M+H or [M-H2O+H]+.", None),
        Column("INTEREST", "Interest", "Not used. Leave it as N/A."),
        Column(
            "LIBQUALITY", "Quality",
            "1 gold (synthetic, fully characterised), 2 silver (isolated or crude, published), 3 bronze.",
            "3", ("1", "2", "3"),
        ),
        Column("GENUS", "Genus", "The genus of the organism that the compound came from."),
        Column("SPECIES", "Species", "Its species."),
        Column("STRAIN", "Strain", "Its strain."),
        Column("CASNUMBER", "CAS number", "The CAS registry number, such as 58-08-2."),
        Column("PI", "Principal investigator", "The responsible investigator.", None),
    )
}  # fmt: skip
OPTIONAL = {
    column.name: column
    for column in (
        Column("RETENTION_TIME", "Retention time (min)", "In minutes, or with its unit, as in 234 s."),
        Column("RETENTION_INDEX", "Retention index", "Such as the Kovats index."),
        Column("COLUMN", "Column", "The chromatographic column, with its size."),
        Column("COLLISION_ENERGY", "Collision energy", "With its unit, as in 20 eV or 35 %."),
        Column("FRAGMENTATION_METHOD", "Fragmentation method", "Such as CID or HCD."),
        Column("CCS", "CCS (Å²)", "The collision cross section, in square ångströms."),
        Column("INSTRUMENT_MODEL", "Instrument model", "Such as Q Exactive Plus."),
        Column("SYNONYMS", "Synonyms", "Other names of the compound, with | between them."),
        Column("FORMULA", "Formula", "Of the neutral compound. It counts where there is no structure."),
        Column("INCHIKEY", "InChIKey", "It counts where there is no structure."),
        Column("LICENSE", "Licence of the source", "The licence of the record that this was taken from."),
    )
}
ALL_COLUMNS = COLUMNS | OPTIONAL
BETWEEN_SYNONYMS = "|"
QUALITIES = {1: "gold", 2: "silver", 3: "bronze"}
SPECTRUM_FORMATS = ("mzML", "mzXML", "mgf")


def letters(text: str) -> str:
    """Text without letter case, spaces and punctuation, for comparing headings and choices."""
    return re.sub(r"[\W_]+", "", normalize("NFKC", text)).upper()


_BY_LETTERS = {letters(name): name for name in ALL_COLUMNS} | {
    "RT": "RETENTION_TIME",
    "RTMIN": "RETENTION_TIME",
    "RETENTIONTIMEMIN": "RETENTION_TIME",
    "RI": "RETENTION_INDEX",
    "FRAGMENTATIONMODE": "FRAGMENTATION_METHOD",
    "LICENCE": "LICENSE",
}


def column_named(heading: str) -> str | None:
    return _BY_LETTERS.get(letters(heading)) if len(heading) < 100 else None


def bare_name(path: str) -> str:
    return path.replace("\\", "/").rpartition("/")[2]


def gnps_takes_name(name: str) -> bool:
    return re.fullmatch(r"[A-Za-z0-9_.-]+", name) is not None


def is_imported_spectra(path: str) -> bool:
    """Whether it has the name of a file that an import wrote."""
    return re.fullmatch(r"imported_spectra(_[0-9]+)?\.mgf", bare_name(path)) is not None
