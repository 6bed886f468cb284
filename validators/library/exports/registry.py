"""The formats of an export, by the name that the command line and the portal use."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from validators.library.exports.formats import write_json, write_mgf, write_msp
from validators.library.exports.gnps import write_batch, write_sheet
from validators.library.exports.massbank import write_records
from validators.library.spectra.build import Spectrum


class Format(NamedTuple):
    label: str
    purpose: str
    extension: str
    media_type: str
    write: Callable[[Iterable[Spectrum]], Iterator[bytes]]


def _write_sheet_of(spectra: Iterable[Spectrum]) -> Iterator[bytes]:
    return write_sheet(spectrum.annotation for spectrum in spectra)


_TEXT = "text/plain; charset=utf-8"
_TSV = "text/tab-separated-values; charset=utf-8"
FORMATS = {
    "mgf": Format("MGF", "With GNPS's field names", "mgf", _TEXT, write_mgf),
    "msp": Format("MSP", "NIST's text format", "msp", _TEXT, write_msp),
    "json": Format("JSON", "For matchms and scripts", "json", "application/json", write_json),
    "massbank": Format(
        "MassBank records", "One file for each spectrum", "massbank.zip", "application/zip", write_records
    ),
    "sheet": Format("Sheet for GNPS (ASCII)", "The 24 columns, without peaks", "tsv", _TSV, _write_sheet_of),
    "gnps": Format(
        "GNPS batch (ASCII)", "The sheet with one renumbered MGF", "zip", "application/zip", write_batch
    ),
}
