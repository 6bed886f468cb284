"""Adducts in the spellings that people use, their m/z, and which of them explains a measured ion."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache

from validators.chemistry.formulas import ELECTRON_MASS, Formula, FormulaError, parse_formula

LONGEST_ADDUCT = 100

_PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉¹²³⁴⁵−–—‐⁺⁻", "012345678912345----+-", " \t\xa0•·∙˙*.\"'")
_ENCLOSED = re.compile(r"(?:\[(?P<square>.+)\]|\((?P<round>.+)\))\^?(?P<charge>[0-9]?[+-]*[0-9]?)")
_BARE = re.compile(r"(?P<body>.*?[^+-])(?P<charge>[+-]*)")
_BARE_CHARGE = re.compile(r"\[?(?P<body>[^\[\]]+)(?P<charge>[2-9][+-]|[+-][2-9])\]?")
_MOLECULES = re.compile(r"(?P<before>[1-9]?)(?:M|m|Cat)(?P<after>[1-9]?)(?=[+-]|$)")
_TERM = re.compile(r"([+-])([1-9][0-9]?)?([^+-]+)")
_ABBREVIATIONS = {
    "acn": "C2H3N", "mecn": "C2H3N", "meoh": "CH4O", "etoh": "C2H6O", "isoprop": "C3H8O", "ipa": "C3H8O",
    "dmso": "C2H6OS", "fa": "CH2O2", "hfa": "CH2O2", "hac": "C2H4O2", "hoac": "C2H4O2", "acoh": "C2H4O2",
    "aa": "C2H4O2", "tfa": "C2HF3O2", "ac": "C2H3O2", "oac": "C2H3O2", "aco": "C2H3O2", "acetate": "C2H3O2",
    "formate": "CHO2", "nafa": "CHNaO2", "naac": "C2H3NaO2", "naoac": "C2H3NaO2", "h20": "H2O",
}  # fmt: skip
_CARRIERS = {
    1: "H D Li Na K Rb Cs Ag NH4 H3O",
    2: "Mg Ca Sr Ba Mn Fe Co Ni Cu Zn",
    3: "Al",
    -1: "F Cl Br I OH CHO2 C2H3O2 C2F3O2 NO3 HCO3 HSO4 H2PO4",
}
# The likeliest come first, since the first that fits is the one suggested.
_COMMON = (
    "M+H M+Na M+NH4 M+K M-H2O+H M-2H2O+H M-3H2O+H M-NH3+H M+ M+2H M+3H M+H+Na M+2Na M+2Na-H M+2K-H M+Li "
    "M+ACN+H M+ACN+Na M+CH3OH+H M-H2O+Na M+Ca 2M+H 2M+Na 2M+NH4 2M+K 2M-H2O+H 3M+H 3M+Na "
    "M-H M+Cl M+FA-H M+CH3COO M-H2O-H M-CO2-H M- M-2H M-3H M+Na-2H M+K-2H M+Br M+TFA-H "
    "2M-H 2M+FA-H 2M+CH3COO 2M+Cl 2M-2H+Na 3M-H"
)


class AdductError(ValueError):
    """The text is no adduct. The message says why, in a sentence."""


@dataclass(frozen=True, slots=True)
class Adduct:
    body: str
    """Without brackets and charge: `2M+Na`."""
    molecules: int
    shift: float
    """The mass of the atoms gained, less that of those lost."""
    charge: int
    """Signed. 0 where the text neither states nor implies one, as in `M` or `M-CH3`."""
    implied_charge: int
    """What the gains and losses alone suggest. It differs from `charge` in a slip such as `[M+H]-`."""
    atoms: tuple[tuple[str, int], ...] = field(default=(), compare=False)
    """Those gained, and with a negative count those lost."""

    def in_mode(self, sign: int) -> "Adduct":
        """This adduct, singly charged with the given sign if it has no charge of its own."""
        return self if self.charge else replace(self, charge=sign)

    def mz(self, mass: float) -> float:
        """The m/z of this ion of a molecule with the given monoisotopic mass."""
        return (self.molecules * mass + self.shift - self.charge * ELECTRON_MASS) / (abs(self.charge) or 1)

    def neutral_mass(self, mz: float) -> float:
        return (mz * (abs(self.charge) or 1) + self.charge * ELECTRON_MASS - self.shift) / self.molecules

    @property
    def short(self) -> str:
        """The adduct as GNPS spells it, `M+H`, with the charge only where it cannot be inferred."""
        return self.body if self.charge == self.implied_charge else str(self)

    def __str__(self) -> str:
        size = str(abs(self.charge)) if abs(self.charge) > 1 else ""
        return f"[{self.body}]{size}{'+' if self.charge > 0 else '-' if self.charge else ''}"


@lru_cache(maxsize=4096)
def parse_adduct(text: str) -> Adduct:
    """Read `M+H`, `[M+Ca]2+`, `M-2(H2O)+H`, `M2+Na`, `[M+FA-H]-` and the like, or raise `AdductError`."""
    if len(text) > LONGEST_ADDUCT:
        raise AdductError(f"It is longer than {LONGEST_ADDUCT} characters.")
    plain = text.translate(_PLAIN)
    # In M+2H2+ the last digit is the charge, since the carriers before it add up to just that.
    if bare := _BARE_CHARGE.fullmatch(plain):
        with suppress(AdductError):
            adduct = _parse(f"[{bare['body']}]{bare['charge']}")
            if adduct.charge == adduct.implied_charge:
                return adduct
    return _parse(plain)


def _parse(text: str) -> Adduct:
    body, stated = _split_charge(text)
    core = _MOLECULES.match(body)
    if not core or (core["before"] and core["after"]):
        raise AdductError("It does not start with M, the molecule.")
    molecules = int(core["before"] or core["after"] or 1)
    rest = body[core.end() :]
    terms = _TERM.findall(rest)
    if "".join(map("".join, terms)) != rest:
        raise AdductError("A plus or minus sign in it is followed by nothing.")
    shift, implied, atoms = 0.0, 0, Counter[str]()
    for sign, digits, name in terms:
        count = int(digits or 1) * (1 if sign == "+" else -1)
        if name == "e":
            implied -= count
            continue
        # Ac is the acetate ion in M+Ac, but acetic acid in M+Ac-H.
        group = _group("HAc" if name.lower() == "ac" and ("-", "", "H") in terms else name)
        shift += count * group.mass
        atoms.update({symbol: count * number for symbol, number in group.atoms})
        implied += count * _carriers().get(group, 0)
    prefix = str(molecules) if molecules > 1 else ""
    return Adduct(f"{prefix}M{rest}", molecules, shift, stated or implied, implied, tuple(atoms.items()))


def fitting_adducts(mass: float, mz: float, tolerance: float, sign: int = 0) -> Iterator[Adduct]:
    """The common adducts of a molecule that lie within `tolerance` of `mz`, the likeliest first.

    A `sign` of 1 or -1 keeps to that ion mode.
    """
    for adduct in common_adducts():
        if adduct.charge * sign >= 0 and abs(adduct.mz(mass) - mz) <= tolerance:
            yield adduct


@cache
def common_adducts() -> tuple[Adduct, ...]:
    return tuple(map(parse_adduct, _COMMON.split()))


def mass_tolerance(mz: float, written: str = "", *, ppm: float = 20, at_least: float = 0.005) -> float:
    """How far a mass may be off: the instrument's error, plus one unit of the last digit `written`.

    A whole unit, not half of one, since people cut digits off as often as they round.
    """
    digits = re.fullmatch(r"[0-9]+(?:[.,]([0-9]*))?", written.strip())
    last_digit = 10.0 ** -len(digits[1] or "") if digits else 0.0
    return max(abs(mz) * ppm / 1e6, at_least) + last_digit


def _split_charge(text: str) -> tuple[str, int]:
    if found := _ENCLOSED.fullmatch(text):
        body = found["square"] or found["round"]
        if not found["charge"] and body[-1] in "+-":
            return _split_charge(body)
    elif found := _BARE.fullmatch(text):
        body = found["body"]
    else:
        raise AdductError("It does not start with M, the molecule.")
    charge = found["charge"]
    if not charge:
        return body, 0
    digits = re.findall("[0-9]", charge)
    if ("+" in charge) == ("-" in charge) or len(digits) > 1 or "0" in digits:
        raise AdductError(f"“{charge}” is no charge.")
    if body == "M2" and not digits and text[0] == "M":
        return "M", 2 if "+" in charge else -2
    size = int(digits[0]) if digits else len(charge)
    return body, size if "+" in charge else -size


def _group(name: str) -> Formula:
    bare = name[1:-1] if name[0] == "(" and name[-1] == ")" and name.count("(") == 1 else name
    if bare.lower() in _ABBREVIATIONS:
        return parse_formula(_ABBREVIATIONS[bare.lower()])
    try:
        return parse_formula(name)
    except FormulaError as problem:
        for known in ("H", "Na", "K", "Li", "Cl", "Br", "NH4", "NH3", "H2O"):
            if known.lower() == bare.lower():
                return parse_formula(known)
        raise AdductError(f"“{name}” is neither a formula nor a known abbreviation.") from problem


@cache
def _carriers() -> dict[Formula, int]:
    return {parse_formula(name): charge for charge, names in _CARRIERS.items() for name in names.split()}
