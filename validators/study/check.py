"""Runs every rule on a study."""

from validators.archives.names import is_incidental
from validators.deposit import Deposit
from validators.importable import IMPORT_ADVICE, describe, first_importable
from validators.report import Findings, Place
from validators.rules import Rule
from validators.study import rules
from validators.study.assay_tables import type_of
from validators.study.files.against_files import check_against_files
from validators.study.files.check import check_named_files, check_uploaded_files
from validators.study.files.checksums import check_declared_sums, check_md5_list
from validators.study.files.contents import check_contents
from validators.study.files.resolution import Resolution
from validators.study.files.tree import Tree
from validators.study.idf import rules as idf_rules
from validators.study.idf.check import check_idf
from validators.study.idf.fields import SDRF_FILE
from validators.study.idf.sheet import Idf, split_list
from validators.study.in_use import is_named, listed_sdrfs, tables_in_use
from validators.study.mafs import check_mafs
from validators.study.problem import listing
from validators.study.roles import CHECKSUMS, IDF, MAF, SDRF
from validators.study.sdrf import headings as h
from validators.study.sdrf import rules as sdrf_rules
from validators.study.sdrf.against_idf import check_against_idf
from validators.study.sdrf.columns import check_columns
from validators.study.sdrf.consistency import check_consistency, check_shared_samples
from validators.study.sdrf.misaligned_rows import realign_rows
from validators.study.sdrf.sheet import Sdrf
from validators.study.sdrf.values import check_values
from validators.tables.table import Table


def check_study(deposit: Deposit, findings: Findings) -> dict[str, int]:
    _check_presence(deposit, findings)
    idf = next((_checked_idf(table, findings) for table in _in_use(deposit, IDF, findings)), None)
    tables = _in_use(deposit, SDRF, findings)
    if idf:
        _check_listed(idf, tables, deposit, findings)
    sdrfs = []
    for table in tables:
        if written := _sdrf_with_rows(table, findings):
            sdrf, findings = realign_rows(written, findings)
            sdrfs.append(sdrf)

    lists, resolution = deposit.tables_with(CHECKSUMS), None
    if sdrfs:
        resolution = Resolution(sdrfs, deposit)
        for sdrf in sdrfs:
            _check_sdrf(sdrf, sdrfs, idf, findings)
            check_named_files(sdrf, resolution, findings)
            check_against_files(sdrf, resolution, findings)
        check_shared_samples(sdrfs, findings)
        check_uploaded_files(resolution, findings)
        check_contents(resolution, findings)
        for sdrf in sdrfs:
            check_declared_sums(sdrf, resolution, listed=bool(lists), findings=findings)
    if lists:
        tree = resolution.tree if resolution else Tree(deposit.files)
        for table in lists:
            check_md5_list(table, tree, deposit, findings)
    metabolites = check_mafs(deposit, resolution, idf, findings)

    samples = filter(None, (sdrf.column(h.SAMPLE) for sdrf in sdrfs))
    return {
        "samples": len({name for column in samples for name in column.distinct} - {""}),
        "assays": sum(map(len, sdrfs)),
        "data_files": len(resolution.candidates) if resolution else 0,
        "metabolites": metabolites,
    }


def _check_presence(deposit: Deposit, findings: Findings) -> None:
    mafs = {table.file for table in deposit.tables_with(MAF)}
    roles = {table.role for table in deposit.tables} | set(deposit.unreadable.values())
    only_mafs = deposit.metadata_only or all(path in mafs or is_incidental(path) for path in deposit.files)
    if mafs and only_mafs and roles.isdisjoint((IDF, SDRF)):
        findings.add(rules.MAF_ALONE, "There is no IDF or SDRF beside it.", Place(min(mafs)))
        return
    if deposit.incomplete or (deposit.metadata_only and roles - {CHECKSUMS}):
        return
    needed: list[tuple[str, Rule]] = [(IDF, rules.IDF_MISSING), (SDRF, rules.SDRF_MISSING)]
    for role, rule in needed:
        if role not in roles:
            source = first_importable(deposit, "study") if role == SDRF else None
            hint = f"{describe(source)} {IMPORT_ADVICE}" if source else None
            findings.add(rule, f"None of the files is an {role.upper()}.", hint=hint)


def _in_use(deposit: Deposit, role: str, findings: Findings) -> list[Table]:
    chosen = tables_in_use(deposit.tables, role)
    where = listing(f"{table.file} (sheet {table.sheet})" if table.sheet else table.file for table in chosen)
    for table in deposit.tables_with(role):
        if all(table is not one for one in chosen):
            if len(chosen) > 1:
                message = f"The IDF does not list this SDRF. Only those in {where} were checked."
            else:
                message = f"This is a second {role.upper()}. Only the one in {where} was checked."
            findings.add(rules.SHEET_TWICE, message, table.place(), value=table.file)
    return chosen


def _check_listed(idf: Idf, tables: list[Table], deposit: Deposit, findings: Findings) -> None:
    """A lone SDRF may have any name."""
    if not 0 < len(tables) < len(listed_sdrfs(idf)) or deposit.incomplete or deposit.unreadable:
        return
    for position, text in idf.given(SDRF_FILE):
        for name in split_list(text):
            if not any(is_named(table, name) for table in tables):
                message = f"The IDF lists {name}, but no SDRF has this name."
                hint = f"Add it, or remove it from {SDRF_FILE}."
                findings.add(
                    rules.SDRF_MISSING, message, idf.place(SDRF_FILE, position), value=name, hint=hint
                )


def _checked_idf(table: Table, findings: Findings) -> Idf | None:
    idf = Idf(table)
    if line := idf.line_of_labels():
        message = f"The fields stand side by side in row {line.row}."
        findings.add(idf_rules.TRANSPOSED, message, idf.place_in(line, -1))
        return None
    if not any(idf.given(field) for field in idf.fields):
        hint = "Fill it in: each row names a field, such as Study Title, and has its values to the right."
        findings.add(idf_rules.FIELD_MISSING, "No field of the IDF has a value.", table.place(), hint=hint)
        return None
    check_idf(idf, findings)
    return idf


def _sdrf_with_rows(table: Table, findings: Findings) -> Sdrf | None:
    sdrf = Sdrf.find(table)
    if sdrf is None:
        findings.add(sdrf_rules.HEADER_MISSING, "No row holds the headings of an SDRF.", table.place())
        return None
    if not len(sdrf):
        findings.add(
            sdrf_rules.NO_ROWS, "No row below the headings is filled in.", table.place(sdrf.header_row)
        )
        return None
    return sdrf


def _check_sdrf(sdrf: Sdrf, sdrfs: list[Sdrf], idf: Idf | None, findings: Findings) -> None:
    submission_type = type_of(sdrf, idf) if idf else None
    check_columns(sdrf, submission_type, findings)
    check_values(sdrf, submission_type, findings)
    check_consistency(sdrf, findings)
    if idf:
        check_against_idf(sdrf, idf, findings, sdrfs)
