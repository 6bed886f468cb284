"""Checks that the rows of an SDRF agree with each other."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from validators.report import Findings
from validators.study.problem import Problem
from validators.study.run_roles import control_rows
from validators.study.sdrf import headings as h
from validators.study.sdrf import rules
from validators.study.sdrf.sheet import Column, Sdrf
from validators.study.sdrf.values import taxonomy_id_of
from validators.study.terms import is_blank, key
from validators.study.vocabularies import BLANK_TAXONOMY_ID, COMMON_NAMES, ORGANISMS
from validators.suggest import closest, did_you_mean

_ORGANISM_WITH_ID = {number: name for name, number in ORGANISMS.items()}
_LONGEST_CODE = 4


def check_consistency(sdrf: Sdrf, findings: Findings) -> None:
    _check_assay_names(sdrf, findings)
    _check_organisms(sdrf, findings)
    _check_samples(sdrf, findings)
    _check_groups(sdrf, findings)
    for column in sdrf.of_kind(h.CHARACTERISTIC, h.FACTOR):
        sdrf.report(column, _rarer_spellings(column), findings)
    factors = [column for column in sdrf.of_kind(h.FACTOR) if column.values]
    if factors and len(sdrf.values(h.SAMPLE)) > 1 and all(len(column.distinct) == 1 for column in factors):
        message = f"{factors[0].written} is “{factors[0].values[0]}” in every row."
        findings.add(rules.FACTOR_CONSTANT, message, sdrf.place(factors[0]), value=factors[0].values[0])


def check_shared_samples(sdrfs: Sequence[Sdrf], findings: Findings) -> None:
    """A sample that is in several SDRFs is described alike in each. Reports each row once."""
    known: dict[tuple[str, str], tuple[str, Sdrf]] = {}
    for sdrf in sdrfs if len(sdrfs) > 1 else ():
        samples, traits = sdrf.column(h.SAMPLE), sdrf.of_kind(h.CHARACTERISTIC)
        for position, name in enumerate(samples.cells if samples else ()):
            for column in (column for column in traits if name and column.cells[position]):
                here = column.cells[position]
                there, other = known.setdefault((name, key(column.qualifier)), (here, sdrf))
                if other is not sdrf and key(there) != key(here):
                    where = other.table.sheet or other.table.file
                    message = f"The sample {name} has “{here}” here, but “{there}” in {where}."
                    at = sdrf.place(column, sdrf.row_numbers[position])
                    findings.add(rules.SAMPLE_CONFLICT, message, at, value=here)
                    break


def _check_assay_names(sdrf: Sdrf, findings: Findings) -> None:
    assays = sdrf.column(h.ASSAY)
    if assays is None or len(assays.distinct) == len(sdrf):
        return
    first: dict[str, int] = {}
    for row, name in zip(sdrf.row_numbers, assays.cells, strict=True):
        if first.setdefault(name, row) != row and not is_blank(name):
            message = f"Row {first[name]} has the same assay name."
            findings.add(rules.ASSAY_REPEATED, message, sdrf.place(assays, row), value=name)


def _check_organisms(sdrf: Sdrf, findings: Findings) -> None:
    organisms, ids = sdrf.column(h.ORGANISM), sdrf.column(h.TAXONOMY)
    if organisms is None or ids is None:
        return
    first: dict[str, str] = {}
    problems, misnamed = {}, {}
    for organism, text in dict.fromkeys(zip(organisms.cells, ids.cells, strict=True)):
        number = text.removesuffix(".0")
        if is_blank(organism) or not number.isdecimal() or number == BLANK_TAXONOMY_ID:
            continue
        known = taxonomy_id_of(organism)
        if known and number != known:
            message = f"The taxonomy id of {organism} is {known}, not {number}."
            problems[organism, text] = Problem(rules.TAXONOMY_DIFFERS, message, fix=known)
        elif not known and (problem := _misnaming(organism, number)):
            misnamed[text, organism] = problem
        elif (earlier := first.setdefault(organism, number)) != number:
            message = f"{organism} has the id {number} here, and {earlier} further up."
            problems[organism, text] = Problem(rules.TAXONOMY_DIFFERS, message)
    sdrf.report_pairs(organisms, ids, problems, findings)
    sdrf.report_pairs(ids, organisms, misnamed, findings)


def _misnaming(organism: str, number: str) -> Problem | None:
    """A name may go on with a subspecies or a strain."""
    name = _ORGANISM_WITH_ID.get(number)
    if name is None or key(organism).startswith(key(name)):
        return None
    is_meant = key(organism) == key(COMMON_NAMES.get(name, "")) or closest(organism, [name])
    message = f"The taxonomy id {number} is that of {name}, not of “{organism}”."
    return Problem(rules.TAXONOMY_DIFFERS, message, did_you_mean(name), name if is_meant else None)


def _check_groups(sdrf: Sdrf, findings: Findings) -> None:
    """A factor may apply to some samples only, and none applies to a blank or a pooled QC."""
    factors = [column for column in sdrf.of_kind(h.FACTOR) if column.values]
    if not factors or any("" not in column.distinct for column in factors):
        return
    ids, controls = sdrf.column(h.TAXONOMY), control_rows(sdrf)
    for position, row in enumerate(sdrf.row_numbers):
        is_control = row in controls or (ids and ids.cells[position].removesuffix(".0") == BLANK_TAXONOMY_ID)
        if not is_control and not any(column.cells[position] for column in factors):
            findings.add(
                rules.FACTOR_VALUE_ABSENT, "This row has no factor value.", sdrf.place(factors[0], row)
            )


def _rarer_spellings(column: Column) -> dict[str, Problem]:
    """Short values are left alone, since case tells genotypes such as Aa and aa apart."""
    folded = {text: " ".join(text.casefold().split()) for text in column.values if len(text) > _LONGEST_CODE}
    times, spellings = Counter(folded.values()), defaultdict(list)
    for text, likeness in folded.items():
        if times[likeness] > 1:
            spellings[likeness].append(text)
    doubled = list(spellings.values())
    counts = Counter(column.cells if doubled else ())
    problems = {}
    for texts in doubled:
        usual, *others = sorted(texts, key=counts.__getitem__, reverse=True)
        for text in others:
            message = f"Other rows say “{usual}”."
            problems[text] = Problem(rules.SPELT_TWO_WAYS, message, did_you_mean(usual), usual)
    return problems


def _check_samples(sdrf: Sdrf, findings: Findings) -> None:
    """Reports each row once, at its first difference. Factors may differ: polarity can be one."""
    samples = sdrf.column(h.SAMPLE)
    if samples is None or len(samples.distinct) == len(sdrf):
        return
    ids = sdrf.column(h.TAXONOMY)
    describing = [column for column in sdrf.of_kind(h.SOURCE, h.CHARACTERISTIC) if column is not ids]
    describing += filter(None, [sdrf.column(h.BIOSAMPLE)])
    varying = [column for column in describing if len(column.distinct) > 1]
    descriptions = list(zip(*(column.cells for column in varying), strict=True))
    first: dict[str, int] = {}
    for position, description in enumerate(descriptions):
        name = samples.cells[position]
        earlier = first.setdefault(name, position)
        if description != descriptions[earlier] and not is_blank(name):
            _report_conflict(sdrf, varying, name, earlier, position, findings)


def _report_conflict(
    sdrf: Sdrf, columns: list[Column], name: str, earlier: int, position: int, findings: Findings
) -> None:
    for column in columns:
        there, here = column.cells[earlier], column.cells[position]
        if there and here and key(there) != key(here):
            message = (
                f"The sample {name} has “{here}” here, but “{there}” in row {sdrf.row_numbers[earlier]}."
            )
            findings.add(
                rules.SAMPLE_CONFLICT, message, sdrf.place(column, sdrf.row_numbers[position]), value=here
            )
            return
