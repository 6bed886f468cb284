"""Turns MS_targeted matrices and their metadata into a draft study, with one MAF for each matrix."""

from collections.abc import Iterator

from validators.chemistry.adducts import mass_tolerance
from validators.chemistry.formulas import parse_formula
from validators.measurements.conversion import About, Conversion, feature_table, study_sheets
from validators.ms_targeted.export import matrix_rows, matrix_stems
from validators.ms_targeted.inputs import Inputs
from validators.ms_targeted.matrix import Matrix
from validators.study.model import Assay, Sample
from validators.study.sdrf import headings as h


def to_study(inputs: Inputs, about: About, organism: str, taxonomy_id: str) -> Conversion:
    """The inputs must have passed the rules. Internal standards stay in the processed data alone."""
    assays: list[Assay] = []
    mafs, tables = {}, {}
    for matrix, stem in zip(inputs.matrices, matrix_stems(inputs.matrices), strict=True):
        maf, processed = f"{stem}.maf.txt", f"processed/{stem}.tsv"
        shared = {h.PROCESSED: processed, h.MAF: maf}
        if matrix.charge.casefold() != "none":
            shared[h.POLARITY] = matrix.charge.casefold()
        measured = list(_assays(inputs, matrix, shared, organism, taxonomy_id))
        assays += measured
        described = (_described(matrix, index) for index in matrix.metabolites)
        names = [assay.name for assay in measured]
        mafs[maf] = feature_table(described, matrix.levels(matrix.metabolites), names)
        tables[processed] = matrix_rows(matrix)
    return Conversion(
        study_sheets(about, inputs.techniques, "targeted metabolite profiling", assays, mafs), tables
    )


def _assays(
    inputs: Inputs, matrix: Matrix, shared: dict[str, str], organism: str, taxonomy_id: str
) -> Iterator[Assay]:
    """An id is a source. Its tissue and charge are added to the names only where they tell assays apart."""
    tissues = [other.tissue for other in inputs.matrices]
    same_tissue = [tissue for tissue in tissues if tissue.casefold() == matrix.tissue.casefold()]
    metadata, decision = inputs.metadata, inputs.decision_column()
    described = metadata.by_id() if metadata else {}
    for row in matrix.samples:
        sample = row.label if same_tissue == tissues else f"{row.label}_{same_tissue[0]}"
        assay = f"{sample}_{matrix.charge.casefold()}" if len(same_tissue) > 1 else sample
        tissue = ("tissue", same_tissue[0])
        characteristics, factors = [tissue], [tissue]
        if metadata:
            for index in metadata.columns:
                # A curator may have waived a sample's absence from the metadata.
                cell = metadata.cell(described[row.label], index) if row.label in described else ""
                pair = (metadata.sheet.headings[index], cell)
                if index != metadata.id_column:
                    characteristics.append(pair)
                if index == decision:
                    factors.insert(0, pair)
        yield Assay(assay, Sample(sample, row.label, organism, taxonomy_id, characteristics, factors), shared)


def _described(matrix: Matrix, index: int) -> dict[str, str]:
    formula = matrix.formula(index)
    mass = matrix.numbers.plain(matrix.about("Mass", index)) or ""
    return {
        "database_identifier": ";".join(map(str, matrix.identifiers(index))),
        "chemical_formula": formula,
        "metabolite_identification": matrix.about("m_NAME_FIXED", index),
        "metabolite_class": matrix.about("m_CLASS", index) or matrix.about("m_SUPERCLASS", index),
        "mass_to_charge": "" if _is_neutral_mass(mass, formula) else mass,
        "retention_time": matrix.numbers.plain(matrix.about("RT", index)) or "",
        "peak_identifier": matrix.about("m_ID", index),
    }


def _is_neutral_mass(mass: str, formula: str) -> bool:
    """Such a mass is no m/z, and the formula already says it. GC-MS matrices often give an ion instead."""
    try:
        return abs(parse_formula(formula).mass - float(mass)) <= mass_tolerance(float(mass), mass)
    except ValueError:
        return False
