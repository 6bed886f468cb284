"""Plugs spectral libraries into the portal."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from submissions.core.kinds import Checked, Description, Export, Step, SubmissionKind, Switch, register
from submissions.core.models import Licence, Version
from submissions.core.people import User
from submissions.files.models import Import
from submissions.libraries import building, checking, evidence, exports, importing, publication
from submissions.libraries.search.index import prepare_peak_index
from submissions.libraries.views.context import listing
from validators.deposit import Deposit
from validators.library.exports.gnps import BATCH_SHEET, write_published_sheet
from validators.report import Findings


class LibraryKind(SubmissionKind):
    name = "library"
    label = "Spectral library"
    explanation = (
        "Reference spectra of known compounds, from MSP, MGF, MassBank records or a GNPS batch sheet."
    )
    upload_help = (
        "Add your library as MSP, annotated MGF or MassBank records. Or add mzML, mzXML or MGF files and the "
        "batch sheet that describes them. A later batch needs a sheet of another name."
    )
    default_licence = Licence.CC0
    needs_admin = True
    public_on_acceptance = True
    imports = True
    products = (building.SPECTRA, evidence.EVIDENCE)
    preview_template = "libraries/preview.html"
    upload_template = "libraries/parts/uploading.html"
    submit_template = "libraries/parts/submitting.html"
    decision_template = "libraries/parts/deciding.html"

    def steps(self, version: Version) -> Sequence[Step]:
        is_done = version.spectra.exists() and not (
            version.is_editable and version.spectra.filter(looked_over=False).exists()
        )
        url = reverse("libraries:review", args=[version.submission_id])
        return list(
            filter(None, [importing.import_step(version), Step("spectra", "Review spectra", url, is_done)])
        )

    def run_import(self, state: Import) -> None:
        importing.run_import(state)

    def copy_methods(self, user: User, source: Version, draft: Version) -> None:
        if last := source.spectra.last():
            answers = {
                name: last.annotation.cells[name]
                for name in ("PI", "DATACOLLECTOR", "INSTRUMENT", "IONSOURCE")
            }
            Import.objects.create(version=draft, status=Import.Status.READY, choices=answers)

    def checks_licence(self, version: Version) -> bool:
        return version.spectra.filter(details__optional__has_key="LICENSE").exists()

    def private_files(self, deposit: Deposit) -> Collection[str]:
        return {*super().private_files(deposit), *self.engine.private_sources(deposit)}

    def preview_context(self, request: HttpRequest, version: Version, *, public: bool) -> dict[str, Any]:
        return listing(request, version, public=public)

    def exports(self, version: Version) -> Sequence[Export]:
        return exports.EXPORTS

    def blockers(self, version: Version) -> Sequence[str]:
        """An error can be waived, but its row still gives no spectrum."""
        if version.error_count or version.spectra.exists():
            return ()
        return ["The library has no spectrum yet. Upload a batch sheet, or add a spectrum with the form."]

    def run_rules(self, version: Version, deposit: Deposit, findings: Findings) -> Checked:
        return checking.run_rules(version, deposit, findings)

    def accepted(self, version: Version, user: User, options: Mapping[str, Any]) -> None:
        publication.approve(version, user, options)

    def prepare_publication(self, version: Version, deposit: Deposit) -> Switch:
        return prepare_peak_index(version)

    def public_sheets(self, version: Version, deposit: Deposit) -> Mapping[str, bytes]:
        return {BATCH_SHEET: b"".join(write_published_sheet(exports.annotations_of(version)))}

    def describe(self, version: Version, deposit: Deposit) -> Description:
        return publication.description_of(version)


register(LibraryKind())
