"""A study for MetaboBank and MetaboLights, and its levels for other programs."""

from collections import Counter
from collections.abc import Iterable, Sequence

from submissions.core.exports import zipped
from submissions.core.kinds import Export
from submissions.core.models import Version
from submissions.core.refusals import Conflict
from submissions.files.deposits import deposit_of, scans_of_entry
from submissions.files.tables import Rows, rows_of, tables_of
from submissions.files.tables.history import text_name
from submissions.files.tables.stamps import stamp_of
from submissions.studies.sheets.layout import idf_rows, sdrf_rows
from submissions.studies.sheets.metabobank import changes_needed
from submissions.studies.sheets.public import PublicSheets
from submissions.studies.sheets.stored import idf_of, sdrf_in, stored_sdrfs, stored_sheet
from validators.deposit import Deposit
from validators.study.exports.measured import Measured, measured_tables
from validators.study.exports.mztab import mztab
from validators.study.exports.tidy import tidy_files
from validators.study.idf.editing import idf_in
from validators.study.isa.export import isa_files
from validators.study.roles import IDF, MAF, SDRF, SHEET_NAMES
from validators.study.sdrf.headings import SAMPLE
from validators.study.sdrf.sheet import Sdrf
from validators.study.splitting import idf_for
from validators.tables.write import TooLargeForWorkbook, write_tsv, write_workbook

TSV = "text/tab-separated-values; charset=utf-8"
ZIP = "application/zip"
WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def study_exports(version: Version) -> Sequence[Export]:
    roles = Counter(version.tables.filter(is_spare=False).values_list("role", flat=True))
    has_several = roles[SDRF] > 1
    exports = [Export(IDF, "IDF (text)", ".idf.txt", TSV, _idf)] * (IDF in roles)
    if has_several:
        exports.append(Export(SDRF, "SDRFs (text, zipped)", ".sdrf.zip", ZIP, _sdrfs_zipped))
    elif SDRF in roles:
        exports.append(Export(SDRF, "SDRF (text)", ".sdrf.txt", TSV, _sdrf))
    if exports:
        exports.insert(0, Export("workbook", "IDF and SDRF (Excel)", ".xlsx", WORKBOOK, _workbook))
    if MAF in roles:
        exports.append(Export("maf", "MAF (text, zipped)", ".maf.zip", ZIP, _mafs))
    if IDF in roles and SDRF in roles:
        if has_several:
            label = "Sheets for MetaboBank, a study for each assay table"
            exports.append(Export("metabobank-split", label, ".metabobank.zip", ZIP, _metabobank_split))
        else:
            exports.append(Export("metabobank", "Sheets for MetaboBank", ".metabobank.zip", ZIP, _metabobank))
        exports.append(Export("isa-tab", "ISA-Tab (MetaboLights)", ".isa-tab.zip", ZIP, _isa_tab))
    if SDRF in roles and MAF in roles:
        if roles[MAF] > 1:
            exports.append(
                Export("mztab-m", "mzTab-M, a file for each MAF", ".mztab.zip", ZIP, _mztabs_zipped)
            )
        else:
            exports.append(Export("mztab-m", "mzTab-M", ".mzTab", TSV, _mztab))
        exports.append(Export("tidy", "Tidy matrix (R, pandas)", ".tidy.zip", ZIP, _tidy))
    return exports


def _idf_rows(version: Version, public: bool) -> Rows:
    if public:
        tables = tables_of(version, IDF) + (
            tables_of(version, SDRF) if len(stored_sdrfs(version)) > 1 else []
        )
        return PublicSheets(version, Deposit({}, tables, scans_of_entry)).idf()
    return idf_rows(idf_of(version), comments=True)


def _sdrf_rows(version: Version, public: bool) -> dict[str, Rows]:
    if public:
        return PublicSheets(version, deposit_of(version)).sdrfs()
    written = {}
    for stored in stored_sdrfs(version):
        sdrf = sdrf_in(rows := rows_of(stored))
        written[text_name(stored)] = sdrf_rows(sdrf, comments=True) if sdrf else rows
    return written


def _idf(version: Version, public: bool) -> list[bytes]:
    return [write_tsv(_idf_rows(version, public))]


def _sdrf(version: Version, public: bool) -> list[bytes]:
    return [write_tsv(rows) for rows in _sdrf_rows(version, public).values()]


