"""SMILES and InChI, read by RDKit, which is imported late and kept from printing."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from validators.ahead import Ahead
from validators.chemistry.formulas import ELECTRON_MASS, Formula, FormulaError, parse_formula

# RDKit's ring perception grows steeply with size. No metabolite comes near these limits.
LONGEST_TEXT = 4000
MOST_ATOMS = 1000
MOST_RINGS = 100

_INCHI = re.compile(r"(?:inchi=)*(1S?/[!-~]+)", re.IGNORECASE)
_INCHIKEY = re.compile(r"(?:InChIKey=)?([A-Z]{14}-[A-Z]{8}[SN]A-[A-Z])")
_QUOTES = "\"'“” \t\r\n"


class StructureError(ValueError):
    """The text is no structure. The message says why, in a sentence."""


@dataclass(frozen=True, slots=True)
class Structure:
    inchi: str
    """Empty, like `inchikey`, for a generic structure: one with `*` atoms."""
    inchikey: str
    formula: Formula | None
    """None for a generic structure."""
    mass: float
    """The monoisotopic mass of the atoms, as `Formula.mass`. It means nothing for a generic structure."""
    charge: int
    parent_mass: float
    """The mass of the largest part. It differs from `mass` in a salt or a hydrate."""
    parent_skeleton: str
    """The first block of the largest part's InChIKey."""


_ahead: ContextVar[Ahead[Structure] | None] = ContextVar("ahead", default=None)


@lru_cache(maxsize=50_000)
def from_smiles(text: str) -> Structure:
    """Read a SMILES, or raise `StructureError`."""
    ahead = _ahead.get()
    return ahead.answer(text) if ahead else _read_smiles(text)


@contextmanager
def reading_ahead(smiles: Iterable[str]) -> Iterator[None]:
    """Say what `from_smiles` will be asked in the block, in order, so that other cores can take a share."""
    with Ahead(_read_smiles, filter(None, smiles)) as ahead:
        token = _ahead.set(ahead)
        try:
            yield
        finally:
            _ahead.reset(token)


def _read_smiles(text: str) -> Structure:
    return _described(_smiles_molecule(text))


@lru_cache(maxsize=50_000)
def from_inchi(text: str) -> Structure:
    """Read an InChI, also in quotes or without its prefix, or raise `StructureError`."""
    return _described(_inchi_molecule(text), tidy_inchi(text))


def tidy_inchi(text: str) -> str | None:
    """The InChI without quotes and with its prefix, if the text looks like one."""
    found = _INCHI.fullmatch(text.strip(_QUOTES))
    return f"InChI={found[1]}" if found else None


def tidy_inchikey(text: str) -> str | None:
    """The bare InChIKey, if the text is one."""
    found = _INCHIKEY.fullmatch(text.strip(_QUOTES))
    return found[1] if found else None


def skeleton(inchikey: str) -> str:
    """The first block of an InChIKey: the connectivity, without stereochemistry, isotopes or protons."""
    return inchikey[:14]


def same_skeleton(one: Structure, other: Structure) -> bool:
    """Whether two structures can be one compound, stereochemistry, protonation and counter-ions aside."""
    if not (one.inchikey and other.inchikey):
        return True
    if skeleton(one.inchikey) == skeleton(other.inchikey) or one.parent_skeleton == other.parent_skeleton:
        return True
    # InChI does not unify every pair of tautomers, such as keto and enol.
    return one.formula == other.formula and _tautomer_hash(one.inchi) == _tautomer_hash(other.inchi)


def smiles_of(text: str) -> str:
    """The canonical SMILES of a SMILES or an InChI."""
    return str(_rdkit().MolToSmiles(molecule_of(text)))


def _rdkit() -> Any:
    from rdkit import Chem, rdBase

    # Each time, since other users of RDKit in this process may turn the log on again.
    rdBase.DisableLog("rdApp.*")
    return Chem


def molecule_of(text: str) -> Any:
    """RDKit's molecule for a SMILES or an InChI, or raise `StructureError`."""
    return _inchi_molecule(text) if tidy_inchi(text) else _smiles_molecule(text)


