"""Molecular formulas as people write them: `C6H12O6`, `[13C]6H12O6`, `Ca(OH)2`, `CuSO4·5H2O`, `C5H14NO+`."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache

ELECTRON_MASS = 0.000548579909
LONGEST_FORMULA = 500

_PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉−–⁺⁻·•∙⋅*", "0123456789--+-.....", " \t\xa0")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_RAISED_ISOTOPE = re.compile(r"([⁰¹²³⁴⁵⁶⁷⁸⁹]+)([A-Z][a-z]?)")
# Digits before a sign count atoms (NH4+), unless a bracket, a caret or superscript sets them apart.
_CHARGE = re.compile(
    r"(?:(?:\^|(?<=\]))(?P<before>[1-9][0-9]?)|(?P<raised>[¹²³⁴⁵⁶⁷⁸⁹]))?"
    r"(?P<signs>\++|-+)(?P<after>[1-9][0-9]?)?$"
)
_TOKEN = re.compile(
    r"(?:[\[(](?P<nucleons>[0-9]{1,3})(?P<labelled>[A-Z][a-z]?)(?P<inner>[0-9]{0,6})[\])]"
    r"|(?P<element>[A-Z][a-z]?)|(?P<close>[)\]}]))(?P<count>[0-9]{0,6})|(?P<open>[(\[{])"
)
_PART = re.compile(r"([0-9]{0,3})(.*)", re.DOTALL)
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_HYDROGEN_ISOTOPES = {"D": "2H", "T": "3H"}
_GENERIC = re.compile(r"[RX](?![a-z])|[)\]][nmx]|^\*|\*$")


class FormulaError(ValueError):
    """The text is no formula. The message says why, in a sentence."""


@dataclass(frozen=True, slots=True)
class Formula:
    atoms: tuple[tuple[str, int], ...]
    """Symbols and counts in Hill order. An isotope's symbol starts with its mass number: `13C`."""
    charge: int = 0

    @property
    def mass(self) -> float:
        """The monoisotopic mass of the atoms. Electrons gained or lost are left to the adduct."""
        masses = _masses()
        return sum(masses[symbol] * count for symbol, count in self.atoms)

    @property
    def average_mass(self) -> float:
        """The molecular weight, which people often give by mistake for the monoisotopic mass."""
        from molmass.elements import ELEMENTS

        return sum(
            (_masses()[symbol] if symbol[0].isdigit() else ELEMENTS[symbol].mass) * count
            for symbol, count in self.atoms
        )

    def neutral(self) -> "Formula":
        """The formula with protons added or taken until it has no charge."""
        counts = Counter(dict(self.atoms))
        counts["H"] -= self.charge
        return _in_hill_order(counts, 0)

    def __str__(self) -> str:
        atoms = "".join(
            (f"[{symbol}]" if symbol[0].isdigit() else symbol) + (str(count) if count > 1 else "")
            for symbol, count in self.atoms
        )
        if not self.charge:
            return atoms
        return atoms + ("+" if self.charge > 0 else "-") + (str(abs(self.charge)) * (abs(self.charge) > 1))


@lru_cache(maxsize=20_000)
def parse_formula(text: str) -> Formula:
    """Read a formula, or raise `FormulaError`. Two spellings of one formula give equal results."""
    if len(text) > LONGEST_FORMULA:
        raise FormulaError(f"It is longer than {LONGEST_FORMULA} characters.")
    body = _RAISED_ISOTOPE.sub(lambda m: f"[{m[1].translate(_SUPERSCRIPTS)}{m[2]}]", text.translate(_PLAIN))
    body, charge = _split_charge(body)
    counts: Counter[str] = Counter()
    for part in body.split("."):
        factor, rest = _PART.findall(part)[0]
        if not rest:
            raise FormulaError("It has a part that names no element.")
        for symbol, count in _count_atoms(rest).items():
            counts[symbol] += count * int(factor or 1)
    formula = _in_hill_order(counts, charge)
    if not formula.atoms:
        raise FormulaError("It has no atoms.")
    return formula


def formula_of(counts: Mapping[str, int], charge: int = 0) -> Formula:
    return _in_hill_order(Counter(counts), charge)


def is_generic(text: str) -> bool:
    """Whether the text stands for a class or a polymer (`C5H7O4R`, `(C2H4O)n`), which has no one mass."""
    return bool(_GENERIC.search(text))


def _split_charge(text: str) -> tuple[str, int]:
    found = _CHARGE.search(text)
    if not found:
        return text, 0
    body = text[: found.start()]
    digits = found["before"] or found["after"] or (found["raised"] or "").translate(_SUPERSCRIPTS)
    if found["before"] and found[0][0] != "^" and re.search(r"\[[0-9]+[A-Z][a-z]?\]$", body):
        # In CH3[15N]2+ the digit counts the isotope.
        body, digits = body + found["before"], ""
    size = int(digits) if digits else len(found["signs"])
    return body.rstrip("."), size if found["signs"][0] == "+" else -size


def _count_atoms(text: str) -> Counter[str]:
    groups: list[tuple[str, Counter[str]]] = [("", Counter())]
    position = 0
    while position < len(text):
        token = _TOKEN.match(text, position)
        if not token:
            raise FormulaError(f"“{text[position]}” cannot stand at this place in a formula.")
        position = token.end()
        count = int(token["count"] or 1)
        if token["open"]:
            groups.append((_CLOSING[token["open"]], Counter()))
        elif token["close"]:
            closing, inner = groups.pop()
            if closing != token["close"]:
                raise FormulaError("Its brackets do not match.")
            groups[-1][1].update({symbol: number * count for symbol, number in inner.items()})
            if any(number > 10**9 for number in groups[-1][1].values()):
                raise FormulaError("It has more atoms than any molecule.")
        else:
            symbol = token["element"] or token["nucleons"] + token["labelled"]
            symbol = _HYDROGEN_ISOTOPES.get(symbol, symbol)
            if symbol not in _masses():
                raise FormulaError(f"{symbol} is no known {'element' if token['element'] else 'isotope'}.")
            groups[-1][1][symbol] += count * int(token["inner"] or 1)
    if len(groups) > 1:
        raise FormulaError("Its brackets do not match.")
    return groups[0][1]


def _in_hill_order(counts: Counter[str], charge: int) -> Formula:
    first = ("C", "H") if any(symbol.lstrip("0123456789") == "C" for symbol in +counts) else ()

    def rank(symbol: str) -> tuple[int, str, int, str]:
        element = symbol.lstrip("0123456789")
        return first.index(element) if element in first else 2, element, len(symbol), symbol

    return Formula(tuple((symbol, counts[symbol]) for symbol in sorted(+counts, key=rank)), charge)


@cache
def _masses() -> dict[str, float]:
    """The masses by symbol: each isotope, and for each element its most abundant one."""
    from molmass.elements import ELEMENTS

    # molmass lists natural isotopes alone. These two are the radioactive labels of tracer work.
    masses = {"3H": 3.01604928, "14C": 14.00324199}
    for element in ELEMENTS:
        isotopes = element.isotopes.values()
        masses[element.symbol] = max(isotopes, key=lambda isotope: isotope.abundance).mass
        masses.update({f"{isotope.massnumber}{element.symbol}": isotope.mass for isotope in isotopes})
    return masses
