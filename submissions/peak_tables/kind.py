"""GC-MS peak tables in the portal."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from submissions.core.kinds import Compound, Description, Export, Step, register
from submissions.core.models import Version
from submissions.core.refusals import Conflict
from submissions.measurements.kinds import MeasurementKind, conversion_step
from submissions.peak_tables import exports
from submissions.peak_tables import metadata as entered
from submissions.peak_tables.gaps import blockers
from submissions.peak_tables.preview import preview_context
from submissions.peak_tables.preview_data import make_preview_data
from validators.deposit import Deposit
from validators.measurements.conversion import About, Conversion
from validators.peak_tables.conversion import to_study
from validators.peak_tables.measurements import peak_measurements
from validators.peak_tables.merge import TooLargeToMerge
from validators.peak_tables.peaks import underivatised
from validators.peak_tables.runs import read_runs
from validators.quality.model import Measurements
from validators.tables.write import write_tsv


class PeakTables(MeasurementKind):
    name = "peak-tables"
    label = "GC-MS peak tables"
    explanation = (
        "One table of peaks and one ANDI/netCDF raw file per run. You describe the samples as you upload."
    )
    upload_help = (
        "For each run, upload its peak table (.txt) and its raw file (.cdf) under one name, "
        "such as leaf_01_a.txt and leaf_01_a.cdf."
    )
    preview_template = "peak_tables/preview.html"
    upload_template = "peak_tables/parts/grid.html"

    def steps(self, version: Version) -> Sequence[Step]:
        url = reverse("peak_tables:replicates", args=[version.submission_id])
        done = version.tables.exists() and not self.blockers(version)
        return [Step("replicates", "Replicates", url, done), conversion_step(version)]

    def clean_metadata(self, version: Version, metadata: Mapping[str, Any]) -> dict[str, Any]:
        return entered.clean(metadata, version.metadata)

    def metadata_form(self, version: Version) -> dict[str, Any]:
        form = super().metadata_form(version)
        proposed = [row for row in entered.Replicates(version).to_json() if row["proposed"]]
        return form | {"replicates": [*form["replicates"], *proposed]}

    def blockers(self, version: Version) -> Sequence[str]:
        return blockers(version)

    def preview_data(self, deposit: Deposit) -> dict[str, Any]:
        return make_preview_data(deposit)

    def preview_of(self, request: HttpRequest, version: Version, data: dict[str, Any]) -> dict[str, Any]:
        return preview_context(request, version, data)

    def measurements(self, version: Version, deposit: Deposit) -> Measurements:
        return peak_measurements(deposit, entered.Replicates(version).by_name())

    def exports(self, version: Version) -> Sequence[Export]:
        return [*exports.TABLES, self.study_export()]

    def to_study(self, version: Version, deposit: Deposit, about: About) -> Conversion:
        try:
            return to_study(read_runs(deposit), entered.Replicates(version).by_name(), about)
        except TooLargeToMerge as error:
            raise Conflict(str(error)) from None

    def public_sheets(self, version: Version, deposit: Deposit) -> Mapping[str, bytes]:
        sheets = {}
        for run in read_runs(deposit):
            folder, slash, _ = run.table.file.rpartition("/")
            sheets[f"{folder}{slash}{run.name}.txt"] = write_tsv(run.table.plain_rows())
        return sheets | {"replicates.tsv": exports.replicates_sheet(version)}

    def describe(self, version: Version, deposit: Deposit) -> Description:
        rows = entered.Replicates(version).rows
        words = {text for row in rows for text in (row.tissue, row.treatment, *row.extra.values())}
        names = {peak.name for run in read_runs(deposit) for peak in run.table.peaks if peak.name}
        return Description(
            techniques=["GC-MS"],
            organisms=sorted({row.organism for row in rows}),
            instruments=[version.metadata["instrument"]],
            text=" ".join([version.metadata["method"], *sorted(words | names)]),
            compounds=map(Compound, sorted(set(map(underivatised, names)))),
        )


register(PeakTables())
