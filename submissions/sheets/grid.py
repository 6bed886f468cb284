"""The grid's guide to a MAF."""

from typing import Any

from submissions.sheets.guides import Choice, Field, Guide, guide_for, likely_header
from validators.chemistry.adducts import common_adducts
from validators.study.maf.columns import standard_name
from validators.tables.headed import find_header
from validators.tables.table import Table

_MSI_LEVELS = ("matched to a standard", "putative compound", "putative class", "unknown")
_HELP = {
    "database_identifier": "Such as CHEBI:16919. Separate identifiers with ; and candidates with |.",
    "chemical_formula": "The neutral compound, such as C4H9N3O2.",
    "smiles": "The neutral compound, such as CN(CC(O)=O)C(N)=N.",
    "inchi": "An InChI or an InChIKey.",
    "metabolite_identification": "The compound's name. Leave it empty for an unknown.",
    "metabolite_class": "Such as Amino acids.",
    "mass_to_charge": "The m/z that was measured, such as 132.0768.",
    "fragmentation": "The fragments that were seen, as free text.",
    "charge": "The ion's charge, such as 1 or -1.",
    "retention_time": "A number, in the same unit in every row.",
    "chemical_shift": "In ppm, such as 3.03.",
    "multiplicity": "Such as s, d or t.",
    "taxid": "The species' number in the NCBI Taxonomy, such as 9606.",
    "species": "The scientific name, such as Homo sapiens.",
    "database": "The database that was searched, such as ChEBI.",
    "database_version": "The release or date of that database.",
    "search_engine": "The program that made the identification.",
    "search_engine_score": "The score that the program gave.",
    "peak_identifier": "The peak's name or number in your processed data.",
}


@guide_for("maf")
def maf_guide(version: Any, table: Table) -> Guide:
    fields = {heading: Field(text) for heading, text in _HELP.items()}
    fields["modifications"] = Field(
        "The adduct, such as [M+H]+.",
        [Choice(str(adduct), also={"charge": str(adduct.charge)}) for adduct in common_adducts()],
    )
    fields["reliability"] = Field(
        "How sure the identification is.",
        [Choice(f"MSI:{level}", note) for level, note in enumerate(_MSI_LEVELS, 1)],
    )
    return Guide(find_header(table, lambda cell: bool(standard_name(cell))) or likely_header(table), fields)
