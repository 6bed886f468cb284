"""Reads what a row says its compound is, and checks that formula, SMILES and InChI agree."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from validators.chemistry.formulas import Formula, FormulaError, is_generic, parse_formula
from validators.chemistry.structures import (
    Structure,
    StructureError,
    from_inchi,
    from_smiles,
    same_skeleton,
    skeleton,
    tidy_inchi,
    tidy_inchikey,
)
from validators.study.maf import rules
from validators.study.maf.cells import Fault, parts, structure_parts

# Every candidate is compared with every other, so a cell with hundreds is left unjudged.
MOST_CANDIDATES = 50
_LONGEST_ORDINARY_STRUCTURE = 1000

_One = TypeVar("_One")
_Other = TypeVar("_Other")


@dataclass(slots=True)
class Identity:
    formulas: list[Formula] = field(default_factory=list)
    structures: list[Structure] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    """The InChIKeys that stand in place of an InChI."""
    faults: dict[str, Fault] = field(default_factory=dict)
    """By the name of the column."""

    def masses(self) -> list[float]:
        """What M may stand for: the compound as written, without its charge, and without a counter-ion."""
        masses = [formula.mass for formula in self.formulas]
        masses += [formula.neutral().mass for formula in self.formulas if formula.charge]
        for structure in self.structures:
            if structure.formula:
                masses += [structure.mass, structure.formula.neutral().mass, structure.parent_mass]
        return masses


def read_identity(formula: str, smiles: str, inchi: str) -> Identity:
    identity = Identity()
    identity.formulas = _read_formulas(formula, identity.faults)
    drawn = _read_smiles(smiles, identity.faults)
    coded, keys = _read_inchis(inchi, drawn, identity.faults)
    identity.structures, identity.keys = drawn + coded, keys
    if max(len(identity.formulas), len(drawn), len(coded), len(keys)) > MOST_CANDIDATES:
        return identity
    if "smiles" not in identity.faults and "inchi" not in identity.faults:
        _compare_structures(identity, drawn, coded, keys)
    if not identity.faults:
        _compare_formulas(identity, drawn or coded, coded or drawn)
    return identity


def _read_formulas(text: str, faults: dict[str, Fault]) -> list[Formula]:
    formulas = []
    for part in parts(text):
        try:
            formulas.append(parse_formula(part))
        except FormulaError as problem:
            if not is_generic(part):
                faults["chemical_formula"] = Fault(rules.FORMULA_INVALID, f"{part} is no formula. {problem}")
    return formulas


def _read_smiles(text: str, faults: dict[str, Fault]) -> list[Structure]:
    structures: list[Structure] = []
    for part in structure_parts(text):
        if tidy_inchi(part) or tidy_inchikey(part):
            faults["smiles"] = Fault(
                rules.STRUCTURE_MISPLACED, "The smiles column holds an InChI or its key."
            )
            continue
        try:
            structures += map(from_smiles, parts(part, ";"))
        except StructureError as problem:
            faults["smiles"] = _unreadable("SMILES", part, problem)
    return structures


def _read_inchis(
    text: str, drawn: list[Structure], faults: dict[str, Fault]
) -> tuple[list[Structure], list[str]]:
    known = {structure.inchi: structure for structure in drawn}
    structures: list[Structure] = []
    keys: list[str] = []
    for part in structure_parts(text):
        listed_keys = list(map(tidy_inchikey, parts(part.upper().replace("INCHIKEY=", ""), ";")))
        if all(listed_keys):
            keys += filter(None, listed_keys)
            continue
        try:
            structures.append(known.get(tidy_inchi(part) or part) or from_inchi(part))
        except StructureError as problem:
            if not tidy_inchi(part) and _is_smiles(part):
                faults["inchi"] = Fault(rules.STRUCTURE_MISPLACED, "The inchi column holds a SMILES.")
            else:
                faults["inchi"] = _unreadable("InChI", part, problem)
    return structures, keys


def _is_smiles(text: str) -> bool:
    try:
        from_smiles(text)
    except StructureError:
        return False
    return True


def _unreadable(notation: str, text: str, problem: StructureError) -> Fault:
    # With a cause, the syntax was right and RDKit objected to the chemistry, as it does to metal complexes.
    if problem.__cause__ or len(text) > _LONGEST_ORDINARY_STRUCTURE:
        return Fault(rules.STRUCTURE_DOUBTFUL, f"The {notation} could not be checked. {problem}")
    return Fault(rules.STRUCTURE_INVALID, f"This is no {notation}. {problem}")


def _unmatched(
    ones: list[_One], others: list[_Other], agree: Callable[[_One, _Other], bool]
) -> tuple[_One, _Other] | None:
    """A pair that disagrees, unless one list is within the other: some candidates may lack a column."""
    lone_ones = [one for one in ones if not any(agree(one, other) for other in others)]
    lone_others = [other for other in others if not any(agree(one, other) for one in ones)]
    return (lone_ones[0], lone_others[0]) if lone_ones and lone_others else None


def _compare_structures(
    identity: Identity, drawn: list[Structure], coded: list[Structure], keys: list[str]
) -> None:
    if pair := _unmatched(drawn, coded, same_skeleton):
        one, other = pair
        message = f"The SMILES is a compound of formula {one.formula}, and the InChI one of {other.formula}."
        if one.formula == other.formula:
            message = f"The SMILES and the InChI are different isomers of {one.formula}."
        identity.faults["inchi"] = Fault(rules.STRUCTURES_DIFFER, message)
    elif keyed := _unmatched(drawn, keys, _has_key):
        message = f"The InChIKey of the SMILES is {keyed[0].inchikey}, not {keyed[1]}."
        identity.faults["inchi"] = Fault(rules.STRUCTURES_DIFFER, message)


def _has_key(structure: Structure, key: str) -> bool:
    return not structure.inchikey or skeleton(key) in (
        skeleton(structure.inchikey),
        structure.parent_skeleton,
    )


def _compare_formulas(identity: Identity, drawn: list[Structure], coded: list[Structure]) -> None:
    pair = _unmatched(identity.formulas, drawn, _has_formula)
    if not pair or not _unmatched(identity.formulas, coded, _has_formula):
        return
    written, structure = pair
    message = f"The structure has the formula {structure.formula}, not {written}."
    hint = f"Write {structure.formula} if the structure is right. Otherwise correct the structure."
    identity.faults["chemical_formula"] = Fault(rules.FORMULA_DIFFERS, message, hint)


def _has_formula(formula: Formula, structure: Structure) -> bool:
    """An ion counts as its neutral form, and a salt as its organic part."""
    if structure.formula is None:
        return True
    if formula.atoms == structure.formula.atoms or formula.neutral() == structure.formula.neutral():
        return True
    is_salt = structure.parent_mass != structure.mass
    return is_salt and any(
        abs(formula.mass - structure.parent_mass + n * 1.007825) < 1e-3 for n in range(-3, 4)
    )
