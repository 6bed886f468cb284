"""Spectra to search with: pasted, or in a file."""

from collections.abc import Iterator
from dataclasses import replace
from io import StringIO
from itertools import islice
from typing import NamedTuple

from validators.library.records.cells import cells_of, first, values_of
from validators.library.records.formats import Record, format_of, read_records
from validators.library.spectra.peak_text import is_peak_line, read_peak_lines
from validators.library.spectra.peaks import HIGHEST_MZ, MOST_PASTED_PEAKS, PeakListError, Peaks

MOST_QUERIES = 1000
LONGEST_PASTE = 1_000_000
_NO_PEAKS = "There are no peaks. Write an m/z and an intensity on each line."
_TOO_MANY = f"There are more than {MOST_PASTED_PEAKS:,} peaks. Centroid the spectrum."


class QuerySpectrum(NamedTuple):
    peaks: Peaks
    precursor_mz: float | None = None
    name: str = ""
    ion_mode: str = ""
    notes: tuple[str, ...] = ()
    """How the text was understood."""
    problem: str = ""
    """Why it has no peaks, in a file whose other spectra are searched all the same."""


def read_pasted(text: str) -> QuerySpectrum:
    """A list or a table of peaks, or one whole record. Raises `PeakListError`."""
    if len(text) > LONGEST_PASTE:
        raise PeakListError(_TOO_MANY)
    lines = text.splitlines()
    if form := format_of(text):
        records = list(islice(read_records(lines, form), 2))
        if len(records) > 1:
            raise PeakListError(
                f"A second spectrum begins in line {records[1].line:,}. Paste one, or search with a file."
            )
        if records:
            # What was copied often stops short of the last line.
            return _query(replace(records[0], problem=""))
    numbered = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    record = Record(1, peak_lines=[line for line in numbered if is_peak_line(line[1])])
    above = [line for number, line in numbered if record.peak_lines and number < record.peak_lines[0][0]]
    return _query(record, above[-1] if above else "")


def parse_peak_list(text: str) -> Peaks:
    return read_pasted(text).peaks


def query_records(text: str) -> list[Record]:
    """The spectra of an MGF, MSP or MassBank file. Raises `PeakListError`."""
    form = format_of(text[:LONGEST_PASTE])
    records = list(islice(read_records(StringIO(text, None), form), MOST_QUERIES + 1)) if form else []
    if not records:
        raise PeakListError("This is no MGF, MSP or MassBank file.")
    if len(records) > MOST_QUERIES:
        raise PeakListError(f"The file has more than {MOST_QUERIES:,} spectra. Split it.")
    return records


def read_queries(text: str) -> Iterator[QuerySpectrum]:
    for record in query_records(text):
        try:
            yield _query(record)
        except PeakListError as problem:
            yield QuerySpectrum(Peaks.of([], []), name=_name(record), problem=str(problem))


def _name(record: Record) -> str:
    values = values_of(record.fields)
    scans = next((f"Scan {text}" for name, text in record.fields if name.upper() == "SCANS"), "")
    return (first(values, "COMPOUND_NAME") or first(values, "ID") or scans)[:200]


def _query(record: Record, heading: str = "") -> QuerySpectrum:
    if len(record.peak_lines) > 20 * MOST_PASTED_PEAKS:
        raise PeakListError(_TOO_MANY)
    if record.problem:
        raise PeakListError(record.problem)
    peaks, notes = read_peak_lines(record.peak_lines, heading)
    if not peaks.count or peaks.count > MOST_PASTED_PEAKS:
        raise PeakListError(_TOO_MANY if peaks.count else _NO_PEAKS)
    values = values_of(record.fields)
    cells = cells_of(values) if record.fields else {}
    precursor = float(cells.get("MOLECULEMASS", 0))
    # CHARGE=1+ is written for either polarity, so only a stated mode narrows a search.
    mode = cells.get("IONMODE", "").lower() if "IONMODE" in values else ""
    return QuerySpectrum(
        peaks, precursor if 0 < precursor <= HIGHEST_MZ else None, _name(record), mode, tuple(notes)
    )
