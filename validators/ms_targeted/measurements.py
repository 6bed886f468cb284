"""Each matrix as a table of levels, without its internal standards."""

from validators.deposit import Deposit
from validators.ms_targeted.inputs import Inputs, read_inputs
from validators.ms_targeted.matrix import Matrix
from validators.quality.described import described_assay
from validators.quality.model import LevelTable, Measurements, first_numbers
from validators.study.run_roles import roles_in_names


def matrix_measurements(deposit: Deposit) -> Measurements:
    inputs = read_inputs(deposit)
    filled = (matrix for matrix in inputs.matrices if matrix.samples and matrix.metabolites)
    return Measurements([_level_table(matrix, inputs) for matrix in filled], [])


def _level_table(matrix: Matrix, inputs: Inputs) -> LevelTable:
    metadata, decision, assays = inputs.metadata, inputs.decision_column(), []
    described, levels = metadata.by_id() if metadata else {}, matrix.levels(matrix.metabolites)
    for row, role in zip(matrix.samples, roles_in_names(levels.samples), strict=True):
        factors, others = dict[str, str](), dict[str, str]()
        if metadata and row.label in described:
            for index in set(metadata.columns) - {metadata.id_column}:
                cells = factors if index == decision else others
                cells[metadata.sheet.headings[index]] = metadata.cell(described[row.label], index)
        place = matrix.sheet.table.place(row.number, row.label)
        assays.append(described_assay(row.label, place, role, factors, others))
    mz, times = (
        first_numbers(matrix.about(label, at) for at in matrix.metabolites) for label in ("Mass", "RT")
    )
    return LevelTable(
        matrix.sheet.table.place(), assays, levels.metabolites, mz, 60 * times, levels.values, ""
    )
