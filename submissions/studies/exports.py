"""A study's sheets in MetaboBank's layout, and as ISA-Tab for MetaboLights."""

from collections.abc import Iterable, Sequence

from submissions.core.exports import zipped
from submissions.core.kinds import Export
from submissions.core.models import Version
from submissions.core.refusals import Conflict
from submissions.files.deposits import deposit_of, scans_of_entry
from submissions.files.tables import Rows, rows_of, tables_of
from submissions.files.tables.stamps import stamp_of
from submissions.studies.sheets.layout import idf_rows, sdrf_rows
from submissions.studies.sheets.metabobank import changes_needed
from submissions.studies.sheets.public import PublicSheets
from submissions.studies.sheets.stored import idf_in, idf_of, sdrf_in, stored_sheet
from validators.deposit import Deposit
from validators.study.isa.export import isa_files
from validators.study.roles import IDF, MAF, SDRF, SHEET_NAMES
from validators.study.sdrf.headings import SAMPLE
from validators.tables.write import TooLargeForWorkbook, write_tsv, write_workbook

TSV = "text/tab-separated-values; charset=utf-8"
WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def study_exports(version: Version) -> Sequence[Export]:
    roles = set(version.tables.values_list("role", flat=True))
    exports = [_tsv_export(role) for role in (IDF, SDRF) if role in roles]
    if exports:
        exports.insert(0, Export("workbook", "IDF and SDRF (Excel)", ".xlsx", WORKBOOK, _workbook))
    if MAF in roles:
        exports.append(Export("maf", "MAF (text, zipped)", ".maf.zip", "application/zip", _mafs))
    if {IDF, SDRF} <= roles:
        exports.append(
            Export("metabobank", "Sheets for MetaboBank", ".metabobank.zip", "application/zip", _metabobank)
        )
        exports.append(
            Export("isa-tab", "ISA-Tab (MetaboLights)", ".isa-tab.zip", "application/zip", _isa_tab)
        )
    return exports


def _tsv_export(role: str) -> Export:
    def build(version: Version, public: bool) -> list[bytes]:
        return [write_tsv(_sheet(version, role, public))]

    return Export(role, f"{role.upper()} (text)", f".{role}.txt", TSV, build)


def _workbook(version: Version, public: bool) -> list[bytes]:
    stored = () if public else filter(None, (stored_sheet(version, role) for role in (IDF, SDRF)))
    stamps = {SHEET_NAMES[table.role]: stamp_of(table) for table in stored}
    sheets = {SHEET_NAMES[role]: rows for role in (IDF, SDRF) if (rows := _sheet(version, role, public))}
    try:
        return [write_workbook(sheets or {SHEET_NAMES[IDF]: []}, stamps=stamps)]
    except TooLargeForWorkbook as error:
        raise Conflict(f"{error} Download the sheets as text instead.") from None


def _mafs(version: Version, public: bool) -> Iterable[bytes]:
    return zipped(PublicSheets(version, deposit_of(version)).mafs())


def _metabobank(version: Version, public: bool) -> Iterable[bytes]:
    sheets = PublicSheets(version, deposit_of(version))
    files = sheets.files(contacts=not public)
    if not public and (changes := changes_needed(version)):
        # The validator passes over a file of this name.
        files["status-to-change.txt"] = ["".join(f"{change}\n" for change in changes).encode()]
    return zipped(files)


def _isa_tab(version: Version, public: bool) -> Iterable[bytes]:
    sheets = PublicSheets(version, deposit_of(version))
    sdrf = sdrf_in(sheets.sdrf())
    if sdrf is None or not sdrf.of_kind(SAMPLE):
        raise Conflict(f"ISA-Tab links samples and assays by their {SAMPLE}. Add that column to the SDRF.")
    # MetaboLights asks for the contacts' addresses, so the authors' own copy keeps them.
    idf = idf_in(sheets.idf()) if public else idf_of(version)
    return zipped(isa_files(version.accession or "study", idf, sdrf, sheets.mafs(), sheets.data_paths()))


def _sheet(version: Version, role: str, public: bool) -> Rows:
    if public and role == IDF:
        return PublicSheets(version, Deposit({}, tables_of(version, IDF), scans_of_entry)).idf()
    if public:
        return PublicSheets(version, deposit_of(version)).sdrf()
    if role == IDF:
        return idf_rows(idf_of(version), comments=True)
    stored = stored_sheet(version, SDRF)
    rows = rows_of(stored) if stored else []
    sdrf = sdrf_in(rows)
    return sdrf_rows(sdrf, comments=True) if sdrf else rows
