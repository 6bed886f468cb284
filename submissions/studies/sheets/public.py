"""The sheets of a study as the public gets them."""

from collections.abc import Collection, Iterable, Mapping
from datetime import datetime
from functools import cache, cached_property

from django.db.models import Min
from django.utils import timezone

from submissions.core.models import Version
from submissions.files.storage.blobs import sums_of
from submissions.files.tables import Rows
from submissions.studies.sheets.layout import idf_rows, sdrf_rows
from submissions.studies.sheets.metabobank import with_resolution, write_paths_in_full
from submissions.studies.sheets.privacy import Redactor, without_contacts
from validators.deposit import Deposit
from validators.study.assay_tables import resolve_files, sdrfs_of, short_names, type_of
from validators.study.files.names import safe_path, stem
from validators.study.files.resolution import Resolution
from validators.study.files.tree import Tree
from validators.study.idf import fields as f
from validators.study.idf.editing import idf_in, set_cell, set_fields
from validators.study.idf.sheet import Idf
from validators.study.maf.writing import WrittenMaf
from validators.study.mafs import other_data_files
from validators.study.metabobank import standard_fields
from validators.study.roles import IDF, MAF
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Sdrf
from validators.study.sources import source_files
from validators.tables.table import Table
from validators.tables.write import write_tsv


def private_paths(deposit: Deposit) -> Collection[str]:
    """The sheets' files, and what they were imported from. Processed data that look like a MAF stay data."""
    resolution = resolve_files(deposit)
    data = other_data_files(resolution) if resolution else set()
    sources = resolution.private_sources if resolution else source_files(deposit, Tree(deposit.files))
    return {table.file for table in deposit.tables if table.role != MAF or table.file not in data} | sources


class PublicSheets:
    def __init__(self, version: Version, deposit: Deposit) -> None:
        self._version = version
        self._deposit = deposit
        self._idf = next(map(Idf, deposit.tables_with(IDF)), idf_in([]))
        self._redactor = Redactor(self._idf)
        self._sum_of = cache(lambda path: sums_of(self.mafs()[path]).md5)
        self.name = version.accession or "study"

    def files(self, *, contacts: bool = False) -> dict[str, Iterable[bytes]]:
        sheets = {f"{self.name}.idf.txt": self.idf(contacts=contacts), **self.sdrfs()}
        return {**{path: [write_tsv(rows)] for path, rows in sheets.items()}, **self.mafs()}

    def idf(self, *, contacts: bool = False) -> Rows:
        version = self._version
        fields = standard_fields(self._idf) | {f.SDRF_FILE: list(self._sdrf_paths)}
        if len(self._idf.submission_types) > 1 and len(self._sdrfs) > 1:
            fields[f.SUBMISSION_TYPE] = [
                kind.name for sdrf in self._sdrfs if (kind := type_of(sdrf, self._idf))
            ]
        if version.versioned_accession:
            fields[f.OUR_ACCESSION] = [version.versioned_accession]
        firsts = version.submission.versions.aggregate(sent=Min("submitted_at"), public=Min("published_at"))
        if version.published_at:
            fields[f.SUBMISSION_DATE] = [_day(firsts["sent"])]
            fields[f.RELEASE_DATE] = [_day(firsts["public"] or version.published_at)]
            fields[f.UPDATE_DATE] = [_day(version.published_at)]
        rows = [row for row in idf_rows(self._idf, comments=False) if row[:1] != [f.IMPORTED_FROM]]
        rows = set_fields(rows, fields)
        return rows if contacts else self._redactor.rows(without_contacts(rows))

    def sdrfs(self) -> dict[str, Rows]:
        """The public SDRFs by path, which have the public files' paths and MD5s."""
        written = [self._sdrf(sdrf) for sdrf in self._sdrfs] or [[]]
        return dict(zip(self._sdrf_paths, written, strict=True))

    def _sdrf(self, sdrf: Sdrf) -> Rows:
        if self._resolution is None or not sdrf:
            return []
        rows = sdrf_rows(sdrf, comments=False)
        targets, tree = self._resolution.targets, self._resolution.tree
        mafs = self.mafs()
        # Of several MAFs in one workbook, a cell means the one whose sheet it names, or else the first.
        paths = {name: path for table, path, _ in self._mafs[::-1] for name in (table.file, table.sheet)}
        write_paths_in_full(rows, sdrf, self._resolution)
        for column in sdrf.of_kind(h.MAF):
            for number, name in enumerate(column.cells, 2):
                if name in targets and (path := paths.get(name) or paths.get(targets[name])):
                    set_cell(rows, number, column.index, path)
        for files, declared in sdrf.checksum_columns:
            for number, name in enumerate(files.cells, 2):
                entry = tree.entry(targets[name]) if name in targets else None
                if entry:
                    written = rows[number - 1][files.index]
                    md5 = self._sum_of(written) if written in mafs else entry.facts.md5
                    set_cell(rows, number, declared.index, md5)
        return self._redactor.rows(with_resolution(rows, type_of(sdrf, self._idf)))

    def mafs(self) -> dict[str, WrittenMaf]:
        return {path: maf for _, path, maf in self._mafs}

    def data_paths(self) -> Mapping[str, str]:
        """Where each file is that the SDRF names."""
        return self._resolution.targets if self._resolution else {}

    @cached_property
    def _sdrfs(self) -> list[Sdrf]:
        return sdrfs_of(self._deposit)

    @cached_property
    def _sdrf_paths(self) -> list[str]:
        if len(self._sdrfs) < 2:
            return [f"{self.name}.sdrf.txt"]
        return [f"{self.name}.{name}.sdrf.txt" for name in short_names([sdrf.table for sdrf in self._sdrfs])]

    @cached_property
    def _resolution(self) -> Resolution | None:
        return Resolution(self._sdrfs, self._deposit) if any(self._sdrfs) else None

    @cached_property
    def _mafs(self) -> list[tuple[Table, str, WrittenMaf]]:
        data = other_data_files(self._resolution) if self._resolution else set()
        taken = set(self._deposit.files)
        mafs = []
        for table in self._deposit.tables_with(MAF):
            if table.file not in data:
                path = _maf_path(table, taken)
                taken.add(path)
                mafs.append((table, path, WrittenMaf(table, self._redactor.row)))
        return mafs


def _maf_path(table: Table, taken: Collection[str]) -> str:
    if table.sheet is None and table.file.lower().endswith((".txt", ".tsv")):
        return table.file
    folder, slash, _ = table.file.rpartition("/")
    start = safe_path(folder + slash + stem(table.file).removesuffix(".maf"))
    paths = (f"{start}{f'_{number}' * (number > 1)}.maf.txt" for number in range(1, len(taken) + 2))
    return next(path for path in paths if path not in taken)


def _day(moment: datetime | None) -> str:
    return timezone.localdate(moment).isoformat()