def _smiles_molecule(text: str) -> Any:
    _refuse_long(text)
    # ChemAxon's extension follows a space. Any other text after a space would be dropped in silence.
    smiles = re.sub(r" \|.*\|$", "", text.strip(_QUOTES))
    if not re.fullmatch(r"[!-~]+", smiles):
        raise StructureError("It holds a space or a character that SMILES does not have.")
    return _sanitised(_rdkit().MolFromSmiles(smiles, sanitize=False), _smiles_fault(smiles))


def _smiles_fault(smiles: str) -> str:
    if smiles.count("(") != smiles.count(")") or smiles.count("[") != smiles.count("]"):
        return "Its brackets do not match."
    return "It breaks the syntax of SMILES, or leaves a ring open."


def _inchi_molecule(text: str) -> Any:
    _refuse_long(text)
    inchi = tidy_inchi(text)
    if not inchi:
        raise StructureError("An InChI starts with InChI=1S/ and has no spaces.")
    try:
        molecule = _rdkit().rdinchi.InchiToMol(inchi, False, False)[0]
    except (RuntimeError, ValueError):
        molecule = None
    return _sanitised(molecule, "Its layers are malformed, cut short or contradict each other.")


def _refuse_long(text: str) -> None:
    if len(text) > LONGEST_TEXT:
        raise StructureError(f"It is longer than {LONGEST_TEXT:,} characters.")


def _sanitised(molecule: Any, fault: str) -> Any:
    chem = _rdkit()
    atoms = molecule.GetNumAtoms() if molecule is not None else 0
    if not atoms:
        raise StructureError(fault)
    if atoms > MOST_ATOMS or molecule.GetNumBonds() - atoms >= MOST_RINGS:
        raise StructureError(f"It has more than {MOST_ATOMS:,} atoms or {MOST_RINGS} rings.")
    try:
        molecule = chem.RemoveHs(molecule, sanitize=True)
        chem.AssignStereochemistry(molecule, cleanIt=True, force=True)
    except chem.AtomValenceException as problem:
        raise StructureError("An atom has more bonds than it can have. A charge may be missing.") from problem
    except chem.KekulizeException as problem:
        raise StructureError("An aromatic ring is impossible as written. [nH] may be missing.") from problem
    except (RuntimeError, ValueError) as problem:
        raise StructureError("It describes no possible molecule.") from problem
    return molecule


def _described(molecule: Any, inchi: str | None = None) -> Structure:
    from rdkit.Chem import rdMolDescriptors

    chem = _rdkit()
    inchi = inchi or _inchi_of(molecule)
    inchikey = _key_of(inchi)
    written = rdMolDescriptors.CalcMolFormula(molecule, True, False)
    try:
        formula = None if "*" in written else parse_formula(written)
    except FormulaError:
        formula = None
    parent, parent_key = molecule, inchikey
    if "." in inchi:
        parts = chem.GetMolFrags(molecule, asMols=True, sanitizeFrags=False)
        parent = max(parts, key=lambda part: (part.GetNumHeavyAtoms(), _mass_of(part)))
        parent_key = _key_of(_inchi_of(parent))
    mass = _mass_of(molecule)
    parent_mass = mass if parent is molecule else _mass_of(parent)
    charge = chem.GetFormalCharge(molecule)
    return Structure(inchi, inchikey, formula, mass, charge, parent_mass, skeleton(parent_key))


def _mass_of(molecule: Any) -> float:
    from rdkit.Chem import rdMolDescriptors

    return float(
        rdMolDescriptors.CalcExactMolWt(molecule) + _rdkit().GetFormalCharge(molecule) * ELECTRON_MASS
    )


def _inchi_of(molecule: Any) -> str:
    try:
        return str(_rdkit().rdinchi.MolToInchi(molecule, "-AuxNone")[0])
    except (RuntimeError, ValueError):
        return ""


def _key_of(inchi: str) -> str:
    return (inchi and _rdkit().rdinchi.InchiToInchiKey(inchi)) or ""


def _tautomer_hash(inchi: str) -> str:
    from rdkit.Chem import rdMolHash

    try:
        molecule = _inchi_molecule(inchi)
    except StructureError:
        return inchi
    _rdkit().RemoveStereochemistry(molecule)
    return str(rdMolHash.MolHash(molecule, rdMolHash.HashFunction.HetAtomTautomerv2))
