"""The compounds that a MAF names, for a record's page and for search."""

from collections.abc import Callable, Container, Iterator
from typing import NamedTuple

from validators.chemistry.claims import Claim, is_feature_id
from validators.chemistry.identifiers import parse_identifier
from validators.report import Place
from validators.study.maf.cells import is_given, parts, structure_parts
from validators.study.maf.identity import read_identity
from validators.study.maf.numbers import numbers_in
from validators.study.maf.sheet import Maf
from validators.tables.extra_rows import remove_extra_rows
from validators.tables.table import Table
from validators.tables.values import parse_number

_COLUMNS = ("metabolite_identification", "database_identifier", "chemical_formula", "smiles", "inchi")


class Compound(NamedTuple):
    """A MAF row's compound. Of several, `name` and `identifiers` have all, the other fields the first."""

    row: int
    name: str
    identifiers: list[str]
    formula: str
    smiles: str
    inchikey: str
    mz: float | None


def compounds(table: Table, change: Callable[[list[str]], list[str]] = list) -> list[Compound]:
    """One for each row that has a name, an identifier or a structure, once `change` is applied to it."""
    maf = Maf.read(table)
    if maf is None:
        return []
    headed = maf.headed
    headed.rows[:] = map(change, headed.rows)
    remove_extra_rows(headed, maf.naming_columns)
    return _compounds_in(maf)


def claims_in(maf: Maf) -> Iterator[tuple[Place, str, Claim]]:
    """What each row that has one candidate says of its ids."""
    listed = dict(zip(maf.headed.row_numbers, maf.column("database_identifier"), strict=True))
    for found in _compounds_in(maf, only={row for row, text in listed.items() if text and "|" not in text}):
        at = maf.headed.place(found.row, maf.indexes["database_identifier"])
        claim = Claim(found.name, found.inchikey, found.formula)
        yield from ((at, identifier, claim) for identifier in found.identifiers)


def _compounds_in(maf: Maf, only: Container[int] | None = None) -> list[Compound]:
    headed, found = maf.headed, []
    rows = zip(headed.row_numbers, maf.column("mass_to_charge"), *map(maf.column, _COLUMNS), strict=True)
    for row, mz, name, listed, formula, smiles, inchi in rows:
        if not (name or listed or smiles or inchi) or (only is not None and row not in only):
            continue
        identity = read_identity(formula, smiles, inchi)
        keys = [*identity.keys, *(structure.inchikey for structure in identity.structures)]
        compound = Compound(
            row=row,
            name=name if is_given(name) and not is_feature_id(name) else "",
            identifiers=[str(parse_identifier(part) or part) for part in parts(listed)],
            formula=_first(parts(formula)),
            smiles="" if "smiles" in identity.faults else _first(structure_parts(smiles)),
            inchikey=_first(keys),
            mz=parse_number(_first(numbers_in(mz))),
        )
        if compound.name or compound.identifiers or compound.inchikey:
            found.append(compound)
    return found


def _first(values: list[str]) -> str:
    return values[0] if values else ""
