"""Runs every rule on a study."""

from validators.archives.names import is_incidental
from validators.deposit import Deposit
from validators.report import Findings, Place
from validators.rules import Rule
from validators.study import rules
from validators.study.files.check import check_files
from validators.study.files.checksums import check_declared_sums, check_md5_list
from validators.study.files.contents import check_contents
from validators.study.files.resolution import Resolution
from validators.study.files.tree import Tree
from validators.study.idf import rules as idf_rules
from validators.study.idf.check import check_idf
from validators.study.idf.sheet import Idf
from validators.study.in_use import table_in_use
from validators.study.mafs import check_mafs
from validators.study.roles import CHECKSUMS, IDF, MAF, SDRF
from validators.study.sdrf import headings as h
from validators.study.sdrf import rules as sdrf_rules
from validators.study.sdrf.against_idf import check_against_idf
from validators.study.sdrf.columns import check_columns
from validators.study.sdrf.consistency import check_consistency
from validators.study.sdrf.misaligned_rows import realign_rows
from validators.study.sdrf.sheet import Sdrf
from validators.study.sdrf.values import check_values
from validators.tables.table import Table


def check_study(deposit: Deposit, findings: Findings) -> dict[str, int]:
    _check_presence(deposit, findings)
    idf = sdrf = resolution = None
    if table := _one_of(deposit, IDF, findings):
        idf = _checked_idf(table, findings)
    if table := _one_of(deposit, SDRF, findings):
        sdrf = _sdrf_with_rows(table, findings)

    lists = deposit.tables_with(CHECKSUMS)
    if sdrf:
        sdrf, findings = realign_rows(sdrf, findings)
        _check_sdrf(sdrf, idf, findings)
        resolution = Resolution(sdrf, deposit)
        check_files(resolution, findings)
        check_contents(resolution, findings)
        check_declared_sums(resolution, listed=bool(lists), findings=findings)
    if lists:
        tree = resolution.tree if resolution else Tree(deposit.files)
        for table in lists:
            check_md5_list(table, tree, deposit, findings)
    metabolites = check_mafs(deposit, resolution, idf.submission_type if idf else None, findings)

    samples = sdrf.column(h.SAMPLE) if sdrf else None
    return {
        "samples": len(samples.distinct.keys() - {""}) if samples else 0,
        "assays": len(sdrf) if sdrf else 0,
        "data_files": len(sdrf.file_names) if sdrf else 0,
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
            findings.add(rule, f"None of the files is an {role.upper()}.")


def _one_of(deposit: Deposit, role: str, findings: Findings) -> Table | None:
    chosen = table_in_use(deposit.tables, role)
    for table in deposit.tables_with(role):
        if chosen and table is not chosen:
            where = f"{chosen.file} (sheet {chosen.sheet})" if chosen.sheet else chosen.file
            message = f"This is a second {role.upper()}. Only the one in {where} was checked."
            findings.add(rules.SHEET_TWICE, message, table.place(), value=table.file)
    return chosen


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


def _check_sdrf(sdrf: Sdrf, idf: Idf | None, findings: Findings) -> None:
    submission_type = idf.submission_type if idf else None
    check_columns(sdrf, submission_type, findings)
    check_values(sdrf, submission_type, findings)
    check_consistency(sdrf, findings)
    if idf:
        check_against_idf(sdrf, idf, findings)
