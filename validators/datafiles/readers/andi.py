"""ANDI-MS, the netCDF files that GC-MS software exports as `.cdf`."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise
from math import isfinite, nan

from validators.datafiles.facts import Damage, Facts, printable
from validators.datafiles.readers.base import MOST_INDEXED_SCANS, Reader
from validators.datafiles.readers.netcdf import Header, HeaderIncomplete, Variable
from validators.datafiles.readers.times import note_acquisition
from validators.limits import MIB

LONGEST_HEADER = 4 * MIB
_TIMES, _TOTALS, _STARTS, _COUNTS = "scan_acquisition_time", "total_intensity", "scan_index", "point_count"
_INSTRUMENT = ("instrument_mfr", "instrument_model", "instrument_name")
_WIDEST_VALUE = 8
# Below this many values, importing NumPy costs more than it saves.
_NUMPY_FROM = 500_000
# netCDF fills what was never written with 9.97e36, and ANDI marks the unknown with -9999.
_LARGEST_REAL = 1e36


class AndiReader(Reader):
    def __init__(self, facts: Facts) -> None:
        super().__init__(facts)
        self._header: Header | None = None
        self._carry = b""
        self._seen = 0
        self._held = {name: bytearray() for name in (_TIMES, _TOTALS, _STARTS, _COUNTS, *_INSTRUMENT)}
        self._sums: list[float] | None = None
        self._starts: Sequence[float] = ()

    def feed(self, block: bytes) -> None:
        data = self._carry + block
        self._seen += len(block)
        if not self._header:
            try:
                self._header = Header(data)
            except HeaderIncomplete:
                if len(data) > LONGEST_HEADER:
                    raise Damage("Its netCDF header is damaged.") from None
                self._carry = data
                return
        self._carry = data[-_WIDEST_VALUE:]
        offset = self._seen - len(data)
        variables = self._header.variables
        for name, held in self._held.items():
            if name in variables and variables[name].taken < MOST_INDEXED_SCANS:
                held += variables[name].take(data, offset)
        if (masses := variables.get("mass_values")) and (raw := masses.take(data, offset)):
            self._note_masses(masses, raw)
        if (intensities := variables.get("intensity_values")) and (raw := intensities.take(data, offset)):
            self._sum_intensities(intensities, raw)

    def close(self) -> None:
        if not self._header:
            raise Damage("It is cut short: it ends within its netCDF header.")
        self._describe(self._header)
        if self._seen < (expected := self._header.file_bytes):
            raise Damage(
                f"It is cut short: it has {self._seen:,} of the {expected:,} bytes that it declares."
            )

    def _column(self, name: str) -> Sequence[float]:
        variable = self._header.variables.get(name) if self._header else None
        return variable.numbers(bytes(self._held[name])) if variable else ()

    def _note_masses(self, variable: Variable, raw: bytes) -> None:
        if variable.count < _NUMPY_FROM or variable.code == "c":
            masses = [mass for mass in variable.numbers(raw) if 0 < mass < _LARGEST_REAL]
        else:
            import numpy

            values = numpy.asarray(variable.numbers(raw))
            values = values[(values > 0) & (values < _LARGEST_REAL)]
            masses = [float(values.min()), float(values.max())] if values.size else []
        if masses:
            self._add_masses(variable.scaled(min(masses)), variable.scaled(max(masses)))

    def _sum_intensities(self, variable: Variable, raw: bytes) -> None:
        """Add up each scan, for files whose exporter left the totals out."""
        if self._sums is None:
            has_totals = any(0 < total < _LARGEST_REAL for total in self._column(_TOTALS))
            self._starts = () if has_totals else self._column(_STARTS)
            self._sums = [0.0] * len(self._starts)
        if not self._sums:
            return
        values = variable.numbers(raw)
        first = variable.taken - len(values)
        scan = bisect_right(self._starts, first) - 1
        later = self._starts[scan + 1 : bisect_right(self._starts, variable.taken)]
        borders = sorted(int(start) - first for start in later if first <= start <= variable.taken)
        for at, (start, end) in enumerate(pairwise([0, *borders, len(values)]), scan):
            if at >= 0 and end > start:
                self._sums[at] += variable.scaled(sum(values[start:end]) / (end - start)) * (end - start)

    def _describe(self, header: Header) -> None:
        maker, model, name = (
            printable(self._held[key].partition(b"\0")[0].decode("latin-1")).strip() for key in _INSTRUMENT
        )
        self.facts.instrument = f"{maker} {model or name}".strip() or None
        stamps = (header.attributes.get(f"{event}_date_time_stamp") for event in ("experiment", "injection"))
        note_acquisition(self.facts, str(next(filter(None, stamps), "")))
        if "ordinate_values" in header.variables:
            self.facts.chromatograms = 1
        if _TIMES not in header.variables:
            return
        polarity = str(header.attributes.get("test_ionization_polarity", "")).lower()
        sign = ("positive" in polarity) - ("negative" in polarity)
        times = header.variables[_TIMES]
        unit = 60 if str(times.attributes.get("units", "")).lower().startswith("min") else 1
        totals, counts = self._sums or self._column(_TOTALS), self._column(_COUNTS)
        for at, time in enumerate(self._column(_TIMES)):
            count = counts[at] if at < len(counts) else 0
            seconds = times.scaled(time) * unit if 0 <= time < _LARGEST_REAL else nan
            total = totals[at] if at < len(totals) and 0 <= totals[at] < _LARGEST_REAL else nan
            peaks = int(count) if 0 <= count < 1 << 40 else 0
            seconds = seconds if isfinite(seconds) else nan
            self._add_scan((b"scan=%d" % (at + 1), at + 1, 1, sign, seconds, nan, 0, peaks, total, 0))
