"""Runs every rule of MS_targeted input."""

from collections.abc import Iterator

from validators.chemistry.claims import Claim, check_claims
from validators.chemistry.identifiers import parse_identifier
from validators.datafiles.checks import require_content
from validators.deposit import Deposit
from validators.measurements.files import other_files, split_name
from validators.ms_targeted.checks.database import check_database
from validators.ms_targeted.checks.files import check_files
from validators.ms_targeted.checks.frame import check_frame
from validators.ms_targeted.checks.metabolites import check_metabolites, check_shared_ids
from validators.ms_targeted.checks.samples import check_levels, check_samples
from validators.ms_targeted.checks.settings import check_configuration
from validators.ms_targeted.inputs import read_inputs
from validators.ms_targeted.layout import IDENTIFIER_ROWS
from validators.ms_targeted.matrix import Matrix
from validators.report import Findings, Place


def check_ms_targeted(deposit: Deposit, findings: Findings) -> dict[str, int]:
    inputs = read_inputs(deposit)
    for path in other_files(deposit):
        if split_name(path)[1].lower() in (".tsv", ".csv", ".xlsx"):
            require_content(deposit.files[path], findings)
    check_files(deposit, inputs, findings)
    for matrix in inputs.matrices:
        check_frame(matrix, findings)
        check_metabolites(matrix, findings)
        check_levels(matrix, findings)
        check_claims(_claims_in(matrix), deposit.public_compounds, findings)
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


def _claims_in(matrix: Matrix) -> Iterator[tuple[Place, str, Claim]]:
    for index in matrix.metabolites:
        claim = Claim(matrix.about("m_NAME_FIXED", index) or matrix.name(index), "", matrix.formula(index))
        for label, database in IDENTIFIER_ROWS.items():
            if identifier := parse_identifier(matrix.about(label, index), database):
                yield matrix.place(label, index), str(identifier), claim
