"""Explains fragment peaks by sub-formulas of the precursor ion."""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from math import prod

import numpy as np
from numpy.typing import NDArray

from validators.chemistry.adducts import AdductError, parse_adduct
from validators.chemistry.formulas import ELECTRON_MASS, Formula, FormulaError, formula_of, parse_formula
from validators.library.annotation import Annotation
from validators.library.spectra.cosine import Indexes, Values, spread
from validators.library.spectra.peaks import Peaks

LOW_SHARE = 0.5
# In ppm, and at least in m/z. At unit resolution nearly every peak has some formula, which tells nothing.
ACCURACY = {"Orbitrap": (10, 0.001), "Hybrid FT": (10, 0.001), "qTof": (20, 0.005), "ToF": (20, 0.005)}
MOST_PEAKS = 500
MOST_SKELETONS = 200_000
_GAINED_RINGS = 3
_VALENCES = {"C": 4, "Si": 4, "N": 3, "P": 3, "B": 3, "As": 3, "O": 2, "S": 2, "Se": 2}
_HYDROGEN = Formula((("H", 1),)).mass


@dataclass(frozen=True)
class Explanation:
    share: float
    """Of the whole intensity."""
    peaks: Indexes
    symbols: tuple[str, ...]
    counts: NDArray[np.int64]
    """A row for each explained peak, and a column for each symbol."""
    charges: NDArray[np.int64]

    def formulas(self) -> dict[int, str]:
        """By the index of the peak."""
        rows = zip(self.peaks.tolist(), self.counts.tolist(), self.charges.tolist(), strict=True)
        return {
            at: str(formula_of(dict(zip(self.symbols, row, strict=True)), charge)) for at, row, charge in rows
        }


def explain(entry: Annotation, peaks: Peaks) -> Explanation | None:
    """None without a formula, at unit resolution, and for a molecule with too many sub-formulas."""
    atoms = _ion_atoms(entry)
    is_rounded = bool(np.abs(peaks.mz - peaks.mz.round(2)).max() < 1e-4)
    if not atoms or entry.cells["INSTRUMENT"] not in ACCURACY or is_rounded:
        return None
    hydrogens = atoms.pop("H", 0)
    if prod(count + 1 for count in atoms.values()) > MOST_SKELETONS or hydrogens > 400:
        return None
    masses, counts, bonds = _skeletons(tuple(atoms.items()))
    chosen = np.argsort(-peaks.intensity, kind="stable")[: min(MOST_PEAKS, peaks.count)]
    charges = np.sign(entry.charge) * np.arange(1, min(abs(entry.charge), 3) + 1)
    # One row for each peak, charge and number of hydrogens.
    peak, charge, hydrogen = (grid.ravel() for grid in np.meshgrid(chosen, charges, np.arange(hydrogens + 1)))
    ppm, least = ACCURACY[entry.cells["INSTRUMENT"]]
    wanted = peaks.mz[peak] * np.abs(charge) + charge * ELECTRON_MASS - hydrogen * _HYDROGEN
    tolerance = np.maximum(peaks.mz[peak] * ppm / 1e6, least) * np.abs(charge)
    starts = masses.searchsorted(wanted - tolerance)
    row, skeleton = spread(starts, np.minimum(masses.searchsorted(wanted + tolerance) - starts, 8))
    # An ion has at most one more hydrogen for each charge than a saturated chain of its other atoms.
    possible = (hydrogen[row] <= bonds[skeleton] + 2 + np.maximum(charge[row], 1)) & (skeleton > 0)
    # Losses add few rings and double bonds, so a bare carbon cluster is a chance fit.
    possible &= bonds[skeleton] - hydrogen[row] <= max(bonds[-1] - hydrogens, 0) + 2 * _GAINED_RINGS
    row, skeleton = row[possible], skeleton[possible]
    order = np.lexsort((np.abs(masses[skeleton] - wanted[row]), np.abs(charge[row])))
    explained, firsts = np.unique(peak[row[order]], return_index=True)
    row, skeleton = row[order[firsts]], skeleton[order[firsts]]
    share = float(peaks.intensity[explained].sum() / peaks.intensity.sum())
    table = np.column_stack((counts[skeleton], hydrogen[row]))
    return Explanation(min(share, 1), explained, (*atoms, "H"), table, charge[row])


def _ion_atoms(entry: Annotation) -> Counter[str] | None:
    try:
        atoms = Counter(dict(parse_formula(entry.formula).atoms))
        if not entry.adduct:
            return atoms if entry.cells["IONSOURCE"] == "EI" else None
        adduct = parse_adduct(entry.adduct)
    except (AdductError, FormulaError):
        return None
    ion = Counter({symbol: count * adduct.molecules for symbol, count in atoms.items()})
    ion.update(dict(adduct.atoms))
    return +ion


@lru_cache(maxsize=8)
def _skeletons(atoms: tuple[tuple[str, int], ...]) -> tuple[Values, NDArray[np.int64], NDArray[np.int64]]:
    """Each choice of the atoms, by ascending mass: its mass, its counts and the bonds that it leaves free."""
    counts = (
        np.indices([count + 1 for _, count in atoms]).reshape(len(atoms), -1).T
        if atoms
        else np.zeros((1, 0), int)
    )
    masses = counts @ np.array([Formula(((symbol, 1),)).mass for symbol, _ in atoms])
    bonds = counts @ np.array([_VALENCES.get(symbol.lstrip("0123456789"), 1) - 2 for symbol, _ in atoms], int)
    order = np.argsort(masses)
    return masses[order], counts[order], bonds[order]
