"""The peaks of one spectrum."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

MOST_PASTED_PEAKS = 5000
# Far above anything measured, yet low enough that squares and their sums stay finite.
HIGHEST_MZ = 1e7
_HIGHEST_INTENSITY = 1e100
_NUMBER = r"[0-9]+(?:\.[0-9]*)?(?:[eE][+-]?[0-9]+)?|\.[0-9]+"


class PeakListError(ValueError):
    """The text is no peak list. The message says why, in a sentence."""


@dataclass(frozen=True, slots=True, eq=False)
class Peaks:
    mz: NDArray[np.float64]
    """Ascending."""
    intensity: NDArray[np.float64]

    @classmethod
    def of(cls, mz: ArrayLike, intensity: ArrayLike) -> Self:
        """Sort the peaks, and leave out what is no measurement: negative, infinite or not a number."""
        masses, heights = np.asarray(mz, dtype=np.float64), np.asarray(intensity, dtype=np.float64)
        real = (masses >= 0) & (masses <= HIGHEST_MZ) & (heights >= 0) & (heights <= _HIGHEST_INTENSITY)
        order = np.argsort(masses[real], kind="stable")
        return cls(masses[real][order], heights[real][order])

    @classmethod
    def from_bytes(cls, data: bytes | memoryview) -> Self:
        mz, intensity = np.frombuffer(data, dtype="<f8").reshape(2, -1)
        return cls(mz, intensity)

    def to_bytes(self) -> bytes:
        return np.concatenate((self.mz, self.intensity)).astype("<f8").tobytes()

    def pairs(self) -> list[tuple[float, float]]:
        return list(zip(self.mz.tolist(), self.intensity.tolist(), strict=True))

    def strongest(self, count: int) -> "Peaks":
        kept = np.sort(np.argsort(-self.intensity, kind="stable")[:count])
        return Peaks(self.mz[kept], self.intensity[kept])

    def __len__(self) -> int:
        return len(self.mz)


def parse_peak_list(text: str) -> Peaks:
    """Read pasted peaks: a pair on each line, `mz:intensity` pairs, or a whole MGF or MSP record."""
    pairs: list[tuple[float, float]] = []
    for number, line in enumerate(text.splitlines(), 1):
        line = line.strip().lstrip("[(")
        if not line or not (line[0].isdigit() or line[0] in ".-"):
            continue
        pairs += _pairs_on(line, number)
        if len(pairs) > MOST_PASTED_PEAKS:
            raise PeakListError(f"There are more than {MOST_PASTED_PEAKS:,} peaks. Centroid the spectrum.")
    peaks = Peaks.of([mz for mz, _ in pairs], [intensity for _, intensity in pairs])
    if not peaks.intensity.any():
        raise PeakListError("There are no peaks. Write an m/z and an intensity on each line.")
    return peaks


def _pairs_on(line: str, number: int) -> list[tuple[float, float]]:
    line = line.partition('"')[0]
    if re.fullmatch(r"[0-9]+,[0-9]+[\s;]+[0-9]+(,[0-9]+)?", line):
        line = line.replace(",", ".")
    fields = re.findall(r"[^\s,;:()\[\]]+", line)
    # A third column holds a charge, a relative intensity or a label.
    if len(fields) == 3 or (len(fields) > 3 and not re.fullmatch(_NUMBER, fields[2])):
        fields = fields[:2]
    if len(fields) % 2 or not all(re.fullmatch(_NUMBER, field) for field in fields):
        raise PeakListError(f"Line {number} is not an m/z and an intensity: “{line[:60]}”.")
    return list(zip(map(float, fields[::2]), map(float, fields[1::2]), strict=True))
