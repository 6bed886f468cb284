"""Checks a MAF's headings: the standard ones, and those that name samples."""

from collections.abc import Collection

from validators.report import Findings
from validators.study.maf import rules
from validators.study.maf.cells import Fault, is_given
from validators.study.maf.columns import (
    METABOLIGHTS_COLUMNS,
    MS_COLUMNS,
    NMR_COLUMNS,
    is_comment_column,
    standard_name,
)
from validators.study.maf.sheet import Maf
from validators.suggest import closest, did_you_mean
from validators.tables.values import fold, parse_number

_NOT_IN_METABOLIGHTS = ("metabolite_class", "peak_identifier")
# Columns that labs add to describe a row. They hold no measurements.
_ADDED_COLUMNS = frozenset(
    {"#", "ri", "retention index", "retention_index", "ccs", "comment", "note", "notes", "remarks"}
)


def holds_levels(heading: str) -> bool:
    return bool(heading) and not standard_name(heading) and not _describes_row(heading)


def _describes_row(heading: str) -> bool:
    return fold(heading) in _ADDED_COLUMNS or is_comment_column(heading)


def check_layout(
    maf: Maf, findings: Findings, measured: Collection[str] | None, nmr: bool | None
) -> list[int]:
    """Returns the indexes of the columns that hold measurements."""
    missing = _missing_columns(maf, findings, nmr)
    headed = maf.headed
    samples = []
    unnamed = [index for index, heading in enumerate(headed.headings) if not heading]
    filled = {index for row in (maf.whole_rows() if unnamed else ()) for index in unnamed if row[index]}
    for index, heading in enumerate(headed.headings):
        name = standard_name(heading)
        fault = None
        if name and maf.indexes[name] == index:
            continue
        if name and heading not in (measured or ()):
            fault = Fault(
                rules.COLUMN_TWICE, f"{name} is also the heading of column {maf.indexes[name] + 1}."
            )
        elif not heading:
            if index in filled:
                fault = Fault(rules.COLUMN_UNNAMED, f"Column {index + 1} has values but no heading.")
        elif is_comment_column(heading):
            continue
        elif heading not in (measured or ()) and (meant := closest(heading, missing, cutoff=85)):
            missing.remove(meant)
            fault = Fault(
                rules.COLUMN_MISSPELT, f"{heading} is no standard heading.", did_you_mean(meant), meant
            )
        elif heading in (measured or ()) or not _describes_row(heading):
            samples.append(index)
        if fault:
            maf.report(findings, fault, headed.header_row, index, heading)
    header = headed.place(headed.header_row)
    if missing:
        names = ", ".join(missing)
        findings.add(rules.COLUMN_MISSING, f"The MAF has no column for {names}.", header, value=names)
    if not samples and headed.rows:
        findings.add(
            rules.NO_SAMPLE_COLUMN, "No column of the MAF is headed by a sample or an assay.", header
        )
    _check_repeated_samples(maf, samples, findings)
    if measured:
        _check_sample_names(maf, samples, frozenset(measured), findings)
    return samples


def _missing_columns(maf: Maf, findings: Findings, nmr: bool | None) -> list[str]:
    is_for_nmr = "chemical_shift" in maf.indexes
    is_for_ms = "retention_time" in maf.indexes or ("mass_to_charge" in maf.indexes and not is_for_nmr)
    if is_for_nmr != is_for_ms and nmr is not None and nmr != is_for_nmr:
        techniques = ("mass spectrometry", "NMR")
        message = (
            f"The MAF has the columns for {techniques[is_for_nmr]}, but the study uses {techniques[nmr]}."
        )
        findings.add(rules.TECHNIQUE_DIFFERS, message, maf.headed.place(maf.headed.header_row))
    else:
        _check_signals_given(maf, findings, is_for_nmr if nmr is None else nmr)
    expected = NMR_COLUMNS if (is_for_nmr if nmr is None or is_for_nmr != is_for_ms else nmr) else MS_COLUMNS
    excused = _NOT_IN_METABOLIGHTS if maf.indexes.keys() & METABOLIGHTS_COLUMNS else ()
    return [name for name in expected if name not in maf.indexes and name not in excused]


def _check_signals_given(maf: Maf, findings: Findings, nmr: bool) -> None:
    # Direct infusion and imaging have no retention time, so its absence is named only beside that of m/z.
    names = ("chemical_shift",) if nmr else ("mass_to_charge", "retention_time")
    empty = [name for name in names if name in maf.indexes and not any(map(is_given, maf.column(name)))]
    if maf.headed.rows and names[0] in empty:
        place = maf.headed.place(maf.headed.header_row, maf.indexes[names[0]])
        findings.add(rules.COLUMN_EMPTY, f"No row gives {' or '.join(empty)}.", place)


def _check_repeated_samples(maf: Maf, samples: list[int], findings: Findings) -> None:
    columns: dict[str, list[int]] = {}
    for index in samples:
        columns.setdefault(maf.headed.headings[index], []).append(index)
    for heading, indexes in columns.items():
        if len(indexes) > 1:
            message = f"{len(indexes)} columns are headed {heading}. The first is column {indexes[0] + 1}."
            maf.report(
                findings, Fault(rules.SAMPLE_TWICE, message), maf.headed.header_row, indexes[1], heading
            )


def _check_sample_names(maf: Maf, samples: list[int], measured: frozenset[str], findings: Findings) -> None:
    headings, row = maf.headed.headings, maf.headed.header_row
    unknown = [index for index in samples if headings[index] not in measured]
    if not unknown:
        return
    unused = sorted(measured.difference(headings))
    by_likeness: dict[str | float, list[str]] = {}
    for name in unused:
        by_likeness.setdefault(_likeness(name), []).append(name)
    if len(unknown) == len(samples) > 1 and not any(_likeness(headings[i]) in by_likeness for i in unknown):
        message = f"None of the {len(samples):,} columns of measurements is headed by a name from the SDRF."
        hint = f"{rules.SAMPLE_UNKNOWN.hint} Its names include {', '.join(unused[:3])}." if unused else None
        maf.report(
            findings, Fault(rules.SAMPLE_UNKNOWN, message, hint), row, unknown[0], headings[unknown[0]]
        )
        return
    for index in unknown:
        heading = headings[index]
        alike = by_likeness.get(_likeness(heading), [])
        fix = alike[0] if len(alike) == 1 else None
        meant = fix or (None if findings.is_full(rules.SAMPLE_UNKNOWN) else closest(heading, unused))
        message = f"The SDRF has no sample or assay named {heading}."
        maf.report(
            findings, Fault(rules.SAMPLE_UNKNOWN, message, did_you_mean(meant), fix), row, index, heading
        )


def _likeness(name: str) -> str | float:
    """What is left of a name when case and separators differ, or a spreadsheet has made 1 of 01."""
    number = parse_number(name)
    return number if number is not None else fold(name).replace("-", "_").replace(" ", "_")