def _sdrfs_zipped(version: Version, public: bool) -> Iterable[bytes]:
    return zipped({path: write_tsv(rows) for path, rows in _sdrf_rows(version, public).items()})


def _workbook(version: Version, public: bool) -> list[bytes]:
    sdrfs = list(_sdrf_rows(version, public).values())
    names = [SHEET_NAMES[IDF], *(SHEET_NAMES[SDRF] + f"_{n}" * (n > 1) for n in range(1, len(sdrfs) + 1))]
    stored = () if public else (stored_sheet(version, IDF), *stored_sdrfs(version))
    stamps = {name: stamp_of(table) for name, table in zip(names, stored, strict=False) if table}
    sheets = {
        name: rows for name, rows in zip(names, [_idf_rows(version, public), *sdrfs], strict=True) if rows
    }
    try:
        return [write_workbook(sheets or {SHEET_NAMES[IDF]: []}, stamps=stamps)]
    except TooLargeForWorkbook as error:
        raise Conflict(f"{error} Download the sheets as text instead.") from None


def _mafs(version: Version, public: bool) -> Iterable[bytes]:
    return zipped(PublicSheets(version, deposit_of(version)).mafs())


def _metabobank(version: Version, public: bool) -> Iterable[bytes]:
    files = PublicSheets(version, deposit_of(version)).files(contacts=not public)
    return zipped(files | _changes(version, public))


def _metabobank_split(version: Version, public: bool) -> Iterable[bytes]:
    sheets, files = PublicSheets(version, deposit_of(version)), _changes(version, public)
    idf, mafs = sheets.idf(contacts=not public), sheets.mafs()
    for sdrf in _public_sdrfs(sheets):
        label = sdrf.table.file.removeprefix(f"{sheets.name}.").removesuffix(".sdrf.txt")
        own = idf_for(idf, sdrf, f"{sheets.name}.sdrf.txt", label)
        files[f"{label}/{sheets.name}.idf.txt"] = [write_tsv(own)]
        files[f"{label}/{sheets.name}.sdrf.txt"] = [write_tsv(sdrf.table.rows)]
        files |= {f"{label}/{path}": mafs[path] for path in sdrf.file_names if path in mafs}
    return zipped(files)


def _changes(version: Version, public: bool) -> dict[str, Iterable[bytes]]:
    changes = () if public else changes_needed(version)
    # The validator passes over a file of this name.
    return {"status-to-change.txt": [f"{change}\n".encode() for change in changes]} if changes else {}


def _public_sdrfs(sheets: PublicSheets) -> list[Sdrf]:
    return [sdrf for path, rows in sheets.sdrfs().items() if (sdrf := sdrf_in(rows, path)) is not None]


def _isa_tab(version: Version, public: bool) -> Iterable[bytes]:
    sheets = PublicSheets(version, deposit_of(version))
    sdrfs = _public_sdrfs(sheets)
    if not sdrfs or not all(sdrf.of_kind(SAMPLE) for sdrf in sdrfs):
        raise Conflict(f"ISA-Tab links samples and assays by their {SAMPLE}. Add that column to the SDRF.")
    # MetaboLights asks for the contacts' addresses, so the authors' own copy keeps them.
    idf = idf_in(sheets.idf(contacts=not public)) if public or len(sdrfs) > 1 else idf_of(version)
    return zipped(isa_files(sheets.name, idf, sdrfs, sheets.mafs(), sheets.data_paths()))


def _measured(sheets: PublicSheets) -> list[Measured]:
    tables = measured_tables(_public_sdrfs(sheets), sheets.mafs())
    if not tables:
        raise Conflict(
            "No column of a MAF is headed by an assay or a sample, so there are no levels to export."
        )
    return tables


def _mztabs(version: Version, public: bool) -> dict[str, Iterable[bytes]]:
    sheets = PublicSheets(version, deposit_of(version))
    idf, name = idf_in(sheets.idf(contacts=not public)), version.versioned_accession or sheets.name
    return {f"{table.name}.mzTab": mztab(name, idf, table) for table in _measured(sheets)}


def _mztab(version: Version, public: bool) -> Iterable[bytes]:
    return next(iter(_mztabs(version, public).values()))


def _mztabs_zipped(version: Version, public: bool) -> Iterable[bytes]:
    return zipped(_mztabs(version, public))


def _tidy(version: Version, public: bool) -> Iterable[bytes]:
    return zipped(tidy_files(_measured(PublicSheets(version, deposit_of(version)))))
