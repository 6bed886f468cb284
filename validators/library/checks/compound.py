"""What a row says was measured: the structure, its mass and the adduct."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from validators.chemistry import structures
from validators.chemistry.adducts import Adduct, AdductError, fitting_adducts, mass_tolerance, parse_adduct
from validators.chemistry.formulas import parse_formula
from validators.chemistry.structures import Structure, StructureError
from validators.library import rules
from validators.library.checks.optional import check_identity
from validators.library.checks.sheet import Row

# In ppm, and at least in m/z. Files record the precursor as it was picked, before any recalibration.
_ACCURACY = {"Orbitrap": (20, 0.01), "Hybrid FT": (20, 0.01), "qTof": (50, 0.02), "ToF": (50, 0.02)}
_UNIT_RESOLUTION = (0, 0.7)


class Target(NamedTuple):
    """The precursor that a row's scan should have."""

    mz: float
    tolerance: float
    polarity: str


@dataclass(slots=True)
class Compound:
    row: Row
    structure: Structure | None
    masses: tuple[float, ...]
    """What M may weigh: the whole structure, and the largest part of a salt. Empty if it is unknown."""
    mass_slack: float
    """The uncertainty of a mass that comes from EXACTMASS."""
    adduct: Adduct | None
    sign: int
    disputed_mass: float = 0
    """An EXACTMASS that is already reported as not that of the structure."""

    def tolerance(self, mz: float, written: str = "") -> float:
        ppm, at_least = _ACCURACY.get(self.row.known("INSTRUMENT"), _UNIT_RESOLUTION)
        return mass_tolerance(mz, written, ppm=ppm, at_least=at_least) + self.mass_slack

    def calculated(self, near: float = 0) -> float | None:
        """The m/z of compound plus adduct. For a salt, that of the reading closest to `near`."""
        if not self.adduct or not self.masses:
            return None
        return min(map(self.adduct.mz, self.masses), key=lambda mz: abs(mz - near))

    def target(self) -> Target | None:
        polarity = "positive" if self.sign > 0 else "negative"
        if mz := self.calculated():
            return Target(mz, self.tolerance(mz), polarity)
        if mz := self.row.amount("MOLECULEMASS"):
            return Target(mz, self.tolerance(mz, self.row.values["MOLECULEMASS"]), polarity)
        return None

    def adduct_for(self, mz: float, written: str = "") -> Adduct | None:
        """The likeliest adduct of this ion mode that has the given m/z."""
        tolerance = self.tolerance(mz, written)
        fitting = (fit for mass in self.masses for fit in fitting_adducts(mass, mz, tolerance, self.sign))
        return next(fitting, None)


def read_compound(row: Row) -> Compound:
    sign = -1 if row.values.get("IONMODE") == "Negative" else 1
    errors_before = row.findings.errors
    structure = _read_structure(row)
    masses: tuple[float, ...] = ()
    slack = 0.0
    if structure and structure.formula:
        masses = tuple(dict.fromkeys((structure.parent_mass, structure.mass)))
    elif row.amount("EXACTMASS") and row.findings.errors == errors_before:
        masses = (row.amount("EXACTMASS"),)
        slack = mass_tolerance(0, row.values["EXACTMASS"], at_least=0)
    elif "FORMULA" in row.optional and row.findings.errors == errors_before:
        masses = (parse_formula(row.optional["FORMULA"]).mass,)
    if structure:
        check_identity(row, structure)
    compound = Compound(row, structure, masses, slack, _read_adduct(row, sign), sign)
    _check_exact_mass(compound)
    return compound


def _read_structure(row: Row) -> Structure | None:
    smiles, inchi = row.known("SMILES"), row.known("INCHI")
    drawn = None
    if smiles:
        try:
            drawn = structures.from_smiles(smiles)
        except StructureError as problem:
            hint = "This is an InChI. Move it to the INCHI column." if structures.tidy_inchi(smiles) else None
            row.report(rules.SMILES_INVALID, "SMILES", f"The SMILES cannot be read. {problem}", hint=hint)
    if not inchi:
        return drawn
    if structures.tidy_inchikey(inchi):
        hint = "Give the whole InChI, which starts with InChI=1S/, or write N/A."
        message = "This is an InChIKey, from which no structure can be read."
        row.report(
            rules.INCHI_INVALID, "INCHI", message, hint=hint, fix=drawn.inchi or None if drawn else None
        )
        return drawn
    inchi = row.values["INCHI"] = _undragged(row, structures.tidy_inchi(inchi) or inchi)
    if drawn and drawn.inchi == inchi:
        return drawn
    try:
        named = structures.from_inchi(inchi)
    except StructureError as problem:
        hint = f"The SMILES gives {drawn.inchi}" if drawn and drawn.inchi else None
        row.report(rules.INCHI_INVALID, "INCHI", f"The InChI cannot be read. {problem}", hint=hint)
        return drawn
    if drawn and not structures.same_skeleton(drawn, named):
        message = (
            f"The SMILES is {drawn.formula} ({drawn.inchikey}), "
            f"but the InChI is {named.formula} ({named.inchikey})."
        )
        row.report(rules.STRUCTURES_DIFFER, "INCHI", message)
        return None
    return drawn if drawn and drawn.formula else named


def _undragged(row: Row, inchi: str) -> str:
    """A standard InChI can end in /s1, but in no higher number."""
    found = re.fullmatch(r"(InChI=1S/.*/s)([2-9]|[1-9][0-9]+)", inchi)
    if not found:
        return inchi
    message = f"The InChI ends in /s{found[2]}, as happens when a cell is dragged down. It is read with /s1."
    row.report(rules.INCHI_DRAGGED, "INCHI", message, fix=f"{found[1]}1")
    return f"{found[1]}1"


def _read_adduct(row: Row, sign: int) -> Adduct | None:
    text = row.values.get("ADDUCT")
    if text is None or (text.upper() == "N/A" and row.values.get("IONSOURCE") == "EI"):
        return None
    try:
        return parse_adduct(text).in_mode(sign)
    except AdductError as problem:
        row.report(rules.ADDUCT_UNREADABLE, "ADDUCT", f"The adduct “{text}” cannot be read. {problem}")
        return None


def _check_exact_mass(compound: Compound) -> None:
    row, structure = compound.row, compound.structure
    stated = row.amount("EXACTMASS")
    if not (stated and structure and structure.formula):
        return
    tolerance = mass_tolerance(stated, row.values["EXACTMASS"])
    if any(abs(stated - mass) <= tolerance for mass in (*compound.masses, structure.formula.neutral().mass)):
        return
    right = f"{structure.mass:.4f}"
    hint = fix = None
    if abs(stated - structure.formula.average_mass) <= tolerance + 0.01:
        hint, fix = f"This is the average molecular weight. The monoisotopic mass is {right}.", right
    elif ion := compound.adduct_for(stated, row.values["EXACTMASS"]):
        hint, fix = f"This is the m/z of {ion.short}. The neutral mass is {right}.", right
    else:
        compound.disputed_mass = stated
    message = f"The structure, {structure.formula}, has the monoisotopic mass {right}."
    row.report(rules.EXACT_MASS, "EXACTMASS", message, hint=hint, fix=fix)
