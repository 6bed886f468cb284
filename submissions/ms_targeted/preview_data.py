"""The matrices and their samples, for the preview."""

from typing import Any

from validators.deposit import Deposit
from validators.ms_targeted.export import metadata_rows
from validators.ms_targeted.inputs import read_inputs
from validators.ms_targeted.layout import FLAGS
from validators.ms_targeted.matrix import Matrix


def make_preview_data(deposit: Deposit) -> dict[str, Any]:
    inputs = read_inputs(deposit)
    data: dict[str, Any] = {"matrices": list(map(_matrix, inputs.matrices)), "groups": {}}
    if metadata := inputs.metadata:
        data["metadata"] = metadata_rows(metadata)
        if (decision := inputs.decision_column()) is not None:
            data["decision"] = metadata.sheet.headings[decision]
            data["groups"] = {name: row.cells[decision] for name, row in metadata.by_id().items()}
    return data


def _matrix(matrix: Matrix) -> dict[str, Any]:
    levels = matrix.levels(matrix.metabolites)
    charge = "" if matrix.charge.casefold() == "none" else matrix.charge.casefold()
    return {
        "label": ", ".join(filter(None, [matrix.tissue, charge])) or matrix.file,
        "levels": [levels.metabolites, levels.samples, levels.cells],
        "described": [_described(matrix, index) for index in matrix.columns],
    }


def _described(matrix: Matrix, index: int) -> dict[str, Any]:
    return {
        "name": matrix.name(index),
        "is_standard": matrix.is_standard(index),
        "formula": matrix.formula(index),
        "mass": matrix.about("Mass", index),
        "time": matrix.about("RT", index),
        "identifiers": [(str(identifier), identifier.url) for identifier in matrix.identifiers(index)],
        "flags": [flag for flag in FLAGS if matrix.about(flag, index).upper() == "TRUE"],
    }
