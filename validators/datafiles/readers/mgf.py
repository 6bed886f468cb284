"""Mascot generic format, as the many programs that write it understand it."""

import re
import struct
from collections.abc import Collection
from contextlib import suppress
from itertools import pairwise, takewhile
from math import isfinite, nan

from validators.datafiles.facts import Alternatives, Damage, Facts, printable
from validators.datafiles.index import with_alternatives
from validators.datafiles.readers.arrays import digest
from validators.datafiles.readers.base import MOST_ALTERNATIVES, Reader, ToUtf8, real, whole
from validators.datafiles.stream.sniff import Sniffed
from validators.limits import MIB

LONGEST_SPECTRUM = 16 * MIB
LONGEST_FIELD = 10_000

# The mark is where files with a byte order mark were joined.
_MARKER = re.compile(rb"\n[ \t]*+(?:\xef\xbb\xbf)?(BEGIN|END) IONS[ \t]*+(?=\n)", re.I)
_CHARGE = re.compile(rb"(?:^|(?<=[\s,;/]))([+-]?)(\d{1,3})(?:\.0*)?([+-]?)")
_ADDUCT_KEYS = (b"ION", b"ADDUCT", b"PRECURSORTYPE", b"PRECURSOR_TYPE")
_ION_CHARGE = re.compile(rb"\]([1-9]?)([+-])$")
_PEAK_LINE = re.compile(rb"\n[ \t]*+[-+.]?\d[-+.,\deE]*+(?!\S)")
_SETTING_LINE = re.compile(rb"\n[ \t]*+[A-Za-z_][^\n=]*+=[^\n]*")
# A semicolon may part two peaks, or stand in a quoted remark.
_BETWEEN_PEAKS = re.compile(rb"\n|(?<=\d);(?=[ \t]*+[\d.]++[ \t]++[\d.eE+-]++[ \t]*+(?:[;\n]|\Z))")
_SCAN_RUN = re.compile(rb"(\d{1,18})(?: *+[-:] *+(\d{1,18}))?")
_SCAN_LIST = re.compile(rb"[\d ,;:-]++")
_FIRST_NUMBER = re.compile(rb"\d{1,18}")
_TIME = re.compile(rb"[\d.,]+(?:[eE][+-]?\d+)?")
_TAB_TO_SPACE = bytes.maketrans(b"\t", b" ")
_NUMERALS = b"0123456789.eE+-"
_SIGNS = {b"+": 1, b"-": -1, b"pos": 1, b"neg": -1}


