"""Plugs studies into the portal."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Any

from django.http import HttpRequest

from submissions.core.access import standing
from submissions.core.kinds import Description, Details, Export, Step, SubmissionKind, register
from submissions.core.models import Version
from submissions.core.people import User, signed_in
from submissions.files.models import Import
from submissions.quality.building import QUALITY
from submissions.studies.exports import study_exports
from submissions.studies.levels import LEVELS
from submissions.studies.methods import copy_methods
from submissions.studies.preview import preview_of
from submissions.studies.sheets.checksums import update_declared_sum, update_own_sums
from submissions.studies.sheets.metabobank import changes_needed
from submissions.studies.sheets.privacy import Redactor
from submissions.studies.sheets.public import PublicSheets, private_paths
from submissions.studies.sheets.renaming import rename_fixed_files
from submissions.studies.sheets.stored import idf_of
from submissions.studies.steps.progress import study_steps
from submissions.studies.summaries import description_of, details_of
from validators.chemistry.identifiers import tidy_doi, tidy_pubmed
from validators.deposit import Deposit
from validators.quality.model import Measurements
from validators.study.idf import fields as f
from validators.study.measurements import study_measurements
from validators.study.roles import IDF, MAF, SDRF
from validators.tables.table import Table


class StudyKind(SubmissionKind):
    name = "study"
    label = "Study"
    explanation = (
        "Raw data from mass spectrometry or NMR, with their samples, protocols and metabolites, "
        "as MetaboBank describes them."
    )
    upload_help = (
        "Add your raw files, your software's feature table and your sample sheet, loose or in folders and "
        "archives. mzTab-M, ISA-Tab, mwTab and MetaboBank's sheets are read too."
    )
    details_from_sheets = True
    writes_sheets_with_errors = True
    has_levels = imports = True
    products = (LEVELS, QUALITY)
    preview_template = "studies/preview.html"

    def steps(self, version: Version) -> Sequence[Step]:
        return study_steps(version)

    def preview_context(self, request: HttpRequest, version: Version, *, public: bool) -> dict[str, Any]:
        signed = not public and request.user.is_authenticated
        contacts = signed and standing(signed_in(request), version).is_insider
        changes = changes_needed(version) if contacts and version.tables.exists() else []
        study = preview_of(version, contacts=contacts)
        return {"study": study, "links_compounds": public, "metabobank_changes": changes}

    def exports(self, version: Version) -> Sequence[Export]:
        return study_exports(version)

    def blockers(self, version: Version) -> Sequence[str]:
        """A MAF alone has a valid report, and an error can be waived, but a study needs both sheets."""
        roles = set(version.tables.values_list("role", flat=True))
        needs = {IDF: "Describe the study, or upload its IDF.", SDRF: "List the samples, or upload the SDRF."}
        return [advice for role, advice in needs.items() if role not in roles]

    def run_import(self, state: Import) -> None:
        # The readers are loaded only by a process that imports.
        from submissions.studies.importing.work import run_import

        run_import(state)

    def copy_methods(self, user: User, source: Version, draft: Version) -> None:
        copy_methods(user, source, draft)

    def publications(self, version: Version) -> Sequence[Mapping[str, str]]:
        named = idf_of(version).members(f.PUBLICATION)
        return [
            {"doi": tidy_doi(one[f.DOI]) or "", "pubmed": tidy_pubmed(one[f.PUBMED]) or ""} for one in named
        ]

    def details(self, deposit: Deposit) -> Details:
        return details_of(deposit)

    def measurements(self, version: Version, deposit: Deposit) -> Measurements:
        return study_measurements(deposit, Redactor(idf_of(version)).text)

    def table_edited(self, user: User, version: Version, table: Table) -> None:
        if table.role == SDRF:
            rename_fixed_files(user, version, table)

    def checksum_changed(self, version: Version, path: str, role: str) -> None:
        if role == MAF:
            update_declared_sum(version, path)

    def files_replaced(self, version: Version, earlier_md5: Mapping[str, str]) -> bool:
        return update_own_sums(version, earlier_md5)

    def public_sheets(self, version: Version, deposit: Deposit) -> Mapping[str, bytes]:
        return {path: b"".join(pieces) for path, pieces in self.public_sheet_pieces(version, deposit).items()}

    def public_sheet_pieces(self, version: Version, deposit: Deposit) -> Mapping[str, Iterable[bytes]]:
        return PublicSheets(version, deposit).files()

    def rewritten_in_place(self, version: Version) -> set[str]:
        mafs = version.tables.filter(role=MAF, sheet="").values_list("path", flat=True)
        return {path for path in mafs if path.lower().endswith((".txt", ".tsv"))}

    def private_files(self, deposit: Deposit) -> Collection[str]:
        return private_paths(deposit)

    def describe(self, version: Version, deposit: Deposit) -> Description:
        return description_of(deposit)


register(StudyKind())
