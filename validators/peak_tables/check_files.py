"""The rules of file names, and of the pairing of tables with raw files."""

import re
from collections import defaultdict
from collections.abc import Iterable

from validators.datafiles.checks import require_content
from validators.deposit import Deposit
from validators.measurements.files import other_files, report_unused, split_name
from validators.peak_tables import rules
from validators.peak_tables.columns import PEAK_TABLE
from validators.peak_tables.runs import is_raw
from validators.report import Findings, Place

_FORBIDDEN = re.compile(r"[^A-Za-z0-9_]")


def check_files(deposit: Deposit, findings: Findings) -> None:
    tables = _by_stem([*(table.file for table in deposit.tables_with(PEAK_TABLE)), *deposit.unreadable])
    raws = _by_stem(filter(is_raw, deposit.files))
    texts = _by_stem(path for path in other_files(deposit) if split_name(path)[1].lower() == ".txt")
    unrecognised = {stem: texts[stem][0] for stem in raws if stem in texts and stem not in tables}
    for path in unrecognised.values():
        require_content(deposit.files[path], findings)
        if deposit.files[path].facts.size:
            findings.add(
                rules.UNRECOGNISED, "The file has no header of a peak table.", Place(path), value=path
            )
    _check_names(tables, raws, findings)
    if not deposit.metadata_only and not deposit.incomplete:
        _check_pairs(tables, {stem: raws[stem] for stem in raws if stem not in unrecognised}, findings)
    report_unused(deposit, {*filter(is_raw, deposit.files), *unrecognised.values()}, findings)


def _by_stem(paths: Iterable[str]) -> dict[str, list[str]]:
    grouped = defaultdict(list)
    for path in paths:
        grouped[split_name(path)[0]].append(path)
    return dict(grouped)


def _check_names(tables: dict[str, list[str]], raws: dict[str, list[str]], findings: Findings) -> None:
    for stem, paths in (raws | tables).items():
        if forbidden := _FORBIDDEN.search(stem):
            sign = "a space" if forbidden[0] == " " else f"“{forbidden[0]}”"
            hint = f"Rename the table and its raw file, for example to {_FORBIDDEN.sub('_', stem)}."
            findings.add(rules.FILE_NAME, f"{stem} holds {sign}.", Place(paths[0]), value=stem, hint=hint)
    for stem, (path, *others) in (*tables.items(), *raws.items()):
        for other in dict.fromkeys(others):
            message = (
                "The workbook holds several peak tables."
                if other == path
                else f"{path} is also named {stem}."
            )
            findings.add(rules.REPLICATE_REPEATED, message, Place(other), value=stem)
    for path, *_ in tables.values():
        if (extension := split_name(path)[1]).lower() != ".txt":
            findings.add(
                rules.EXTENSION, f"Its extension is {extension or 'absent'}.", Place(path), value=path
            )


def _check_pairs(tables: dict[str, list[str]], raws: dict[str, list[str]], findings: Findings) -> None:
    lone_raws = {stem: paths[0] for stem, paths in raws.items() if stem not in tables}
    lone_by_letters = {_letters(stem): stem for stem in lone_raws}
    for stem, (path, *_) in tables.items():
        if stem in raws:
            continue
        # Only spelling may differ: leaf_01_a and leaf_01_b are much alike, and are different runs.
        near = lone_by_letters.pop(_letters(stem), None)
        hint = near and f"{lone_raws.pop(near)} has almost this name. Give both files the same one."
        findings.add(
            rules.RAW_MISSING, f"There is no {stem}.cdf.", Place(path), value=f"{stem}.cdf", hint=hint
        )
    for stem, path in lone_raws.items():
        findings.add(rules.TABLE_MISSING, f"There is no {stem}.txt.", Place(path), value=f"{stem}.txt")


def _letters(stem: str) -> str:
    return "_".join(part.lstrip("0") for part in re.findall(r"[0-9]+|[^\W\d_]+", stem.casefold()))
