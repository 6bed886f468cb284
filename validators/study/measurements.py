"""A study's MAFs as tables of levels, with what the SDRF says of each column."""

from collections import defaultdict
from collections.abc import Callable

import numpy as np

from validators.deposit import Deposit
from validators.quality.described import judged_role
from validators.quality.model import Assay, LevelTable, Measurements, feature_name, first_numbers
from validators.report import Place
from validators.study.assay_tables import sdrfs_of, type_of
from validators.study.files.resolution import Resolution
from validators.study.idf.sheet import Idf
from validators.study.maf.layout import holds_levels
from validators.study.maf.levels import levels_in
from validators.study.maf.sheet import Maf
from validators.study.mafs import other_data_files, rows_naming_mafs
from validators.study.roles import IDF, MAF
from validators.study.run_roles import roles_in_names
from validators.study.sdrf import headings as h
from validators.study.sdrf.sheet import Sdrf
from validators.study.sdrf.values import polarity_of
from validators.study.terms import is_blank, key
from validators.tables.values import parse_number

_SEPARATIONS = {
    **dict.fromkeys(("GC-MS", "GC-FID-MS"), "GC"),
    **dict.fromkeys(("DI-MS", "FIA-MS", "MALDI-MS"), "none"),
    **dict.fromkeys(("MSI", "NMR", "GCGC-MS"), ""),
}
_MOST_TRAITS = 40
Row = tuple[Sdrf, int]


def study_measurements(deposit: Deposit, redact: Callable[[str], str] = str) -> Measurements:
    """`redact` gets each text that is taken from a cell."""
    idf = next(map(Idf, deposit.tables_with(IDF)), None)
    resolution = Resolution(list(filter(None, sdrfs_of(deposit))), deposit)
    naming = rows_naming_mafs(resolution)
    everything = {sdrf: list(range(len(sdrf))) for sdrf in resolution.sdrfs}
    other_data, tables = other_data_files(resolution) - naming.keys(), []
    for table in deposit.tables_with(MAF):
        if table.file not in other_data and (maf := Maf.read(table)):
            rows = naming.get(table.file, everything)
            kinds = (type_of(sdrf, idf) for sdrf in rows if idf)
            separation = next((_SEPARATIONS.get(kind.name, "LC") for kind in kinds if kind), "LC")
            tables.append(_level_table(maf, [rows, everything], resolution, separation, redact))
    all_rows = ((sdrf, at) for sdrf, positions in everything.items() for at in positions)
    raw = dict.fromkeys(path for row in all_rows for path in _raw_paths(row, resolution))
    return Measurements([table for table in tables if table.assays and table.features], list(raw))


def _level_table(
    maf: Maf,
    choices: list[dict[Sdrf, list[int]]],
    resolution: Resolution,
    separation: str,
    redact: Callable[[str], str],
) -> LevelTable:
    headed, levels, known = maf.headed, levels_in(maf), list(map(_rows_by_name, choices))
    indexes = [index for index, heading in enumerate(headed.headings) if holds_levels(heading)]
    found = [
        next(filter(None, (rows.get(name) for rows in known for name in (text, key(text)))), [])
        for text in levels.headings
    ]
    # Beside an SDRF, a column that is none of its assays may hold anything, such as a mean or a p-value.
    kept = [at for at, rows in enumerate(found) if rows] or list(range(len(found)))
    roles, assays = roles_in_names(levels.headings), []
    for at in kept:
        place = headed.place(headed.header_row, indexes[at])
        place = place._replace(column=redact(place.column or ""))
        assays.append(_assay(place, roles[at], found[at], resolution, redact))
    mz, times = (first_numbers(maf.column(name)) for name in ("mass_to_charge", "retention_time"))
    names = zip(maf.column("metabolite_identification"), maf.column("peak_identifier"), mz, strict=True)
    time_index = maf.indexes.get("retention_time")
    return LevelTable(
        headed.table.place(),
        assays,
        [
            feature_name(redact(own if is_blank(name) else name), number, mass)
            for number, (name, own, mass) in enumerate(names, 1)
        ],
        mz,
        60 * times,
        levels.numbers if len(kept) == len(found) else np.asfortranarray(levels.numbers[:, kept]),
        separation,
        None if time_index is None else headed.place(headed.header_row, time_index),
        has_headings=True,
    )


def _rows_by_name(positions: dict[Sdrf, list[int]]) -> dict[str, list[Row]]:
    """An assay's name counts before a sample's, and a name as it is spelt before one like it."""
    known: dict[str, list[Row]] = {}
    for spelling in (str, key):
        for kind in (h.ASSAY, h.SAMPLE):
            rows = defaultdict(list)
            for sdrf, own in positions.items():
                for column in sdrf.of_kind(kind)[:1]:
                    for at in own:
                        rows[spelling(column.cells[at])].append((sdrf, at))
            known = rows | known
    return known


def _assay(
    place: Place, role: str, rows: list[Row], resolution: Resolution, redact: Callable[[str], str]
) -> Assay:
    if not rows:
        return Assay(place.column or "", place, role)
    sdrf, at = rows[0]

    def cell(heading: str) -> str:
        column = sdrf.column(heading)
        return "" if column is None or is_blank(column.cells[at]) else redact(column.cells[at])

    known = list(map(sdrf.column, (h.SAMPLE_TYPE, h.INJECTION_ORDER, h.BATCH)))

    def described(*kinds: str) -> dict[str, str]:
        columns = [
            column for column in sdrf.of_kind(*kinds) if len(column.distinct) > 1 and column not in known
        ]
        given = (one for one in columns if not is_blank(one.cells[at]) and not one.qualifier.endswith(" md5"))
        return {redact(one.qualifier): redact(sdrf.with_unit(one, at)) for one in list(given)[:_MOST_TRAITS]}

    named = (one.cells[own] for sheet, own in rows for one in sheet.of_kind(h.RAW, h.FID))
    return Assay(
        place.column or "",
        place,
        judged_role(cell(h.SAMPLE_TYPE)),
        parse_number(cell(h.INJECTION_ORDER)),
        cell(h.BATCH),
        described(h.FACTOR),
        described(h.CHARACTERISTIC, h.PARAMETER, h.COMMENT),
        [paths for row in rows if (paths := _raw_paths(row, resolution))],
        not all(map(is_blank, named)),
        (polarity_of(cell(h.POLARITY)) or "") * (len(rows) == 1),
    )


def _raw_paths(row: Row, resolution: Resolution) -> list[str]:
    sdrf, at = row
    targets = (resolution.targets.get(column.cells[at]) for column in sdrf.of_kind(h.RAW, h.FID))
    return list(dict.fromkeys(resolution.tree.unit_of(target) for target in targets if target))
