"""Makes a batch sheet and an MGF file from MSP, annotated MGF and MassBank records."""

import gzip
import io
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass, field
from itertools import count
from typing import IO, Any, cast

from validators.archives.names import is_incidental
from validators.datafiles.facts import printable
from validators.deposit import Deposit, Entry
from validators.importable import UnreadableInput
from validators.library.checks.sheet import Sheet
from validators.library.columns import (
    ALL_COLUMNS,
    COLUMNS,
    UNKNOWN,
    bare_name,
    column_named,
    is_imported_spectra,
    letters,
)
from validators.library.exports.formats import peak_lines
from validators.library.records.cells import Values, cells_of, first, fitting_adduct, precursor_of, values_of
from validators.library.records.fields import meaning_of
from validators.library.records.formats import MGF, MSP, Record, read_records
from validators.library.spectra.peak_text import read_peak_lines
from validators.library.spectra.peaks import PeakListError, Peaks
from validators.library.values import DEFAULT_LICENCE, amount_in, same_licence
from validators.limits import MIB
from validators.tables.read import codec_of

MOST_RECORDS = 100_000
MOST_LISTED = 100
LONGEST_LINE = MIB
TIME_UNIT = "RETENTION_TIME_UNIT"
TIME_UNITS = {"minutes": 60, "seconds": 1}
ASKED = ("PI", "DATACOLLECTOR", "INSTRUMENT", "IONSOURCE", "IONMODE")
# MSP has minutes by convention. Longer runs than this are rarer than files that hold seconds.
_LONGEST_RUN = 150


@dataclass
class Question:
    name: str
    text: str
    options: list[str]
    records: int
    """How many do not say."""
    answer: str


@dataclass
class Summary:
    spectra: int = 0
    peaks: int = 0
    sources: list[dict[str, Any]] = field(default_factory=list)
    files: int = 0
    """`sources` lists only the first."""
    matched: dict[str, list[str]] = field(default_factory=dict)
    """The fields that went into each column."""
    left_over: list[str] = field(default_factory=list)
    """The fields that have no column."""
    left_out: list[dict[str, Any]] = field(default_factory=list)
    left_out_count: int = 0
    imported_before: int = 0
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    unused_choices: list[str] = field(default_factory=list)

    @property
    def open_questions(self) -> list[Question]:
        return [question for question in self.questions if not question.answer]

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def file_names(is_taken: Callable[[str], bool]) -> tuple[str, str]:
    """Of the sheet and the spectra. Each import has its own, so that it overwrites no edit."""
    suffixes = (f"_{number}" * (number > 1) for number in count(1))
    pairs = ((f"batch{suffix}.tsv", f"imported_spectra{suffix}.mgf") for suffix in suffixes)
    return next(pair for pair in pairs if not any(map(is_taken, pair)))


def sources_in(deposit: Deposit) -> list[Entry]:
    """Without the MGF files that a sheet describes already."""
    sheets = [
        sheet for table in deposit.tables if (sheet := Sheet.find(table)) and "FILENAME" in sheet.indexes
    ]
    named = {bare_name(cell) for sheet in sheets for cell in sheet.headed.column(sheet.indexes["FILENAME"])}
    return [
        entry
        for path, entry in sorted(deposit.files.items())
        if entry.facts.details.get("importable_as") == "library"
        and entry.name not in named
        and not is_incidental(path)
    ]


