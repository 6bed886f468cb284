"""The batch sheet in the strict form that GNPS takes."""

from collections.abc import Iterable, Iterator
from itertools import islice

from validators.library.annotation import Annotation
from validators.library.columns import COLUMNS, UNKNOWN, bare_name
from validators.library.exports.formats import write_mgf
from validators.library.spectra.build import Spectrum
from validators.tables.write import write_tsv

BATCH_SHEET = "batch.tsv"
BATCH_SPECTRA = "spectra.mgf"


def write_sheet(annotations: Iterable[Annotation]) -> Iterator[bytes]:
    """The sheet alone. Its rows name the original files."""
    return _tsv(_strict_row(entry, bare_name(entry.path), entry.scan) for entry in annotations)


def write_batch(spectra: Iterable[Spectrum]) -> Iterator[bytes]:
    """A zip of the sheet and one MGF file numbered from 1.

    GNPS takes it whatever the original files were called, and however their scans were numbered.
    """
    from zipfile import ZIP_DEFLATED

    from zipstream import ZipStream

    rows: list[list[str]] = []

    def noted() -> Iterator[Spectrum]:
        for number, spectrum in enumerate(spectra, 1):
            rows.append(_strict_row(spectrum.annotation, BATCH_SPECTRA, str(number)))
            yield spectrum

    archive = ZipStream(compress_type=ZIP_DEFLATED, compress_level=1)
    archive.add(write_mgf(noted()), BATCH_SPECTRA)
    # Members are written in turn, so the rows are complete before the sheet is asked for.
    archive.add(_tsv(rows), BATCH_SHEET)
    yield from archive


def _strict_row(entry: Annotation, file: str, scan: str) -> list[str]:
    cells = entry.cells | {
        "FILENAME": file,
        "SEQ": "*..*",
        "MOLECULEMASS": str(entry.precursor_mz or 0),
        "EXTRACTSCAN": scan,
        "SMILES": entry.smiles or UNKNOWN,
        "INCHI": entry.inchi or UNKNOWN,
        "CHARGE": str(abs(entry.charge)),
        "EXACTMASS": str(entry.exact_mass or 0),
        "LIBQUALITY": str(entry.quality),
    }
    return [" ".join(cells[name].split()) for name in COLUMNS]


def _tsv(rows: Iterable[list[str]]) -> Iterator[bytes]:
    yield write_tsv([list(COLUMNS)])
    remaining = iter(rows)
    while chunk := list(islice(remaining, 1000)):
        yield write_tsv(chunk)
