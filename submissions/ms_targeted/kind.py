"""MS_targeted matrices in the portal."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from submissions.core.exports import zipped
from submissions.core.kinds import Compound, Description, Export, Step, register
from submissions.core.models import Version
from submissions.core.refusals import Invalid
from submissions.measurements import entered
from submissions.measurements.kinds import MeasurementKind, conversion_step, valid_deposit
from submissions.ms_targeted.preview import preview_context
from submissions.ms_targeted.preview_data import make_preview_data
from validators.deposit import Deposit
from validators.measurements.conversion import About, Conversion
from validators.ms_targeted.conversion import to_study
from validators.ms_targeted.export import CONFIGURATION_PATH, export_folder
from validators.ms_targeted.inputs import read_inputs
from validators.tables.write import write_tsv

FIELDS = ("organism", "taxonomy_id", "instrument", "method")
_NEEDED = {"organism": "the organism", "taxonomy_id": "its taxonomy id", "instrument": "the instrument"}


class MsTargeted(MeasurementKind):
    name = "ms-targeted"
    label = "MS_targeted matrices"
    explanation = (
        "Metabolite levels by sample, with the samples' metadata, as the program MS_targeted reads them."
    )
    upload_help = (
        "Upload one matrix per tissue and charge, such as lcms_serum.tsv, and the table of sample metadata. "
        "The configuration and the custom database are optional."
    )
    preview_template = "ms_targeted/preview.html"

    def steps(self, version: Version) -> Sequence[Step]:
        url = reverse("ms_targeted:experiment", args=[version.submission_id])
        return [Step("experiment", "Experiment", url, not self.blockers(version)), conversion_step(version)]

    def clean_metadata(self, version: Version, metadata: Mapping[str, Any]) -> dict[str, Any]:
        entered.require_known_keys(metadata, FIELDS, "The metadata")
        source = entered.organism_and_id(metadata, version.metadata)
        if problem := entered.taxonomy_problem(**source):
            raise Invalid(problem)
        return source | entered.instrument_and_method(metadata)

    def blockers(self, version: Version) -> Sequence[str]:
        lacking = [label for name, label in _NEEDED.items() if not version.metadata.get(name)]
        return [f"Under Experiment, give {' and '.join(lacking)}."] if lacking else []

    def preview_data(self, deposit: Deposit) -> dict[str, Any]:
        return make_preview_data(deposit)

    def preview_of(self, request: HttpRequest, version: Version, data: dict[str, Any]) -> dict[str, Any]:
        return preview_context(request, version, data)

    def exports(self, version: Version) -> Sequence[Export]:
        folder = Export(
            "ms-targeted", "Folder for MS_targeted", ".ms-targeted.zip", "application/zip", _folder
        )
        return [folder, self.study_export()]

    def to_study(self, version: Version, deposit: Deposit, about: About) -> Conversion:
        organism, taxonomy_id = (version.metadata.get(name, "") for name in ("organism", "taxonomy_id"))
        return to_study(read_inputs(deposit), about, organism, taxonomy_id)

    def public_sheets(self, version: Version, deposit: Deposit) -> Mapping[str, bytes]:
        inputs = read_inputs(deposit)
        files = export_folder(inputs)
        if inputs.configuration is None:
            del files[CONFIGURATION_PATH]
        experiment = write_tsv([FIELDS, [version.metadata[name] for name in FIELDS]])
        return {path.rpartition("/")[2]: data for path, data in files.items()} | {
            "experiment.tsv": experiment
        }

    def describe(self, version: Version, deposit: Deposit) -> Description:
        inputs = read_inputs(deposit)
        compounds = (
            Compound(
                matrix.about("m_NAME_FIXED", index) or matrix.name(index),
                formula=matrix.formula(index),
                identifiers=tuple(map(str, matrix.identifiers(index))),
            )
            for matrix in inputs.matrices
            for index in matrix.metabolites
        )
        return Description(
            techniques=inputs.techniques,
            organisms=[version.metadata["organism"]],
            instruments=[version.metadata["instrument"]],
            text=" ".join([version.metadata["method"], *(matrix.tissue for matrix in inputs.matrices)]),
            compounds=list(dict.fromkeys(compounds)),
        )


def _folder(version: Version, public: bool) -> Iterable[bytes]:
    return zipped(export_folder(read_inputs(valid_deposit(version))))


register(MsTargeted())