class Importer:
    """`spectra` gives the MGF file piece by piece. After that, `rows` and `summary` are complete."""

    def __init__(self, deposit: Deposit, choices: Mapping[str, str], spectra_file: str) -> None:
        self.summary = Summary()
        self.sources = sources_in(deposit)
        if not self.sources:
            raise UnreadableInput("There is no MSP file, annotated MGF file or MassBank record to import.")
        self._deposit, self._spectra_file = deposit, spectra_file
        self._given = self._understood(choices)
        self._rows: list[dict[str, str]] = []
        self._known: set[int] = set()
        self._names: dict[str, str] = {}
        self._lacking: Counter[str] = Counter()
        self._noted: Counter[str] = Counter()
        self._bare_times: list[tuple[dict[str, str], float, str]] = []
        for entry in deposit.files.values():
            if is_imported_spectra(entry.path):
                with self._open(entry) as stream:
                    self.pass_over(stream)

    def pass_over(self, earlier: IO[bytes]) -> None:
        """Leave out the spectra of a file that an earlier import wrote, even if their rows were removed."""
        for record in read_records(_lines(earlier), MGF):
            try:
                self._known.add(_identity(values_of(record.fields), _peaks(record)))
            except PeakListError:
                continue

    def spectra(self, progress: Callable[[float], None] = lambda share: None) -> Iterator[bytes]:
        total, done = sum(entry.facts.size for entry in self.sources), 0
        for entry in self.sources:
            before = len(self._rows)
            with self._open(entry) as stream:
                for record in read_records(_lines(stream, entry.path), entry.facts.importable):
                    if piece := self._take(entry, record):
                        yield piece
                    progress(min((done + stream.tell()) / total, 1))
            done += entry.facts.size
            source = {
                "name": entry.path,
                "format": entry.facts.importable,
                "spectra": len(self._rows) - before,
            }
            self.summary.sources += [source][: MOST_LISTED - len(self.summary.sources)]
        self._finish()

    @property
    def rows(self) -> list[list[str]]:
        defaults = {name: column.default or "" for name, column in ALL_COLUMNS.items()} | {"ADDUCT": UNKNOWN}
        return [list(ALL_COLUMNS), *(list((defaults | cells).values()) for cells in self._rows)]

    def _understood(self, choices: Mapping[str, str]) -> dict[str, str]:
        given = {}
        for written, value in choices.items():
            name = TIME_UNIT if letters(written) == letters(TIME_UNIT) else column_named(written) or ""
            options = _options(name)
            chosen = (
                next((one for one in options if letters(one) == letters(value)), "") if options else value
            )
            if name in ("", "FILENAME", "EXTRACTSCAN") or not chosen.strip():
                self.summary.unused_choices.append(written)
            else:
                given[name] = printable(" ".join(chosen.split()), 1000)
        return given

    def _open(self, entry: Entry) -> IO[bytes]:
        assert self._deposit.open_file
        if entry.facts.details.get("compression") == "gzip":
            return cast("IO[bytes]", _Unpacked(self._deposit.open_file(entry.facts.sha256)))
        return self._deposit.open_file(entry.facts.sha256)

    def _take(self, entry: Entry, record: Record) -> bytes | None:
        values, summary = values_of(record.fields), self.summary
        try:
            peaks = _peaks(record, first(values, "PEAK_COUNT"))
        except PeakListError as problem:
            name = printable(first(values, "COMPOUND_NAME") or first(values, "ID"))
            left_out = {
                "file": entry.path,
                "line": record.line,
                "name": name,
                "reason": printable(str(problem)),
            }
            summary.left_out += [left_out][: MOST_LISTED - len(summary.left_out)]
            summary.left_out_count += 1
            return None
        if _identity(values, peaks) in self._known:
            summary.imported_before += 1
            return None
        if len(self._rows) == MOST_RECORDS:
            message = f"One import takes at most {MOST_RECORDS:,} spectra. Split the library."
            raise UnreadableInput(message, entry.path, record.line)
        cells = self._cells(values, entry, record.line)
        self._rows.append(cells)
        self._names.update(
            (name, meaning_of(name)[0]) for name, _ in record.fields if len(self._names) < 1000
        )
        summary.peaks += len(peaks)
        is_survey = letters(first(values, "MS_LEVEL")) in ("1", "MS", "MS1")
        level = (
            1
            if is_survey or (cells.get("IONSOURCE") == "EI" and not first(values, "MS_LEVEL").endswith("2"))
            else 2
        )
        head = [f"SCANS={len(self._rows)}", f"MSLEVEL={level}"]
        head += [f"PEPMASS={precursor}" for precursor in [precursor_of(values)] if precursor]
        return "\n".join(["BEGIN IONS", *head, f"{peak_lines(peaks)}END IONS\n\n"]).encode()

    def _cells(self, values: Values, entry: Entry, line: int) -> dict[str, str]:
        stated = {name: printable(text, len(text)) for name, text in cells_of(values).items()}
        given = {name: text for name, text in self._given.items() if name != TIME_UNIT}
        cells = given | stated | {"FILENAME": self._spectra_file, "EXTRACTSCAN": str(len(self._rows) + 1)}
        if "COMPOUND_NAME" not in cells:
            cells["COMPOUND_NAME"] = printable(first(values, "ID")) or f"{entry.name}, line {line}"
            self._noted["Records without a name, which take their id or their place"] += 1
        if "ADDUCT" not in cells and cells.get("IONSOURCE") != "EI":
            if adduct := fitting_adduct(cells):
                cells["ADDUCT"] = adduct
                self._noted["Records without an adduct, which take the one that fits their precursor"] += 1
            else:
                self._noted["Records without an adduct, for which none could be worked out"] += 1
        if "IONMODE" not in cells and cells.get("IONSOURCE") == "EI":
            cells["IONMODE"] = stated["IONMODE"] = "Positive"
        self._lacking.update(name for name in ASKED if name not in stated)
        if "RETENTION_TIME" not in stated and (time := amount_in(first(values, "RETENTION_TIME"))):
            self._bare_times.append((cells, float(time), entry.facts.importable))
        return cells

    def _finish(self) -> None:
        summary = self.summary
        summary.spectra, summary.files = len(self._rows), len(self.sources)
        for name in filter(self._lacking.get, ASKED):
            self._ask(name, COLUMNS[name].label, self._lacking[name])
        if self._bare_times:
            self._set_times()
        for name, meaning in self._names.items():
            if meaning and meaning not in ("ID", "PEAK_COUNT"):
                summary.matched.setdefault(meaning, []).append(printable(name, 60))
            elif meaning != "PEAK_COUNT":
                summary.left_over += [printable(name, 60)][: MOST_LISTED - len(summary.left_over)]
        summary.notes += [f"{text}: {number:,}." for text, number in self._noted.items()]
        licence = self._deposit.licence or DEFAULT_LICENCE
        for own, number in Counter(cells.get("LICENSE") for cells in self._rows).most_common(MOST_LISTED):
            if own and not same_licence(own, licence):
                summary.warnings.append(
                    f"Records under {own}: {number:,}. The submission's licence is {licence}."
                )

    def _set_times(self) -> None:
        unit = self._given.get(TIME_UNIT, "")
        if all(form == MSP and time <= _LONGEST_RUN for _, time, form in self._bare_times):
            unit = unit or "minutes"
            self.summary.notes.append(f"Retention times without a unit were read as {unit}.")
        else:
            self._ask(TIME_UNIT, "Unit of the retention times", len(self._bare_times))
        for cells, time, _ in self._bare_times if unit else ():
            cells["RETENTION_TIME"] = f"{time * TIME_UNITS[unit] / 60:.11g}"

    def _ask(self, name: str, text: str, records: int) -> None:
        self.summary.questions.append(
            Question(name, text, _options(name), records, self._given.get(name, ""))
        )


