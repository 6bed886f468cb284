"""A study has an SDRF for each way in which it was measured, such as each polarity, or LC-MS and NMR."""

from collections.abc import Sequence

from validators.deposit import Deposit
from validators.study.files.names import safe_path, stem
from validators.study.files.resolution import Resolution
from validators.study.idf import fields as f
from validators.study.idf.sheet import Idf, Member
from validators.study.in_use import is_named, listed_sdrfs, tables_in_use
from validators.study.roles import SDRF
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Sdrf
from validators.study.submission_types import SubmissionType, submission_type_named
from validators.study.terms import key
from validators.tables.table import Table


def sdrfs_of(deposit: Deposit) -> list[Sdrf]:
    return [sdrf for table in tables_in_use(deposit.tables, SDRF) if (sdrf := Sdrf.find(table)) is not None]


def resolve_files(deposit: Deposit) -> Resolution | None:
    """For all SDRFs that have rows."""
    sdrfs = list(filter(None, sdrfs_of(deposit)))
    return Resolution(sdrfs, deposit) if sdrfs else None


def type_of(sdrf: Sdrf, idf: Idf) -> SubmissionType | None:
    """Of the IDF's types, the one whose protocols the SDRF names. Where that is open, they line up."""
    types = idf.submission_types
    if len(types) < 2:
        return next(iter(types), None)
    listed = zip(listed_sdrfs(idf), idf.terms(f.SUBMISSION_TYPE), strict=False)
    lined_up = next(
        (submission_type_named(text) for name, text in listed if is_named(sdrf.table, name)), None
    )
    used = {key(protocol[f.PROTOCOL_TYPE]) for protocol in protocols_of(sdrf, idf)}

    def misfit(kind: SubmissionType) -> tuple[int, bool]:
        return len(used - {key(step.protocol) for step in kind.steps}), kind is not lined_up

    return min(types, key=misfit)


def protocols_of(sdrf: Sdrf, idf: Idf) -> list[Member]:
    names = {key(text) for column in sdrf.of_kind(h.PROTOCOL) for text in column.values}
    return [protocol for protocol in idf.members(f.PROTOCOL) if key(protocol[f.PROTOCOL_NAME]) in names]


def short_names(tables: Sequence[Table]) -> list[str]:
    """A different name for each, fit for a file: `pos` for `pos.sdrf.txt`."""
    names: list[str] = []
    for table in tables:
        name = safe_path(table.sheet or stem(table.file).removesuffix(".sdrf")).replace("/", "_")
        while name.lower() in map(str.lower, names):
            name += f"_{len(names) + 1}"
        names.append(name)
    return names
