"""The peaks of one spectrum."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

MOST_PASTED_PEAKS = 5000
# Far above anything measured, yet low enough that squares and their sums stay finite.
HIGHEST_MZ = 1e7
_HIGHEST_INTENSITY = 1e100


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

    @property
    def count(self) -> int:
        """Without the zeros that some instruments write around each peak."""
        return int(np.count_nonzero(self.intensity))

    def __len__(self) -> int:
        return len(self.mz)