class _Unpacked(gzip.GzipFile):
    """Closes the stored file with itself, which a plain `GzipFile` does not."""

    def __init__(self, stored: IO[bytes]) -> None:
        super().__init__(fileobj=stored)
        self.myfileobj = stored  # type: ignore[assignment]


def _options(name: str) -> list[str]:
    return list(TIME_UNITS if name == TIME_UNIT else COLUMNS[name].choices if name in COLUMNS else ())


def _lines(stream: IO[bytes], path: str = "") -> Iterator[str]:
    codec = codec_of(stream.read(8 * MIB), cut=4)
    stream.seek(0)
    text = io.TextIOWrapper(stream, codec, "replace")
    try:
        for number, line in enumerate(iter(lambda: text.readline(LONGEST_LINE), ""), 1):
            if len(line) == LONGEST_LINE:
                raise UnreadableInput(f"The line has over {LONGEST_LINE:,} characters.", path, number)
            yield line
    finally:
        if not stream.closed:
            text.detach()


def _peaks(record: Record, announced: str = "") -> Peaks:
    if record.problem:
        raise PeakListError(record.problem)
    peaks = read_peak_lines(record.peak_lines)[0]
    if not peaks.count:
        raise PeakListError("It has no peaks.")
    if announced.isdecimal() and len(announced) < 9 and len(peaks) < int(announced):
        raise PeakListError(
            f"It announces {int(announced):,} peaks but has {len(peaks):,}, so it may be cut short."
        )
    return peaks


def _identity(values: Values, peaks: Peaks) -> int:
    return hash((precursor_of(values), peaks.to_bytes()))
