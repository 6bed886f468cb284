"""The batch sheet: in the strict form that GNPS takes, and as a record publishes it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice

from validators.library.annotation import Annotation
from validators.library.columns import ALL_COLUMNS, COLUMNS, OPTIONAL, UNKNOWN, bare_name
from validators.library.exports.ascii import in_ascii
from validators.library.exports.formats import write_mgf
from validators.library.spectra.build import Spectrum
from validators.tables.write import write_tsv

BATCH_SHEET = "batch.tsv"
BATCH_SPECTRA = "spectra.mgf"
NOTES = "README.txt"


def write_sheet(annotations: Iterable[Annotation]) -> Iterator[bytes]:
    """The sheet alone. Its rows name the original files, with their folders only where names repeat."""
    entries = list(annotations)
    uses = Counter(map(bare_name, {entry.path for entry in entries}))
    files = (entry.path if uses[bare_name(entry.path)] > 1 else bare_name(entry.path) for entry in entries)
    return _tsv(_strict_row(entry, file, entry.scan) for entry, file in zip(entries, files, strict=True))


def write_published_sheet(annotations: Iterable[Annotation]) -> Iterator[bytes]:
    """It keeps paths, sequences and every sign, and passes the check beside the record's files."""
    rows = (
        _completed(entry)
        | {"FILENAME": entry.path}
        | {name: entry.known(name) or UNKNOWN for name in OPTIONAL}
        for entry in annotations
    )
    return _tsv(([cells[name] for name in ALL_COLUMNS] for cells in rows), ALL_COLUMNS)


def respelt(annotations: Iterable[Annotation]) -> list[str]:
    """A line for each text that the exports for GNPS spell otherwise."""
    texts = dict.fromkeys(
        text for entry in annotations for text in entry.cells.values() if not text.isascii()
    )
    return [f"{text} is written {in_ascii(text)}" for text in (" ".join(text.split()) for text in texts)]


def write_batch(spectra: Iterable[Spectrum]) -> Iterator[bytes]:
    """A zip of the sheet and one MGF file numbered from 1.

    GNPS takes it whatever the original files were called, and however their scans were numbered.
    """
    from zipfile import ZIP_DEFLATED

    from zipstream import ZipStream

    rows: list[list[str]] = []
    entries: list[Annotation] = []

    def noted() -> Iterator[Spectrum]:
        for number, spectrum in enumerate(spectra, 1):
            rows.append(_strict_row(spectrum.annotation, BATCH_SPECTRA, str(number)))
            entries.append(spectrum.annotation)
            yield spectrum

    def notes() -> Iterator[bytes]:
        lines = ["GNPS takes only ASCII, so other signs are spelt out.", *respelt(entries)]
        yield "".join(f"{line}\n" for line in lines).encode()

    archive = ZipStream(compress_type=ZIP_DEFLATED, compress_level=1)
    archive.add((in_ascii(piece.decode()).encode() for piece in write_mgf(noted())), BATCH_SPECTRA)
    # Members are written in turn, so the rows are complete before the sheet is asked for.
    archive.add(_tsv(rows), BATCH_SHEET)
    yield from archive.all_files()
    if respelt(entries):
        archive.add(notes(), NOTES)
    yield from archive


def _strict_row(entry: Annotation, file: str, scan: str) -> list[str]:
    cells = _completed(entry) | {"FILENAME": file, "SEQ": "*..*", "EXTRACTSCAN": scan}
    return [" ".join(in_ascii(cells[name]).split()) for name in COLUMNS]


def _completed(entry: Annotation) -> dict[str, str]:
    return entry.cells | {
        "MOLECULEMASS": str(entry.precursor_mz or 0),
        "SMILES": entry.smiles or UNKNOWN,
        "INCHI": entry.inchi or UNKNOWN,
        "CHARGE": str(abs(entry.charge)),
        "EXACTMASS": str(entry.exact_mass or 0),
        "LIBQUALITY": str(entry.quality),
    }


def _tsv(rows: Iterable[list[str]], headings: Iterable[str] = COLUMNS) -> Iterator[bytes]:
    yield write_tsv([list(headings)])
    remaining = iter(rows)
    while chunk := list(islice(remaining, 1000)):
        yield write_tsv(chunk)
