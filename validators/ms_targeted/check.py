"""Runs every rule of MS_targeted input."""

from validators.deposit import Deposit
from validators.ms_targeted.checks.database import check_database
from validators.ms_targeted.checks.files import check_files
from validators.ms_targeted.checks.frame import check_frame
from validators.ms_targeted.checks.metabolites import check_metabolites, check_shared_ids
from validators.ms_targeted.checks.samples import check_levels, check_samples
from validators.ms_targeted.checks.settings import check_configuration
from validators.ms_targeted.inputs import read_inputs
from validators.report import Findings


def check_ms_targeted(deposit: Deposit, findings: Findings) -> dict[str, int]:
    inputs = read_inputs(deposit)
    check_files(deposit, inputs, findings)
    for matrix in inputs.matrices:
        check_frame(matrix, findings)
        check_metabolites(matrix, findings)
        check_levels(matrix, findings)
    check_shared_ids(inputs.matrices, findings)
    check_samples(inputs, findings)
    if inputs.configuration:
        check_configuration(inputs.configuration, inputs, deposit, findings)
    if inputs.database:
        check_database(inputs.database, findings)
    return {
        "matrices": len(inputs.matrices),
        "metabolites": sum(len(matrix.metabolites) for matrix in inputs.matrices),
        "samples": len(inputs.sample_ids),
        "missing_values": sum(matrix.missing_values() for matrix in inputs.matrices),
    }
