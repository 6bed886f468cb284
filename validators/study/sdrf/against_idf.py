"""Checks that the SDRF and the IDF tell the same story."""

from collections.abc import Sequence

from validators.report import Findings
from validators.study.assay_tables import protocols_of
from validators.study.idf import fields as f
from validators.study.idf import rules as idf_rules
from validators.study.idf.sheet import Idf, Member, split_list
from validators.study.problem import Problem, listing, misspelt
from validators.study.sdrf import headings as h
from validators.study.sdrf import rules
from validators.study.sdrf.sheet import Column, Sdrf
from validators.study.terms import by_key, key
from validators.suggest import closest, did_you_mean


def check_against_idf(sdrf: Sdrf, idf: Idf, findings: Findings, others: Sequence[Sdrf] = ()) -> None:
    """What only the study's `others` use is not unused. Of several SDRFs, the first reports what is."""
    elsewhere = [other for other in others if other is not sdrf]
    reports_unused = not others or others[0] is sdrf
    _check_factors(sdrf, idf, findings, elsewhere if reports_unused else None)
    _check_reanalysis(sdrf, idf, findings)
    protocols = idf.members(f.PROTOCOL)
    by_name = {key(protocol[f.PROTOCOL_NAME]): protocol for protocol in protocols}
    # Where a protocol's name is absent or doubled, that is the one cause of whatever does not match.
    if not protocols or "" in by_name or len(by_name) < len(protocols):
        return
    steps = {column: _protocols_in(sdrf, column, by_name, findings) for column in sdrf.of_kind(h.PROTOCOL)}
    if not any(steps.values()):
        return
    _check_steps(sdrf, steps, findings)
    _check_parameters(sdrf, idf, steps, findings)
    used = {protocol.position for named in steps.values() for protocol in named}
    used |= {protocol.position for other in elsewhere for protocol in protocols_of(other, idf)}
    for protocol in protocols if reports_unused else ():
        if protocol.position not in used:
            name = protocol[f.PROTOCOL_NAME]
            at = idf.place(f.PROTOCOL_NAME, protocol.position)
            findings.add(idf_rules.PROTOCOL_UNUSED, f"No Protocol REF names {name}.", at, value=name)


def _protocols_in(sdrf: Sdrf, column: Column, by_name: dict[str, Member], findings: Findings) -> list[Member]:
    """The protocols that a column names, or most likely means."""
    names = [protocol[f.PROTOCOL_NAME] for protocol in by_name.values()]
    named: dict[str, Member] = {}
    problems = {}
    for text in column.values:
        meant: str | None = text
        if key(text) not in by_name:
            message = f"The IDF has no protocol named “{text}”."
            problem = misspelt(rules.PROTOCOL_UNKNOWN, message, text, names)
            problems[text] = problem._replace(hint=problem.hint or f"The IDF has {listing(names)}.")
            meant = problem.fix
        if meant:
            named[key(meant)] = by_name[key(meant)]
    sdrf.report(column, problems, findings)
    return list(named.values())


def _check_steps(sdrf: Sdrf, steps: dict[Column, list[Member]], findings: Findings) -> None:
    first: dict[str, Column] = {}
    for column, protocols in steps.items():
        types = by_key(filter(None, (protocol[f.PROTOCOL_TYPE] for protocol in protocols)))
        at, named = sdrf.place(column), listing(types.values())
        if not any(column.distinct):
            findings.add(rules.PROTOCOL_EMPTY, f"Column {column.index + 1} names no protocol.", at)
        elif len(types) > 1:
            findings.add(rules.PROTOCOL_TYPES_MIXED, f"This column mixes {named}.", at, value=named)
        elif types and (earlier := first.setdefault(key(named), column)) is not column:
            message = f"Column {earlier.index + 1} already names a protocol of the type {named}."
            findings.add(rules.PROTOCOL_TYPE_REPEATED, message, at, value=named)


def _check_parameters(sdrf: Sdrf, idf: Idf, steps: dict[Column, list[Member]], findings: Findings) -> None:
    declared = {
        column: by_key(name for protocol in protocols for name in split_list(protocol[f.PROTOCOL_PARAMETERS]))
        for column, protocols in steps.items()
    }
    parameters = [column for column in sdrf.of_kind(h.PARAMETER) if column.qualifier]
    present = {key(column.qualifier) for column in parameters}
    for column in parameters:
        step = sdrf.left_of(column, h.PROTOCOL)
        if step and steps[step] and key(column.qualifier) not in declared[step]:
            unused = [name for name_key, name in declared[step].items() if name_key not in present]
            message = f"The protocol {steps[step][0][f.PROTOCOL_NAME]} does not list {column.qualifier}."
            present.add(
                _report_undeclared(
                    sdrf, column, Problem(rules.PARAMETER_UNDECLARED, message), unused, findings
                )
            )
    for protocol in {protocol.position: protocol for named in steps.values() for protocol in named}.values():
        if absent := listing(
            name for name in split_list(protocol[f.PROTOCOL_PARAMETERS]) if key(name) not in present
        ):
            at = idf.place(f.PROTOCOL_PARAMETERS, protocol.position)
            findings.add(
                idf_rules.PARAMETER_UNUSED, f"The SDRF has no column for {absent}.", at, value=absent
            )


def _check_factors(sdrf: Sdrf, idf: Idf, findings: Findings, elsewhere: list[Sdrf] | None) -> None:
    declared = {key(name): name for _, name in idf.given(f.FACTOR_NAME)}
    columns = sdrf.of_kind(h.FACTOR)
    present = {key(column.qualifier) for column in columns}
    for column in columns:
        if column.qualifier and key(column.qualifier) not in declared:
            unused = [name for name_key, name in declared.items() if name_key not in present]
            problem = Problem(rules.FACTOR_UNDECLARED, f"The IDF has no factor named {column.qualifier}.")
            present.add(_report_undeclared(sdrf, column, problem, unused, findings))
    if elsewhere is None:
        return
    present |= {key(column.qualifier) for other in elsewhere for column in other.of_kind(h.FACTOR)}
    for position, name in idf.given(f.FACTOR_NAME):
        if key(name) not in present:
            message = f"The SDRF has no column {h.FACTOR}[{name}]."
            findings.add(idf_rules.FACTOR_UNUSED, message, idf.place(f.FACTOR_NAME, position), value=name)


def _report_undeclared(
    sdrf: Sdrf, column: Column, problem: Problem, unused: list[str], findings: Findings
) -> str:
    """Returns the key of the name that was probably meant, which is then not reported as unused."""
    if meant := closest(column.qualifier, unused):
        heading = f"{column.kind}[{meant}]"
        problem = problem._replace(hint=did_you_mean(heading), fix=heading)
    problem.report(findings, sdrf.place(column), column.qualifier)
    return key(meant or "")


def _check_reanalysis(sdrf: Sdrf, idf: Idf, findings: Findings) -> None:
    column = sdrf.column(h.REANALYSIS_OF)
    if column is None:
        return
    # A row may name the sample too, as in MTBKS1:sample_3.
    in_sdrf = [name for text in column.values for name in split_list(text)]
    in_idf = idf.terms(f.REANALYSIS_OF)
    sdrf_parts = {part for name in in_sdrf for part in name.split(":")}
    studies = {name.rpartition(":")[2] for name in in_idf}
    differing = [name for name in in_sdrf if studies.isdisjoint(name.split(":"))] + sorted(
        studies - sdrf_parts
    )
    if differing:
        message = f"Only one of the two sheets names {listing(differing)}."
        findings.add(rules.REANALYSIS_DIFFERS, message, sdrf.place(column), value=differing[0])
