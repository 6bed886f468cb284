"""Checks one MAF."""

from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from validators.chemistry.claims import PublicCompounds, check_claims
from validators.chemistry.structures import reading_ahead
from validators.report import Findings
from validators.study.maf import rules
from validators.study.maf.compounds import claims_in
from validators.study.maf.fields import check_fields, read_adducts
from validators.study.maf.identity import read_identity
from validators.study.maf.ions import judge_charge, judge_mz
from validators.study.maf.layout import check_layout
from validators.study.maf.numbers import check_numbers
from validators.study.maf.sheet import Maf
from validators.tables.extra_rows import remove_extra_rows
from validators.tables.table import Table

_CHEMISTRY = ("chemical_formula", "smiles", "inchi", "mass_to_charge", "modifications", "charge")


class MafResult(NamedTuple):
    metabolites: int
    sample_columns: list[str]
    """The headings of the measurements, from left to right."""


def check_maf(
    table: Table,
    findings: Findings,
    *,
    measured: Collection[str] | None,
    nmr: bool | None,
    public: PublicCompounds | None = None,
) -> MafResult:
    """`measured` holds the SDRF's sample and assay names. It and `nmr` are None for a MAF given alone."""
    maf = Maf.read(table)
    if maf is None:
        findings.add(rules.NO_HEADER, "No row at the top of the table has a MAF's headings.", table.place())
        return MafResult(0, [])
    headed = maf.headed
    for row, content in remove_extra_rows(headed, maf.naming_columns):
        findings.add(
            rules.EXTRA_ROW, f"This row seems to hold {content}, not a metabolite.", headed.place(row)
        )
    if not headed.rows:
        findings.add(rules.NO_ROWS, "The MAF has no row below its headings.", headed.place(headed.header_row))
    samples = check_layout(maf, findings, None if measured is None else frozenset(measured), nmr)
    check_numbers(maf, samples, findings)
    check_fields(maf, findings)
    with reading_ahead(maf.column("smiles")):
        _check_chemistry(maf, findings)
    check_claims(claims_in(maf), public, findings)
    return MafResult(len(headed.rows), [headed.headings[index] for index in samples])


def _check_chemistry(maf: Maf, findings: Findings) -> None:
    identity_of = lru_cache(maxsize=None)(read_identity)
    adducts_of = lru_cache(maxsize=None)(read_adducts)
    names = maf.column("metabolite_identification")
    rows = zip(maf.headed.row_numbers, maf.headed.rows, names, *map(maf.column, _CHEMISTRY), strict=True)
    for number, cells, name, formula, smiles, inchi, mz, modifications, charge in rows:
        if not (formula or smiles or inchi or charge):
            continue
        identity = identity_of(formula, smiles, inchi)
        adducts = adducts_of(modifications or charge)
        faults = {
            **identity.faults,
            "charge": judge_charge(charge, adducts),
            # While the compound is in doubt, so is the mass to expect.
            "mass_to_charge": None if identity.faults else judge_mz(mz, adducts, identity, name),
        }
        for column, fault in faults.items():
            if fault:
                maf.report(findings, fault, number, maf.indexes[column], cells[maf.indexes[column]])
