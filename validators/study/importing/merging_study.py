"""Brings the sheets of an import into a study that may already have some."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from typing import NamedTuple

from validators.study.assay_tables import type_of
from validators.study.builder import lined_up
from validators.study.files.names import base_name, normalised
from validators.study.idf import fields as f
from validators.study.idf.editing import idf_in, set_fields
from validators.study.importing import meanings as m
from validators.study.importing.assays import distinct
from validators.study.importing.merging import Kept, Merged, Rows, merge_table
from validators.study.importing.merging_idf import merge_idf
from validators.study.importing.model import Sheet
from validators.study.importing.names import mangled
from validators.study.importing.writing import sheet_of
from validators.study.maf.columns import maf_header_row, standard_name
from validators.study.roles import IDF, MAF, SDRF
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Sdrf
from validators.tables.align import cell
from validators.tables.table import Table
from validators.tables.tsv import dump_row, load_row


class Existing(NamedTuple):
    table: Table
    base: Table | None = None
    """What the last import gave for it."""


class Outcome(NamedTuple):
    sheet: Sheet
    """As the study is to have it."""
    imported: Sheet
    """The base for the next import."""
    existing: Existing | None


@dataclass
class MergedStudy:
    outcomes: list[Outcome] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    """A sentence for each edit that stays although the files now say something else."""


def merge_study(
    sheets: Sequence[Sheet], existing: Sequence[Existing], is_taken: Callable[[str], bool]
) -> MergedStudy:
    """`existing` are the study's tables that count. `is_taken` says whether a path is another file's."""
    return _Merging(sheets, existing, is_taken).result


class _Merging:
    def __init__(
        self, sheets: Sequence[Sheet], existing: Sequence[Existing], is_taken: Callable[[str], bool]
    ) -> None:
        self.result, self._existing, self._is_taken = MergedStudy(), existing, is_taken
        self._paths: dict[str, str] = {}
        imported = next(sheet for sheet in sheets if sheet.role == IDF)
        sdrfs = {sheet.path: _rows(sheet) for sheet in sheets if sheet.role == SDRF}
        idf = next((one for one in existing if one.table.role == IDF), None)
        theirs = _rows(imported)
        rows = [list(row) for row in idf.table.rows] if idf else _rows(imported)
        protocols = merge_idf(idf.base.rows if idf.base else [], rows, theirs) if idf else {}
        targets = _matched_sdrfs(sdrfs, [one for one in existing if one.table.role == SDRF])
        mafs = {sheet.path: sheet for sheet in sheets if sheet.role == MAF}
        types: dict[str, str] = {}
        for path, own in sdrfs.items():
            kind = type_of(_view(own, path), idf_in(theirs))
            final = self._merge_sdrf(path, own, targets.get(path), protocols, mafs)
            types[final] = kind.name if kind else ""
        self._list_sdrfs(rows, types, idf)
        path = self._path_for(imported.path, idf)
        self.result.outcomes.insert(0, Outcome(sheet_of(path, IDF, rows), sheet_of(path, IDF, theirs), idf))

    def _path_for(self, wanted: str, target: Existing | None) -> str:
        if target:
            return target.table.file
        stem, dot, ending = wanted.partition(".")
        path, number = wanted, 1
        while self._is_taken(path) or path in self._paths.values():
            number += 1
            path = f"{stem}_{number}{dot}{ending}"
        return self._paths.setdefault(wanted, path)

    def _list_sdrfs(self, rows: Rows, imported: dict[str, str], idf: Existing | None) -> None:
        """The type of a table that the user has set stays. One that the last import set follows this one."""
        before = idf_in(idf.table.rows if idf else [])
        base = idf_in(idf.base.rows if idf and idf.base else [])
        is_theirs = before.cells(f.SUBMISSION_TYPE) == base.cells(f.SUBMISSION_TYPE)
        types = {}
        for table in (one.table for one in self._existing if one.table.role == SDRF):
            sdrf = Sdrf.find(table)
            kind = type_of(sdrf, before) if sdrf is not None else None
            is_new = table.file in imported and (is_theirs or kind is None)
            types[table.sheet or table.file] = imported[table.file] if is_new else kind.name if kind else ""
        present = {one.table.file for one in self._existing}
        types |= {path: kind for path, kind in imported.items() if path not in present}
        set_fields(
            rows, {f.SDRF_FILE: list(types), f.SUBMISSION_TYPE: lined_up(list(filter(None, types.values())))}
        )

    def _merge_sdrf(
        self,
        path: str,
        theirs: Rows,
        target: Existing | None,
        protocols: dict[str, str],
        mafs: dict[str, Sheet],
    ) -> str:
        named = {text for text in _cells(theirs, h.MAF) if text}
        own = self._mafs_of(target) if len(named) == 1 else []
        into = {name: own[0] if len(own) == 1 else self._maf_at(name, target) for name in named}
        paths = {name: self._paths.get(name) or self._path_for(name, into[name]) for name in sorted(named)}
        for at, heading in enumerate(theirs[0]):
            renamed = protocols if heading == h.PROTOCOL else paths if heading == h.MAF else {}
            for row in theirs[1:] if renamed else ():
                row[at] = renamed.get(row[at], row[at])
        final, assays, rows = self._path_for(path, target), {}, theirs
        sdrf = Sdrf.find(target.table) if target else None
        if target and sdrf:
            merged = self._merged(target, sdrf.header_row, theirs, _assay_keys, _heading_key)
            ours, given = _cells(merged.rows, h.ASSAY), _cells(theirs, h.ASSAY)
            assays = {
                given[a - 1]: ours[b - 1] for a, b in merged.places.items() if a and ours and ours[b - 1]
            }
            rows = [*target.table.rows[: sdrf.header_row - 1], *merged.rows]
        self.result.outcomes.append(
            Outcome(sheet_of(final, SDRF, rows), sheet_of(final, SDRF, theirs), target)
        )
        for name in (name for name in sorted(named) if name in mafs):
            self._merge_maf(_renamed(mafs.pop(name), paths[name], assays), into[name])
        return final

    def _mafs_of(self, sdrf: Existing | None) -> list[Existing]:
        view = Sdrf.find(sdrf.table) if sdrf else None
        names = {normalised(name) for name in (view.values(h.MAF) if view else ())}
        mafs = (one for one in self._existing if one.table.role == MAF)
        return [one for one in mafs if {one.table.file, base_name(one.table.file), one.table.sheet} & names]

    def _maf_at(self, path: str, sdrf: Existing | None) -> Existing | None:
        return next((one for one in self._mafs_of(sdrf) if one.table.file == path), None)

    def _merge_maf(self, theirs: Sheet, target: Existing | None) -> None:
        """A MAF may be large. It is loaded only where both the user and the import have changed it."""
        sheet, header = theirs, target and maf_header_row(target.table)
        if target and header and len(target.table.view) > header:
            mine, base = _digest(target.table.lines.text()), target.base and _digest(target.base.lines.text())
            if mine != base and base == _digest(theirs.lines()):
                sheet = Sheet(theirs.path, MAF, target.table.lines.text, len(target.table.view))
            elif mine != base:
                merged = self._merged(
                    target, header, _rows(theirs), _feature_keys, lambda h: standard_name(h) or h
                )
                sheet = sheet_of(theirs.path, MAF, [*target.table.rows[: header - 1], *merged.rows])
        self.result.outcomes.append(Outcome(sheet, theirs, target))

    def _merged(
        self,
        target: Existing,
        header_row: int,
        theirs: Rows,
        keys: Callable[[Rows], list[list[Hashable]]],
        column_key: Callable[[str], Hashable],
    ) -> Merged:
        mine = target.table.rows[header_row - 1 :]
        mine = [mine[0] + [""] * (max(map(len, mine)) - len(mine[0])), *mine[1:]]
        merged = merge_table(target.base.rows if target.base else [], mine, theirs, keys, column_key)
        self.result.kept += (_sentence(target.table.file, header_row - 1, one) for one in merged.kept)
        return merged


def _sentence(file: str, offset: int, kept: Kept) -> str:
    place = f"{file}, row {kept.row + offset}"
    if not kept.column:
        return f"{place} stays because you edited it, though the files no longer have it."
    return f"{place}, {kept.column}: your “{kept.kept}” stays, though the files say “{kept.imported}”."


def _rows(sheet: Sheet) -> Rows:
    return list(map(load_row, sheet.lines()))


def _view(rows: Rows, path: str) -> Sdrf:
    sdrf = Sdrf.find(Table(path, None, rows, SDRF))
    assert sdrf is not None
    return sdrf


def _digest(lines: Iterator[bytes]) -> bytes:
    digest = sha256()
    for line in lines:
        digest.update(line.rstrip(b"\t\n") + b"\n")
    return digest.digest()


def _heading_key(heading: str) -> Hashable:
    parsed = h.parse_heading(heading)
    return parsed.identity if parsed.kind else heading


def _cells(rows: Rows, heading: str, key_of: Callable[[str], Hashable] = _heading_key) -> list[str]:
    at = next((at for at, text in enumerate(rows[0]) if key_of(text) == key_of(heading)), None)
    return [cell(rows, row, at).strip() for row in range(1, len(rows))]


def _assay_keys(rows: Rows) -> list[list[Hashable]]:
    raw = [normalised(a or b) for a, b in zip(_cells(rows, h.RAW), _cells(rows, h.FID), strict=True)]
    assays, samples = _cells(rows, h.ASSAY), _cells(rows, h.SAMPLE)
    return [list(names) for names in (raw, assays, map(base_name, raw), map(mangled, assays), samples)]


def _feature_keys(rows: Rows) -> list[list[Hashable]]:
    """A program numbers its features anew each time, so an id counts only together with all else."""
    ids, names, masses, times, shifts = (
        _cells(rows, heading, lambda text: standard_name(text) or text)
        for heading in (m.ID, m.NAME, m.MZ, m.TIME, m.SHIFT)
    )
    signals = [(*parts,) if any(parts) else None for parts in zip(masses, times, shifts, strict=True)]
    whole = map("\t".join, zip(ids, names, masses, times, shifts, strict=True))
    unplaced = [None if signal else own for signal, own in zip(signals, ids, strict=True)]
    return [list(distinct(list(whole))), list(signals), list(names), list(unplaced)]


def _renamed(sheet: Sheet, path: str, assays: dict[str, str]) -> Sheet:
    """The MAF under the names that the study has for its assays."""

    def lines() -> Iterator[bytes]:
        written = sheet.lines()
        yield dump_row(
            [text if standard_name(text) else assays.get(text, text) for text in load_row(next(written))]
        )
        yield from written

    return sheet._replace(path=path, lines=lines)


def _matched_sdrfs(imported: dict[str, Rows], existing: list[Existing]) -> dict[str, Existing]:
    """Each goes into the table with most of its raw files, sources and names, or into an empty one."""
    scores = []
    for path, rows in imported.items():
        theirs = _view(rows, path)
        for number, one in enumerate(existing):
            views = [
                view for table in (one.table, one.base) if table and (view := Sdrf.find(table)) is not None
            ]
            shared = [
                len(set(theirs.values(heading)) & {text for view in views for text in view.values(heading)})
                for heading in (h.RAW, h.FID, h.PROCESSED, h.ASSAY, h.SAMPLE)
            ]
            is_unmeasured = not any(
                view.values(heading) for view in views for heading in (h.RAW, h.FID, h.MAF)
            )
            polarities = [{text.lower() for text in view.values(h.POLARITY)} for view in (theirs, *views[:1])]
            is_contrary = all(polarities) and len(polarities) > 1 and polarities[0].isdisjoint(polarities[1])
            fits = any(shared[:3]) or (not is_contrary and (shared[3] or (is_unmeasured and shared[4])))
            if fits or not any(views):
                scores.append((shared, path, number))
    targets: dict[str, Existing] = {}
    for _, path, number in sorted(scores, key=lambda score: score[0], reverse=True):
        if path not in targets and all(existing[number] is not one for one in targets.values()):
            targets[path] = existing[number]
    return targets
