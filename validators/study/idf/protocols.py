"""Checks the protocols of an IDF against the steps of its submission type."""

import re

from validators.report import Findings
from validators.study.idf import fields as f
from validators.study.idf import rules
from validators.study.idf.groups import report_gaps
from validators.study.idf.sheet import Idf, Member, split_list
from validators.study.problem import listing
from validators.study.submission_types import PROTOCOL_TYPES, Step
from validators.study.terms import by_key, key
from validators.suggest import closest, did_you_mean

SHORTEST_DESCRIPTION = 30
_PLACEHOLDER = re.compile(
    r"please (?:update|describe|enter|fill)|(?:describe|enter) (?:the|your) "
    r"|to be (?:added|written|completed)|lorem ipsum|(?:tbd|todo)\b",
    re.IGNORECASE,
)


def protocol_label(protocol: Member) -> str:
    return protocol[f.PROTOCOL_NAME] or protocol[f.PROTOCOL_TYPE] or f"number {protocol.position + 1}"


def check_protocols(idf: Idf, findings: Findings) -> None:
    protocols = idf.members(f.PROTOCOL)
    seen = set()
    for protocol in protocols:
        subject = f"The protocol {protocol_label(protocol)}"
        report_gaps(idf, protocol, f.REQUIRED_OF_PROTOCOL, subject, rules.PROTOCOL_INCOMPLETE, findings)
        name, description = protocol[f.PROTOCOL_NAME], protocol[f.PROTOCOL_DESCRIPTION]
        if name and key(name) in seen:
            at = idf.place(f.PROTOCOL_NAME, protocol.position)
            findings.add(rules.PROTOCOL_NAME_REPEATED, f"Another protocol is named {name}.", at, value=name)
        seen.add(key(name))
        if description and (len(description) < SHORTEST_DESCRIPTION or _PLACEHOLDER.match(description)):
            at = idf.place(f.PROTOCOL_DESCRIPTION, protocol.position)
            message = f"{subject} hardly says what was done."
            findings.add(rules.PROTOCOL_DESCRIPTION_THIN, message, at, value=description)
        if step := step_of(protocol, idf):
            _check_parameters(idf, protocol, step, findings)
    _check_types(idf, protocols, findings)


def step_of(protocol: Member, idf: Idf) -> Step | None:
    """Two types may share a step, such as Extraction, with other parameters. The protocol's own decide."""
    given = set(map(key, split_list(protocol[f.PROTOCOL_PARAMETERS])))
    steps = filter(None, (kind.step(protocol[f.PROTOCOL_TYPE]) for kind in idf.submission_types))
    return min(steps, key=lambda step: len(given ^ set(map(key, step.parameters))), default=None)


def _check_types(idf: Idf, protocols: list[Member], findings: Findings) -> None:
    needed = dict.fromkeys(step.protocol for kind in idf.submission_types for step in kind.steps)
    # A protocol without a type is already reported, and its name tells which step it stands for.
    present = {key(protocol[f.PROTOCOL_TYPE] or protocol[f.PROTOCOL_NAME]) for protocol in protocols}
    absent = [name for name in needed if key(name) not in present]
    known = by_key(PROTOCOL_TYPES)
    for position, text in idf.given(f.PROTOCOL_TYPE):
        if key(text) in known:
            continue
        at, message = idf.place(f.PROTOCOL_TYPE, position), f"“{text}” is not a standard protocol type."
        if meant := closest(text, absent):
            absent.remove(meant)
            findings.add(
                rules.PROTOCOL_TYPE_MISSING, message, at, value=meant, hint=did_you_mean(meant), fix=meant
            )
        else:
            findings.add(
                rules.TERM_UNKNOWN, message, at, value=text, hint=did_you_mean(closest(text, PROTOCOL_TYPES))
            )
    if idf.given(f.PROTOCOL_TYPE):
        for missing in absent:
            message = f"No protocol has the type {missing}."
            findings.add(rules.PROTOCOL_TYPE_MISSING, message, idf.place(f.PROTOCOL_TYPE), value=missing)


def _check_parameters(idf: Idf, protocol: Member, step: Step, findings: Findings) -> None:
    given, standard = by_key(split_list(protocol[f.PROTOCOL_PARAMETERS])), by_key(step.parameters)
    at, label = idf.place(f.PROTOCOL_PARAMETERS, protocol.position), protocol_label(protocol)
    if absent := listing(name for name_key, name in standard.items() if name_key not in given):
        findings.add(
            rules.PARAMETER_ABSENT, f"The protocol {label} does not list {absent}.", at, value=absent
        )
    if added := listing(name for name_key, name in given.items() if name_key not in standard):
        findings.add(rules.PARAMETER_ADDED, f"The protocol {label} also lists {added}.", at, value=added)