class MgfReader(Reader):
    def __init__(self, facts: Facts, sniffed: Sniffed, wanted: Collection[int] | None = None) -> None:
        super().__init__(facts, wanted)
        self._to_utf8 = ToUtf8(sniffed.encoding)
        self._pending = b"\n"
        self._inside = False
        self._defaults: dict[bytes, bytes] | None = None

    def feed(self, block: bytes) -> None:
        self._take(self._to_utf8(block).replace(b"\r\n", b"\n").replace(b"\r", b"\n"))

    def close(self) -> None:
        self._take(b"\n")
        rest = self._pending.strip().upper()
        if self._inside or (rest and b"BEGIN IONS".startswith(rest)):
            raise Damage(f"It is cut short: spectrum {self.facts.spectra + 1:,} has no END IONS line.")

    def _take(self, text: bytes) -> None:
        *parts, self._pending = _MARKER.split(self._pending + text)
        for body, marker in zip(parts[::2], parts[1::2], strict=True):
            begins = marker.upper() == b"BEGIN"
            if self._inside:
                if begins:
                    self._note_damage(f"Spectrum {self.facts.spectra + 1:,} has no END IONS line.")
                self._spectrum(body)
            elif self._defaults is None:
                self._defaults = _settings(body)
            elif not begins:
                self._note_damage(f"The spectrum after number {self.facts.spectra:,} has no BEGIN IONS line.")
            self._inside = begins
        if len(self._pending) > LONGEST_SPECTRUM:
            raise Damage(f"A spectrum is longer than the limit of {LONGEST_SPECTRUM // MIB} MiB.")

    def _spectrum(self, body: bytes) -> None:
        position = self.facts.spectra + 1
        if self.wanted is not None and position not in self.wanted:
            self.facts.spectra += 1
            return
        head, tail = _settings_and_peaks(body)
        masses, intensities = self._peaks(tail)
        if self.wanted is not None:
            self.kept.append((position, (masses, intensities)))
        settings = (self._defaults or {}) | _settings(head)
        if self.fields is not None:
            texts = (
                (key.decode(errors="replace"), value.decode(errors="replace"))
                for key, value in settings.items()
            )
            self.fields[position] = [(key, printable(value, LONGEST_FIELD)) for key, value in texts]
        pepmass = (settings.get(b"PEPMASS") or settings.get(b"PRECURSOR_MZ", b"")).split()
        (charge, *other_charges), sign = _charges(settings, b"".join(pepmass[2:3]))
        alternatives = Alternatives((), other_charges, _merged_scans(settings.get(b"SCANS", b"")))
        number = _FIRST_NUMBER.match(settings.get(b"SCANS", b""))
        if masses:
            self._add_masses(min(masses), max(masses))
        if not self.facts.instrument:
            instrument = settings.get(b"SOURCE_INSTRUMENT") or settings.get(b"INSTRUMENT", b"")
            self.facts.instrument = printable(instrument.decode("utf-8", "replace")).strip(" -") or None
        self._add_scan(
            (
                with_alternatives(b"index=%d" % (position - 1), alternatives),
                int(number[0]) if number else -1,
                max(0, whole(settings.get(b"MSLEVEL"), 99)) or 2,
                sign,
                _seconds(settings),
                real(pepmass[0].rstrip(b",")) if pepmass else nan,
                charge,
                len(masses),
                total if isfinite(total := sum(intensities)) else nan,
                digest(struct.pack(f"<{2 * len(masses)}d", *masses, *intensities)),
            )
        )

    def _peaks(self, text: bytes) -> tuple[list[float], list[float]]:
        text = text.strip()
        fields = text.split()
        gaps = text.translate(_TAB_TO_SPACE, _NUMERALS) + b"\n"
        # Nearly always, each line is two plain numbers, and all can be read at once.
        if len(gaps) == len(fields) and gaps == b" \n" * (len(fields) // 2):
            with suppress(ValueError):
                plain = list(map(float, fields))
                if isfinite(sum(plain)):
                    return plain[::2], plain[1::2]
        lines = []
        for line in _BETWEEN_PEAKS.split(text):
            if len(numbers := _leading_numbers(line)) >= 2:
                lines.append(numbers)
            elif line.lstrip()[:1].isdigit() or b"\0" in line:
                quoted = printable(line.decode("utf-8", "replace"), 60).strip()
                self._note_damage(
                    f"In spectrum {self.facts.spectra + 1:,}, “{quoted}” is not an m/z and an intensity."
                )
        taken = None if _has_several_pairs(lines) else 2
        values = [value for numbers in lines for value in numbers[:taken]]
        return values[::2], values[1::2]


def _settings_and_peaks(body: bytes) -> tuple[bytes, bytes]:
    """A line that starts with a number is a peak, even with a `=` in its remark."""
    first_peak = _PEAK_LINE.search(body)
    last_setting = body.rfind(b"=", 0, first_peak.start() if first_peak else len(body))
    start = body.find(b"\n", max(last_setting, 0))
    start = len(body) if start < 0 else start
    head, tail = body[:start], body[start:]
    if b"=" in tail:
        return b"".join([head, *_SETTING_LINE.findall(tail)]), _SETTING_LINE.sub(b"", tail)
    return head, tail


def _leading_numbers(line: bytes) -> list[float]:
    return list(takewhile(isfinite, (real(field.rstrip(b",;")) for field in line.split())))


def _has_several_pairs(lines: list[list[float]]) -> bool:
    """Further columns, such as charge and noise, do not go on with the rising m/z values."""
    masses = [mass for numbers in lines for mass in numbers[::2]]
    return not any(len(numbers) % 2 for numbers in lines) and all(a < b for a, b in pairwise(masses))


def _settings(text: bytes) -> dict[bytes, bytes]:
    pairs = (line.partition(b"=") for line in text.split(b"\n"))
    return {key.strip().upper(): value.strip() for key, _, value in pairs if value.strip()}


def _charges(settings: dict[bytes, bytes], beside_mass: bytes) -> tuple[list[int], int]:
    """The charges that the precursor may have, the likeliest first, and the polarity where one is written.

    MS-DIAL and others write `CHARGE=1+` for every spectrum, so the adduct and the mode count for more.
    """
    written = _CHARGE.findall(settings.get(b"CHARGE") or beside_mass)[:MOST_ALTERNATIVES]
    listed = [(int(size), _SIGNS.get(before or after, 0)) for before, size, after in written if int(size)]
    signs = {sign for _, sign in listed}
    sign = signs.pop() if len(signs) == 1 else 0
    adduct = next((settings[key] for key in _ADDUCT_KEYS if key in settings), b"")
    if ion := _ION_CHARGE.search(adduct):
        sign = _SIGNS[ion[2]]
        listed.insert(0, (int(ion[1] or 1), sign))
    sign = _SIGNS.get(settings.get(b"IONMODE", b"")[:3].lower(), sign)
    return list(dict.fromkeys(size * (sign or own or 1) for size, own in listed)) or [0], sign


def _merged_scans(text: bytes) -> list[tuple[int, int]]:
    """The scans of `11-13` or `11,15`."""
    runs = () if text.isdigit() or not _SCAN_LIST.fullmatch(text) else _SCAN_RUN.findall(text)
    return [(int(first), int(last or first)) for first, last in runs[:MOST_ALTERNATIVES]]


def _seconds(settings: dict[bytes, bytes]) -> float:
    for key, unit in ((b"RTINSECONDS", 1), (b"RTINMINUTES", 60)):
        if first := _TIME.match(settings.get(key, b"")):
            return real(first[0]) * unit
    return nan
