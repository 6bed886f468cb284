"""Checks that a row's m/z, adduct and charge fit each other and its compound."""

import re

from validators.chemistry.adducts import Adduct, fitting_adducts, mass_tolerance
from validators.study.maf import rules
from validators.study.maf.cells import Fault, parts
from validators.study.maf.fields import read_charge
from validators.study.maf.identity import MOST_CANDIDATES, Identity
from validators.study.maf.numbers import numbers_in
from validators.tables.values import parse_number

# GC-MS measures a fragment of a derivative, whose mass the formula does not give.
_DERIVATIVE = re.compile(r"TMS|TBDMS|TBS\b|MEOX|(?i:derivati[vsz]|silyl|methoxim|dansyl)")
_UNIT_RESOLUTION = 0.6
_FINE_DIGITS = re.compile(r"[.,][0-9]{2}[0-9]*[1-9]")


def judge_charge(text: str, adducts: list[Adduct]) -> Fault | None:
    charges = [charge for charge in map(read_charge, parts(text)) if charge and charge[0]]
    stated = [adduct for adduct in adducts if adduct.charge]
    if not charges or not stated:
        return None
    expected = {adduct.charge for adduct in stated}
    for size, sign in charges:
        if expected & ({size * sign} if sign else {size, -size}):
            return None
    return Fault(rules.CHARGE_DIFFERS, f"{stated[0]} has the charge {stated[0].charge:+}, not {text}.")


def judge_mz(text: str, adducts: list[Adduct], identity: Identity, name: str) -> Fault | None:
    masses, written = identity.masses(), numbers_in(text)
    if not (masses and adducts and written) or _DERIVATIVE.search(name):
        return None
    if max(len(masses) // 6, len(adducts), len(written)) > MOST_CANDIDATES:
        return None
    measured = [(mz, _tolerance(mz, number)) for number in written if (mz := parse_number(number))]
    expected = {adduct.mz(mass) for adduct in adducts for mass in masses}
    if not measured or any(abs(mz - ion) <= tolerance for mz, tolerance in measured for ion in expected):
        return None
    (mz, tolerance), adduct, mass = measured[0], adducts[0], masses[0]
    message = f"{adduct} of this compound has the m/z {adduct.mz(mass):.4f}, not {written[0]}."
    hint = None
    if abs(mz - mass) <= tolerance:
        hint = "This is the mass of the neutral compound. Give the m/z of the ion that was measured."
    elif fitting := next(fitting_adducts(mass, mz, tolerance), None):
        hint = f"The m/z fits {fitting}. Is that the adduct?"
    return Fault(rules.MZ_DIFFERS, message, hint)


def _tolerance(mz: float, written: str) -> float:
    """A value with at most two decimals may come from a quadrupole, which is off by up to half a unit."""
    if _FINE_DIGITS.search(written):
        return mass_tolerance(mz, written, ppm=30, at_least=0.01)
    return max(_UNIT_RESOLUTION, mass_tolerance(mz, written))
