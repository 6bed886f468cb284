"""Mascot generic format, as the many programs that write it understand it."""

import re
import struct
from collections.abc import Collection
from contextlib import suppress
from math import isfinite, nan

from validators.datafiles.facts import Damage, Facts, printable
from validators.datafiles.readers.arrays import digest
from validators.datafiles.readers.base import Reader, ToUtf8, real, whole
from validators.datafiles.stream.sniff import Sniffed
from validators.limits import MIB

LONGEST_SPECTRUM = 16 * MIB

# The mark is where files with a byte order mark were joined.
_MARKER = re.compile(rb"\n[ \t]*+(?:\xef\xbb\xbf)?(BEGIN|END) IONS[ \t]*+(?=\n)", re.I)
_CHARGE = re.compile(rb"([+-]?)(\d{1,3})(?:\.0*)?([+-]?)")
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
        end = (body + b"\n").find(b"\n", body.rfind(b"=") + 1)
        head = body[:end]
        masses, intensities = self._peaks(head, body[end:])
        if self.wanted is not None:
            self.kept.append((position, (masses, intensities)))
        settings = (self._defaults or {}) | _settings(head)
        pepmass = (settings.get(b"PEPMASS") or settings.get(b"PRECURSOR_MZ", b"")).split()
        charge, sign = _charge(settings.get(b"CHARGE") or b"".join(pepmass[2:3]))
        number = _FIRST_NUMBER.match(settings.get(b"SCANS", b""))
        if masses:
            self._add_masses(min(masses), max(masses))
        if not self.facts.instrument:
            instrument = settings.get(b"SOURCE_INSTRUMENT") or settings.get(b"INSTRUMENT", b"")
            self.facts.instrument = printable(instrument.decode("utf-8", "replace")).strip(" -") or None
        self._add_scan(
            (
                b"index=%d" % (position - 1),
                int(number[0]) if number else -1,
                max(0, whole(settings.get(b"MSLEVEL"), 99)) or 2,
                _SIGNS.get(settings.get(b"IONMODE", b"")[:3].lower(), sign),
                _seconds(settings),
                real(pepmass[0].rstrip(b",")) if pepmass else nan,
                charge,
                len(masses),
                total if isfinite(total := sum(intensities)) else nan,
                digest(struct.pack(f"<{2 * len(masses)}d", *masses, *intensities)),
            )
        )

    def _peaks(self, head: bytes, tail: bytes) -> tuple[list[float], list[float]]:
        """`head` ends with the last setting. Peaks are rare there, and other text is harmless."""
        values = [value for line in head.split(b"\n") if b"=" not in line for value in _peak(line) or ()]
        tail = tail.strip()
        fields = tail.split()
        gaps = tail.translate(_TAB_TO_SPACE, _NUMERALS) + b"\n"
        # Nearly always, each line is two plain numbers, and all can be read at once.
        if len(gaps) == len(fields) and gaps == b" \n" * (len(fields) // 2):
            with suppress(ValueError):
                plain = values + list(map(float, fields))
                if isfinite(sum(plain)):
                    return plain[::2], plain[1::2]
        for line in tail.split(b"\n"):
            if peak := _peak(line):
                values += peak
            elif line.lstrip()[:1].isdigit() or b"\0" in line:
                quoted = printable(line.decode("utf-8", "replace"), 60).strip()
                self._note_damage(
                    f"In spectrum {self.facts.spectra + 1:,}, “{quoted}” is not an m/z and an intensity."
                )
        return values[::2], values[1::2]


def _peak(line: bytes) -> tuple[float, float] | None:
    fields = line.split(None, 2)
    if len(fields) < 2:
        return None
    mass, intensity = real(fields[0].rstrip(b",")), real(fields[1])
    return (mass, intensity) if isfinite(mass + intensity) else None


def _settings(text: bytes) -> dict[bytes, bytes]:
    pairs = (line.partition(b"=") for line in text.split(b"\n"))
    return {key.strip().upper(): value.strip() for key, _, value in pairs if value.strip()}


def _charge(text: bytes) -> tuple[int, int]:
    """The charge, and its sign where one is written. Of `2+ and 3+`, the first counts."""
    match = _CHARGE.match(text)
    if not match or not int(match[2]):
        return 0, 0
    sign = _SIGNS.get(match[1] or match[3], 0)
    return int(match[2]) * (sign or 1), sign


def _seconds(settings: dict[bytes, bytes]) -> float:
    for key, unit in ((b"RTINSECONDS", 1), (b"RTINMINUTES", 60)):
        if first := _TIME.match(settings.get(key, b"")):
            return real(first[0]) * unit
    return nan
